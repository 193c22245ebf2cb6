"""Finding the people in a table: which columns tell them apart, and what to call them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from hdpso_core.sources.detection.columns import NEARLY_ALL, Column
from hdpso_core.sources.detection.table import Table, cached_per_table
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import joined_column
from hdpso_core.sources.parsing.headers import NAME_TOPICS, is_row_of_totals
from hdpso_core.wording import counted, listed

# From this many rows on, `Student ID` gives the labels and not `Student name`. Scripts rely on it.
_ROWS_FOR_IDS = 1000
_ROSTER = 0.8  # In a roster, at least this share of the rows are about different people.
# In fewer rows, or with no more names, a column may fit the names by chance.
_FEWEST_NUMBERED, _FEW_NAMES = 9, 5


@dataclass(frozen=True)
class Person:
    """How people are identified: the `key` columns tell them apart, and `name` is shown."""

    key: list[Column]
    name: list[Column]
    notice: str = ""

    def fill(self, table: Table, options: ReadOptions) -> ReadOptions:
        """The options, with these columns."""
        return options.filled(
            node_column=table.names_of(self.key), name_column=table.names_of(self.name)
        )


@cached_per_table
def possible_people(table: Table) -> list[Column]:
    """One column for each kind of thing that could be the people, the likeliest first."""

    def likelihood(column: Column) -> tuple[int, ...]:
        is_known, is_name = column.heading.role == "node", column.topic in NAME_TOPICS
        by_header = (is_known, is_known and column.heading.is_id, is_name and _says_name(column))
        return (*by_header, is_name, column.is_personal, column.like_people, column.is_wordy)

    found: list[Column] = []
    for column in sorted(table.columns, key=likelihood, reverse=True):
        is_new = not any(is_about(table, column, other) for other in found)
        if is_new and (column.values or not table.body):
            found.append(column)
    return found


@cached_per_table
def is_about(table: Table, column: Column, person: Column) -> bool:
    """Whether the column is just another way to say who that person is."""
    if column is person or not person.is_personal or column.may_hold_lists or person.may_hold_lists:
        return column is person
    whole = name_columns(table.columns)
    if person in whole and (column in whole or column in _identifiers(table, whole)):
        return True
    if column in whole and person.topic not in NAME_TOPICS:
        return _are_names_of(table, person, whole)
    return column.is_personal and table.are_equivalent(column, person)


def is_roster(table: Table, columns: list[Column]) -> bool:
    """Whether nearly every row is about another person, as these columns say who it is."""
    people = set(zip(*(column.cells for column in columns), strict=True))
    return len(people) >= _ROSTER * len(table.body)


def identify(table: Table, column: Column, groups: list[Column], keeps_column: bool) -> Person:
    """Which columns tell apart, and which name, the people that this `column` is about.

    An id or an e-mail address is preferred to a name. But where known headers chose the column,
    `keeps_column` has it stay the key, unless it holds a name that two people share.
    """
    skipped = table.chosen(table.asked.skip_column)
    free = [each for each in table.columns if each not in groups and each not in skipped]
    whole = name_columns(free)
    key, notice = [column], ""
    if table.asked.node_column:
        key = table.chosen(table.asked.node_column)
    elif keeps_column:
        key[0], notice = id_or_name(table, column)
        if key[0].topic in NAME_TOPICS:
            key, notice = _unless_shared(table, key[0], whole, notice)
    elif column in whole:
        ids = _identifiers(table, whole, len(groups) > 1)
        key = [each for each in ids if each in free][:1] or whole + _column_parting_namesakes(
            table, whole, free
        )
    return Person(key, display_columns(table, key, free), notice)


def id_or_name(table: Table, column: Column) -> tuple[Column, str]:
    """Which of `Student ID` and `Student name` gives the labels, and a notice that says so."""
    both = [each for each in table.columns if each.heading.word == column.heading.word != ""]
    if len(both) != 2 or both[0].heading.is_id == both[1].heading.is_id:
        return column, ""
    by_name, by_id = sorted(both, key=lambda each: each.heading.is_id)
    if not table.are_equivalent(by_id, by_name):
        return by_id, f"Labels come from “{by_id.title}”, not from “{by_name.title}”."
    if len(table.rows) <= _ROWS_FOR_IDS:
        return by_name, (
            f"Labels come from “{by_name.title}”. In a table of {_ROWS_FOR_IDS:,} rows or more "
            f"they would come from “{by_id.title}”, unless the column is chosen."
        )
    return by_id, (
        f"Labels come from “{by_id.title}”. In a table of fewer than {_ROWS_FOR_IDS:,} rows they "
        f"would come from “{by_name.title}”, unless the column is chosen."
    )


def name_columns(columns: list[Column]) -> list[Column]:
    """The columns of a person's name: first name and surname, a whole name, or either half."""
    # `Name` or `Full name` says more than `Member`, which may hold handles.
    plainest = sorted(columns, key=_says_name, reverse=True)
    named = [each for each in plainest if each.topic in NAME_TOPICS and not each.holds_lists]
    found = {column.topic: column for column in reversed(named)}
    if len(found) == len(NAME_TOPICS):
        whole = found["name"]
        return [whole] if _says_name(whole) else [found["first name"], found["surname"]]
    return [found[topic] for topic in ("first name", "name", "surname") if topic in found]


@cached_per_table
def _identifiers(table: Table, name: list[Column], numbers_rows: bool = True) -> list[Column]:
    """The columns that could tell these names apart: ids, then addresses, then other codes.

    With `numbers_rows`, even a column of row numbers will do, if each row is another person.
    """
    names = len(set(_joined(table, name)) - {""})
    has_row_each = numbers_rows and names >= NEARLY_ALL * len(table.body) >= _FEWEST_NUMBERED
    found = []
    for topic in ("id", "email", ""):
        for column in (each for each in table.columns if each.topic == topic):
            if topic:
                is_numbering = column.is_unique and not (column.is_personal or column.is_wordy)
                is_plausible = has_row_each or not is_numbering
            else:
                is_plausible = (
                    column.kind in ("whole", "code") and column.distinct >= names > _FEW_NAMES
                )
                is_plausible = is_plausible and (column.recurs or "id" in column.family.split())
            shared = _shared_names(table.body, name, [column]) if is_plausible else None
            # Any code that differs in each row fits the names, so it must also part two of them.
            if shared or (shared is not None and (topic or column.recurs)):
                found.append(column)
    return found


@cached_per_table
def _unless_shared(
    table: Table, column: Column, whole: list[Column], notice: str
) -> tuple[list[Column], str]:
    """The key and its notice: this column of names, or a better one if two people share a name."""
    choices = [[each] for each in _identifiers(table, [column])]
    if column in whole and len(whole) > 1:
        choices.append(whole)
    for better in choices[:3]:
        rows = (cells for _, cells in table.grid.header_and_rows(table.options)[1])
        shared = _shared_names((cells for cells in rows if cells != table.header), [column], better)
        if shared:
            titles = listed([f"“{name}”" for name in table.names_of(better)])
            return better, (
                f"People are told apart by {titles}, since “{column.title}” has "
                f"{counted(len(shared), 'name')} that two or more share, such as “{shared[0]}” "
                "(else --node-column)."
            )
        if shared is not None and better[0].topic in ("id", "email"):
            break
    return [column], notice


def _shared_names(
    rows: Iterable[list[str]], name: list[Column], better: list[Column]
) -> list[str] | None:
    """The names that go with several values of the columns `better`, and so are shared.

    It is None if `better` does not have one value for each person.
    """
    values_by_name: dict[str, set[str]] = defaultdict(set)
    count = 0
    for cells in rows:
        full_name = " ".join([cells[column.at] for column in name if column.at < len(cells)])
        own = " ".join([cells[column.at] for column in better if column.at < len(cells)])
        if full_name and own:
            values_by_name[full_name].add(own.casefold())
            count += 1
        elif full_name and not is_row_of_totals(cells):
            return None
    pairs, distinct = (
        sum(map(len, values_by_name.values())),
        len(set().union(*values_by_name.values())),
    )
    shared = [full_name for full_name, own in values_by_name.items() if len(own) > 1]
    if len(better) > 1:
        return shared
    if NEARLY_ALL * pairs > distinct or distinct < len(values_by_name):
        return None
    # A column that numbers the rows, or measures something in each, would part nearly everyone.
    is_doubtful = not better[0].is_personal and (
        distinct > NEARLY_ALL * count or not better[0].topic
    )
    return (
        None
        if is_doubtful and len(shared) > max((1 - NEARLY_ALL) * len(values_by_name), 1)
        else shared
    )


def _column_parting_namesakes(table: Table, name: list[Column], free: list[Column]) -> list[Column]:
    """A column that tells apart two rows of one name in a roster, where those are two people."""
    rows = len(set(map(tuple, table.body)))
    has_lists = len(table.columns) - len(free) > 1
    if not (has_lists and is_roster(table, name)) or len(set(_joined(table, name))) == rows:
        return []
    traits = (each for each in free if each not in name and 2 * each.distinct <= rows)
    return [each for each in traits if len(set(_joined(table, [*name, each]))) == rows][:1]


def display_columns(table: Table, key: list[Column], free: list[Column]) -> list[Column]:
    """The columns of the names to show, unless the `key` is those already."""
    name = name_columns(free)
    if table.asked.transpose or name == key or not name:
        return []
    if len(key) == 1 and key[0].topic == "name":
        says_name = len(name) > 1 or _says_name(name[0])
        if key[0].heading.role != "node" or not says_name:
            return []
    return name if len(key) > 1 or _are_names_of(table, key[0], name) else []


@cached_per_table
def _are_names_of(table: Table, key: Column, name: list[Column]) -> bool:
    """Whether these columns say what each value of the key is called."""
    rows = zip(key.cells, _joined(table, name), strict=True)
    pairs = {(label, full_name.casefold()) for label, full_name in rows if label and full_name}
    people, names = len({label for label, _ in pairs}), len({full_name for _, full_name in pairs})
    # With few values, a bare `Name` may be the group's, and a `Contact` is someone else.
    is_own = _says_name(name[0]) and (name[0].heading.role != "name" or name[0].like_people)
    is_plain = is_own or name[0].topic != "name" or 2 * names >= people
    return is_plain and NEARLY_ALL * (len(pairs) - 1) <= people


def _says_name(column: Column) -> bool:
    return "name" in column.title.casefold()


def _joined(table: Table, columns: list[Column]) -> list[str]:
    return joined_column(table.body, [column.at for column in columns])

"""The tests behind the table in `evidence.py`. Each tells whether one thing holds for a reading."""

from hdpso_core.sources.detection import matrix_checks
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import FEW_ROWS, NEARLY_ALL, Column, repeat_within_rows
from hdpso_core.sources.detection.people import is_roster
from hdpso_core.sources.detection.roles import NO_GROUPS, is_known, ticked_columns
from hdpso_core.sources.formats.group_columns import holds_ticks
from hdpso_core.sources.parsing.grid import mark_value, only_numbers
from hdpso_core.sources.parsing.headers import heading

_MOST_WEIGHTS = 3  # A column with more values than these is not just a few kinds of mark.
_FORM_ROWS = 10  # In fewer rows, cells with commas may be labels by chance.
_ROWS_TO_RECUR = 5  # In no more rows than this, a repeated name may be a slip.


def known_headers(candidate: Candidate) -> bool:
    """Known headers name both sides, as `Student` and `Club` do."""
    people = all(is_known(candidate.table, column, "node") for column in candidate.people)
    groups = all(is_known(candidate.table, column, "edge") for column in candidate.groups)
    return people and groups and len({column.family for column in candidate.groups}) == 1


def one_known_header_of_two(candidate: Candidate) -> bool:
    """There are two columns, and one has a known header."""
    roles = [column.heading.role for column in candidate.people + candidate.groups if column.title]
    return (
        candidate.table.width == 2
        and roles in (["node", ""], ["", "edge"])
        and not sides_share_words(candidate)
    )


def one_column_of_groups(candidate: Candidate) -> bool:
    """Just one column is headed like groups, beside a person's, as in a form's export."""
    headed = [column for column in candidate.table.columns if column.topic == "groups"]
    is_plain = (
        candidate.person.is_personal
        and len(candidate.options.node_column) == 1
        and not candidate.lists_members
    )
    if (
        not is_plain
        or len(headed) != 1
        or candidate.groups != headed
        or _is_second_person(candidate)
    ):
        return False
    if candidate.options.format == "groups":
        return candidate.rows >= _FORM_ROWS
    return headed[0].heading.role == "edge" and not is_roster(candidate.table, [candidate.person])


def plural_over_lists(candidate: Candidate) -> bool:
    """A header such as `Authors` stands over lists."""
    return (
        candidate.lists_members
        and candidate.person.heading.role == "node"
        and candidate.person.heading.plural
    )


def more_groups_unused(candidate: Candidate) -> bool:
    """A column that this reading leaves out could hold groups too."""
    others = [each for each in candidate.unused if each.topic in ("", "groups", "place", "time")]
    has_lists = any(column.holds_lists and column.is_wordy for column in others)
    if candidate.table.asked.states_layout or candidate.lists_members:
        return False
    if len(candidate.groups) > 1:
        return has_lists or any(column.topic == "groups" for column in others)
    if candidate.overlaps:
        return False
    if not is_roster(candidate.table, [candidate.person]):
        return any(not candidate.table.determines(candidate.person, column) for column in others)
    families = [column.family for column in others if column.title and column.kind != "ticks"]
    return has_lists or len(set(families)) < len(families) or bool(ticked_columns(candidate.table))


def name_may_be_of_something_else(candidate: Candidate) -> bool:
    """A bare `Name` that does not look like people's, beside more values that do."""
    is_bare = (
        candidate.person.heading.role == "name"
        and candidate.person.recurs
        and not candidate.person.like_people
    )
    return is_bare and any(
        each.like_people and each.distinct > candidate.people_count for each in candidate.unused
    )


def people_come_first(candidate: Candidate) -> bool:
    """The people are under `Source`, or are the first column of numbers without a header."""
    is_first = (
        candidate.person.is_bare_number and not candidate.table.header and candidate.person.at == 0
    )
    return is_first or candidate.person.heading.role == "source"


def groups_are_bare_numbers(candidate: Candidate) -> bool:
    """The groups are numbers that no header explains."""
    return candidate.is_one_a_row and candidate.groups[0].is_bare_number


def each_row_is_new(candidate: Candidate) -> bool:
    """People and groups both recur, but hardly any pair of them does."""
    both_recur = candidate.is_one_a_row and candidate.person.recurs and candidate.groups[0].recurs
    return both_recur and candidate.memberships >= NEARLY_ALL * candidate.rows


def sides_share_words(candidate: Candidate) -> bool:
    """The same words stand for people and for groups."""
    return any(candidate.person.shares_words_with(column) for column in candidate.groups)


def side_is_measured(candidate: Candidate) -> bool:
    """A side holds weights or times. Whole numbers in the first column are more likely ids."""
    sides = [
        each for each in candidate.people + candidate.groups if each.at or each.kind != "whole"
    ]
    return any(column.at in candidate.table.measured for column in sides)


def are_no_people(candidate: Candidate) -> bool:
    """The people are dates, fractions or ticks, or are headed as something else."""
    is_value = candidate.person.kind in ("date", "fraction", "ticks") and candidate.person.recurs
    return is_value or candidate.person.topic in ("groups", "time", *NO_GROUPS)


def better_person_unused(candidate: Candidate) -> bool:
    """Another column is more likely the people, by its header and its number of values."""
    person = candidate.person

    def is_better(rival: Column) -> bool:
        if person.is_personal:
            return (
                rival.like_people
                and not person.like_people
                and rival.distinct > 2 * person.distinct
            )
        return rival.distinct >= person.distinct or (rival.distinct > 2 and not person.like_people)

    rivals = candidate.unused + [
        column for column in candidate.groups if column.like_people and candidate.is_one_a_row
    ]
    return any(is_better(rival) for rival in rivals if rival.is_personal)


def are_no_groups(candidate: Candidate) -> bool:
    """A column of groups holds ticks, measures, traits or people."""

    def is_none(column: Column) -> bool:
        if column.kind == "ticks":
            return len(candidate.groups) == 1 or not holds_ticks(column.cells)
        is_finer = column.is_personal and (
            column.topic != "email" or candidate.group_count > candidate.people_count
        )
        is_other = column.kind == "fraction" or column.topic in NO_GROUPS or is_finer
        return is_other and column.heading.role not in ("edge", "name")

    return any(map(is_none, candidate.groups))


def numbered_columns_repeat(candidate: Candidate) -> bool:
    """Numbered columns repeat a value within a row, as marks do and members do not."""
    sides = (candidate.people, [each for each in candidate.groups if each.kind != "ticks"])
    return any(repeat_within_rows([each.cells for each in side]) for side in sides if len(side) > 1)


def headed_as_links(candidate: Candidate) -> bool:
    """The headers are such as `Source` and `Target`, and no others name people and groups."""
    return candidate.groups[0].heading.role == "target" and not _has_known_columns(candidate)


def ends_are_two_modes(candidate: Candidate) -> bool:
    """The ends of the links have no label in common, so one may be groups."""
    one, other = candidate.person, candidate.groups[0]
    recur = all(end.recurs and end.distinct > 1 for end in (one, other))
    return one.heading.role == "source" and recur and one.values.keys().isdisjoint(other.values)


def person_beside_the_ends(candidate: Candidate) -> bool:
    """The ends do not look like people, but an unused column is a person's."""
    return not candidate.person.like_people and any(
        column.is_personal for column in candidate.unused
    )


def is_graph(candidate: Candidate) -> bool:
    """The two columns share values, but never within a row.

    Users and items may both count from 1, but then some row has the same number twice.
    """
    one, other = candidate.person, candidate.groups[0]
    has_loop = any(a == b for a, b in zip(one.cells, other.cells, strict=True))
    return not (has_loop or one.values.keys().isdisjoint(other.values))


def are_no_ends(candidate: Candidate) -> bool:
    """An end is a date or a trait. Beside an unused column of words, ticks and years count too."""
    kinds = (
        {"date", "ticks", "year"} if any(each.is_wordy for each in candidate.unused) else {"date"}
    )
    return any(
        end.kind in kinds or end.topic in NO_GROUPS for end in candidate.people + candidate.groups
    )


def is_no_table(candidate: Candidate) -> bool:
    """No known headers make the matrix a table of memberships."""
    return not (
        _has_known_columns(candidate)
        and matrix_checks.could_be_table(candidate.options, candidate.table.grid.sample)
    )


def marks_may_be_facts(candidate: Candidate) -> bool:
    """The marks may be facts about people: by headers such as `Paid`, or by being counts."""
    if (
        not candidate.people
        or candidate.table.asked.transpose
        or candidate.person.heading.role == "edge"
    ):
        return False
    has_groups = any(column.topic in ("groups", "place") for column in candidate.unused)
    is_numbered = len({column.family for column in candidate.groups}) == 1
    traits = sum(column.topic in NO_GROUPS for column in candidate.groups)
    is_doubtful = _holds_counts(candidate) and (
        has_groups or is_numbered or _holds_measures(candidate)
    )
    return is_doubtful or 2 * traits >= len(candidate.groups) or _people_recur(candidate)


def _holds_measures(candidate: Candidate) -> bool:
    """Whether a column of numbers is unlike the rest: beside ticks, or with hardly a zero."""
    numbers = [column for column in candidate.groups if column.kind in ("whole", "fraction")]
    varied = [column for column in numbers if column.distinct > _MOST_WEIGHTS]
    zeros = [sum(not mark_value(cell) for cell in column.cells) for column in varied]
    return bool(varied) and (
        len(numbers) < len(candidate.groups) or 2 * min(zeros) < candidate.rows
    )


def several_rows_each(candidate: Candidate) -> bool:
    """People have several rows of counts or codes, which they would not in a matrix."""
    return _people_recur(candidate) and (
        _holds_counts(candidate) or bool(candidate.options.mark) or not is_no_table(candidate)
    )


def headed_as_members(candidate: Candidate) -> bool:
    """Every header is a member's, as in `Member 1, Member 2`."""
    roles = _roles(candidate)
    is_one_plural = roles == ["edge"] and heading(candidate.table.top[0]).plural
    has_lists = candidate.table.width == 1 and candidate.table.columns[0].holds_lists
    is_list = (
        candidate.options.format == "list" and bool(candidate.options.header) and not has_lists
    )
    return is_list and (set(roles) == {"node"} or is_one_plural)


def runs_past_its_header(candidate: Candidate) -> bool:
    """Rows go on past two known headers, as members would under `Club,Members`."""
    if not (
        candidate.options.format == "named-list"
        and candidate.options.header
        and candidate.table.runs_past_its_header
    ):
        return False
    first, rest = ("node", "edge") if candidate.options.transpose else ("edge", "node")
    return _roles(candidate)[0] in (first, "name") and _roles(candidate)[1] == rest


def other_way_round(candidate: Candidate) -> bool:
    """A named list is read one way round, though the other would make the names the people."""
    columns = candidate.table.columns
    side_is_people = columns[0].like_people and not any(each.like_people for each in columns[1:3])
    return (
        candidate.options.format == "named-list"
        and bool(candidate.options.transpose) != side_is_people
    )


def numbered_by_pandas(candidate: Candidate) -> bool:
    """The header numbers the columns, as pandas does. Its corner is blank if rows have names."""
    is_numbered = bool(candidate.options.header) and only_numbers([candidate.table.top])
    return is_numbered and (candidate.options.format == "list") == bool(candidate.table.top[0])


def header_read_as_members(candidate: Candidate) -> bool:
    """The reading takes for members a first row that is plainly a header."""
    is_numbered = (
        bool(candidate.table.header)
        and only_numbers([candidate.table.top])
        and candidate.table.holds_words
    )
    return not candidate.options.header and (candidate.table.has_plain_header or is_numbered)


def mixes_columns(candidate: Candidate) -> bool:
    """Whether members come from columns that are headed as different things, or differ in kind."""
    table = candidate.table
    if not table.header or table.runs_past_its_header or headed_as_members(candidate):
        return False
    is_plain = candidate.options.format == "list"
    columns = table.columns if is_plain else table.columns[1:]
    if table.is_titled:  # Numbered columns beside a name are read as a table.
        return not is_plain or len({column.family for column in columns}) > 1
    return (
        len({column.is_wordy for column in columns if column.values}) > 1
        and candidate.rows >= FEW_ROWS
    )


def columns_have_roles(candidate: Candidate) -> bool:
    """The columns of a weighted list are headed, or filled, as different things."""
    second, table = candidate.table.columns[1], candidate.table
    is_apart = bool(table.header) and second.is_wordy and not second.is_shared(table.columns)
    return table.is_titled or is_apart


def headed_as_groups(candidate: Candidate) -> bool:
    """Every header is a group's, as in `Team 1, Team 2`."""
    is_widest = len(candidate.table.top) == candidate.table.width > 1
    return (
        candidate.options.format == "named-columns"
        and is_widest
        and set(_roles(candidate)) == {"edge"}
    )


def are_no_lists(candidate: Candidate) -> bool:
    """A column is a person's, or repeats its values, so it lists no group's members."""
    repeats = sum(column.values.total() - column.distinct for column in candidate.table.columns)
    is_personal = any(column.is_personal and column.title for column in candidate.table.columns)
    return is_personal or repeats > max((1 - NEARLY_ALL) * candidate.rows, 1)


def _is_second_person(candidate: Candidate) -> bool:
    """Whether a column with more people lies unused, as the students do beside their `Contact`."""
    return any(
        each.is_personal and each.distinct > candidate.people_count for each in candidate.unused
    )


def _roles(candidate: Candidate) -> list[str]:
    return [heading(cell).role for cell in candidate.table.header]


def _has_known_columns(candidate: Candidate) -> bool:
    """Whether known headers name both sides. Over marks, `Team 1` is the name of a group."""
    groups = [column for column in candidate.table.headed_as("edge") if not column.heading.numbered]
    return bool(groups) and bool(
        candidate.table.headed_as("node") or candidate.table.headed_as("name")
    )


def _holds_counts(candidate: Candidate) -> bool:
    return any(column.kind in ("whole", "fraction") for column in candidate.groups)


def _people_recur(candidate: Candidate) -> bool:
    named = [
        column
        for column in candidate.table.columns
        if column.is_personal and column not in candidate.groups
    ]
    named = named or candidate.people
    return candidate.rows > _ROWS_TO_RECUR and bool(named) and not is_roster(candidate.table, named)

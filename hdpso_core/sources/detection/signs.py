"""The tests behind the longer lines of the table of evidence, which says what each one means."""

from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import MOST, Column, repeat_within_rows
from hdpso_core.sources.detection.people import is_roster
from hdpso_core.sources.detection.tables import NO_GROUPS, is_known, ticked_columns
from hdpso_core.sources.formats import matrix
from hdpso_core.sources.formats.group_columns import holds_ticks
from hdpso_core.sources.parsing.grid import mark_value, only_numbers
from hdpso_core.sources.parsing.headers import heading

_MOST_WEIGHTS = 3  # A column with more values than these is not just a few kinds of mark.
_FORM_ROWS = 10  # In fewer rows, cells with commas may be labels by chance.


def known_headers(c: Candidate) -> bool:
    people = all(is_known(c.table, column, "node") for column in c.people)
    groups = all(is_known(c.table, column, "edge") for column in c.groups)
    return people and groups and len({column.family for column in c.groups}) == 1


def one_known_header_of_two(c: Candidate) -> bool:
    roles = [column.heading.role for column in c.people + c.groups if column.title]
    return c.table.width == 2 and roles in (["node", ""], ["", "edge"]) and not sides_share_words(c)


def one_column_of_groups(c: Candidate) -> bool:
    """As in a form's export, which has a person's column too."""
    headed = [column for column in c.table.columns if column.topic == "groups"]
    is_plain = c.person.is_personal and len(c.options.node_column) == 1 and not c.lists_members
    if not is_plain or len(headed) != 1 or c.groups != headed or _is_second_person(c):
        return False
    if c.options.format == "groups":
        return c.rows >= _FORM_ROWS
    return headed[0].heading.role == "edge" and not is_roster(c.table, [c.person])


def plural_over_lists(c: Candidate) -> bool:
    return c.lists_members and c.person.heading.role == "node" and c.person.heading.plural


def more_groups_unused(c: Candidate) -> bool:
    """Numbered columns beside other groups, or one group each beside what could give a second."""
    others = [each for each in c.unused if each.topic in ("", "groups", "place", "time")]
    has_lists = any(column.holds_lists and column.is_wordy for column in others)
    if c.table.asked.name_a_reading or c.lists_members:
        return False
    if len(c.groups) > 1:
        return has_lists or any(column.topic == "groups" for column in others)
    if c.overlaps:
        return False
    if not is_roster(c.table, [c.person]):
        return any(not c.table.determines(c.person, column) for column in others)
    families = [column.family for column in others if column.title and column.kind != "ticks"]
    return has_lists or len(set(families)) < len(families) or bool(ticked_columns(c.table))


def name_may_be_of_something_else(c: Candidate) -> bool:
    """A bare `Name` that does not look like people's, beside more values that do."""
    is_bare = c.person.heading.role == "name" and c.person.recurs and not c.person.like_people
    return is_bare and any(each.like_people and each.distinct > c.people_count for each in c.unused)


def people_come_first(c: Candidate) -> bool:
    """They are under `Source`, or are the first column of numbers that have no header."""
    is_first = c.person.is_bare_number and not c.table.header and c.person.at == 0
    return is_first or c.person.heading.role == "source"


def groups_are_bare_numbers(c: Candidate) -> bool:
    return c.is_one_a_row and c.groups[0].is_bare_number


def each_row_is_new(c: Candidate) -> bool:
    both_recur = c.is_one_a_row and c.person.recurs and c.groups[0].recurs
    return both_recur and c.memberships >= MOST * c.rows


def sides_share_words(c: Candidate) -> bool:
    return any(c.person.shares_words_with(column) for column in c.groups)


def side_is_measured(c: Candidate) -> bool:
    """Whole numbers in the first column are more likely ids."""
    sides = [each for each in c.people + c.groups if each.at or each.kind != "whole"]
    return any(column.at in c.table.measured for column in sides)


def are_no_people(c: Candidate) -> bool:
    is_value = c.person.kind in ("date", "fraction", "ticks") and c.person.recurs
    return is_value or c.person.topic in ("groups", "time", *NO_GROUPS)


def better_person_unused(c: Candidate) -> bool:
    """A person's column beside one that is not, or beside one that only sorts them into a few."""
    person = c.person

    def is_better(rival: Column) -> bool:
        if person.is_personal:
            return rival.like_people > person.like_people and rival.distinct > 2 * person.distinct
        return rival.distinct >= person.distinct or (rival.distinct > 2 and not person.like_people)

    rivals = c.unused + [column for column in c.groups if column.like_people and c.is_one_a_row]
    return any(is_better(rival) for rival in rivals if rival.is_personal)


def are_no_groups(c: Candidate) -> bool:
    def is_none(column: Column) -> bool:
        if column.kind == "ticks":
            return len(c.groups) == 1 or not holds_ticks(column.cells)
        is_finer = column.is_personal and (
            column.topic != "email" or c.group_count > c.people_count
        )
        is_other = column.kind == "fraction" or column.topic in NO_GROUPS or is_finer
        return is_other and column.heading.role not in ("edge", "name")

    return any(map(is_none, c.groups))


def numbered_columns_repeat(c: Candidate) -> bool:
    sides = (c.people, [each for each in c.groups if each.kind != "ticks"])
    return any(repeat_within_rows([each.cells for each in side]) for side in sides if side[1:])


def headed_as_links(c: Candidate) -> bool:
    return c.groups[0].heading.role == "target" and not _has_known_columns(c)


def ends_are_two_modes(c: Candidate) -> bool:
    one, other = c.person, c.groups[0]
    recur = all(end.recurs and end.distinct > 1 for end in (one, other))
    return one.heading.role == "source" and recur and one.values.keys().isdisjoint(other.values)


def person_beside_the_ends(c: Candidate) -> bool:
    return not c.person.like_people and any(column.is_personal for column in c.unused)


def is_graph(c: Candidate) -> bool:
    """Users and items may both count from 1, and then some row has the same number twice."""
    one, other = c.person, c.groups[0]
    has_loop = any(a == b for a, b in zip(one.cells, other.cells, strict=True))
    return not (has_loop or one.values.keys().isdisjoint(other.values))


def are_no_ends(c: Candidate) -> bool:
    """Ids may look like years, so those count only beside a column of words."""
    kinds = {"date", "ticks", "year"} if any(each.is_wordy for each in c.unused) else {"date"}
    return any(end.kind in kinds or end.topic in NO_GROUPS for end in c.people + c.groups)


def is_no_table(c: Candidate) -> bool:
    return not (_has_known_columns(c) and matrix.could_be_table(c.options, c.table.grid.sample))


def marks_may_be_facts(c: Candidate) -> bool:
    """Under headers such as `Paid`, or counts beside groups, or numbers that could be groups."""
    if not c.people or c.table.asked.transpose or c.person.heading.role == "edge":
        return False
    has_groups = any(column.topic in ("groups", "place") for column in c.unused)
    is_numbered = len({column.family for column in c.groups}) == 1
    traits = sum(column.topic in NO_GROUPS for column in c.groups)
    is_doubtful = _holds_counts(c) and (has_groups or is_numbered or _holds_measures(c))
    return is_doubtful or 2 * traits >= len(c.groups) or _people_recur(c)


def _holds_measures(c: Candidate) -> bool:
    """Whether a column of numbers is unlike the rest: beside ticks, or with hardly a zero."""
    numbers = [column for column in c.groups if column.kind in ("whole", "fraction")]
    varied = [column for column in numbers if column.distinct > _MOST_WEIGHTS]
    zeros = [sum(not mark_value(cell) for cell in column.cells) for column in varied]
    return bool(varied) and (len(numbers) < len(c.groups) or 2 * min(zeros) < c.rows)


def several_rows_each(c: Candidate) -> bool:
    return _people_recur(c) and (_holds_counts(c) or bool(c.options.mark) or not is_no_table(c))


def headed_as_members(c: Candidate) -> bool:
    roles = _roles(c)
    is_one_plural = roles == ["edge"] and heading(c.table.top[0]).plural
    has_lists = c.table.width == 1 and c.table.columns[0].holds_lists
    is_list = c.options.format == "list" and bool(c.options.header) and not has_lists
    return is_list and (set(roles) == {"node"} or is_one_plural)


def runs_past_its_header(c: Candidate) -> bool:
    """As under `Club,Members`, with a member in each further cell."""
    if not (c.options.format == "named-list" and c.options.header and c.table.runs_past_its_header):
        return False
    first, rest = ("node", "edge") if c.options.transpose else ("edge", "node")
    return _roles(c)[0] in (first, "name") and _roles(c)[1] == rest


def other_way_round(c: Candidate) -> bool:
    """Whether a named list is transposed unless its first column alone looks like names."""
    columns = c.table.columns
    side_is_people = columns[0].like_people and not any(each.like_people for each in columns[1:3])
    return c.options.format == "named-list" and bool(c.options.transpose) != side_is_people


def numbered_by_pandas(c: Candidate) -> bool:
    """Its corner is blank if the rows have names."""
    is_numbered = bool(c.options.header) and only_numbers([c.table.top])
    return is_numbered and (c.options.format == "list") == bool(c.table.top[0])


def header_read_as_members(c: Candidate) -> bool:
    is_numbered = bool(c.table.header) and only_numbers([c.table.top]) and c.table.holds_words
    return not c.options.header and (c.table.has_plain_header or is_numbered)


def mixes_columns(c: Candidate) -> bool:
    """Whether members come from columns that are headed as different things, or differ in kind."""
    table = c.table
    if not table.header or table.runs_past_its_header or headed_as_members(c):
        return False
    is_plain = c.options.format == "list"
    columns = table.columns if is_plain else table.columns[1:]
    if table.is_titled:  # Numbered columns beside a name are read as a table.
        return not is_plain or len({column.family for column in columns}) > 1
    return len({column.is_wordy for column in columns if column.values}) > 1 and c.rows > 2


def columns_have_roles(c: Candidate) -> bool:
    second, table = c.table.columns[1], c.table
    is_apart = bool(table.header) and second.is_wordy and not second.is_shared(table.columns)
    return table.is_titled or is_apart


def headed_as_groups(c: Candidate) -> bool:
    is_widest = len(c.table.top) == c.table.width > 1
    return c.options.format == "named-columns" and is_widest and set(_roles(c)) == {"edge"}


def are_no_lists(c: Candidate) -> bool:
    repeats = sum(column.values.total() - column.distinct for column in c.table.columns)
    is_personal = any(column.is_personal and column.title for column in c.table.columns)
    return is_personal or repeats > max((1 - MOST) * c.rows, 1)


def _is_second_person(c: Candidate) -> bool:
    """Whether a column with more people lies unused, as the students do beside their `Contact`."""
    return any(each.is_personal and each.distinct > c.people_count for each in c.unused)


def _roles(c: Candidate) -> list[str]:
    return [heading(cell).role for cell in c.table.header]


def _has_known_columns(c: Candidate) -> bool:
    """Whether known headers name both sides. Over marks, `Team 1` is the name of a group."""
    groups = [column for column in c.table.headed_as("edge") if not column.heading.numbered]
    return bool(groups) and bool(c.table.headed_as("node") or c.table.headed_as("name"))


def _holds_counts(c: Candidate) -> bool:
    return any(column.kind in ("whole", "fraction") for column in c.groups)


def _people_recur(c: Candidate) -> bool:
    named = [column for column in c.table.columns if column.is_personal and column not in c.groups]
    named = named or c.people
    return c.rows > 5 and bool(named) and not is_roster(c.table, named)

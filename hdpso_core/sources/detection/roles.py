"""The readings of a table whose columns have roles: memberships, rosters, groups and links."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations

from hdpso_core.errors import InputError
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import COMPARED_COLUMNS, Column
from hdpso_core.sources.detection.people import id_or_name, identify, is_roster, possible_people
from hdpso_core.sources.detection.table import Table, cached_per_table
from hdpso_core.sources.formats.group_columns import answer_columns
from hdpso_core.sources.formats.tables import side_with_lists
from hdpso_core.sources.parsing.headers import PERSON_TOPICS, is_fact

_MOST_PEOPLE, _MOST_GROUPS = 6, 10  # How many columns of each are tried.
NO_GROUPS = ("measure", "role", "trait")  # The topics of columns that never hold groups.
# A label that is typed once above its rows fills at most this share of its column.
_MOST_FILLED = 0.75
_LEAST_SHARED = 1 / 3  # The two ends of links have more than this share of their values in common.
Choice = tuple[list[Column], list[Column]]  # The columns of the people, and those of the groups.


def propose(table: Table) -> list[Candidate]:
    """Proposes each likely choice of columns for people and groups, within what the user chose."""
    people, groups = table.chosen(table.asked.node_column), table.chosen(table.asked.edge_column)
    if {column.at for column in people} & {column.at for column in groups}:
        names = ", ".join(table.names_of(table.columns[:20]))
        raise InputError(f"Nodes and hyperedges need different columns. Choose from {names}.")
    if people and (groups or table.asked.format == "groups" or len(people) == table.width):
        return [_candidate(table, people[:1], groups)]
    choices, persons = ([], people[:1]) if people else _member_choices(table, groups)
    for person in persons[:_MOST_PEOPLE]:
        if groups or person.holds_lists or table.width == 1:
            choices.append(([person], groups or _row_name(table, [person])))
        else:
            choices += [([person], each) for each in _group_choices(table, people or [person])]
    if not choices and table.asked.states_layout:
        raise InputError("There is no column left for the nodes.")
    return [_candidate(table, *choice) for choice in choices]


def _member_choices(table: Table, groups: list[Column]) -> tuple[list[Choice], list[Column]]:
    """The choices with a member in each of several columns, and the columns left for a person."""
    sets = [columns for columns in _alike_columns(table) if set(columns).isdisjoint(groups)]
    # `Star 2` alone is not the people, but `Email` beside `Email 2` may be.
    taken = groups + [
        column
        for columns in sets
        for column in columns
        if len(columns) > 2 or column.heading.numbered or column.is_shared(columns)
    ]
    persons = [column for column in possible_people(table) if column not in taken]
    sharing = _sharing_columns(table, taken)
    if sharing and table.columns[0].is_unique:
        sets.append(sharing)
    choices = [(members, groups or _row_name(table, members)) for members in sets]
    # With no name and no other column, the rows are a plain list.
    return [
        (members, name) for members, name in choices if name or len(members) < table.width
    ], persons


def propose_links(table: Table) -> list[Candidate]:
    """Two columns that are the ends of a link, by their headers or by sharing their values."""
    sources, targets = table.headed_as("source"), table.headed_as("target")
    choices = [(sources[0], targets[0])] if sources and targets else []
    if not choices and table.width > 1:
        choices = _likely_ends(table)
    for one, other in choices[:1]:
        columns = {"node_column": table.names_of([one]), "edge_column": table.names_of([other])}
        options = table.options.filled(format="pairs", **columns)
        return [Candidate("links", table, options, [one], [other])]
    return []


def is_known(table: Table, column: Column, role: str) -> bool:
    """Whether the user or a known header gives it this role. A bare `Name` takes the side left."""
    chosen = table.asked.node_column if role == "node" else table.asked.edge_column
    if chosen or column.heading.role != "name":
        return bool(chosen) or column.heading.role == role
    other = "edge" if role == "node" else "node"
    is_left = bool(table.headed_as(other)) and not table.headed_as(role)
    return is_left and not column.heading.numbered


def _candidate(table: Table, people: list[Column], groups: list[Column]) -> Candidate:
    """The reading with these columns, with the options and notices that go with them."""
    options, notices = table.options, []
    if len(groups) == 1 and not table.asked.edge_column:
        column, notice = id_or_name(table, groups[0])
        groups, notices = [column], [notice]
    if len(people) > 1:
        alike = len({column.family for column in people}) == 1 and people[0].title
        format = "groups" if alike else "member-columns"
        options = options.filled(node_column=table.names_of(people), format=format)
    else:
        is_settled = all(is_known(table, column, "edge") for column in groups) or table.width == 2
        keeps_column = is_settled and is_known(table, people[0], "node")
        person = identify(table, people[0], groups, keeps_column or not table.header)
        options = replace(options, node_column=())
        options = person.fill(table, options).filled(format=_format(table, person.key, groups))
        notices.append(person.notice)
    options = replace(options, edge_column=table.names_of(groups))
    if options.format == "memberships" and _is_typed_once(table, people, groups):
        options = options.filled(fill_down=True)
    return Candidate("table", table, options, people, groups, tuple(filter(None, notices)))


def _format(table: Table, key: list[Column], groups: list[Column]) -> str:
    if not groups:
        return "groups"
    if len(key) == 1 and not any(column.may_hold_lists for column in key + groups):
        return "memberships"
    nodes, edges = ([column.at for column in side] for side in (key, groups))
    return "groups" if side_with_lists(table.header, table.body, nodes, edges) else "memberships"


def _is_typed_once(table: Table, people: list[Column], groups: list[Column]) -> bool:
    """Whether blanks mean “as above”, as merged cells leave them below labels that all differ."""
    left = min(people + groups, key=lambda column: column.at)
    has_gaps = not left.recurs and 0 < left.distinct <= _MOST_FILLED * len(table.body)
    return has_gaps and len(groups) == 1 and bool(left.cells[0])


def _group_choices(table: Table, person: list[Column]) -> list[list[Column]]:
    """The sets of columns that could hold this person's groups.

    Those are single columns and numbered ones, and in a roster all likely columns together.
    """

    def likelihood(column: Column) -> tuple[int, ...]:
        by_header = (column.heading.role == "edge", column.topic == "groups")
        listed = column.items.total() if column.holds_lists else 0
        return *by_header, listed, column.topic not in NO_GROUPS + PERSON_TOPICS, column.is_wordy

    free: list[Column] = []
    for column in sorted(table.columns, key=likelihood, reverse=True):
        is_twin = column.recurs and any(
            table.are_equivalent(column, each) for each in free[:COMPARED_COLUMNS]
        )
        if column not in person and (column.heading.numbered or not is_twin):
            free.append(column)
    numbered = [each for each in _alike_columns(table) if person[0] not in each]
    in_several = [column for columns in numbered for column in columns]
    singles = [column for column in free if column not in in_several][:_MOST_GROUPS]
    choices = numbered + [[column] for column in singles]
    headed = [each for each in singles if each.topic == "groups" and each.kind != "ticks"]
    if is_roster(table, person) or person[0].topic in ("first name", "surname"):
        choices.append(headed + in_several + ticked_columns(table))
        choices.append(
            [each for each in _sharing_columns(table, in_several + person) if each.recurs]
        )
    else:
        choices.append(headed)
    ordered = (tuple(sorted(set(choice), key=lambda column: column.at)) for choice in choices)
    return [list(choice) for choice in dict.fromkeys(ordered) if choice]


@cached_per_table
def ticked_columns(table: Table) -> list[Column]:
    """The columns whose header is a group, and whose cells tick it or repeat it.

    One or two columns of ticks are more likely facts, so it takes three.
    """
    ticked = [
        column
        for column in table.columns
        if (column.kind == "ticks" or set(column.values) == {column.title})
        and column.topic not in NO_GROUPS
        and not is_fact(column.title)
    ]
    answers = answer_columns(table.body, [column.at for column in ticked])
    is_survey = all(column.kind != "ticks" for column in ticked)
    return (
        [each for each in ticked if each.at not in answers] if len(ticked) > 2 or is_survey else []
    )


@cached_per_table
def _alike_columns(table: Table) -> list[list[Column]]:
    """The sets of numbered columns, such as `Club 1` and `Club 2`."""
    families: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        if column.title and column.kind != "ticks":
            families[column.family].append(column)
    return [columns for columns in families.values() if len(columns) > 1]


def _sharing_columns(table: Table, taken: list[Column]) -> list[Column]:
    """The columns that share their words under unlike headers, as `Chair` and `Secretary` do."""
    worded = [
        c
        for c in table.columns[:COMPARED_COLUMNS]
        if c.title and c.kind == "words" and c not in taken
    ]
    return [column for column in worded if column.is_shared(worded)]


def _row_name(table: Table, members: list[Column]) -> list[Column]:
    """The column that names the group whose members a row has, if any does."""
    others = [column for column in table.columns if column not in members]
    known = [column for column in others if is_known(table, column, "edge")]
    unique = [column for column in others if column.is_unique]
    if not members[0].heading.plural or members[0].heading.role != "node":
        unique.sort(key=lambda column: (column.kind != "words", not column.is_wordy))
    return (known or unique or [column for column in others if column.topic == "groups"])[:1]


def _likely_ends(table: Table) -> list[tuple[Column, Column]]:
    """Two columns that share values which no third has, or else the two beside the weights."""
    columns = [each for each in table.columns[:COMPARED_COLUMNS] if each.at not in table.measured]
    if table.measured and all(10 * column.distinct < len(table.body) for column in columns):
        # Words that take few values, beside columns of numbers, are classes of those numbers.
        columns = table.columns[:COMPARED_COLUMNS]
    columns = [each for each in columns if each.is_wordy or not table.is_titled]
    linked = [(a, b) for a, b in combinations(columns, 2) if _share(a, b) > 0]
    linked.sort(key=lambda ends: _share(*ends), reverse=True)
    if table.asked.format == "pairs" or (table.measured and (linked or not table.header)):
        rest = [column for column in table.columns if column not in columns]
        return linked or list(combinations(columns + rest, 2))[:1]
    strong = [
        ends
        for ends in linked
        if _share(*ends) > _LEAST_SHARED and ends[0].recurs and ends[1].recurs
    ]
    return strong if table.header and len(linked) == 1 else []


def _share(one: Column, other: Column) -> float:
    """The share of their values that both have."""
    return len(one.values.keys() & other.values) / (len(one.values.keys() | other.values) or 1)

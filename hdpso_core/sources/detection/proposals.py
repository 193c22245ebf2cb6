"""The likeliest roles for the columns of a table whose headers settle nothing."""

from collections import Counter
from itertools import permutations

from hdpso_core.sources.detection.roles import identifiers, name_columns, settle_table, topics_of
from hdpso_core.sources.formats.cell_lists import holds_lists, list_mark, split_list
from hdpso_core.sources.formats.group_columns import answer_columns, holds_ticks
from hdpso_core.sources.formats.tables import are_members
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, column_of, joined_column
from hdpso_core.sources.parsing.headers import (
    columns_with,
    family,
    find_columns,
    heading,
    is_fact,
)

_WIDEST = 30


def who_it_is(header: list[str], body: Cells) -> list[int]:
    """An id or an e-mail address, or else the name. Nothing if no column is plainly a person's."""
    topics = topics_of(header, body)
    name = name_columns(topics)
    names = joined_column(body, name) if name else []
    for at in identifiers(header, body, topics):
        own = column_of(body, at)
        pairs, distinct = len(set(zip(own, names or own, strict=True))), len(set(own))
        counts_rows = distinct == len(own) and 0 < len(set(names)) < 0.7 * len(own)
        like_names = topics[at] or (name and len(set(names)) <= distinct < 1.3 * len(set(names)))
        if pairs <= 1.1 * distinct and like_names and not counts_rows:
            return [at]
    # With a row for each person, even the numbers of the rows tell namesakes apart.
    ids = [at for at, title in enumerate(header[: len(topics)]) if title.casefold() == "id"]
    is_roster = len(set(names)) >= 0.9 * len(body) >= 9
    return ids[:1] if is_roster and ids and all(column_of(body, ids[0])) else name


def about_people(header: list[str], body: Cells, options: ReadOptions) -> list[ReadOptions]:
    """Readings of a roster, a form or a table of memberships, by what its headers suggest."""
    body = [cells for cells in body if cells != header]
    if not body:
        return []
    topics, options = topics_of(header, body), options.filled(header=True)
    members = [at for at, name in enumerate(topics) if name == "name"]
    if not options.node_column and are_members(header, members):
        named = [at for at, name in enumerate(topics) if name == "groups"][:1]
        return [settle_table(options, header, body, members, named)]
    for at in members if not options.node_column else ():
        if header[at].casefold().endswith(("s", "staff")) and _lists_people(column_of(body, at)):
            named = [other for other, name in enumerate(topics) if name in ("name", "groups")]
            return [settle_table(options, header, body, [at], [n for n in named if n != at][:1])]
    key = find_columns(options.node_column, header) or who_it_is(header, body)
    if not key:
        return []
    people = joined_column(body, key)
    roster = len(set(people)) >= 0.8 * len(people)
    choices = [find_columns(options.edge_column, header)] if options.edge_column else []
    choices = choices or _group_choices(header, body, topics, key, roster)
    if roster and not options.node_column and topics[key[0]] not in ("id", "email"):
        key = key + _tie_breaker(body, key, choices[0] if choices else [], len(topics))
    return [
        settle_table(options, header, body, key, edges)
        for edges in choices
        if set(edges).isdisjoint(key)
    ]


def is_plain(layout: ReadOptions, header: list[str], body: Cells) -> bool:
    """Whether one column is surely the person and just one the groups, as in a form's export."""
    topics = topics_of(header, body)
    nodes, edges = (find_columns(c, header) for c in (layout.node_column, layout.edge_column))
    if len(nodes) != 1 or edges != [at for at, name in enumerate(topics) if name == "groups"]:
        return False
    if len(edges) != 1 or topics[nodes[0]] not in ("id", "email", "name"):
        return False
    if layout.format == "groups":
        return len(body) >= 10
    repeats = len(set(column_of(body, nodes[0]))) < 0.8 * len(body)
    return repeats and heading(header[edges[0]]).role == "edge"


def misses_groups(
    layout: ReadOptions, proposal: ReadOptions, header: list[str], body: Cells
) -> bool:
    """Whether the layout gives each person one group, beside lists or numbered columns of more."""
    if layout.format != "memberships" or len(proposal.edge_column) < 2:
        return False
    people = joined_column(body, find_columns(layout.node_column, header))
    families = set(map(family, proposal.edge_column))
    more = proposal.format == "groups" or len(families) < len(proposal.edge_column)
    return more and len(set(people)) >= 0.9 * len(people)


def unused_group_columns(layout: ReadOptions, header: list[str], body: Cells) -> list[int]:
    used = find_columns(layout.node_column + layout.edge_column + layout.skip_column, header)
    words = {heading(header[at]).word for at in used if at < len(header)} - {""}
    return [
        at
        for at, name in enumerate(topics_of(header, body))
        if name == "groups"
        and at not in used
        and not any(word in header[at].casefold() for word in words)
    ]


def any_two_columns(header: list[str], body: Cells, options: ReadOptions) -> list[ReadOptions]:
    """Each likely choice of two columns. A column of many different words likely holds nodes."""
    width = min(max(map(len, [header, *body])), _WIDEST)
    if width == 1:
        return [settle_table(options, header, body, [0], [])]
    columns = [column_of(body, index) for index in range(width)]
    listing = list_columns(body)
    distinct = [len(set(column)) for column in columns]
    wordy = [is_wordy(column) for column in columns]
    named = ["name" in column_of([header], index)[0].casefold() for index in range(width)]
    known = {role: columns_with(role, header) for role in ("node", "edge")}

    def promise(choice: tuple[int, ...]) -> tuple[int, ...]:
        node, edge = choice
        lists = node in listing or edge in listing
        pairs = len(set(zip(columns[node], columns[edge], strict=True)))
        return (
            (node in known["node"]) + (edge in known["edge"]),
            *(lists, lists and (named[node] or named[edge]), node in listing),
            wordy[node] + wordy[edge],
            # Hyperedges should overlap, but not in a column such as yes and no.
            pairs > max(distinct[node], distinct[edge]) and distinct[node] > 3,
            1 < distinct[edge] < len(body),
            *(named[node], distinct[node]),
        )

    choices = sorted(permutations(range(width), 2), key=promise, reverse=True)[:4]
    return [settle_table(options, header, body, [node], [edge]) for node, edge in choices]


def list_columns(body: Cells) -> set[int]:
    width = min(max(map(len, body), default=0), _WIDEST)
    return {
        index
        for index in range(width)
        if holds_lists(column_of(body, index), "", column_of(body, int(index == 0)), likely=False)
    }


def _lists_people(cells: list[str]) -> bool:
    """Longer lists than the “Smith, Ana” of a name, whose members recur."""
    mark = list_mark(cells)
    long = mark != " " and any(len(split_list(cell, mark)) > 2 for cell in cells)
    return long and holds_lists(cells, "", [], likely=False)


def _group_choices(
    header: list[str], body: Cells, topics: list[str], key: list[int], roster: bool
) -> list[list[int]]:
    """In a roster all the columns of groups together, and else those that vary for one person."""
    people = joined_column(body, key)
    everyone = set(people)
    free = [at for at, name in enumerate(topics) if name in ("", "groups") and at not in key]
    columns = {at: column_of(body, at) for at in free if header[at] and not is_fact(header[at])}
    columns = {
        at: cells
        for at, cells in columns.items()
        if any(cells) and not any(map(_is_word, everyone.intersection(cells)))
    }
    ticks = [at for at, cells in columns.items() if holds_ticks(cells)]
    families = Counter(family(header[at]) for at in columns)
    said = [at for at in columns if topics[at] == "groups" and at not in ticks]
    several = [
        at
        for at, cells in columns.items()
        if at not in ticks
        and is_wordy(cells)
        and (
            families[family(header[at])] > 1
            or set(cells) <= {"", header[at]}
            or holds_lists(cells, "", people, likely=False)
        )
    ]
    plain = [
        at
        for at, cells in columns.items()
        if at not in (*ticks, *said, *several) and 1 < len(set(cells)) <= 0.7 * len(cells)
    ]
    plain.sort(key=lambda at: (is_wordy(columns[at]), len(set(columns[at]))), reverse=True)
    if roster:
        best = sorted({*said, *(several if not set(said) & set(several) else [])})
        best += [at for at in several if at not in best and families[family(header[at])] > 1]
        best += set(ticks) - answer_columns(body, ticks) if len(ticks) > 2 else []
        wordy = [at for at in plain if is_wordy(columns[at])]
        choices = [best or wordy[:3], several, best + plain[:1], *([at] for at in said + plain)]
    else:
        rest = said + several + plain
        varying = [
            at
            for at in rest
            if len(set(zip(people, columns[at], strict=True))) > 1.1 * len(everyone)
            or (at in said and columns[at][0] and 2 * columns[at].count("") > len(people))
        ]
        choices = [(varying or rest)[:1], said, *([at] for at in varying + said)]
    return [list(each) for each in dict.fromkeys(tuple(sorted(c)) for c in choices if c)][:4]


def _tie_breaker(body: Cells, key: list[int], groups: list[int], width: int) -> list[int]:
    """In a roster two rows with one name are two people. This is a column that shows it."""
    rows = len(set(map(tuple, body)))
    if len(set(joined_column(body, key))) < rows:
        for at in (at for at in range(width) if at not in key + groups):
            few = len(set(column_of(body, at))) <= rows / 2  # So not a time of answering.
            if few and len(set(joined_column(body, [*key, at]))) == rows:
                return [at]
    return []


def _is_word(cell: str) -> bool:
    """Numbers and dates are not."""
    return any(map(str.isalpha, cell))


def is_wordy(cells: list[str]) -> bool:
    return 2 * sum(map(_is_word, cells)) > len(cells) - cells.count("")

"""Tables whose columns have roles: memberships, rosters, groups with their members, and pairs."""

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, name_in
from hdpso_core.sources.formats.builder import DIRECTIONS_IGNORED, Builder
from hdpso_core.sources.formats.cell_lists import holds_lists, list_separator, split_list
from hdpso_core.sources.formats.group_columns import GroupColumns, means_nothing
from hdpso_core.sources.formats.group_facts import GroupFacts
from hdpso_core.sources.formats.people import People, fact_columns
from hdpso_core.sources.formats.rows import table_rows
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, cell_at, column_of, joined_column
from hdpso_core.sources.parsing.headers import are_members, column_names, find_columns
from hdpso_core.sources.parsing.spreadsheet import to_csv
from hdpso_core.wording import counted, listed


def side_with_lists(header: list[str], body: Cells, nodes: list[int], edges: list[int]) -> str:
    """Which side's cells hold lists: "node" for a group's members, "edge" for groups, or ""."""
    titles = {at: cell_at(header, at) for at in (*nodes, *edges)}
    people, groups = joined_column(body, nodes), joined_column(body, edges) if edges else []
    if are_members(header, nodes) or (
        len(nodes) == 1 and len(edges) <= 1 and holds_lists(people, titles[nodes[0]], groups)
    ):
        return "node"
    lists = (holds_lists(column_of(body, at), titles[at], people, likely=False) for at in edges)
    return "edge" if any(lists) else ""


def read_table(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads a table whose rows are each about one person, or each about one group."""
    header, body = grid.header_and_sample(options)
    nodes, edges = (find_columns(c, header) for c in (options.node_column, options.edge_column))
    body = [cells for cells in body if cells != header]
    if not edges or options.format == "member-columns" or are_members(header, nodes):
        row_is_group = True
    elif options.format == "groups" and len(nodes) == len(edges) == 1:
        row_is_group = not _lists_groups(header, body, nodes[0], edges[0])
    else:
        row_is_group = False
    read_rows = _read_groups if row_is_group else _read_people
    read_rows(grid, options, builder, nodes, edges)


def _lists_groups(header: list[str], body: Cells, node: int, edge: int) -> bool:
    """Of two columns, whether the lists are in that of the hyperedges."""
    if side_with_lists(header, body, [node], [edge]) == "edge":
        return True
    of_nodes, of_edges = (list_separator(column_of(body, at)) for at in (node, edge))
    return of_nodes == " " and of_edges != " "


def _read_people(
    grid: Grid, options: ReadOptions, builder: Builder, nodes: list[int], edges: list[int]
) -> None:
    """Reads rows that are each about one node, and name one or more of its hyperedges."""
    header, body = grid.header_and_sample(options)
    people = People(header, options, nodes, set(edges))
    groups = GroupColumns(grid, options, nodes, edges, builder)
    personal = find_columns(options.name_column, header) + nodes
    facts = GroupFacts(header, body, fact_columns(header, options, {*personal, *edges}))
    alone = nameless = 0
    for cells in table_rows(grid, options, builder, people.width):
        label, names = people.add_row(cells), groups.of(cells)
        members = [label] if label else []
        for name in names:
            builder.add_members(members, name)
            facts.add_row(name, cells)
        if not names:
            builder.add_nodes(members)
            alone += bool(label)
        nameless += bool(names and not label)
    if alone:
        builder.notice(f"Nodes with no hyperedge in their row were kept ({counted(alone, 'row')}).")
    if nameless:
        columns = listed([f"“{name}”" for name in options.node_column])
        builder.notice(f"{counted(nameless, 'row')} with nothing under {columns} named nobody.")
    if not builder.transposed:
        people.add_facts_to(builder, facts.columns)
        builder.edge_attributes = facts.by_group(groups.kinds())


def _read_groups(
    grid: Grid, options: ReadOptions, builder: Builder, nodes: list[int], edges: list[int]
) -> None:
    """Reads rows that are each a hyperedge, with its nodes in one cell or in several."""
    header, body = grid.header_and_sample(options)
    separator = list_separator(column_of(body, nodes[0]))
    titles = column_names(header, 0)
    facts = fact_columns(header, options, {*nodes, *edges})
    for cells in table_rows(grid, options, builder):
        members = [cells[at] for at in nodes if cells[at]]
        for nobody in [cell for cell in members if means_nothing(cell, padded=len(nodes) > 1)]:
            builder.notice(f"“{nobody[:40]}” was read as nobody.")
            members.remove(nobody)
        if members and len(nodes) == 1:
            members = split_list(members[0], separator)
        name = " ".join(filter(None, (cells[at] for at in edges))) or None
        builder.add_hyperedge(members, name, {titles[at]: cells[at] for at in facts if cells[at]})


def read_pairs(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads each row as a link, and so as a hyperedge of two nodes."""
    header, body = grid.header_and_sample(options)
    ends = find_columns(options.node_column + options.edge_column, header)
    if len(ends) != 2:
        raise InputError("Pairs need two columns, one for each end (--node-column, --edge-column).")
    builder.notice("The rows were read as pairs: each is a hyperedge of two nodes.")
    builder.notice(DIRECTIONS_IGNORED)
    if not header and max(map(len, body), default=0) > 2:
        builder.notice("The other columns were ignored: weights and times play no part.")
    for cells in table_rows(grid, options, builder):
        builder.add_hyperedge([cells[at] for at in ends if cells[at]])


def to_bytes(hypergraph: Hypergraph, names: list[str]) -> bytes:
    """The hypergraph as a CSV table of memberships, with these `names` for its hyperedges.

    Isolated nodes come first, where their blank cell cannot be taken to mean “as above”.
    """
    title = "hyperedge"
    while title in names:  # A row like the header would be skipped as a repeat of it.
        title += "_"
    labels, known = hypergraph.labels, hypergraph.node_attributes
    named = hypergraph.names != labels
    ends = [[name_in(known.get(label, {}))] if named else [] for label in labels]
    rows: list[tuple[str, ...]] = [("node", title, "name") if named else ("node", title)]
    rows += [
        (labels[node], "", *ends[node]) for node in (hypergraph.hyperdegrees == 0).nonzero()[0]
    ]
    for edge, name in enumerate(names):
        rows += [(labels[node], name, *ends[node]) for node in hypergraph.members(edge).tolist()]
    return to_csv(rows)

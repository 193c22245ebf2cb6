"""Tables of which two columns count: memberships, groups with their member lists, and pairs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.formats.builder import DIRECTIONS_IGNORED, WEIGHTS_IGNORED, Builder
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, is_number
from hdpso_core.sources.parsing.headers import heading
from hdpso_core.sources.parsing.spreadsheet import tidy, to_csv
from hdpso_core.wording import counted

_LIST_MARKS = "\n;,|"
_ITEM = "'[^']*+'|\"[^\"]*+\""
# Python's lists and sets of text, and NumPy's arrays, which have no commas.
_QUOTED_ITEMS = re.compile(rf"[\[{{](?:(?:{_ITEM}),?\s*+)*+[\]}}]")
_TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)


def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(cell) is not None


def find_column(wanted: str, header: list[str]) -> int | None:
    """By its header, else by that in any letter case, else by its number from 1."""
    wanted = tidy(wanted)
    folded = [cell.casefold() for cell in header]
    if wanted.casefold() in folded:
        return header.index(wanted) if wanted in header else folded.index(wanted.casefold())
    return int(wanted) - 1 if re.fullmatch(r"[1-9][0-9]{0,8}", wanted) else None


def column_names(header: list[str], width: int) -> list[str]:
    """What `find_column` takes for each column."""
    names = [*header, *[""] * (width - len(header))]
    return [
        name if name and find_column(name, header) == index else str(index + 1)
        for index, name in enumerate(names[:1000])
    ]


def settle_table(
    options: ReadOptions, header: list[str], rows: Cells, node: int, edge: int | None
) -> ReadOptions:
    """Which kind of table these two columns make."""
    names = column_names(header, max(node, edge or 0) + 1)
    nodes, edges = column_of(rows, node), [] if edge is None else column_of(rows, edge)
    options = replace(
        options, node_column=names[node], edge_column=None if edge is None else names[edge]
    )
    if edge is None or _side_with_lists(nodes, edges, options):
        options = options.filled(format="groups")
    first = [cell for cell in (edges if (edge or 0) < node else nodes) if cell]
    # Merged cells, or a label typed once above its rows, leave blanks below labels that are unique.
    ditto = 0 < len(set(first)) == len(first) <= 0.75 * len(rows) and all(
        column_of(rows[:1], index)[0] for index in (node, edge or 0)
    )
    options = options.filled(format="memberships")
    return options.filled(fill_down=True) if ditto and options.format == "memberships" else options


def holds_lists(cells: list[str], title: str, beside: list[str], *, likely: bool = True) -> bool:
    """Whether the cells are lists, as `Ana; Bo` is, and not labels, as `Smith, J.` is.

    Unless lists are `likely` there, it takes a plural title or members that recur.
    """
    plural = heading(title).plural
    mark = _list_mark(cells)
    lists = [_members(cell, mark) for cell in set(cells)]
    several = sum(len(members) > 1 for members in lists)
    if not several:
        return False
    if all(_QUOTED_ITEMS.fullmatch(cell) for cell in cells):
        return True
    parts = Counter(member for members in lists for member in set(members))
    recur = max(parts.values()) > 1
    if len(set(beside)) < len(beside):
        return mark == ";" and plural and recur
    if mark == " ":
        return all(map(is_number, parts)) or (plural and recur)
    if mark == ",":
        return plural or (recur and {len(members) for members in lists} != {2} and several > 1)
    return plural or likely or (recur and several > 1)


def read_memberships(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    lone_nodes = 0
    for node, edge in _two_columns(grid, options, builder):
        if edge:
            builder.join([node] if node else [], edge)
        elif node:
            builder.add_nodes([node])
            lone_nodes += 1
    if lone_nodes:
        builder.notice(f"{counted(lone_nodes, 'row')} with no hyperedge gave only a node.")


def read_groups(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """A row is a hyperedge with a list of nodes, or a node with a list of hyperedges."""
    sample = list(_two_columns(grid.shortened(), options, Builder()))
    nodes, edges = [node for node, _ in sample], [edge for _, edge in sample]
    turned = _side_with_lists(nodes, edges, options) == "edge"
    builder.transposed ^= turned
    mark = _list_mark(edges if turned else nodes)
    for cells in _two_columns(grid, options, builder):
        builder.add_hyperedge(_members(cells[turned], mark), cells[not turned] or None)


def read_pairs(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    builder.notice("The rows were read as pairs: each is a hyperedge of two nodes.")
    builder.notice(DIRECTIONS_IGNORED)
    for ends in _two_columns(grid, options, builder):
        builder.add_hyperedge([end for end in ends if end])


def to_bytes(hypergraph: Hypergraph, names: list[str]) -> bytes:
    """Isolated nodes come first, where a blank cannot mean “as above”."""
    title = "hyperedge"
    while title in names:  # A row like the header would be skipped as a repeat of it.
        title += "_"
    labels = hypergraph.labels
    rows = [("node", title)]
    rows += [(labels[node], "") for node in (hypergraph.hyperdegrees == 0).nonzero()[0]]
    for edge, name in enumerate(names):
        rows += [(labels[node], name) for node in hypergraph.members(edge).tolist()]
    return to_csv(rows)


def _side_with_lists(nodes: list[str], edges: list[str], options: ReadOptions) -> str | None:
    if holds_lists(nodes, options.node_column or "", edges):
        return "node"
    return "edge" if holds_lists(edges, options.edge_column or "", nodes, likely=False) else None


def _two_columns(grid: Grid, options: ReadOptions, builder: Builder) -> Iterator[tuple[str, str]]:
    header, rows = grid.header_and_rows(options)
    node = find_column(str(options.node_column), header) or 0
    edge = find_column(options.edge_column, header) if options.edge_column else None
    if any(cell.casefold() in ("weight", "weights") for cell in header):
        builder.notice(WEIGHTS_IGNORED)
    if options.fill_down:
        builder.notice("Blank cells were read as repeats of the label above (--no-fill-down).")
    footer = _footer_line(grid, header)
    left, above = min(node, edge or 0), ""
    width = max(len(header), node + 1, (edge or 0) + 1)
    for line, cells in rows:
        if cells == header:
            builder.notice("Repeats of the header were skipped.")
            continue
        if header and len(cells) > width and cells[width]:
            raise InputError(
                f"Line {line} has {len(cells)} cells, but the header has {width}. Put quotes "
                "around a label that holds the separator, or give the extra column a header."
            )
        if line == footer:
            builder.notice(f"Line {line} was skipped as a row of totals.")
            continue
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        if options.fill_down:
            above = cells[left] or above
            cells = [*cells[:left], above, *cells[left + 1 :]]
        yield cells[node], "" if edge is None else cells[edge]


def _footer_line(grid: Grid, header: list[str]) -> int | None:
    """The last line if it holds totals. The tables that we write, headed `node`, have none."""
    if not grid.complete or not header or header[0] == "node":
        return None
    first, *rest = grid.sample[-1]
    unique = column_of(grid.sample, 0).count(first) == 1
    numbers = all(is_number(cell) for cell in rest if cell)
    return grid.lines[-1] if is_total(first) and unique and numbers else None


def _list_mark(cells: list[str]) -> str:
    holders = {mark: sum(mark in cell for cell in cells) for mark in _LIST_MARKS}
    if holders["\n"] < max(holders[";"], holders[","]):
        del holders["\n"]  # A stray line break.
    return next((mark for mark in holders if holders[mark]), " ")


def _members(cell: str, mark: str) -> list[str]:
    if _QUOTED_ITEMS.fullmatch(cell):
        return [tidy(item[1:-1]) for item in re.findall(_ITEM, cell) if item[1:-1].strip()]
    quotes = ""
    if cell[:1] + cell[-1:] in ("[]", "{}"):  # A Python list that pandas wrote into a cell.
        cell, quotes = cell[1:-1], "'\""
    return [member for part in cell.split(mark) if (member := part.strip().strip(quotes))]

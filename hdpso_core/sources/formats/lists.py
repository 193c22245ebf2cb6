"""Hyperedge lists: one hyperedge a row or a column, with or without names, or numbered."""

import re
from collections import defaultdict
from itertools import chain

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of
from hdpso_core.sources.parsing.spreadsheet import csv_cell

_LEAST_ENDED = 0.9  # The share of a numbered list's rows that must end in -1.


def read_rows(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads each row as a hyperedge, perhaps after its name or before a weight."""
    named = grid.named or options.format in ("named-list", "gmt")
    weighted = options.format == "weighted-list"
    first = 1 if named else 0
    if options.format == "gmt":
        first += 1  # A description follows the name.
    if weighted:
        builder.notice("The last cell of each row was ignored: weights and times play no part.")
    for _, cells in grid.header_and_rows(options)[1]:
        members = cells[first : -1 if weighted else None] if named or weighted else cells
        if "" in members:
            members = [cell for cell in members if cell]
        builder.add_hyperedge(members, cells[0] if named and cells[0] else None)


def read_columns(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads each column as a hyperedge, perhaps below its name."""
    header, rows = grid.header_and_rows(options)
    rows = chain([(0, header)], rows) if grid.headed and options.format != "columns" else rows
    names = dict(enumerate(next(rows, (0, []))[1])) if options.format == "named-columns" else {}
    columns: dict[int, list[str]] = defaultdict(list, {at: [] for at in names if names[at]})
    labels: dict[str, str] = {}  # One copy of each, however often it occurs.
    count = 0
    for _, cells in rows:
        for index, cell in enumerate(cells):
            if cell:
                columns[index].append(labels.setdefault(cell, cell))
                count += 1
        limits.check_memberships(count)
        limits.check_nodes(len(labels))
    for index in sorted(columns):
        builder.add_hyperedge(columns[index], names.get(index) or None)


def is_gene_sets(rows: Cells) -> bool:
    """Whether the rows are GMT: a name, a description that is a link or `na`, and members."""
    links = (re.match("https?://", cell) or cell.lower() == "na" for cell in column_of(rows, 1))
    return all(links) and len(set(column_of(rows, 0))) == len(rows) and max(map(len, rows)) > 3


def is_numbered(rows: Cells) -> bool:
    """Whether the rows end in -1. A few may not, so that a damaged file is refused, not misread."""
    ended = sum(len(cells) > 1 and cells[-1] == "-1" for cells in rows)
    all_but_one = ended > 1 and ended == len(rows) - 1
    return all_but_one or (ended > 0 and ended >= _LEAST_ENDED * len(rows))


def read_numbered(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads rows of the form `id member … -1`."""
    for line, cells in grid.header_and_rows(options)[1]:
        if len(cells) <= 1 or cells[-1] != "-1":
            raise InputError(
                f"Line {line} is not “id member … -1”, as every line of a numbered list is. The "
                "file may be cut short. Mend the line, or read it as a plain list (--format list)."
            )
        builder.add_hyperedge([cell for cell in cells[1:-1] if cell], cells[0])


def to_text(hypergraph: Hypergraph) -> str:
    """The hypergraph as a list. Bare numbers go between spaces, as other programs expect."""
    cells = [csv_cell(label) for label in hypergraph.labels]
    separator = " " if all(map(str.isdigit, cells)) else ", "
    members = [cells[node] for node in hypergraph.edge_nodes.tolist()]
    starts = hypergraph.edge_start.tolist()
    names = hypergraph.edge_names
    return "".join(
        (f"{csv_cell(names[edge])}: " if names else "")
        + separator.join(members[starts[edge] : starts[edge + 1]])
        + "\n"
        for edge in range(hypergraph.hyperedge_count)
    )

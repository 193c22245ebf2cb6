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


def read_rows(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Each row is a hyperedge, perhaps after its name or before a weight."""
    named = grid.named or options.format in ("named-list", "gmt")
    weighted = options.format == "weighted-list"
    inner = slice(named + (options.format == "gmt"), -1 if weighted else None)
    if weighted:
        builder.notice("The last cell of each row was ignored: weights and times play no part.")
    for _, cells in grid.header_and_rows(options)[1]:
        members = cells[inner] if named or weighted else cells
        if "" in members:
            members = [cell for cell in members if cell]
        builder.add_hyperedge(members, cells[0] or None if named else None)


def read_columns(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Each column is a hyperedge, perhaps below its name."""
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
    """GMT's second cell is a description, which is usually a link or `na`."""
    links = (re.match("https?://", cell) or cell.lower() == "na" for cell in column_of(rows, 1))
    return all(links) and len(set(column_of(rows, 0))) == len(rows) and max(map(len, rows)) > 3


def is_numbered(rows: Cells) -> bool:
    """A few lines may lack the -1, so that a damaged file is refused and not misread."""
    ended = sum(len(cells) > 1 and cells[-1] == "-1" for cells in rows)
    return ended > 0 and (ended >= 0.9 * len(rows) or ended == len(rows) - 1 > 1)


def read_numbered(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Each row is `id member … -1`."""
    for line, cells in grid.header_and_rows(options)[1]:
        if len(cells) < 2 or cells[-1] != "-1":
            raise InputError(
                f"Line {line} is not “id member … -1”, as every line of a numbered list is. The "
                "file may be cut short. Mend the line, or read it as a plain list (--format list)."
            )
        builder.add_hyperedge([cell for cell in cells[1:-1] if cell], cells[0])


def to_text(hypergraph: Hypergraph) -> str:
    """Bare numbers are set apart by spaces, as other programs expect, and the rest by commas."""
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

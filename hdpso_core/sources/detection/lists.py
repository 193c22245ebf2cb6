"""The readings in which a row, or a column, lists the members of a hyperedge."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hdpso_core.sources.detection import measurements
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import FEW_ROWS
from hdpso_core.sources.detection.table import Table
from hdpso_core.sources.parsing.headers import heading

_FEWEST_WITH_WEIGHT = 4  # In rows of one length, two cells beside a weight are a table, not a list.


def propose(table: Table) -> Iterator[Candidate]:
    """Proposes each kind of list that something in the rows speaks for, besides the plain one."""
    roles = {heading(cell).role for cell in table.header}
    has_names_on_top = table.columns_fill_from_top and table.top_stands_apart
    if table.top_is_odd or roles == {"edge"} or has_names_on_top:
        yield _candidate(table, "named-columns")
    if table.columns_fill_from_top:
        yield _candidate(table, "columns")
    if table.header and (table.top_is_odd or table.has_plain_header):
        yield _candidate(table, "list", header=True)
    if table.holds_words and table.width > 1 and (table.recurs or table.is_titled):
        yield from _with_names_first(table)
    if (end := _end_with_weights(table)) is not None:
        format = "named-list" if end == 0 else "weighted-list"
        yield replace(_candidate(table, format, bool(table.header)), layout="weighted rows")


def _candidate(table: Table, format: str, header: bool = False, **more: Any) -> Candidate:
    options = table.asked.filled(format=format, header=header, skip_rows=table.start, **more)
    return Candidate("columns" if "columns" in format else "rows", table, options)


def _with_names_first(table: Table) -> Iterator[Candidate]:
    """The readings in which a row's first cell is a group, or a person followed by their groups."""
    if table.side_stands_apart:
        yield _candidate(table, "named-list")
        yield _candidate(table, "named-list", transpose=True)
    if table.header and table.columns[0].is_unique and table.width > 2:
        yield _candidate(table, "named-list", header=True)
        yield _candidate(table, "named-list", header=True, transpose=True)
    may_be_gene_sets = min(map(len, table.rows)) > 2 and table.asked.separator == "tab"
    if may_be_gene_sets and table.side_stands_apart:
        yield _candidate(table, "gmt")


def _end_with_weights(table: Table) -> int | None:
    """0 or -1 if the cell at that end of each row is a weight or a time, and else None."""
    if len(set(map(len, table.body))) > 1:
        return measurements.measured_end(table.body)
    if len(table.measured) != 1 or table.width < _FEWEST_WITH_WEIGHT:
        return None
    return {0: 0, table.width - 1: -1}.get(table.measured[0])


def propose_for_single_members(table: Table) -> Iterator[Candidate]:
    """Proposes the other way round if every row has one member, which is seldom meant."""
    grid, options = table.grid, table.asked.filled(format="list", skip_rows=table.start)
    options = options.filled(header=table.is_titled or None)
    rows = grid.header_and_rows(options)[1]
    has_several = len(grid.header_and_sample(options)[1]) > 1
    width = 2 if grid.named else 1
    if has_several and all(len(cells) == width for _, cells in rows):
        turned = options.changed({"transpose": True} if grid.named else {"format": "columns"})
        yield Candidate("single", table, turned)


def plain_list(table: Table) -> Candidate:
    """Every row as a hyperedge, with a notice where the rows could well be something else."""
    options = table.asked.filled(format="list", skip_rows=table.start)
    body = table.rows[1:] if options.header else table.rows
    widths = [] if table.grid.named else list(map(len, body))
    notice = ""
    if set(widths) == {2}:
        notice = (
            "The rows were read as pairs: each is a hyperedge of two nodes. If one column names "
            "the hyperedges, choose the columns (--node-column, --edge-column)."
        )
    elif table.is_full and len(widths) >= FEW_ROWS:
        notice = (
            f"Every row was read as a hyperedge of up to {table.width} nodes. If the columns mean "
            "different things, choose another layout (--format)."
        )
    elif table.header and widths.count(1) == len(table.top) == 1:
        title = table.top[0][:60]
        notice = f"“{title}” was read as a node. If it is a title, skip it (--skip-rows 1)."
    return Candidate("rows", table, options, notices=(notice,) if notice else ())

"""The readings in which a row, or a column, lists the members of a hyperedge."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hdpso_core.sources.detection import measurements
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.table import Table
from hdpso_core.sources.parsing.headers import heading


def propose(table: Table) -> Iterator[Candidate]:
    """Those that something in the rows speaks for. The plain list needs nothing."""

    def candidate(format: str, header: bool = False, **more: Any) -> Candidate:
        options = table.asked.filled(format=format, header=header, skip_rows=table.start, **more)
        return Candidate("columns" if "columns" in format else "rows", table, options)

    roles = {heading(cell).role for cell in table.header}
    if (
        table.top_is_odd
        or roles == {"edge"}
        or (table.columns_fill_from_top and table.top_stands_apart)
    ):
        yield candidate("named-columns")
    if table.columns_fill_from_top:
        yield candidate("columns")
    if table.header and (table.top_is_odd or table.has_plain_header):
        yield candidate("list", header=True)
    if table.holds_words and table.width > 1 and (table.recurs or table.is_titled):
        has_header = bool(table.header) and table.columns[0].is_unique and table.width > 2
        for header in (False, True):
            if has_header if header else table.side_stands_apart:
                yield candidate("named-list", header)
                yield candidate("named-list", header, transpose=True)
        is_described = min(map(len, table.rows)) > 2 and table.asked.separator == "tab"
        if is_described and table.side_stands_apart:
            yield candidate("gmt")
    if len(set(map(len, table.body))) > 1:
        end = measurements.measured_end(table.body)
    else:
        ends = {0: 0, table.width - 1: -1}
        is_one_end = len(table.measured) == 1 and table.width > 3
        end = ends.get(table.measured[0]) if is_one_end else None
    if end is not None:
        found = candidate("weighted-list" if end else "named-list", header=bool(table.header))
        yield replace(found, layout="weighted rows")


def propose_for_single_members(table: Table) -> Iterator[Candidate]:
    """Where every row has one member, the rows are seldom meant as hyperedges."""
    grid, options = table.grid, table.asked.filled(format="list", skip_rows=table.start)
    options = options.filled(header=table.is_titled or None)
    rows = grid.header_and_rows(options)[1]
    has_several = len(grid.header_and_sample(options)[1]) > 1
    if has_several and all(len(cells) == 1 + grid.named for _, cells in rows):
        turned = replace(options, transpose=True)
        yield Candidate(
            "single", table, turned if grid.named else replace(options, format="columns")
        )


def plain_list(table: Table) -> Candidate:
    """Every row as a hyperedge, with a notice where the rows could well be something else."""
    options = table.asked.filled(format="list", skip_rows=table.start)
    widths = [] if table.grid.named else list(map(len, table.rows[bool(options.header) :]))
    notice = ""
    if set(widths) == {2}:
        notice = (
            "The rows were read as pairs: each is a hyperedge of two nodes. If one column names "
            "the hyperedges, choose the columns (--node-column, --edge-column)."
        )
    elif table.is_full and len(widths) > 2:
        notice = (
            f"Every row was read as a hyperedge of up to {table.width} nodes. If the columns mean "
            "different things, choose another layout (--format)."
        )
    elif table.header and widths.count(1) == len(table.top) == 1:
        title = table.top[0][:60]
        notice = f"“{title}” was read as a node. If it is a title, skip it (--skip-rows 1)."
    return Candidate("rows", table, options, notices=(notice,) if notice else ())

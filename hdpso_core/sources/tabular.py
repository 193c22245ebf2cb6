"""From rows of cells to a reading: settling the layout, or asking about it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.detection import proposals, roles, sheets
from hdpso_core.sources.detection.layout import find_layouts, title_rows
from hdpso_core.sources.formats import bibliography, hmetis, lists, matrix, tables
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.options import FORMATS, ReadOptions
from hdpso_core.sources.outcome import LayoutInDoubtError, Reading, finish, quoted
from hdpso_core.sources.parsing import delimited
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.parsing.headers import column_names, find_columns, named_columns
from hdpso_core.sources.parsing.workbook import Sheet
from hdpso_core.wording import counted

_READERS: dict[str | None, Callable[[Grid, ReadOptions, Builder], None]] = {
    "list": lists.read_rows,
    "named-list": lists.read_rows,
    "weighted-list": lists.read_rows,
    "gmt": lists.read_rows,
    "columns": lists.read_columns,
    "named-columns": lists.read_columns,
    "numbered": lists.read_numbered,
    "memberships": tables.read_table,
    "groups": tables.read_table,
    "sheets": tables.read_table,
    "pairs": tables.read_pairs,
    "bibliography": bibliography.read_bibliography,
    "matrix": matrix.read_matrix,
    "adjacency": matrix.read_adjacency,
    "hmetis": hmetis.read_hmetis,
}
_OF_PEOPLE = ("memberships", "groups", "sheets", "matrix")
_MOST_CANDIDATES, _SHOWN_ROWS = 7, 5


def extension_of(name: str) -> str:
    return PurePath(name.lower().removesuffix(".gz")).suffix


def read_grid(
    grid: Grid,
    name: str,
    options: ReadOptions,
    notices: list[str],
    *,
    text: str = "",
    builder: Builder | None = None,
) -> Reading:
    """`text` is what the grid was split from, and `builder` may hold nodes already."""
    _check_grid(grid, options)
    if grid.headed:
        options = replace(options, header=True, skip_rows=0)
    elif options.format in (None, "matrix", "memberships") and not options.skip_rows:
        grid = grid.with_one_header(notices)
    layouts, doubt = find_layouts(grid, options, extension_of(name), notices)
    if len(layouts) > 1 and len(candidates := _candidates(grid, name, layouts)) > 1:
        raise LayoutInDoubtError(candidates, doubt)
    layout = layouts[0]
    delimited.check_size(text, layout)
    if layout.skip_rows and not options.skip_rows:
        title = " ".join(filter(None, grid.sample[0]))[:60]
        skipped = counted(layout.skip_rows, "row")
        notices.append(f"{skipped} skipped as a title: “{title}” (else --skip-rows 0).")
    if not options.node_column and layout.format in _OF_PEOPLE:
        layout = roles.told_apart(grid, layout, notices)
    builder = builder or Builder(layout)
    if not options.edge_column and layout.format == "memberships":
        _offer_more_groups(grid, layout, builder)
    return _read_as(grid, name, layout, notices, builder)


def read_each_sheet_as_group(
    book: list[Sheet], name: str, options: ReadOptions, notices: list[str]
) -> Reading:
    grid, layout = sheets.stack(book, replace(options, sheet=None), notices)
    if not options.node_column:
        layout = roles.told_apart(grid, layout, notices)
    if set(find_columns(layout.node_column, grid.sample[0])) & {len(grid.sample[0]) - 1}:
        raise InputError("Nodes and hyperedges need different columns.")
    notices += [notice for sheet in book for notice in sheet.notices]
    return _read_as(grid, name, layout, notices, Builder(layout))


def _check_grid(grid: Grid, options: ReadOptions) -> None:
    if options.format == "sheets":
        raise InputError("Only a workbook has sheets. Choose another layout (--format).")
    if options.format not in (None, *_READERS):
        raise InputError(f"This is a table, not {FORMATS[str(options.format)]}. Drop the format.")
    if not grid.sample and grid.comment_count and options.format is None:
        raise InputError(
            "The file is empty but for comments. If the lines that start with # or % are data, "
            "keep them (--keep-comments)."
        )
    if not grid.sample and options.format not in ("list", "named-list", "columns", "hmetis"):
        raise InputError("The file is empty: all its cells are blank.")
    if options.skip_rows and options.skip_rows >= len(grid.sample):
        raise InputError(f"At most {max(len(grid.sample) - 1, 0):,} rows can be skipped here.")


def _candidates(grid: Grid, name: str, layouts: list[ReadOptions]) -> tuple[Reading, ...]:
    """Those that can be read, and differ. The last, which is the plainest, is always tried."""
    layouts = list(dict.fromkeys(layouts))
    found: dict[str, Reading] = {}
    for layout in layouts[: _MOST_CANDIDATES - 1] + layouts[_MOST_CANDIDATES - 1 :][-1:]:
        with suppress(InputError):
            reading = _read_as(grid.shortened(), name, layout, [], Builder(layout))
            found.setdefault(reading.hypergraph.digest, replace(reading, partial=not grid.complete))
    return tuple(found.values())


def _offer_more_groups(grid: Grid, layout: ReadOptions, builder: Builder) -> None:
    header, body = grid.header_and_sample(layout)
    if unused := named_columns(proposals.unused_group_columns(layout, header, body), header):
        builder.notice(f"{quoted(unused)} may hold groups too, and can be added (--edge-column).")
        builder.offers[f"Add the groups in {quoted(unused)}"] = replace(
            layout, format=None, edge_column=layout.edge_column + unused, fill_down=None
        )


def _read_as(
    grid: Grid, name: str, options: ReadOptions, notices: list[str], builder: Builder
) -> Reading:
    header, body = grid.header_and_sample(options)
    builder.transposed = bool(options.transpose)
    if options.format in _OF_PEOPLE:
        options = roles.with_names(options, header, body)
    # To repeat the reading, skipping no rows needs saying only where a title would be seen.
    if options.skip_rows == 0 and (grid.headed or not title_rows(grid)):
        options = replace(options, skip_rows=None)
    try:
        _READERS[options.format](grid, options, builder)
    except limits.LabelTooLongError as error:
        raise limits.LimitError(f"Line {grid.line}: {error}") from None
    if grid.comment_count and options.format != "hmetis":
        notices.append(
            f"{counted(grid.comment_count, 'comment line')} skipped, from line "
            f"{grid.first_comment}. If # or % starts a label, keep them (--keep-comments)."
        )
    columns = column_names(header, max(map(len, body), default=0))[: roles.MOST_COLUMNS]
    rows = tuple(
        tuple((cells + [""] * len(columns))[: len(columns)]) for cells in body[:_SHOWN_ROWS]
    )
    marked = matrix.marked_columns(options, grid) if options.format == "matrix" else []
    return replace(
        finish(builder, name, options, notices),
        columns=tuple(columns),
        rows=rows,
        marked=named_columns(marked, header) if max(marked, default=0) < len(columns) else (),
    )

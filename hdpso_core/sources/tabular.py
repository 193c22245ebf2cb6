"""From rows of cells to a reading: settling the layout, or asking about it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import natural_key
from hdpso_core.sources import limits, signatures
from hdpso_core.sources.advice import advise
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.choice import choose
from hdpso_core.sources.detection.table import MOST_COLUMNS
from hdpso_core.sources.formats import bibliography, hmetis, lists, matrix, tables
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.options import FORMATS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.outcome import LayoutInDoubtError, Reading, finish
from hdpso_core.sources.parsing import delimited
from hdpso_core.sources.parsing.decoding import extension_of
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, padded
from hdpso_core.sources.parsing.header_row import title_rows
from hdpso_core.sources.parsing.headers import column_names, is_row_of_totals, named_columns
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
    "member-columns": tables.read_table,
    "sheets": tables.read_table,
    "pairs": tables.read_pairs,
    "bibliography": bibliography.read_bibliography,
    "matrix": matrix.read_matrix,
    "adjacency": matrix.read_adjacency,
    "hmetis": hmetis.read_hmetis,
}
MOST_OFFERS = 5  # How many readings a question lists.
_SHOWN_ROWS = 5
_MOST_VALUES = 12  # With more values than this, a column is not offered for leaving rows out.


def read_grid(
    grid: Grid,
    name: str,
    options: ReadOptions,
    notices: list[str],
    *,
    text: str = "",
    builder: Builder | None = None,
) -> Reading:
    """Works out the grid's layout and reads it, or raises a `LayoutInDoubtError`.

    `text` is what the grid was split from, and `builder` may hold nodes already.
    """
    _check_grid(grid, options)
    if grid.headed:
        options = replace(options, header=True, skip_rows=0)
    elif options.format in (None, "matrix", "memberships") and not options.skip_rows:
        grid = grid.with_pivot_header(notices)
    if not grid.sample:
        return read_as(grid, name, options.filled(format="list"), notices, builder)
    candidate = None
    layout = signatures.recognise(grid, options, extension_of(name), notices)
    if layout is None:
        candidates, doubt, _ = choose(grid, options)
        offers = _offers(grid, name, candidates) if doubt else ()
        # Where the user named a reading, several ways to the same hypergraph are no doubt.
        if len(offers) > (1 if options.states_layout else 0):
            raise LayoutInDoubtError(offers, doubt)
        candidate, layout = candidates[0], candidates[0].options
    delimited.check_size(text, layout)
    if layout.skip_rows and not options.skip_rows:
        title = " ".join(filter(None, grid.sample[0]))[:60]
        skipped = counted(layout.skip_rows, "row")
        notices.append(f"{skipped} skipped as a title: “{title}” (else --skip-rows 0).")
    builder = builder or Builder(layout)
    if candidate:
        notices += candidate.notices
        advise(candidate, builder)
    return read_as(grid, name, layout, notices, builder)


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


def _offers(grid: Grid, name: str, candidates: list[Candidate]) -> tuple[Reading, ...]:
    """Previews of the best candidates that can be read, and that differ."""
    found: dict[str, Reading] = {}
    for candidate in candidates[: 2 * MOST_OFFERS]:
        with suppress(InputError):
            reading = read_as(grid.shortened(), name, candidate.options, list(candidate.notices))
            found.setdefault(reading.hypergraph.digest, replace(reading, partial=not grid.complete))
        if len(found) == MOST_OFFERS:
            break
    filled = tuple(each for each in found.values() if each.hypergraph.hyperedge_count)
    return filled or tuple(found.values())


def read_as(
    grid: Grid, name: str, options: ReadOptions, notices: list[str], builder: Builder | None = None
) -> Reading:
    """Reads the grid with options that leave nothing to be worked out."""
    builder = builder or Builder(options)
    header, body = grid.header_and_sample(options)
    builder.transposed = bool(options.transpose)
    # `--skip-rows 0` is worth keeping in the options only if a title would otherwise be found.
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
    columns = column_names(header, max(map(len, body), default=0))[:MOST_COLUMNS]
    rows = tuple(tuple(padded(cells, len(columns))[: len(columns)]) for cells in body[:_SHOWN_ROWS])
    reading = replace(finish(builder, name, options, notices), columns=tuple(columns), rows=rows)
    if options.format == "matrix":
        marked = matrix.marked_columns(options, grid)
        marks = matrix.marks_in(options, grid).most_common(_MOST_VALUES)
        reading = replace(reading, marks=tuple(mark for mark, _ in marks if mark))
        if max(marked, default=0) < len(columns):
            reading = replace(reading, marked=named_columns(marked, header))
    if header and options.format in (*TABLE_FORMATS, "matrix"):
        taken = options.node_column + options.name_column + reading.marked
        reading = replace(reading, values=few_values(header, body, taken))
    return reading


def few_values(
    header: list[str], body: Cells, taken: tuple[str, ...]
) -> dict[str, tuple[str, ...]]:
    """The values of each column that has only a few, unless its header is among those `taken`."""
    found = {}
    rows = [cells for cells in body if cells != header and not is_row_of_totals(cells)]
    for at, title in enumerate(column_names(header, 0)[:MOST_COLUMNS]):
        values = {cell.casefold(): cell for cell in set(column_of(rows, at))}
        if title not in taken and 1 < len(values) <= min(_MOST_VALUES, len(rows) - 1):
            found[title] = tuple(sorted(values.values(), key=natural_key))
    return found

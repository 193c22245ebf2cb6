"""Incidence matrices with a row for each node, with or without labels."""

from hdpso_core.errors import InputError
from hdpso_core.sources.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.tables import is_total
from hdpso_core.sources.grid import Cells, Grid, column_of, is_number
from hdpso_core.sources.headers import heading
from hdpso_core.sources.options import ReadOptions

_MARKS = dict.fromkeys(["1", "x", "×", "✓", "✔", "true", "yes", "y"], 1.0) | dict.fromkeys(
    ["0", "", "-", "false", "no", "n"], 0.0
)


def settle_matrix(options: ReadOptions, rows: Cells) -> ReadOptions:
    """Whether the first row and the first column are labels."""
    top, below = rows[0], rows[1:]
    side = column_of(below, 0)
    # A blank corner heads labels, unless blanks are this matrix's zeros.
    corner = not top[0] and all(top[1:]) and all(side) and len(set(top)) == len(top)
    corner = corner and len(set(side)) == len(side) and (len(top) > 2 or _value(top[1]) is None)
    header = corner or _are_labels(top[1:] or top, below)
    side = column_of(below if header else rows, 0)
    options = options.filled(format="matrix", header=header)
    options = options.filled(row_labels=corner or _are_labels(side, [row[1:] for row in below]))
    if options.header and options.row_labels and heading(top[0]).role == "edge":
        options = options.filled(transpose=True)
    return options


def is_matrix(options: ReadOptions, rows: Cells) -> bool:
    """Whether the cells within the labels are marks, and in a way that no list would have them."""
    body = [cells[bool(options.row_labels) :] for cells in rows[bool(options.header) :]]
    values = [[_value(cell) for cell in cells] for cells in body]
    flat = [value for row in values for value in row]
    marks = flat.count(0) + flat.count(1)
    if not any(flat) or flat.count(None) > 0.1 * len(flat):
        return False
    if len({len(cells) for cells in body}) > 1 and not _has_gaps(body):
        widths = [len(cells) for cells in body]
        if widths.count(max(set(widths), key=widths.count)) < 0.7 * len(body) or len(body) < 4:
            return False
    labelled = bool(options.header and options.row_labels)
    if marks < 0.9 * len(flat):
        repeats = sum(row.count(0) > 1 for row in values)
        return 2 * repeats >= len(values) > 1 or (labelled and flat.count(0) >= 0.3 * len(flat))
    if any(row.count(0) > 1 or row.count(1) > 1 for row in values):
        return max(map(len, body)) > 2 or labelled or (marks == len(flat) and len(body) > 2)
    words = not all(is_number(cell) for cell in rows[0])
    return labelled and words and (len(rows[0]) > 2 or not rows[0][0])


def read_matrix(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    header, rows = grid.header_and_rows(options)
    first = int(bool(options.row_labels))
    body = grid.sample[(options.skip_rows or 0) + bool(header) :]
    width = max(map(len, body), default=0) - first
    # R, and any file set apart by spaces, leaves the corner out.
    names = header if header and header[0] and len(header) == width else header[first:]
    totals = {index for index, name in enumerate(names) if is_total(name)}
    gaps = _has_gaps([cells[first:] for cells in body])
    builder.transposed = not builder.transposed  # Here a row is a node.
    builder.add_nodes(name for at, name in enumerate(names) if name and at not in totals)
    builder.add_nodes(() if header else map(str, range(1, width + 1)))
    if len(set(filter(None, names))) < len(list(filter(None, names))):
        builder.notice("Columns with the same label were merged.")
    if names and first and names == column_of(body, 0):
        builder.notice(
            "Rows and columns have the same labels, as in an adjacency matrix, but each column "
            "was read as one hyperedge."
        )
    for number, (line, cells) in enumerate(rows, 1):
        if cells == header or (first and is_total(cells[0])):
            builder.notice(f"Line {line} was skipped as a header or a row of totals.")
            continue
        if (first and not cells[0]) or (not gaps and len(cells) - first != width):
            raise InputError(
                f"Line {line} of the matrix lacks a label or a cell. Give every row {width} values."
            )
        held = _marked(cells[first:], line, totals, builder)
        members = [names[at] if at < len(names) and names[at] else str(at + 1) for at in held]
        builder.join(members, cells[0] if first else str(number))
    if totals:
        builder.notice("A column of totals was skipped.")


def _marked(cells: list[str], line: int, skipped: set[int], builder: Builder) -> list[int]:
    held = []
    for index, cell in enumerate(cells):
        if cell == "0" or index in skipped:
            continue
        value = _value(cell)
        if value is None:
            raise InputError(
                f"Line {line} of the matrix holds “{cell[:30]}”. Write 1 or x for a member, and "
                "0 or nothing for the rest, or choose another layout (--format)."
            )
        if value:
            held.append(index)
        if value not in (0, 1):
            builder.notice(WEIGHTS_IGNORED)
    return held


def _value(cell: str) -> float | None:
    mark = _MARKS.get(cell.lower())
    return float(cell.replace(",", ".")) if mark is None and is_number(cell) else mark


def _are_labels(cells: list[str], body: Cells) -> bool:
    """Words are, and so are numbers that all differ beside a body of nothing but marks."""
    values = [_value(cell) for cell in cells]
    if values.count(None) * 2 > len(values) or (None in values and len(set(cells)) == len(cells)):
        return True
    inner = {_value(cell) for row in body[:100] for cell in row[1:]}
    distinct = len(set(cells)) == len(cells) and not set(values) <= {0, 1}
    return distinct and (inner <= {0, 1} or len(cells) > 3)


def _has_gaps(body: Cells) -> bool:
    """Whether blanks stand for zeros, so that rows may end early."""
    cells = {cell for row in body for cell in row}
    return "" in cells or all(_value(cell) for cell in cells)

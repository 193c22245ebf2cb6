"""Whether rows of cells are a matrix, which kind, and where its labels are."""

from hdpso_core.sources.detection.columns import NEARLY_ALL
from hdpso_core.sources.formats.matrix import MatrixShape, description_rows, word_columns
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import (
    Cells,
    column_of,
    is_number,
    joined_column,
    mark_value,
    only_numbers,
    padded,
)
from hdpso_core.sources.parsing.headers import column_names, heading

_FEWEST_LINES = 3  # Fewer rows or columns than this show no pattern.
_MOST_WORDS = 0.1  # The share of a matrix's cells that may be slips, and no marks.
_DISTINCT_LABELS = 0.8  # A matrix has a row for each node, so at least this share of labels differ.
_FEWEST_ZEROS = 0.3  # The share of zeros that tells a matrix of weights from a table of numbers.
_SURELY_SYMMETRIC = 30  # So many rows are not symmetric by chance, even if the sample ends early.


def settle_matrix(options: ReadOptions, rows: Cells) -> ReadOptions:
    """The options, with whether the matrix has a header, and which column holds its labels."""
    top, below = rows[0], rows[1 + len(description_rows(rows)) :]
    side = column_of(below, 0)
    has_corner = _has_blank_corner(top, side)
    has_header = has_corner or _are_labels(top[1:] or top, below)
    options = options.filled(format="matrix", header=has_header)
    body = below if options.header else rows
    if not options.node_column and options.row_labels is None:
        is_titled = options.header and heading(top[0]).role and not heading(top[0]).numbered
        if (
            has_corner
            or (is_titled and _all_differ(side))
            or _are_labels(column_of(body, 0), [cells[1:] for cells in below])
        ):
            options = options.filled(row_labels=True)
        elif options.header and (words := word_columns(body)):
            options = options.filled(node_column=column_names(top, min(words) + 1)[-1])
    options = options.filled(row_labels=bool(options.node_column))
    if options.header and options.row_labels and heading(top[0]).role == "edge":
        options = options.filled(transpose=True)
    return options


def _has_blank_corner(top: list[str], side: list[str]) -> bool:
    """Whether a blank first cell is the corner between labels, and not one of the zeros."""
    if top[0] or not (all(top[1:]) and all(side) and _all_differ(top) and _all_differ(side)):
        return False
    return len(top) >= _FEWEST_LINES or mark_value(top[1]) is None


def _all_differ(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def is_matrix(options: ReadOptions, rows: Cells) -> bool:
    """Whether the cells within the labels are marks, and in a way that no list would have them."""
    shape = MatrixShape(options, rows)
    marks = [shape.marks_of(cells) for cells in shape.body]
    values = [[mark_value(cell) for cell in cells] for cells in marks]
    if not _may_be_matrix(shape, marks, values):
        return False
    flat = [value for row in values for value in row]
    binary_count = flat.count(0) + flat.count(1)
    is_labelled = bool(options.header and options.row_labels)
    if binary_count < NEARLY_ALL * len(flat):
        if _holds_ids(shape, marks):
            return False
        # A matrix of weights shows by its zeros.
        rows_with_zeros = sum(row.count(0) > 1 for row in values)
        is_sparse = is_labelled and flat.count(0) >= _FEWEST_ZEROS * len(flat)
        return is_sparse or (len(values) > 1 and 2 * rows_with_zeros >= len(values))
    if any(row.count(0) > 1 or row.count(1) > 1 for row in values):  # No list repeats a member.
        is_wide = max(map(len, marks)) >= _FEWEST_LINES
        is_tall = binary_count == len(flat) and len(marks) >= _FEWEST_LINES
        return is_wide or is_tall or is_labelled
    top = rows[0]
    has_words = not all(map(is_number, top))
    return is_labelled and has_words and (not top[0] or (len(top) >= _FEWEST_LINES and 0 in flat))


def _may_be_matrix(shape: MatrixShape, marks: Cells, values: list[list[float | None]]) -> bool:
    """Whether most columns hold marks, in rows of one length, with few words among them."""
    others = len(shape.other_columns)
    if not shape.body or others > max(shape.width - others, 1):
        return False
    if others > 1 and len(shape.body) < _FEWEST_LINES:
        return False
    flat = [value for row in values for value in row]
    misfits = sum(not shape.fits(cells) for cells in shape.body)
    if not any(flat) or flat.count(None) > _MOST_WORDS * len(flat) or misfits > len(marks) // 4:
        return False
    words = {cell.lower() for cells in marks for cell in cells if cell.isalpha()}
    if sum(bool(mark_value(word)) for word in words) > 1 and not shape.header:
        return False  # A matrix keeps to one mark, so x beside true are labels.
    # If the first row is mostly words, the header lies lower.
    return 2 * values[0].count(None) <= len(values[0])


def _holds_ids(shape: MatrixShape, marks: Cells) -> bool:
    """Whether the numbers stand for groups or members, and are no weights."""
    labels = joined_column(shape.body, shape.key) if shape.key else []
    if len(set(labels)) < _DISTINCT_LABELS * len(labels):
        return True  # Numbers beside people who recur are codes of their groups.
    # A column with no zero and no repeat lists the ids of its members.
    columns = (list(filter(None, column_of(marks, at))) for at in range(shape.width))
    are_lists = all("0" not in cells and _all_differ(cells) for cells in columns)
    return len(marks) >= _FEWEST_LINES and are_lists


def could_be_table(options: ReadOptions, sample: Cells) -> bool:
    """Whether the matrix may be a table, such as `node,edge,weight` or columns of yes and no."""
    shape = MatrixShape(options, sample[options.skip_rows :])
    labels = joined_column(shape.body, shape.key or [0])
    return shape.width < _FEWEST_LINES or len(shape.other_columns) > 1 or not _all_differ(labels)


def repeats_a_mark(cells: list[str]) -> bool:
    """Whether most cells of a long row are 0, 1 or x, as no list of members would have."""
    return len(cells) > _FEWEST_LINES and 2 * sum(map(cells.count, "01xX")) > len(cells)


def is_adjacency(options: ReadOptions, rows: Cells) -> bool:
    """Whether rows and columns may be the same nodes: by their labels, or by being symmetric."""
    shape = MatrixShape(options, rows)
    places, size = shape.marked_columns(), len(shape.body)
    if len(places) < _FEWEST_LINES or size > len(places):
        return False
    names, labels = [shape.name(at) for at in places], joined_column(shape.body, shape.key)
    if labels and shape.header:
        if not set(labels) <= set(names):
            return False
        if not only_numbers([names]):
            return True
    if size != len(places) and size <= _SURELY_SYMMETRIC:
        return False
    square = (padded(shape.marks_of(cells), size)[:size] for cells in shape.body)
    marks = [[bool(mark_value(cell)) for cell in cells] for cells in square]
    is_symmetric = marks == [list(column) for column in zip(*marks, strict=True)]
    return is_symmetric and not any(marks[at][at] for at in range(size))


def _are_labels(cells: list[str], body: Cells) -> bool:
    """Whether these cells label a matrix: they are words, or are numbers that all differ."""
    values = [mark_value(cell) for cell in cells]
    if 2 * values.count(None) > len(values) or (None in values and _all_differ(cells)):
        return True
    if not _all_differ(cells) or set(values) <= {0, 1}:
        return False
    body_values = {mark_value(cell) for row in body[:100] for cell in row[1:]}
    return body_values <= {0, 1} or len(cells) > _FEWEST_LINES

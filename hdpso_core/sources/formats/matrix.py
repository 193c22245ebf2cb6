"""Incidence matrices with a row for each node, with or without labels."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from hdpso_core.errors import InputError
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.group_columns import answer_columns
from hdpso_core.sources.formats.network import add_network, links_of_matrix
from hdpso_core.sources.formats.people import People
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import (
    Cells,
    Grid,
    column_of,
    is_number,
    joined_column,
    mark_value,
    only_numbers,
)
from hdpso_core.sources.parsing.headers import (
    column_names,
    find_column,
    find_columns,
    heading,
    is_fact,
    is_total,
)


def settle_matrix(options: ReadOptions, rows: Cells) -> ReadOptions:
    """Whether the first row holds labels, and which column does."""
    top, below = rows[0], rows[1:]
    side = column_of(below, 0)
    # A blank corner heads labels, unless blanks are this matrix's zeros.
    corner = not top[0] and all(top[1:]) and all(side) and len(set(top)) == len(top)
    corner = corner and len(set(side)) == len(side) and (len(top) > 2 or mark_value(top[1]) is None)
    options = options.filled(format="matrix", header=corner or _are_labels(top[1:] or top, below))
    body = below if options.header else rows
    if not options.node_column and options.row_labels is None:
        titled = options.header and heading(top[0]).role and not heading(top[0]).numbered
        if (
            corner
            or (titled and len(set(side)) == len(side))
            or _are_labels(column_of(body, 0), [cells[1:] for cells in below])
        ):
            options = options.filled(row_labels=True)
        elif options.header and (words := _word_columns(body)):
            options = options.filled(node_column=column_names(top, min(words) + 1)[-1])
    options = options.filled(row_labels=bool(options.node_column))
    if options.header and options.row_labels and heading(top[0]).role == "edge":
        options = options.filled(transpose=True)
    return options


def is_matrix(options: ReadOptions, rows: Cells) -> bool:
    """Whether the cells within the labels are marks, and in a way that no list would have them."""
    shape = _Shape(options, rows)
    if not shape.body or len(shape.beside) > max(shape.width - len(shape.beside), 1):
        return False
    if len(shape.beside) > 1 and len(shape.body) < 3:
        return False
    inner = [shape.inner(cells) for cells in shape.body]
    values = [[mark_value(cell) for cell in cells] for cells in inner]
    flat = [value for row in values for value in row]
    marks = flat.count(0) + flat.count(1)
    odd = sum(not shape.fits(cells) for cells in shape.body)
    if not any(flat) or flat.count(None) > 0.1 * len(flat) or odd > len(inner) // 4:
        return False
    if (
        len(
            {
                cell.lower()
                for cells in inner
                for cell in cells
                if cell.isalpha() and mark_value(cell)
            }
        )
        > 1
    ):
        return False  # A matrix keeps to one mark, so x and y are labels.
    labelled = bool(options.header and options.row_labels)
    if marks < 0.9 * len(flat):
        labels = joined_column(shape.body, shape.key) if shape.key else []
        if len(set(labels)) < 0.8 * len(labels):
            return False  # Numbers beside people who recur are codes of their groups.
        columns = ([cell for cell in column_of(inner, at) if cell] for at in range(shape.width))
        if len(inner) > 2 and all(len({"0", *cells}) > len(cells) for cells in columns):
            return False  # No column repeats a number: each lists the ids of its members.
        repeats = sum(row.count(0) > 1 for row in values)
        return 2 * repeats >= len(values) > 1 or (labelled and flat.count(0) >= 0.3 * len(flat))
    if any(row.count(0) > 1 or row.count(1) > 1 for row in values):
        return max(map(len, inner)) > 2 or labelled or (marks == len(flat) and len(inner) > 2)
    words = not all(is_number(cell) for cell in rows[0])
    return labelled and words and (not rows[0][0] or (len(rows[0]) > 2 and 0 in flat))


def could_be_table(options: ReadOptions, sample: Cells) -> bool:
    """As `node,edge,weight` over zeros and ones could, or a table with columns of yes and no."""
    shape = _Shape(options, sample[options.skip_rows :])
    labels = joined_column(shape.body, shape.key or [0])
    return shape.width < 3 or len(shape.beside) > 1 or len(set(labels)) < len(labels)


def repeats_a_mark(cells: list[str]) -> bool:
    return len(cells) > 3 and 2 * sum(map(cells.count, "01xX")) > len(cells)


def is_adjacency(options: ReadOptions, rows: Cells) -> bool:
    """Whether rows and columns may be the same nodes: by their labels, or by being symmetric."""
    shape = _Shape(options, rows)
    places = shape.marked_columns()
    if len(places) < 3 or len(shape.body) > len(places):
        return False
    names, labels = [shape.name(at) for at in places], joined_column(shape.body, shape.key)
    same = bool(labels) and bool(shape.header) and set(labels) <= set(names)
    if same and not only_numbers([names]):
        return True
    size = len(shape.body)
    marks = [
        [bool(mark_value(c)) for c in (shape.inner(row) + [""] * size)[:size]] for row in shape.body
    ]
    mirrored = marks == [list(column) for column in zip(*marks, strict=True)]
    plain = (same or not (labels and shape.header)) and (size == len(places) or size > 30)
    return plain and mirrored and not any(marks[at][at] for at in range(size))


def marked_columns(options: ReadOptions, grid: Grid) -> list[int]:
    return _Shape(options, grid.sample[options.skip_rows or 0 :]).marked_columns()


def read_matrix(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    shape = _Shape(options, grid.sample[options.skip_rows or 0 :])
    names = [shape.name(index) for index in shape.marked_columns()]
    builder.transposed = not builder.transposed  # Here a row is a node.
    builder.add_nodes(names)
    if len(set(names)) < len(names):
        builder.notice("Columns with the same label were merged.")
    people = People(shape.header, options, shape.key, set(shape.marked_columns()))
    seen: set[str] = set()
    for label, held in _marked_rows(grid, options, shape, people, builder):
        if label in seen:
            builder.notice("Rows with the same label were merged.")
        builder.join([shape.name(index) for index in held], label)
        seen.add(label)
    if builder.transposed:
        people.describe(builder)


def read_adjacency(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """A column is the node of the same label, or else that of the row in the same place."""
    shape = _Shape(options, grid.sample[options.skip_rows or 0 :])
    people = People(shape.header, options, shape.key, set(shape.marked_columns()))
    rows = list(_marked_rows(grid, options, shape, people, builder))
    places = {label: place for place, (label, _) in enumerate(rows)}
    columns = shape.marked_columns()
    by_name = all(shape.name(at) in places for at in columns)
    if len(columns) > len(rows) or (len(columns) < len(rows) and shape.header):
        raise InputError("An adjacency matrix needs a column for each row. Choose another layout.")
    ends = {at: places[shape.name(at)] if by_name else place for place, at in enumerate(columns)}
    entries = ((row, ends[at]) for row, (_, held) in enumerate(rows) for at in held if at in ends)
    vertices = {place: {"label": label} for place, (label, _) in enumerate(rows)}
    add_network(builder, vertices, links_of_matrix(entries))


def _marked_rows(
    grid: Grid, options: ReadOptions, shape: "_Shape", people: People, builder: Builder
) -> Iterator[tuple[str, list[int]]]:
    header, rows = grid.header_and_rows(options)
    others = shape.beside - {*shape.key, *find_columns(options.name_column, header)}
    if others and not options.edge_column:
        names = ", ".join(shape.name(index) for index in sorted(others)[:10])
        builder.notice(f"These columns were not read as hyperedges: {names}.")
    for number, (line, cells) in enumerate(rows, 1):
        if cells == header or any(is_total(cells[at]) for at in shape.key if at < len(cells)):
            builder.notice("Rows of totals and repeats of the header were skipped.")
            continue
        padded = cells + [""] * (people.width - len(cells))
        label = people.meet(padded) if shape.key else str(number)
        held = _marked(cells, line, shape.beside, builder)
        if not shape.fits(cells) or (held and not label):
            raise InputError(
                f"Line {line} of the matrix lacks its label, or has too few or too many cells. "
                f"Give every row {shape.width}."
            )
        if label:
            yield label, held


class _Shape:
    """Which columns hold marks, judged on the first rows. `beside` are the others."""

    def __init__(self, options: ReadOptions, rows: Cells) -> None:
        header = rows[0] if options.header and rows else []
        self.body = rows[1:] if options.header else rows
        self.key = find_columns(options.node_column, header) or [0] * bool(options.row_labels)
        others = (find_column(name, header) for name in options.name_column + options.skip_column)
        self.beside = {*self.key, *(at for at in others if at is not None)}
        if options.edge_column:
            self.beside |= set(range(len(header))) - set(find_columns(options.edge_column, header))
        elif header and self.key:
            self.beside |= _word_columns(self.body)
            self.beside |= {index for index, name in enumerate(header) if is_total(name)}
            self.beside |= {index for index, name in enumerate(header) if is_fact(name)}
            self.beside |= answer_columns(self.body, set(range(len(header))) - self.beside)
        used = {cell for cells in self.body for cell in self.inner(cells)}
        # Where blanks stand for zeros, rows may end early.
        self._gaps = "" in used or all(mark_value(cell) for cell in used)
        widths = Counter(map(len, self.body)) or Counter([0])
        usual = max(widths) if self._gaps or len(self.beside) > 1 else widths.most_common(1)[0][0]
        # R, and any file set apart by spaces, leaves the corner out.
        cornerless = self.key == [0] and len(header) == usual - 1 and header[:1] != [""]
        self.header = ["", *header] if cornerless and header else header
        self.width = max(usual, len(self.header))
        self._least = max(set(range(self.width)) - self.beside, default=0) + 1

    def name(self, index: int) -> str:
        own = self.header[index] if index < len(self.header) else ""
        return own or str(index + (self.key != [0]))

    def marked_columns(self) -> list[int]:
        return [index for index in range(self.width) if index not in self.beside]

    def inner(self, cells: list[str]) -> list[str]:
        return [cell for index, cell in enumerate(cells) if index not in self.beside]

    def fits(self, cells: list[str]) -> bool:
        return self._gaps or self._least <= len(cells) <= self.width


def _word_columns(body: Cells) -> set[int]:
    """Those that hold mostly words, or like a year only larger numbers beside columns of marks."""
    columns: dict[int, list[float | None]] = defaultdict(list)
    for cells in body[:200]:
        for index, cell in enumerate(cells[:1000]):
            columns[index] += [mark_value(cell)] * bool(cell)
    words = {at for at, values in columns.items() if 2 * values.count(None) > len(values)}
    rest = {at: set(values) for at, values in columns.items() if at not in words}
    numbers = {at for at in rest if len(columns[at]) > 2 and rest[at].isdisjoint({0, 1})}
    rows = len(body[:200])
    full = (at for at in rest if 0 not in rest[at] and len(columns[at]) >= 0.9 * rows > 4)
    numbers |= {at for at in full if 2 * columns[at].count(1) < rows}
    pure = all(rest[at] <= {0, 1} for at in rest.keys() - numbers)
    return words | numbers if pure else words


def _marked(cells: list[str], line: int, skipped: set[int], builder: Builder) -> list[int]:
    held = []
    for index, cell in enumerate(cells):
        if cell == "0" or index in skipped:
            continue
        value = mark_value(cell)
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


def _are_labels(cells: list[str], body: Cells) -> bool:
    """Words are, and so are numbers that all differ beside a body of nothing but marks."""
    values = [mark_value(cell) for cell in cells]
    if values.count(None) * 2 > len(values) or (None in values and len(set(cells)) == len(cells)):
        return True
    inner = {mark_value(cell) for row in body[:100] for cell in row[1:]}
    distinct = len(set(cells)) == len(cells) and not set(values) <= {0, 1}
    return distinct and (inner <= {0, 1} or len(cells) > 3)

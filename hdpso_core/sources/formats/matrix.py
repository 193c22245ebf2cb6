"""Incidence matrices with a row for each node, with or without labels."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, takewhile

from hdpso_core.errors import InputError
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder, numbered_apart
from hdpso_core.sources.formats.group_columns import answer_columns
from hdpso_core.sources.formats.network import add_network, links_of_matrix
from hdpso_core.sources.formats.people import People
from hdpso_core.sources.formats.rows import RowRules
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import (
    MISSING,
    Cells,
    Grid,
    column_of,
    is_number,
    joined_column,
    mark_value,
    only_numbers,
)
from hdpso_core.sources.parsing.headers import (
    PERSON_TOPICS,
    column_names,
    find_column,
    find_columns,
    heading,
    is_fact,
    is_row_of_totals,
    is_total,
    topic,
)
from hdpso_core.wording import counted

_MOST_DESCRIPTIONS = 4  # Rows between the header and the marks.
_MOST_CODES, _LONGEST_CODE = 12, 20


def settle_matrix(options: ReadOptions, rows: Cells) -> ReadOptions:
    """Whether the first row holds labels, and which column does."""
    top, below = rows[0], rows[1 + len(_descriptions(rows)) :]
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
    shape = MatrixShape(options, rows)
    if not shape.body or len(shape.other_columns) > max(shape.width - len(shape.other_columns), 1):
        return False
    if len(shape.other_columns) > 1 and len(shape.body) < 3:
        return False
    marks_by_row = [shape.marks_of(cells) for cells in shape.body]
    values = [[mark_value(cell) for cell in cells] for cells in marks_by_row]
    flat = [value for row in values for value in row]
    marks = flat.count(0) + flat.count(1)
    odd = sum(not shape.fits(cells) for cells in shape.body)
    if not any(flat) or flat.count(None) > 0.1 * len(flat) or odd > len(marks_by_row) // 4:
        return False
    letters = {cell.lower() for cells in marks_by_row for cell in cells if cell.isalpha()}
    if sum(bool(mark_value(cell)) for cell in letters) > 1 and not shape.header:
        return False  # A matrix keeps to one mark, so x and true are labels.
    if 2 * values[0].count(None) > len(values[0]):
        return False  # The header lies lower.
    labelled = bool(options.header and options.row_labels)
    if marks < 0.9 * len(flat):
        labels = joined_column(shape.body, shape.key) if shape.key else []
        if len(set(labels)) < 0.8 * len(labels):
            return False  # Numbers beside people who recur are codes of their groups.
        columns = (
            [cell for cell in column_of(marks_by_row, at) if cell] for at in range(shape.width)
        )
        if len(marks_by_row) > 2 and all(len({"0", *cells}) > len(cells) for cells in columns):
            return False  # No column repeats a number: each lists the ids of its members.
        repeats = sum(row.count(0) > 1 for row in values)
        return 2 * repeats >= len(values) > 1 or (labelled and flat.count(0) >= 0.3 * len(flat))
    if any(row.count(0) > 1 or row.count(1) > 1 for row in values):
        return (
            max(map(len, marks_by_row)) > 2
            or labelled
            or (marks == len(flat) and len(marks_by_row) > 2)
        )
    words = not all(is_number(cell) for cell in rows[0])
    return labelled and words and (not rows[0][0] or (len(rows[0]) > 2 and 0 in flat))


def could_be_table(options: ReadOptions, sample: Cells) -> bool:
    """As `node,edge,weight` over zeros and ones could, or a table with columns of yes and no."""
    shape = MatrixShape(options, sample[options.skip_rows :])
    labels = joined_column(shape.body, shape.key or [0])
    return shape.width < 3 or len(shape.other_columns) > 1 or len(set(labels)) < len(labels)


def repeats_a_mark(cells: list[str]) -> bool:
    """Whether most cells of a long row are 0, 1 or x, as no list of members would have."""
    return len(cells) > 3 and 2 * sum(map(cells.count, "01xX")) > len(cells)


def is_adjacency(options: ReadOptions, rows: Cells) -> bool:
    """Whether rows and columns may be the same nodes: by their labels, or by being symmetric."""
    shape = MatrixShape(options, rows)
    places = shape.marked_columns()
    if len(places) < 3 or len(shape.body) > len(places):
        return False
    names, labels = [shape.name(at) for at in places], joined_column(shape.body, shape.key)
    same = bool(labels) and bool(shape.header) and set(labels) <= set(names)
    if same and not only_numbers([names]):
        return True
    size = len(shape.body)
    marks = [
        [bool(mark_value(c)) for c in (shape.marks_of(row) + [""] * size)[:size]]
        for row in shape.body
    ]
    mirrored = marks == [list(column) for column in zip(*marks, strict=True)]
    plain = (same or not (labels and shape.header)) and (size == len(places) or size > 30)
    return plain and mirrored and not any(marks[at][at] for at in range(size))


def marked_columns(options: ReadOptions, grid: Grid) -> list[int]:
    """The columns that are read as hyperedges."""
    return MatrixShape(options, grid.sample[options.skip_rows or 0 :]).marked_columns()


def marks_in(options: ReadOptions, grid: Grid) -> Counter[str]:
    """How often each mark, and the blank, stands in the first rows."""
    shape = MatrixShape(options, grid.sample[options.skip_rows or 0 :])
    rows = (cells for cells in shape.body if cells != shape.header and not is_row_of_totals(cells))
    padded = (cells + [""] * (shape.width - len(cells)) for cells in rows)
    return Counter(cell for cells in padded for cell in shape.marks_of(cells))


def coded_columns(body: Cells) -> list[int]:
    """The columns that are filled from one small set of codes, as those of a register are."""
    width = min(max(map(len, body), default=0), 1000)
    columns = {at: Counter(filter(None, column_of(body, at))) for at in range(width)}
    few = {
        at: codes
        for at, codes in columns.items()
        if 0 < len(codes) <= _MOST_CODES and max(map(len, codes)) <= _LONGEST_CODE
    }
    spread = Counter(code for codes in few.values() for code in codes)
    usual = {code for code, count in spread.items() if count > 1 and 3 * count > len(few)}
    return [
        at for at, codes in few.items() if 2 * sum(codes[code] for code in usual) >= codes.total()
    ]


def read_matrix(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """A row is a node and a marked column a hyperedge, unless the builder is transposed."""
    shape = MatrixShape(options, grid.sample[options.skip_rows or 0 :])
    names = {at: shape.name(at) for at in shape.marked_columns()}
    if len(set(names.values())) < len(names) and builder.transposed:
        builder.notice("Columns with the same label were merged.")
    elif len(set(names.values())) < len(names):
        builder.notice("Columns with the same label stay apart, and get a number after it.")
        names = dict(zip(names, numbered_apart(list(names.values())), strict=True))
    builder.transposed = not builder.transposed  # Here a row is a node.
    builder.add_nodes(names.values())
    people = People(shape.header, options, shape.key, set(names))
    seen: set[str] = set()
    for label, marked_places in _marked_rows(grid, options, shape, people, builder):
        if label in seen:
            builder.notice("Rows with the same label were merged.")
        builder.add_members([names.get(at) or shape.name(at) for at in marked_places], label)
        seen.add(label)
    of_columns = {name: shape.facts_about(at) for at, name in names.items()}
    if builder.transposed:
        people.add_facts_to(builder)
        builder.edge_attributes = of_columns
    else:
        of_rows = Builder()  # Its notices would speak of people, and these rows are groups.
        people.add_facts_to(of_rows)
        builder.edge_attributes = of_rows.attributes
        builder.attributes = {name: own for name, own in of_columns.items() if own}


def read_adjacency(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """A column is the node of the same label, or else that of the row in the same place."""
    shape = MatrixShape(options, grid.sample[options.skip_rows or 0 :])
    people = People(shape.header, options, shape.key, set(shape.marked_columns()))
    rows = list(_marked_rows(grid, options, shape, people, builder))
    places = {label: place for place, (label, _) in enumerate(rows)}
    columns = shape.marked_columns()
    by_name = all(shape.name(at) in places for at in columns)
    if len(columns) > len(rows) or (len(columns) < len(rows) and shape.header):
        raise InputError("An adjacency matrix needs a column for each row. Choose another layout.")
    ends = {at: places[shape.name(at)] if by_name else place for place, at in enumerate(columns)}
    entries = (
        (row, ends[at])
        for row, (_, marked_places) in enumerate(rows)
        for at in marked_places
        if at in ends
    )
    vertices = {place: {"label": label} for place, (label, _) in enumerate(rows)}
    add_network(builder, vertices, links_of_matrix(entries))


def _marked_rows(
    grid: Grid, options: ReadOptions, shape: "MatrixShape", people: People, builder: Builder
) -> Iterator[tuple[str, list[int]]]:
    header, rows = grid.header_and_rows(options)
    others = shape.other_columns - {*shape.key, *find_columns(options.name_column, header)}
    if others and not options.edge_column:
        names = ", ".join(shape.name(index) for index in sorted(others)[:10])
        builder.notice(f"These columns were not read as hyperedges: {names}.")
    if shape.descriptions:
        count = counted(len(shape.descriptions), "row")
        builder.notice(f"{count} of text below the header kept as facts about the columns.")
    rules = RowRules(shape.header, options)
    for number, (line, cells) in enumerate(islice(rows, len(shape.descriptions), None), 1):
        if cells == header or any(is_total(cells[at]) for at in shape.key if at < len(cells)):
            builder.notice("Rows of totals and repeats of the header were skipped.")
            continue
        padded = cells + [""] * (max(people.width, rules.width) - len(cells))
        if not rules.keep(padded):
            continue
        label = people.add_row(padded) if shape.key else str(number)
        if options.mark:
            marked_places = [
                at for at in shape.holding_marks(cells) if at not in shape.other_columns
            ]
        else:
            marked_places = _marked_places(cells, line, shape.other_columns, builder)
        if not shape.fits(cells) or (marked_places and not label):
            raise InputError(
                f"Line {line} of the matrix lacks its label, or has too few or too many cells. "
                f"Give every row {shape.width}."
            )
        if label:
            yield label, marked_places
    rules.report(builder)


class MatrixShape:
    """Which columns hold marks, judged on the first rows. `beside` are the others."""

    def __init__(self, options: ReadOptions, rows: Cells) -> None:
        header = rows[0] if options.header and rows else []
        self.descriptions = _descriptions(rows) if header else []
        self.body = rows[1 + len(self.descriptions) :] if header else rows
        self._marks = {mark.casefold() for mark in options.mark}
        self.key = find_columns(options.node_column, header)
        if options.row_labels and not self.key:
            self.key = [0]
        others = (find_column(name, header) for name in options.name_column + options.skip_column)
        self.other_columns = {*self.key, *(at for at in others if at is not None)}
        if options.edge_column:
            self.other_columns |= set(range(len(header))) - set(
                find_columns(options.edge_column, header)
            )
        elif self._marks:
            self.other_columns |= set(range(max(map(len, rows), default=0))) - self._coded_columns()
            self.other_columns |= {index for index, name in enumerate(header) if is_fact(name)}
        elif header and self.key:
            self.other_columns |= _word_columns(self.body)
            self.other_columns |= {index for index, name in enumerate(header) if is_total(name)}
            self.other_columns |= {index for index, name in enumerate(header) if is_fact(name)}
            self.other_columns |= answer_columns(
                self.body, set(range(len(header))) - self.other_columns
            )
        used = {cell for cells in self.body for cell in self.marks_of(cells)}
        # Where blanks stand for zeros, rows may end early.
        self._gaps = "" in used or all(mark_value(cell) for cell in used)
        widths = Counter(map(len, self.body)) or Counter([0])
        usual = (
            max(widths)
            if self._gaps or len(self.other_columns) > 1
            else widths.most_common(1)[0][0]
        )
        # R, and any file set apart by spaces, leaves the corner out.
        cornerless = self.key == [0] and len(header) == usual - 1 and header[:1] != [""]
        self.header = ["", *header] if cornerless and header else header
        self.width = max(usual, len(self.header))
        self._least = max(set(range(self.width)) - self.other_columns, default=0) + 1

    def name(self, index: int) -> str:
        own = self.header[index] if index < len(self.header) else ""
        return own or str(index + (self.key != [0]))

    def facts_about(self, index: int) -> dict[str, str]:
        """What the rows below the header say of this column."""
        return {
            cells[0] or f"Header {place}": cells[index]
            for place, cells in enumerate(self.descriptions, 2)
            if any(cells[index : index + 1])
        }

    def holding_marks(self, cells: list[str]) -> list[int]:
        """Where a row has one of the marks that the user chose."""
        return [index for index, cell in enumerate(cells) if cell.casefold() in self._marks]

    def _coded_columns(self) -> set[int]:
        holding = {index for cells in self.body for index in self.holding_marks(cells)}
        coded = set(coded_columns(self.body))
        if not holding and self.body:
            raise InputError(
                f"No cell of the first rows is “{min(self._marks)}”. Choose another mark (--mark)."
            )
        return coded if coded & holding else holding

    def marked_columns(self) -> list[int]:
        return [index for index in range(self.width) if index not in self.other_columns]

    def marks_of(self, cells: list[str]) -> list[str]:
        return [cell for index, cell in enumerate(cells) if index not in self.other_columns]

    def fits(self, cells: list[str]) -> bool:
        return self._gaps or self._least <= len(cells) <= self.width


def _descriptions(rows: Cells) -> Cells:
    """The rows below a full header that hold text, such as dates, where the rest hold marks."""
    top, lower = rows[0][1:], rows[len(rows) // 2 :][:100]
    if not all(top) or len(set(top)) < len(top):
        return []
    marked = [
        at
        for at in range(1, min(len(top) + 1, 1000))
        if None not in map(mark_value, column_of(lower, at))
    ]

    def is_text(cells: list[str]) -> bool:
        words = sum(mark_value(cells[at]) is None for at in marked if at < len(cells))
        return 2 * words > len(marked) > 1 and topic(cells[0]) not in PERSON_TOPICS

    return list(takewhile(is_text, rows[1 : 1 + _MOST_DESCRIPTIONS]))


def _word_columns(body: Cells) -> set[int]:
    """Those that hold mostly words, or like a year only larger numbers beside columns of marks."""
    columns: dict[int, list[float | None]] = defaultdict(list)
    for cells in body[:200]:
        for index, cell in enumerate(cells[:1000]):
            values = columns[index]
            if cell:
                values.append(mark_value(cell))
    words = {at for at, values in columns.items() if 2 * values.count(None) > len(values)}
    rest = {at: set(values) for at, values in columns.items() if at not in words}
    numbers = {at for at in rest if len(columns[at]) > 2 and rest[at].isdisjoint({0, 1})}
    rows = len(body[:200])
    full = (at for at in rest if 0 not in rest[at] and len(columns[at]) >= 0.9 * rows > 4)
    numbers |= {at for at in full if 2 * columns[at].count(1) < rows}
    pure = all(rest[at] <= {0, 1} for at in rest.keys() - numbers)
    return words | numbers if pure else words


def _marked_places(cells: list[str], line: int, skipped: set[int], builder: Builder) -> list[int]:
    marked_places = []
    for index, cell in enumerate(cells):
        if cell == "0" or index in skipped:
            continue
        value = mark_value(cell)
        if value is None:
            raise InputError(
                f"Line {line} of the matrix holds “{cell[:30]}”. Write 1 or x for a member, and "
                "0 or nothing for the rest, or say which marks are memberships (--mark)."
            )
        if value:
            marked_places.append(index)
        elif cell and cell.lower() in MISSING:
            builder.notice(f"“{cell}” was read as no membership.")
        if value not in (0, 1):
            builder.notice(WEIGHTS_IGNORED)
    return marked_places


def _are_labels(cells: list[str], body: Cells) -> bool:
    """Words are, and so are numbers that all differ beside a body of nothing but marks."""
    values = [mark_value(cell) for cell in cells]
    if values.count(None) * 2 > len(values) or (None in values and len(set(cells)) == len(cells)):
        return True
    marks_by_row = {mark_value(cell) for row in body[:100] for cell in row[1:]}
    distinct = len(set(cells)) == len(cells) and not set(values) <= {0, 1}
    return distinct and (marks_by_row <= {0, 1} or len(cells) > 3)

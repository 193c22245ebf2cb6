"""Matrices of marks, such as 1 or x, with or without labels.

An incidence matrix has a row for each node and a column for each hyperedge. An adjacency matrix has
both for each node.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, takewhile

from hdpso_core.errors import InputError
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder, numbered_apart
from hdpso_core.sources.formats.group_columns import answer_columns
from hdpso_core.sources.formats.network import add_network, links_of_matrix
from hdpso_core.sources.formats.people import People
from hdpso_core.sources.formats.rows import RowRules
from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import (
    MISSING,
    Cells,
    Grid,
    cell_at,
    column_of,
    mark_value,
    padded,
)
from hdpso_core.sources.parsing.headers import (
    PERSON_TOPICS,
    find_column,
    find_columns,
    is_fact,
    is_row_of_totals,
    is_total,
    topic,
)
from hdpso_core.wording import counted

_MOST_DESCRIPTIONS = 4  # Rows between the header and the marks.
_MOST_CODES, _LONGEST_CODE = 12, 20  # A register has a few short codes, such as P, A and Late.
_JUDGED_ROWS = 200  # Enough to tell what a column holds.
_FEWEST_ROWS = 4  # In no more rows than this, a column of marks may lack zeros by chance.


def marked_columns(options: ReadOptions, grid: Grid) -> list[int]:
    """The columns that are read as hyperedges."""
    return MatrixShape(options, grid.sample[options.skip_rows or 0 :]).marked_columns()


def marks_in(options: ReadOptions, grid: Grid) -> Counter[str]:
    """How often each mark, and the blank, stands in the first rows."""
    shape = MatrixShape(options, grid.sample[options.skip_rows or 0 :])
    rows = (cells for cells in shape.body if cells != shape.header and not is_row_of_totals(cells))
    return Counter(cell for cells in rows for cell in shape.marks_of(padded(cells, shape.width)))


def coded_columns(body: Cells) -> list[int]:
    """The columns that are filled from one small set of codes, as those of a register are."""
    width = min(max(map(len, body), default=0), SEARCHED_COLUMNS)
    columns = {at: Counter(filter(None, column_of(body, at))) for at in range(width)}
    few = {
        at: codes
        for at, codes in columns.items()
        if 0 < len(codes) <= _MOST_CODES and max(map(len, codes)) <= _LONGEST_CODE
    }
    # A usual code is in over a third of those columns, and a coded column is mostly usual codes.
    columns_with = Counter(code for codes in few.values() for code in codes)
    usual = {code for code, count in columns_with.items() if count > 1 and 3 * count > len(few)}
    return [
        at for at, codes in few.items() if 2 * sum(codes[code] for code in usual) >= codes.total()
    ]


def read_matrix(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads each row as a node, and each column of marks as a hyperedge, unless transposed."""
    shape = MatrixShape(options, grid.sample[options.skip_rows or 0 :])
    names = {at: shape.name(at) for at in shape.marked_columns()}
    if len(set(names.values())) < len(names) and builder.transposed:
        builder.notice("Columns with the same label were merged.")
    elif len(set(names.values())) < len(names):
        builder.notice("Columns with the same label stay apart, and get a number after it.")
        names = dict(zip(names, numbered_apart(list(names.values())), strict=True))
    # A row lists a node's hyperedges, which is the other way round from what the builder expects.
    builder.transposed = not builder.transposed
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
    """Reads each mark as a link. A column is the row of its label, or else of its place."""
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
    """Each row that counts, as its label and the places of its marks."""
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
        full_row = padded(cells, max(people.width, rules.width))
        if not rules.keep(full_row):
            continue
        label = people.add_row(full_row) if shape.key else str(number)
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
    """Which columns of a matrix hold marks, judged on its first rows.

    The `key` columns hold the rows' labels. They are among the `other_columns`, with any facts.
    `descriptions` are rows of text between the `header` and the `body`.
    """

    def __init__(self, options: ReadOptions, rows: Cells) -> None:
        header = rows[0] if options.header and rows else []
        self.descriptions = description_rows(rows) if header else []
        self.body = rows[1 + len(self.descriptions) :] if header else rows
        self._marks = {mark.casefold() for mark in options.mark}
        self.key = find_columns(options.node_column, header)
        if options.row_labels and not self.key:
            self.key = [0]
        self.other_columns = self._find_other_columns(options, header, rows)
        used = {cell for cells in self.body for cell in self.marks_of(cells)}
        # Where blanks stand for zeros, rows may end early.
        self._may_end_early = "" in used or all(mark_value(cell) for cell in used)
        widths = Counter(map(len, self.body)) or Counter([0])
        usual = (
            max(widths)
            if self._may_end_early or len(self.other_columns) > 1
            else widths.most_common(1)[0][0]
        )
        # R, and any file set apart by spaces, leaves the corner out.
        cornerless = self.key == [0] and len(header) == usual - 1 and header[:1] != [""]
        self.header = ["", *header] if cornerless and header else header
        self.width = max(usual, len(self.header))
        self._least_width = max(set(range(self.width)) - self.other_columns, default=0) + 1

    def _find_other_columns(self, options: ReadOptions, header: list[str], rows: Cells) -> set[int]:
        named = (find_column(name, header) for name in options.name_column + options.skip_column)
        others = set(self.key) | {at for at in named if at is not None}
        headed = set(range(len(header)))
        if options.edge_column:
            others |= headed - set(find_columns(options.edge_column, header))
        elif self._marks:
            others |= set(range(max(map(len, rows), default=0))) - self._coded_columns()
            others |= {at for at in headed if is_fact(header[at])}
        elif header and self.key:
            others |= word_columns(self.body)
            others |= {at for at in headed if is_total(header[at]) or is_fact(header[at])}
            others |= answer_columns(self.body, headed - others)
        return others

    def name(self, index: int) -> str:
        """The column's header, or else its number. A first column of labels is not counted."""
        return cell_at(self.header, index) or str(index if self.key == [0] else index + 1)

    def facts_about(self, index: int) -> dict[str, str]:
        """What the rows below the header say of this column."""
        return {
            cells[0] or f"Header {place}": cells[index]
            for place, cells in enumerate(self.descriptions, 2)
            if cell_at(cells, index)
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
        """The places of the columns that hold marks."""
        return [index for index in range(self.width) if index not in self.other_columns]

    def marks_of(self, cells: list[str]) -> list[str]:
        """The row's cells in the columns that hold marks."""
        return [cell for index, cell in enumerate(cells) if index not in self.other_columns]

    def fits(self, cells: list[str]) -> bool:
        """Whether the row has a length that this matrix allows."""
        return self._may_end_early or self._least_width <= len(cells) <= self.width


def description_rows(rows: Cells) -> Cells:
    """The rows below a full header that hold text, such as dates, where the rest hold marks."""
    top, lower = rows[0][1:], rows[len(rows) // 2 :][:100]
    if not all(top) or len(set(top)) < len(top):
        return []
    marked = [
        at
        for at in range(1, min(len(top) + 1, SEARCHED_COLUMNS))
        if None not in map(mark_value, column_of(lower, at))
    ]

    def is_text(cells: list[str]) -> bool:
        words = sum(mark_value(cells[at]) is None for at in marked if at < len(cells))
        return 2 * words > len(marked) > 1 and topic(cells[0]) not in PERSON_TOPICS

    return list(takewhile(is_text, rows[1 : 1 + _MOST_DESCRIPTIONS]))


def word_columns(body: Cells) -> set[int]:
    """The columns that hold no marks: mostly words, or numbers such as a year beside 0 and 1."""
    body = body[:_JUDGED_ROWS]
    columns: dict[int, list[float | None]] = defaultdict(list)
    for cells in body:
        for index, cell in enumerate(cells[:SEARCHED_COLUMNS]):
            values = columns[index]
            if cell:
                values.append(mark_value(cell))

    def holds_numbers(values: list[float | None]) -> bool:
        if 0 in values:
            return False
        is_full = len(values) >= 0.9 * len(body) > _FEWEST_ROWS
        return (1 not in values and len(values) > 2) or (
            is_full and 2 * values.count(1) < len(body)
        )

    words = {at for at, values in columns.items() if 2 * values.count(None) > len(values)}
    numbers = {at for at in columns.keys() - words if holds_numbers(columns[at])}
    # Unless the rest are plain marks, the numbers may be weights like them.
    rest_is_binary = all(set(columns[at]) <= {0, 1} for at in columns.keys() - words - numbers)
    return words | numbers if rest_is_binary else words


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

"""Rows of text cells: what delimited text, a sheet and a list of JSON records have in common."""

import re
import sys
from collections.abc import Callable, Iterator
from itertools import islice

from hdpso_core.sources.options import ReadOptions

# A line number, and cells whose last is not blank. A comment line has no cells.
Row = tuple[int, list[str]]
Cells = list[list[str]]

# The sample ends at either of these, so that detection takes as long on any size of file.
_SAMPLE_ROWS, _SAMPLE_CELLS = 5_000, 200_000
_FEWEST_SAMPLE_ROWS = 4  # However wide they are.
_PIVOT_HEADER_ROWS = 3
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}(?:[ T].*)?|\d{1,2}:\d\d(?::\d\d)?(?: ?[ap]m)?|\d\d?/\d{4}|"
    rf"\d\d?[ -]{_MONTH}(?:[ -]\d\d+)?|{_MONTH} (?:\d\d?, )?\d{{4}}",
    re.IGNORECASE,
)
# How R, pandas, Excel and databases write that a value is missing, in lower case.
MISSING = frozenset({"na", "nan", "n/a", "#n/a", "<na>", "null"})
_TICKS = ("1", "x", "×", "✓", "✔", "true", "yes", "Y", "present")
_CROSSES = ("0", "", "-", "false", "no", "N", "absent", *MISSING)
_MARKS = dict.fromkeys(_TICKS, 1.0) | dict.fromkeys(_CROSSES, 0.0)


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Whether the cell is a date or a time of day."""
    return _DATE.fullmatch(cell) is not None


def only_numbers(rows: Cells) -> bool:
    """Whether every cell is a number or blank."""
    return all(is_number(cell) for cells in rows for cell in cells if cell)


def cell_at(cells: list[str], index: int) -> str:
    """The cell in this place of a row, or a blank if the row is shorter."""
    return cells[index] if index < len(cells) else ""


def padded(cells: list[str], width: int) -> list[str]:
    """A copy of the row, with blanks added until it has at least `width` cells."""
    return cells + [""] * (width - len(cells))


def column_of(rows: Cells, index: int) -> list[str]:
    """The cells in one place of each row, with a blank where a row is shorter."""
    return [cells[index] if index < len(cells) else "" for cells in rows]


def joined_column(rows: Cells, indices: list[int]) -> list[str]:
    """For each row, its cells in these places with spaces between them."""
    columns = [column_of(rows, index) for index in indices]
    return [" ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]


def mark_value(cell: str) -> float | None:
    """1 for a tick, 0 for a blank or a no, a number's own value, and None for a word."""
    mark = _MARKS.get(cell, _MARKS.get(cell.lower()))
    return float(cell.replace(",", ".")) if mark is None and is_number(cell) else mark


def trimmed(cells: list[str]) -> list[str]:
    """The same list, from which any blank cells at its end are removed."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


class Grid:
    """Rows of cells, of which only the first are kept in memory.

    Those are the `sample`, on which the layout is judged. `lines` has their line numbers, and
    `complete` says whether they are all. `indent` blank columns on the left are cut off.
    `source` is called for each pass over all rows, and `line` is where that pass has got to.
    """

    def __init__(
        self,
        source: Callable[[], Iterator[Row]],
        *,
        named: bool = False,
        headed: bool = False,
        uneven: bool = False,
    ) -> None:
        self.uneven = uneven  # Lines differ in their separators, so one may be part of a label.
        self.headed = headed  # The first row is a header, whatever the options say.
        self.named = named  # Each row starts with a name that a colon set off.
        self.line = 0
        self.comment_count = 0
        self.first_comment = 0
        self._source = source
        self.indent = 0
        head, self.complete = self._head()
        self.indent = min((_leading_blanks(cells) for _, cells in head), default=0)
        self.lines = [line for line, _ in head]
        self.sample = [cells[self.indent :] for _, cells in head]

    def rows(self) -> Iterator[Row]:
        """All rows, from the top. Comment lines are counted and left out."""
        self.comment_count, indent = 0, self.indent
        for line, cells in self._source():
            self.line = line
            if not cells:
                self.first_comment = self.first_comment or self.line
                self.comment_count += 1
            elif indent and not any(cells[:indent]):
                yield line, cells[indent:]
            else:
                yield line, cells

    def header_and_rows(self, options: ReadOptions) -> tuple[list[str], Iterator[Row]]:
        """The header, which is empty if there is none, and all rows below it."""
        skipped = 0 if self.headed else options.skip_rows or 0
        rows = islice(self.rows(), min(skipped, sys.maxsize), None)
        _, header = next(rows, (0, [])) if options.header or self.headed else (0, [])
        return header, rows

    def header_and_sample(self, options: ReadOptions) -> tuple[list[str], Cells]:
        """The header, which is empty if there is none, and the sample's rows below it."""
        rows = self.sample[0 if self.headed else options.skip_rows or 0 :]
        return (rows[0], rows[1:]) if (options.header or self.headed) and rows else ([], rows)

    def shortened(self) -> "Grid":
        """A grid of only the sample, for previews."""
        rows = list(zip(self.lines, self.sample, strict=True))
        return Grid(lambda: iter(rows), named=self.named, headed=self.headed, uneven=self.uneven)

    def with_row_number_header(self) -> "Grid":
        """The grid with a blank header added above R's row numbers, which R gives none."""
        top, *body = self.sample or [[]]
        numbered = all(
            len(cells) == len(top) + 1 and cells[0] == str(row) for row, cells in enumerate(body, 1)
        )
        is_header = len(top) > 1 and not any(map(is_number, top))
        if self.named or not (is_header and numbered and len(body) > 1):
            return self
        first = self.lines[0]
        return Grid(
            lambda: ((at, ["", *row] if at == first else row) for at, row in self._source())
        )

    def with_pivot_header(self, notices: list[str]) -> "Grid":
        """Folds the three rows above a pivot table from pandas into one.

        They name what was counted, then the columns, and then what the rows are.
        """
        if self.named or len(self.sample) <= _PIVOT_HEADER_ROWS:
            return self
        counted, columns, corner, *body = self.sample
        names = {name for name in (*counted, columns[0], *corner) if name and not is_number(name)}
        repeats_one_name = not counted[0] and len(set(counted) - {""}) == 1
        stacked = repeats_one_name and len(corner) == 1 and len(columns) > 1
        counts = all(is_number(cell) for row in body for cell in row[1:] if cell)
        if not (stacked and len(names) == _PIVOT_HEADER_ROWS and counts):
            return self
        notices.append(
            f"The rows down to “{corner[0][:60]}” were read as the header of a pivot table "
            "(else --skip-rows 1)."
        )
        header = [""] * self.indent + corner + columns[1:]
        first, _, last = self.lines[:_PIVOT_HEADER_ROWS]
        return Grid(
            lambda: (
                (at, header if at == last else row)
                for at, row in self._source()
                if not first <= at < last
            )
        )

    def _head(self) -> tuple[list[Row], bool]:
        """The first rows, and whether they are all that there is."""
        head: list[Row] = []
        cell_count = 0
        for row in self.rows():
            has_enough_cells = cell_count > _SAMPLE_CELLS and len(head) >= _FEWEST_SAMPLE_ROWS
            if len(head) >= _SAMPLE_ROWS or has_enough_cells:
                return head, False
            head.append(row)
            cell_count += len(row[1])
        return head, True


def _leading_blanks(cells: list[str]) -> int:
    return next(index for index, cell in enumerate(cells) if cell)

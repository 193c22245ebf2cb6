"""A table, and its forms as CSV, LaTeX and text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from textwrap import fill

from hdpso_core.results import latex
from hdpso_core.sources.parsing.spreadsheet import to_csv

Entry = str | int | float | None

# Where all rows agree in one of these, a page or a paper says it once.
SHARED_COLUMNS = ("Hypergraph", "k", "Threshold p", "Model", "Runs")
_FIGURE = re.compile(r"[\d.e ±/-]*")  # A column of such cells is aligned to the right.
_TEXT_WIDTH = 100  # Of a note in a terminal.


@dataclass(frozen=True)
class Table:
    """A table for people. Its `notes` go below it, in every form but CSV.

    Programs rely on the columns of a CSV file. Where those differ from what reads best, they are
    in `for_programs`. `typeset` replaces the plain LaTeX table.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    notes: Sequence[str] = ()
    for_programs: "Table | None" = None
    typeset: Callable[[], str] | None = field(default=None, compare=False)

    def shown(self) -> list[list[str]]:
        """The rows as text, with numbers rounded."""
        return [[_shown(entry) for entry in row] for row in self.rows]

    def visible(self, *unless_constant: str) -> "Table":
        """The table without any of these columns that has the same value in every row."""
        kept = [
            place
            for place, name in enumerate(self.columns)
            if name not in unless_constant or len({row[place] for row in self.rows}) > 1
        ]
        rows = [[row[place] for place in kept] for row in self.rows]
        return Table([self.columns[place] for place in kept], rows, self.notes)

    def with_column(self, name: str, entries: Sequence[Entry]) -> "Table":
        """The table with one more column at its right."""
        rows = [[*row, entry] for row, entry in zip(self.rows, entries, strict=True)]
        return replace(self, columns=[*self.columns, name], rows=rows)

    def to_csv(self) -> bytes:
        """The table as CSV, with every digit, and safe to open in a spreadsheet."""
        table = self.for_programs or self
        rows = [["" if entry is None else entry for entry in row] for row in table.rows]
        return to_csv([table.columns, *rows])

    def to_latex(self) -> str:
        """The table for a paper. What all rows share stands once, below them."""
        if self.typeset:
            return self.typeset()
        table = self.visible(*SHARED_COLUMNS) if len(self.rows) > 1 else self
        head, *body = (
            latex.row(map(latex.escaped, row)) for row in (table.columns, *table.shown())
        )
        sides = "".join(
            "r" if all(_FIGURE.fullmatch(row[at]) for row in table.shown()) else "l"
            for at in range(len(table.columns))
        )
        first = dict(zip(self.columns, next(iter(self.shown()), ()), strict=False))
        shared = [name for name in self.columns if name not in table.columns]
        common = ", ".join(f"{name} = {first[name]}" for name in shared)
        return latex.tabular(sides, [head, r"\midrule", *body], [common, *self.notes])

    def to_text(self) -> str:
        """The table for a terminal, in aligned columns."""
        rows = [list(map(_printable, row)) for row in (self.columns, *self.shown())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        if self.notes:
            lines += ["", *(fill(_printable(note), _TEXT_WIDTH) for note in self.notes)]
        return "\n".join(lines)


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f]", " ", text)


def _shown(entry: Entry) -> str:
    if isinstance(entry, float):
        return f"{round(entry, 2):.10g}" if abs(entry) >= 1 else f"{entry:.3g}"
    return "" if entry is None else str(entry)

"""A table, and its forms as CSV, LaTeX and text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from hdpso_core.results import latex
from hdpso_core.sources.parsing.spreadsheet import to_csv

Entry = str | int | float | None

_SHARED = ("Hypergraph", "k", "p", "Runs")
_FIGURE = re.compile(r"[\d.e ±/-]*")


@dataclass(frozen=True)
class Table:
    """`csv_only` names the columns for programs. `typeset` replaces the plain LaTeX table."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    csv_only: Sequence[str] = ()
    typeset: Callable[[], str] | None = field(default=None, compare=False)

    def shown(self) -> list[list[str]]:
        return [[_shown(entry) for entry in row] for row in self.rows]

    def visible(self, *unless_constant: str) -> "Table":
        """For people: less `csv_only`, and those of these columns that never change."""
        kept = [
            place
            for place, name in enumerate(self.columns)
            if name not in self.csv_only
            and (name not in unless_constant or len({row[place] for row in self.rows}) > 1)
        ]
        return Table(
            [self.columns[at] for at in kept], [[row[at] for at in kept] for row in self.rows]
        )

    def to_csv(self) -> bytes:
        rows = [["" if entry is None else entry for entry in row] for row in self.rows]
        return to_csv([self.columns, *rows])

    def to_latex(self) -> str:
        """What all rows share stands once, below them."""
        if self.typeset:
            return self.typeset()
        table = self.visible(*_SHARED * (len(self.rows) > 1))
        head, *body = (
            latex.row(map(latex.escaped, row)) for row in (table.columns, *table.shown())
        )
        sides = "".join(
            "r" if all(_FIGURE.fullmatch(row[at]) for row in table.shown()) else "l"
            for at in range(len(table.columns))
        )
        first = dict(zip(self.columns, next(iter(self.shown()), ()), strict=False))
        shared = [name for name in _SHARED if name in first and name not in table.columns]
        note = latex.escaped(", ".join(f"{name} = {first[name]}" for name in shared))
        return latex.tabular(sides, [head, r"\midrule", *body], [note] * bool(note))

    def to_text(self) -> str:
        table = self.visible()
        rows = [
            [re.sub(r"[\x00-\x1f]", " ", each) for each in row]
            for row in (table.columns, *table.shown())
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _shown(entry: Entry) -> str:
    if isinstance(entry, float):
        return f"{round(entry, 2):.10g}" if abs(entry) >= 1 else f"{entry:.3g}"
    return "" if entry is None else str(entry)

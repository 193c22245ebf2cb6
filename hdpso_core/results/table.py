"""A table, and its forms as CSV, LaTeX and text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hdpso_core.sources.parsing.spreadsheet import to_csv

Entry = str | int | float | None

_SHARED = ("Hypergraph", "k", "p", "Runs")
_FIGURE = re.compile(r"[\d.e ±/-]*")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "±": r"$\pm$",
    "−": "$-$",
    "ω": r"$\omega$",
    "τ": r"$\tau$",
    "₁": "$_1$",
    "₂": "$_2$",
    "\n": " ",
}


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Entry]]

    def shown(self) -> list[list[str]]:
        return [[_shown(entry) for entry in row] for row in self.rows]

    def without_constant(self, *names: str) -> "Table":
        """Less those of these columns that say the same in every row."""
        kept = [
            place
            for place, name in enumerate(self.columns)
            if name not in names or len({row[place] for row in self.rows}) > 1
        ]
        return Table(
            [self.columns[at] for at in kept], [[row[at] for at in kept] for row in self.rows]
        )

    def to_csv(self) -> bytes:
        rows = [["" if entry is None else entry for entry in row] for row in self.rows]
        return to_csv([self.columns, *rows])

    def to_latex(self) -> str:
        """A `tabular` that needs no package. What all rows share stands once, below them."""
        table = self.without_constant(*_SHARED) if len(self.rows) > 1 else self
        head, *body = (
            " & ".join(map(_escaped, row)) + r" \\" for row in (table.columns, *table.shown())
        )
        sides = "".join(
            "r" if all(_FIGURE.fullmatch(row[at]) for row in table.shown()) else "l"
            for at in range(len(table.columns))
        )
        lines = [f"\\begin{{tabular}}{{{sides}}}", r"\hline", head, r"\hline", *body, r"\hline"]
        if shared := [name for name in self.columns if name not in table.columns]:
            first = dict(zip(self.columns, self.shown()[0], strict=True))
            note = _escaped(", ".join(f"{name} = {first[name]}" for name in shared))
            lines.append(rf"\multicolumn{{{len(sides)}}}{{l}}{{{note}}} \\")
        return "\n".join([*lines, "\\end{tabular}\n"])

    def to_text(self) -> str:
        rows = [
            [re.sub(r"[\x00-\x1f]", " ", each) for each in row]
            for row in (self.columns, *self.shown())
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _escaped(text: str) -> str:
    return "".join(_LATEX.get(each, each) for each in text)


def _shown(entry: Entry) -> str:
    if isinstance(entry, float):
        return f"{round(entry, 2):.10g}" if abs(entry) >= 1 else f"{entry:.3g}"
    return "" if entry is None else str(entry)

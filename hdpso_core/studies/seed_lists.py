"""A list of seeds as people type, paste or save it. The pages and the commands all read it here."""

import csv
import re
from collections.abc import Iterable
from functools import cache

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.parsing.spreadsheet import csv_cell, label_in

SEED_COLUMNS = ("Seed", "Name")

# A cell that starts with a quote may hold a line break.
_LINE = re.compile(r'(?:(?<![^\r\n,;\t ])"(?:[^"]|"")*+"|[^\r\n])+')


def seeds_in(text: str, hypergraph: Hypergraph, commas_first: bool = False) -> tuple[str, ...]:
    """Labels or names, parted by new lines, commas, semicolons, tabs or spaces.

    No label is cut, unless `commas_first` is set and its parts between commas are labels too.
    """
    own = hypergraph.index
    by_name = cache(lambda: dict(zip(hypergraph.names, hypergraph.labels, strict=True)))

    def known(piece: str) -> str | None:
        spellings = (piece, label_in(piece), piece.removeprefix("'"))
        labels = [each for each in spellings if each in own]
        return next(iter(labels), None) or by_name().get(label_in(piece))

    def cells_of(piece: str, separator: str) -> list[str]:
        return next(csv.reader([piece], delimiter=separator, skipinitialspace=True), [])

    def labels(piece: str, separators: str) -> list[str]:
        if label := known(piece):
            return [label]
        if not separators:
            words = piece.split()
            parts = words if any(map(known, words)) or not words else [piece]
            return [known(part) or label_in(part) for part in parts]
        try:
            cells = cells_of(piece, separators[0])
        except csv.Error:
            cells = [piece]
        if len(cells) == 1 and not known(cells[0]):
            cells = [piece]  # Its quotes may matter to a later separator.
        return [label for cell in cells for label in labels(cell, separators[1:])]

    lines = _LINE.findall(text)
    try:
        head = tuple(cells_of(lines[0], ",")) if lines else ()
        if head in (SEED_COLUMNS, SEED_COLUMNS[:1]) and not known(head[0]):
            lines = [cells_of(line, ",")[0] if head[1:] else line for line in lines[1:]]
        elif commas_first:
            cells = [cell for line in lines for cell in cells_of(line, ",") if cell.strip()]
            lines = cells if all(map(known, cells)) else lines
    except csv.Error as error:
        raise InputError(f"That is not a list of labels: {error}.") from None
    found = [label for line in lines for label in labels(line, "\t,;")]
    return hypergraph.labels_of(hypergraph.indices_of(found))


def as_typed(labels: Iterable[str]) -> str:
    """What `seeds_in` reads as these labels."""
    return ", ".join(csv_cell(each) if re.search(r'[,;\t\n"]', each) else each for each in labels)

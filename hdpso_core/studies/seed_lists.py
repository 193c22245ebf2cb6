"""Reads a list of seeds as people type, paste or save it, for the pages and the commands."""

import csv
import re
from collections.abc import Callable, Iterable
from functools import cache

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.parsing.spreadsheet import csv_cell, label_in

SEED_COLUMNS = ("Seed", "Name")

# One line of the text. A line break inside a quoted cell does not end it.
_LINE = re.compile(r'(?:(?<![^\r\n,;\t ])"(?:[^"]|"")*+"|[^\r\n])+')


def seeds_in(text: str, hypergraph: Hypergraph, commas_first: bool = False) -> tuple[str, ...]:
    """The labels in a text of labels or names, with any common separator between them.

    A line that is a label is never split, even at a comma. With `commas_first` it is, if all the
    pieces are labels too. The heading of a saved list of seeds is passed over.
    """
    by_name = cache(lambda: dict(zip(hypergraph.names, hypergraph.labels, strict=True)))

    def label_of(piece: str) -> str | None:
        # A spreadsheet may have put an apostrophe in front, to keep it from being a formula.
        for spelling in (piece, label_in(piece), piece.removeprefix("'")):
            if spelling and spelling in hypergraph.index:
                return spelling
        return by_name().get(label_in(piece))

    lines = _LINE.findall(text)
    try:
        head = tuple(_cells(lines[0], ",")) if lines else ()
        if head == SEED_COLUMNS and not label_of(head[0]):
            lines = [_cells(line, ",")[0] for line in lines[1:]]
        elif head == SEED_COLUMNS[:1] and not label_of(head[0]):
            lines = lines[1:]
        elif commas_first:
            cells = [cell for line in lines for cell in _cells(line, ",") if cell.strip()]
            if all(map(label_of, cells)):
                lines = cells
    except csv.Error as error:
        raise InputError(f"That is not a list of labels: {error}.") from None
    found = [label for line in lines for label in _split(line, "\t,;", label_of)]
    return hypergraph.labels_of(hypergraph.indices_of(found))


def _split(piece: str, separators: str, label_of: Callable[[str], str | None]) -> list[str]:
    """The labels in a piece of text. It tries each separator in turn, and spaces last.

    What matches no node is returned too, so that the refusal can name it.
    """
    if label := label_of(piece):
        return [label]
    if not separators:
        words = piece.split()
        if words and not any(map(label_of, words)):
            words = [piece]
        return [label_of(word) or label_in(word) for word in words]
    try:
        cells = _cells(piece, separators[0])
    except csv.Error:
        cells = [piece]
    if len(cells) == 1 and not label_of(cells[0]):
        cells = [piece]  # Its quotes may matter to a later separator.
    return [label for cell in cells for label in _split(cell, separators[1:], label_of)]


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def as_typed(labels: Iterable[str]) -> str:
    """A text that `seeds_in` reads as these labels."""
    return ", ".join(csv_cell(each) if re.search(r'[,;\t\n"]', each) else each for each in labels)

"""KONECT's lists of links, whose first comment says whether there are two modes."""

import re

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import DIRECTIONS_IGNORED, Builder
from hdpso_core.sources.formats.network import AS_PAIRS
from hdpso_core.sources.parsing.grid import Grid

OPENING = re.compile(
    r"(?:\s*+[%#].*+)*?\s*+%[ \t]*+(bip|sym|asym)(?:[ \t]++[\w-]++)?[ \t,;]*+\n"
    r"(?:\s*+%[ \t]*+(\d{1,18})\b)?"
)


def read_konect(text: str, grid: Grid, builder: Builder) -> None:
    """Reads two modes (`bip`) as memberships, and one mode (`sym`, `asym`) as pairs."""
    opening = OPENING.match(text[: limits.OPENING_LENGTH])
    if not opening:
        raise InputError("A KONECT file starts with “% bip”, “% sym” or “% asym”. Add that line.")
    kind, promised = opening.groups()
    count = widest = 0
    for line, cells in grid.rows():
        if len(cells) < 2 or not all(cells[:2]):
            raise InputError(f"Line {line} should hold the two ends of a link. Mend or remove it.")
        if kind == "bip":
            builder.add_members(cells[:1], cells[1])
        else:
            builder.add_hyperedge(cells[:2])
        count, widest = count + 1, max(widest, len(cells))
    if kind != "bip":
        builder.notice(AS_PAIRS)
    if kind == "asym":
        builder.notice(DIRECTIONS_IGNORED)
    if widest > 2:
        builder.notice("Weights and times were ignored: they play no part in the model.")
    if promised and count < int(promised):
        builder.notice(
            f"The header promises {int(promised):,} links, but the file has {count:,}. It may be "
            "cut short."
        )

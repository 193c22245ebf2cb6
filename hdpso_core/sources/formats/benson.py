"""Benson's pair: `*-nverts.txt` has each hyperedge's size, and `*-simplices.txt` the members."""

import re
from collections.abc import Callable
from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.parsing import decoding
from hdpso_core.sources.parsing.spreadsheet import tidy

# Gives the bytes of the file of this name that came with the one being read, if there is one.
Beside = Callable[[str], bytes | None]

_COMMENT = re.compile(r"(?m)^[ \t]*+[#%].*")


def companions(name: str) -> dict[str, str]:
    """The names of the files that belong with this one, by their part. It is among them."""
    found = re.fullmatch(r"(|.*[\W_])(?:nverts|simplices)(\W.*|)", name)
    parts = ("nverts", "simplices", "node-labels", "times")
    return {part: found[1] + part + found[2] for part in parts} if found else {}


def is_one_of_pair(text: str, name: str) -> bool:
    """Whether this is one of the two files of Benson's pair."""
    lines = _COMMENT.sub("", text[: limits.OPENING_LENGTH]).strip().split("\n")
    return bool(companions(name)) and all(re.fullmatch(r"\s*+\d*+[\s,;]*+", x) for x in lines)


def read_benson(text: str, name: str, beside: Beside, builder: Builder) -> None:
    """Reads the pair that this file belongs to, with its nodes' names if their file is there."""
    names = companions(name)
    if not names:
        raise InputError("Benson's pair are called NAME-nverts.txt and NAME-simplices.txt.")
    del names["times"]
    texts = {part: text if other == name else _text(other, beside) for part, other in names.items()}
    if missing := [names[part] for part in ("nverts", "simplices") if texts[part] is None]:
        raise InputError(
            "Every row has one node, so nothing can spread: this is half of Benson's pair, and "
            f"{missing[0]} is needed too. Put it in the same folder, or upload both together."
        )
    sizes, members = (
        (word[0] for word in re.finditer(r"[^\s,;]++", _COMMENT.sub("", texts[part] or "")))
        for part in ("nverts", "simplices")
    )
    mismatch = InputError(
        f"The sizes in {names['nverts']} do not add up to the lines of {names['simplices']}. One "
        "may be cut short: get both again."
    )
    for size in sizes:
        if not re.fullmatch("[0-9]{1,18}", size):
            raise InputError(f"{names['nverts']} holds “{size[:30]}”, which is not a size.")
        limits.check_memberships(int(size))
        hyperedge = list(islice(members, int(size)))
        if len(hyperedge) < int(size):
            raise mismatch
        builder.add_hyperedge(hyperedge)
    if next(members, None):
        raise mismatch
    if texts["node-labels"] and not builder.transposed:
        for found in re.finditer(r"(?m)^(\d++)[ \t]++(\S.*)", texts["node-labels"]):
            if builder.has_node(found[1]):
                builder.attributes[found[1]] = {"name": tidy(found[2])}


def _text(name: str, beside: Beside) -> str | None:
    data = beside(name) or beside(name.removesuffix(".gz")) or beside(f"{name}.gz")
    return None if data is None else decoding.decode(decoding.unpack(data))[0]

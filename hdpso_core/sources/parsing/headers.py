"""The column headers that say what a column holds."""

import re
from dataclasses import dataclass

_WORDS = {
    "node": "node|vertex|vertice|member|person|people|user|student|author|employee|pupil",
    "edge": "hyperedge|edge|group|team|club|event|paper",
    "source": "source|from|src",
    "target": "target|to|dst",
    "name": "name",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split("|")}
_HEADER = re.compile(rf"(?:id)?({'|'.join(_ROLES)})(s|es)?(?:node)?(id|name)?(s)?(\d*)")


@dataclass(frozen=True)
class Heading:
    role: str = ""  # node, edge, source, target, name, or nothing that we know
    word: str = ""
    plural: bool = False
    is_id: bool = False
    numbered: bool = False


def heading(cell: str) -> Heading:
    """
    >>> heading("Student_ID").role, heading("clubs").plural, heading("Year").role
    ('node', True, '')
    """
    found = _HEADER.fullmatch(re.sub(r"[\s_.:()#-]", "", cell[:60].casefold()))
    if not found:
        return Heading()
    word, plural, suffix, plural_suffix, number = found.groups()
    many = bool(plural or plural_suffix) or word == "people"
    return Heading(_ROLES[word], word, many, suffix == "id", bool(number))


def columns_with(role: str, header: list[str]) -> list[int]:
    return [index for index, cell in enumerate(header[:1000]) if heading(cell).role == role]

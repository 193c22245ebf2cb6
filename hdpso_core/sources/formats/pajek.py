"""Pajek's networks: `*Vertices`, with a second number for two modes, and then the links."""

import re
from collections.abc import Iterator
from itertools import chain

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import DIRECTIONS_IGNORED, WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.hmetis import numbered_node
from hdpso_core.sources.formats.network import add_network, blank_vertices, links_of_matrix
from hdpso_core.sources.parsing.grid import is_number

OPENING = re.compile(r"(?:\s*+[%#].*)*+\s*+\*(?:vertices\s++\d|network\b)", re.IGNORECASE)
_WORD = re.compile(r'"([^"\n]*+)"|(\S++)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")

_Line = tuple[int, list[str]]


def read_pajek(text: str, builder: Builder) -> None:
    """Reads the vertices with their labels, and then every section of links."""
    lines = _lines(text)
    number, words = next((line for line in lines if line[1][0].lower() != "*network"), (1, [""]))
    sizes = [int(word) for word in words[1:3] if re.fullmatch("[0-9]{1,18}", word)]
    if words[0].lower() != "*vertices" or not sizes or sizes[-1] > sizes[0]:
        raise InputError(
            f"Line {number} should be Pajek's “*Vertices”, with the number of vertices and, for "
            "two modes, how many are of the first."
        )
    count, first_mode = sizes[0], sizes[-1] or sizes[0]
    limits.check_nodes(first_mode)
    limits.check_nodes(count - first_mode)
    vertices = blank_vertices(count)
    for number, words in lines:
        if words[0].startswith("*"):
            lines = chain([(number, words)], lines)  # Puts the section's first line back.
            break
        vertices[int(numbered_node(words[0], count, number))] = {"label": "".join(words[1:2])}
    links = list(_links(lines, count, first_mode, builder))
    second_mode = range(first_mode + 1, count + 1) if first_mode < count else None
    add_network(builder, vertices, links, second_mode)


def _lines(text: str) -> Iterator[_Line]:
    for number, found in enumerate(re.finditer(r"(?m)^.*", text), 1):
        line = found[0].strip()
        if line and line[0] not in "%#":
            limits.check_memberships(len(line) // 4)
            words = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
            yield number, words


def _links(
    lines: Iterator[_Line], count: int, first_mode: int, builder: Builder
) -> Iterator[tuple[int, int]]:
    section, total = "", 0
    for number, words in lines:
        if words[0].startswith("*"):
            section = words[0].lower()
            if section == "*matrix":
                yield from _matrix(lines, number, count, first_mode, builder)
            elif section not in _LINKS:
                builder.notice(f"Line {number} ({words[0][:20]}) and all after it were ignored.")
                return
            continue
        is_list = section.endswith("list")
        if section == "*matrix" or (len(words) < 2 and not is_list):
            raise InputError(f"Line {number} is not a link of this Pajek file. Mend or remove it.")
        first, *others = (
            int(numbered_node(word, count, number)) for word in (words if is_list else words[:2])
        )
        if section.startswith("*arcs") and first_mode == count:
            builder.notice(DIRECTIONS_IGNORED)
        if not is_list and words[2:3] not in ([], ["1"], ["1.0"]):
            builder.notice(WEIGHTS_IGNORED)
        total += len(others)
        limits.check_memberships(total)
        yield from ((first, other) for other in others)


def _matrix(
    lines: Iterator[_Line], start: int, count: int, first_mode: int, builder: Builder
) -> list[tuple[int, int]]:
    """The links of a `*Matrix` section, whose rows may run over several lines."""
    offset = first_mode if first_mode < count else 0
    width, entries, at = count - offset, [], 0
    while at < first_mode * width:
        number, words = next(lines, (start, [""]))
        if not all(map(is_number, words)) or at + len(words) > first_mode * width:
            raise InputError(
                f"Line {number}: the matrix should have {first_mode:,} rows of {width:,} numbers. "
                "The file may be cut short."
            )
        for place, word in enumerate(words, at):
            if word != "0" and (value := float(word.replace(",", "."))):
                entries.append((place // width + 1, place % width + offset + 1))
                if value != 1:
                    builder.notice(WEIGHTS_IGNORED)
        limits.check_memberships(len(entries))
        at += len(words)
    return entries if offset else links_of_matrix(entries)

"""UCINET's DL files: sizes, a format and labels, and after `DATA:` a matrix or lists of links."""

import re
from collections.abc import Iterator
from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.hmetis import numbered_node
from hdpso_core.sources.formats.network import add_network, links_of_matrix
from hdpso_core.sources.parsing.grid import is_number

OPENING = re.compile(
    r"(?:\s*+[%#].*)*+\s*+dl[\s,]++(?:n[rcm]?[\s=]++\d|format\b|title\b)", re.IGNORECASE
)
_WORD = re.compile(r""""([^"\n]*+)"|'([^'\n]*+)'(?![^\s,])|([^\s,]++)""")
_SIDE = r"(?:(row|col|column|matrix|level)\s++)?"
_SECTION = re.compile(rf"\b{_SIDE}labels?(?:\s*+:|(\s++embedded\b:?))|\b(?=format\s*+=)", re.I)
_FORMATS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}


class _Mode:
    """The rows or the columns: how many, and the labels met so far."""

    def __init__(self, count: int, labels: list[str], embedded: bool) -> None:
        limits.check_nodes(count)
        if labels and len(labels) != count:
            raise InputError(f"The DL header promises {count:,} labels, but has {len(labels):,}.")
        self.count, self.labels, self.embedded = count, labels, embedded
        self._places = {label: place for place, label in enumerate(labels)}

    def place(self, word: str, line: int) -> int:
        """The index of the vertex that a word of the data stands for: a number, or a label."""
        if not self.embedded:
            return int(numbered_node(word, self.count, line)) - 1
        if word not in self._places:
            if len(self.labels) == self.count:
                raise InputError(
                    f"Line {line}: “{word[:30]}” is one label more than the {self.count:,} that "
                    "the DL header promises."
                )
            self._places[word] = len(self.labels)
            self.labels.append(word)
        return self._places[word]


def read_ucinet(text: str, builder: Builder) -> None:
    """Reads the first matrix or list of a DL file, as a network of one mode or two."""
    data = re.search(r"\bdata\s*+:", text, re.IGNORECASE)
    if not data:
        raise InputError("The DL file has no line “DATA:”. It may be cut short: get it again.")
    settings, listed, embedded = _header(text[: data.start()])
    kind, sizes = _kind_and_sizes(settings)

    def mode(side: str, size_key: str) -> _Mode:
        count = sizes.get(size_key, sizes.get("n", 0))
        labels = _labels(listed.get(side, listed.get("", "")), count)
        return _Mode(count, labels, embedded=side in embedded or "" in embedded)

    rows, columns = mode("row", "nr"), mode("col", "nc")
    alike = bool(rows.labels) and rows.labels == columns.labels
    two_modes = kind.endswith("2") or ("n" not in sizes and not kind.endswith("1") and not alike)
    if several := sizes.get("nm", 1) > 1:
        builder.notice(f"The file has {sizes['nm']:,} matrices, and only the first was read.")
    lines = _lines(text, data.end())
    if "list" in kind:
        links = list(_listed(lines, kind, rows, columns if two_modes else rows, builder))
    else:
        diagonal = two_modes or not re.search(r"(?i)diagonal[\s=]+absent", settings)
        words = ((number, word) for number, line in lines for word in line)
        links = list(_matrix(words, kind, diagonal, rows, columns, builder))
        if not several and (extra := next(words, None)):
            raise InputError(f"Line {extra[0]} has more numbers than the DL header promises.")
        links = links if two_modes else links_of_matrix(links)

    # With two modes, the columns' vertices are numbered after those of the rows.
    offset = rows.count if two_modes else 0
    first = _vertices(rows.labels if two_modes else rows.labels or columns.labels, rows.count, 0)
    second = _vertices(columns.labels, columns.count, offset) if two_modes else {}
    ends = ((row + 1, column + 1 + offset) for row, column in links)
    add_network(builder, first | second, ends, second.keys() if two_modes else None)


def _kind_and_sizes(settings: str) -> tuple[str, dict[str, int]]:
    """The format's full name, and the sizes that are stated, by their keys n, nr, nc and nm."""
    stated_sizes = re.findall(r"(?i)\b(n[rcm]?)[\s=]+(\d{1,18})", settings)
    sizes = {key.lower(): int(size) for key, size in stated_sizes}
    stated = re.search(r"(?i)\bformat[\s=]+(\w+)", settings)
    name = stated[1].lower() if stated else "fm"
    kind = _FORMATS.get(name, name)
    if kind not in _FORMATS.values() or not ("n" in sizes or {"nr", "nc"} <= sizes.keys()):
        raise InputError(
            "A DL header needs N, or NR and NC, and one of these formats: "
            f"{', '.join(_FORMATS.values())}."
        )
    return kind, sizes


def _header(text: str) -> tuple[str, dict[str, str], set[str]]:
    """The settings, the text of each side's labels, and the sides whose labels are in the data."""
    settings, *parts = _SECTION.split(text)
    listed, embedded = {}, set()
    for side, inside, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        side = (side or "").lower()[:3]
        if inside or re.match(r"(?i)\s*+embedded\b", body):
            embedded.add(side)
            settings += body
        elif body.lower().startswith("format"):
            settings += f" {body}"
        else:
            listed[side] = body
    return settings, listed, embedded


def _labels(text: str, count: int) -> list[str]:
    """The labels in a section: one a line if that gives `count`, and else one a word."""
    words = _words(text)
    lines = [line.strip(' \t",') for line in text.split("\n") if line.strip()]
    return lines if len(lines) == count and len(words) != count else words


def _words(text: str) -> list[str]:
    limits.check_memberships(len(text) // 4)
    return ["".join(groups) for groups in _WORD.findall(text)]


def _lines(text: str, start: int) -> Iterator[tuple[int, list[str]]]:
    found = re.compile(r"(.*)\n?").finditer(text, start)
    for number, line in enumerate(found, text.count("\n", 0, start) + 1):
        if not line[1].lstrip().startswith(("%", "#")) and (words := _words(line[1])):
            yield number, words


def _listed(
    lines: Iterator[tuple[int, list[str]]], kind: str, rows: _Mode, columns: _Mode, builder: Builder
) -> Iterator[tuple[int, int]]:
    count = 0
    for number, (first, *others) in lines:
        if first == "!":  # The next matrix begins.
            return
        row = rows.place(first, number)
        if kind.startswith("edge") and others[1:]:
            others = others[:1] if _is_link(others[1], number, builder) else []
        count += len(others)
        limits.check_memberships(count)
        yield from ((row, columns.place(other, number)) for other in others)


def _matrix(
    words: Iterator[tuple[int, str]],
    kind: str,
    diagonal: bool,
    rows: _Mode,
    columns: _Mode,
    builder: Builder,
) -> Iterator[tuple[int, int]]:
    def take(count: int) -> list[tuple[int, str]]:
        taken = list(islice(words, count))
        if len(taken) < count:
            raise InputError("The DL matrix is smaller than its header says. It may be cut short.")
        return taken

    if columns.embedded:
        columns.labels = [word for _, word in take(columns.count)]
    labels, count = [], 0
    for row in range(rows.count):
        labels += [word for _, word in take(1 if rows.embedded else 0)]
        span = {"upperhalf": range(row, columns.count), "lowerhalf": range(row + 1)}
        places = [at for at in span.get(kind, range(columns.count)) if diagonal or at != row]
        for column, (number, word) in zip(places, take(len(places)), strict=True):
            if word != "0" and _is_link(word, number, builder) and column < columns.count:
                count += 1
                yield row, column
        limits.check_memberships(count)
    rows.labels = labels or rows.labels


def _is_link(word: str, line: int, builder: Builder) -> bool:
    if word.lower() in ("na", "."):
        return False
    if not is_number(word):
        raise InputError(f"Line {line} holds “{word[:30]}” where the DL file needs a number.")
    if (value := float(word.replace(",", "."))) not in (0, 1):
        builder.notice(WEIGHTS_IGNORED)
    return value != 0


def _vertices(labels: list[str], count: int, offset: int) -> dict[int, dict[str, str]]:
    """The vertices of one mode, by number. Where labels are given, there is one for each."""
    named = labels or map(str, range(1, count + 1))
    return {at: {"label": label} for at, label in enumerate(named, offset + 1)}

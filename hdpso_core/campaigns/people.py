"""Finding people and columns by what a user types: ids, names, addresses, or COLUMN=VALUE."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, natural_key

_MOST_COMPARED = 20_000  # Names, for a "Did you mean". With more, a refusal would be slow.
_LEAST_LIKENESS = 0.5  # Of such a suggestion to what was typed, on difflib's scale from 0 to 1.
_MOST_CATEGORIES = 200  # A column with more values is no use for a quota or a bar chart.
_CELLS_SAMPLED = 300  # Enough to tell whether a column holds numbers.
_MOST_NAMESAKES_SHOWN, _MOST_VALUES_SHOWN = 5, 8  # In a refusal, which should stay one line.
_ADDRESS = re.compile(r"[^\s<>,;\"()]+@[^\s<>,;\"()]+")
_ID_HEADER = re.compile(r"\b(id|no|number|code|login|user ?name|e-?mail)\b", re.IGNORECASE)
_WITH_THOUSANDS = r"-?[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]*)?"  # Such as 1,200.50.
_AMOUNT = re.compile(rf"[$£€¥]?\s*({_WITH_THOUSANDS}|[^$£€¥]+?)\s*[$£€¥]?")


class _Directory(NamedTuple):
    """Where people are looked up."""

    exact: Mapping[str, int]  # By label.
    loose: dict[str, set[int]]  # By label, name, e-mail address or another id, in lower case.


def cell_text(value: object) -> str:
    """A cell of the user's table, as it is shown and compared. A workbook's 7.0 becomes 7."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def cells(hypergraph: Hypergraph, column: str) -> list[str]:
    """Each node's value in this column, or an empty text."""
    known = hypergraph.node_attributes
    return [cell_text(known.get(label, {}).get(column)) for label in hypergraph.labels]


@lru_cache(maxsize=64)
def by_value(hypergraph: Hypergraph, column: str) -> dict[str, list[int]]:
    """The nodes that have each value of a column, in any letter case. A blank is no value."""
    spelling: dict[str, str] = {}
    nodes = defaultdict(list)
    for node, text in enumerate(cells(hypergraph, column)):
        if text:
            nodes[spelling.setdefault(text.casefold(), text)].append(node)
    return {value: nodes[value] for value in sorted(nodes, key=natural_key)}


@lru_cache(maxsize=8)
def blanks(hypergraph: Hypergraph, column: str) -> list[int]:
    """The nodes that have no value in this column."""
    return [node for node, text in enumerate(cells(hypergraph, column)) if not text]


def categories(hypergraph: Hypergraph) -> list[str]:
    """The columns that sort people into kinds, such as a year or a site, and not an e-mail."""
    most = min(_MOST_CATEGORIES, max(2, hypergraph.node_count // 2))
    return [
        column
        for column in hypergraph.columns
        if column.casefold() != "name" and 1 <= len(by_value(hypergraph, column)) <= most
    ]


@lru_cache(maxsize=8)
def cost_columns(hypergraph: Hypergraph) -> list[str]:
    """The columns that could be costs, as most of their cells are numbers."""

    def is_numeric(column: str) -> bool:
        texts = [text for text in cells(hypergraph, column) if text][:_CELLS_SAMPLED]
        return 2 * sum(amount(text) is not None for text in texts) > len(texts)

    return list(filter(is_numeric, hypergraph.columns))


def amount(text: str) -> float | None:
    """A cell as a finite number, which may have a currency's sign and commas between thousands."""
    match = _AMOUNT.fullmatch(text)
    if not match:
        return None
    digits = match[1]
    if re.fullmatch(_WITH_THOUSANDS, digits):
        digits = digits.replace(",", "")
    try:
        number = float(digits)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def has_column(hypergraph: Hypergraph, name: str) -> bool:
    """Whether `column_named` would take this name."""
    return any(each.strip().casefold() == name.strip().casefold() for each in hypergraph.columns)


def column_named(hypergraph: Hypergraph, name: str, term: str) -> str:
    """The column as the file spells it. A refusal begins with the title of the `term`."""
    known = hypergraph.columns
    if name in known:
        return name
    for column in known:
        if column.strip().casefold() == name.strip().casefold():
            return column
    if not known:
        raise InputError(
            f"{term} needs the column “{name}”, but {hypergraph.name} has no columns about people."
        )
    raise InputError(
        f"{term}: no column is called “{name}”.{_suggestion(name, known)} "
        f"The columns are: {', '.join(known)}."
    )


def who(hypergraph: Hypergraph, texts: Iterable[str], term: str) -> list[int]:
    """The nodes that a user means by these texts. A refusal begins with the title of the `term`.

    A text is one person, COLUMN=VALUE, or several people with commas or line breaks between them.
    """
    found = [node for text in texts for node in _nodes_meant(hypergraph, text, term)]
    return list(dict.fromkeys(found))


def pasted(hypergraph: Hypergraph, text: str) -> tuple[list[int], list[str]]:
    """The people in a column from a spreadsheet or a mail, and the lines that match no one person.

    A line may hold several cells of one person, or several people. A heading is passed over.
    """
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    nodes: list[int] = []
    unmatched = []
    for number, line in enumerate(lines):
        found, unknown = _in_line(hypergraph, line)
        nodes += found
        if number > 0 or not _is_heading(hypergraph, line):
            unmatched += unknown
    return list(dict.fromkeys(nodes)), unmatched


def _in_line(hypergraph: Hypergraph, line: str) -> tuple[list[int], list[str]]:
    """The people in one pasted line, and the pieces of it that are nobody's."""
    for cell in (line, *line.split("\t")):
        if len(nodes := _nodes_called(hypergraph, cell.strip())) == 1:
            return nodes, []
    pieces = _ADDRESS.findall(line) or [piece.strip() for piece in re.split("[,;]", line)]
    matches = {piece: _nodes_called(hypergraph, piece) for piece in pieces if piece}
    found = [nodes[0] for nodes in matches.values() if len(nodes) == 1]
    unknown = [piece for piece, nodes in matches.items() if len(nodes) != 1]
    return (found, unknown) if found else ([], [line])


def namesakes(hypergraph: Hypergraph, text: str) -> tuple[str, ...]:
    """The labels of everyone who goes by this name."""
    return hypergraph.labels_of(_nodes_called(hypergraph, text))


def _is_heading(hypergraph: Hypergraph, line: str) -> bool:
    columns = {"name", *(column.casefold() for column in hypergraph.columns)}
    is_id = _ID_HEADER.search(line) is not None and not re.search(r"[0-9@]", line)
    return is_id or line.casefold() in columns


def is_known(hypergraph: Hypergraph, text: str) -> bool:
    """Whether `who` would take this text. It is quick, as it looks for no near match."""
    if not is_column_filter(hypergraph, text):
        parts = _split_at_commas(hypergraph, text)
        one = len(_nodes_called(hypergraph, text)) == 1
        return one or all(len(_nodes_called(hypergraph, part)) == 1 for part in parts)
    try:
        return bool(_nodes_having(hypergraph, text, ""))
    except InputError:
        return False


def as_who(hypergraph: Hypergraph, labels: Sequence[str]) -> list[str]:
    """Texts that `who` reads as these labels. They are joined by commas where that is safe."""
    if not any(re.search(r'[,"=\r\n]|^\s', label) for label in labels):
        joined = ",".join(labels)
        if len(labels) > 1 and joined not in _directory(hypergraph).exact:
            return [joined]
    return list(labels)


def is_column_filter(hypergraph: Hypergraph, text: str) -> bool:
    """Whether a text means COLUMN=VALUE, and not people who have an equals sign in their names."""
    exact, loose = _directory(hypergraph)
    if "=" not in text or text in exact or text.strip().casefold() in loose:
        return False
    return not all(part.casefold() in loose for part in _split_at_commas(hypergraph, text))


def _split_at_commas(hypergraph: Hypergraph, text: str) -> list[str]:
    try:
        parts = next(csv.reader([text], skipinitialspace=True), [])
    except csv.Error:
        parts = [text]
    exact = _directory(hypergraph).exact
    return [part if part in exact else part.strip() for part in parts if part.strip()]


def _nodes_meant(hypergraph: Hypergraph, text: str, term: str) -> list[int]:
    """Read one text for `who`. An exact label wins over every other reading."""
    exact, loose = _directory(hypergraph)
    if text in exact:
        return [exact[text]]
    parts = _split_at_commas(hypergraph, text)
    if parts and all(part in exact for part in parts):
        return [exact[part] for part in parts]
    if text.strip().casefold() in loose:
        return [_person(hypergraph, text.strip(), term)]
    if len(lines := text.splitlines()) > 1:
        return who(hypergraph, filter(str.strip, lines), term)
    if is_column_filter(hypergraph, text):
        return _nodes_having(hypergraph, text, term)
    return [_person(hypergraph, part, term) for part in parts]


def _nodes_called(hypergraph: Hypergraph, text: str) -> list[int]:
    exact, loose = _directory(hypergraph)
    return [exact[text]] if text in exact else sorted(loose.get(text.casefold(), ()))


def _person(hypergraph: Hypergraph, text: str, term: str) -> int:
    nodes = _nodes_called(hypergraph, text)
    if not nodes:
        known = (*hypergraph.labels, *hypergraph.names)
        raise InputError(
            f"{term}: nobody in {hypergraph.name} is called “{text}”.{_suggestion(text, known)}"
        )
    if len(nodes) > 1:
        labels = ", ".join(hypergraph.labels_of(nodes[:_MOST_NAMESAKES_SHOWN]))
        raise InputError(f"{term}: “{text}” may be {len(nodes)} people. Choose from: {labels}.")
    return nodes[0]


def _nodes_having(hypergraph: Hypergraph, text: str, term: str) -> list[int]:
    """The nodes that COLUMN=VALUE picks."""
    # A column's own name may hold an equals sign too.
    known = {column.strip().casefold() for column in hypergraph.columns}
    signs = [at for at, letter in enumerate(text) if letter == "="]
    sign = next((at for at in signs if text[:at].strip().casefold() in known), signs[0])
    column, wanted = column_named(hypergraph, text[:sign].strip(), term), text[sign + 1 :].strip()
    values = by_value(hypergraph, column)
    for value, nodes in values.items():
        if value.casefold() == wanted.casefold():
            return nodes
    if not wanted and (nodes := blanks(hypergraph, column)):
        return nodes
    verb = "begin" if len(values) > _MOST_VALUES_SHOWN else "are"
    raise InputError(
        f"{term}: nobody has “{wanted}” under {column}.{_suggestion(wanted, values)} "
        f"Its values {verb}: {', '.join(list(values)[:_MOST_VALUES_SHOWN])}."
    )


@lru_cache(maxsize=4)
def _directory(hypergraph: Hypergraph) -> _Directory:
    """The tables in which the people of this hypergraph are looked up."""
    loose = defaultdict(set)
    # Namesakes are shown with their labels added, and may be typed without.
    pairs = zip(hypergraph.names, hypergraph.labels, strict=True)
    bare = [name.removesuffix(f" ({label})") for name, label in pairs]
    for spellings in (hypergraph.labels, hypergraph.names, bare):
        for node, text in enumerate(spellings):
            if text:
                loose[text.casefold()].add(node)
    other_ids = defaultdict(set)
    for node, label in enumerate(hypergraph.labels):
        if label.isdecimal() and label.startswith("0"):
            other_ids[label.lstrip("0") or "0"].add(node)  # Spreadsheets often lose leading zeros.
    for column in hypergraph.columns:
        texts = cells(hypergraph, column)
        filled = [text for text in texts if text]
        is_id = _ID_HEADER.search(column) and len(set(filled)) == len(filled)
        for node, text in enumerate(texts):
            if text and (is_id or _ADDRESS.fullmatch(text)):
                other_ids[text.casefold()].add(node)
    # Where a label or a name is also someone's id, the label or the name is meant.
    return _Directory(exact=hypergraph.index, loose={**other_ids, **loose})


def _suggestion(text: str, known: Iterable[str]) -> str:
    """A sentence such as " Did you mean “Ana”?", or nothing if no known word is near."""
    folded = {word.casefold(): word for word in known}
    words = list(folded)
    if len(words) > _MOST_COMPARED:
        words = [word for word in words if word[:1] == text[:1].casefold()][:_MOST_COMPARED]
    close = get_close_matches(text.casefold(), words, n=1, cutoff=_LEAST_LIKENESS)
    return f" Did you mean “{folded[close[0]]}”?" if close else ""

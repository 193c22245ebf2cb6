"""Which one separator a text file has. The lines given here have their quoted cells masked."""

import re
from collections import Counter

from hdpso_core.sources.parsing.grid import is_number
from hdpso_core.sources.parsing.headers import heading, topic

_PUNCTUATION = "\t;,"


def find_separator(lines: list[str], text: str) -> str:
    """The separator of these lines: the first of tab, semicolon, comma, bar and space that fits.

    If each line is a single label, any separator in the whole `text` decides.
    """
    # A tab beside a comma or a semicolon is padding, unless tabs also stand alone.
    if not any(re.search(r"[^\s,;] *+\t\s*+[^\s,;]", line) for line in lines):
        padded = [line for line in lines if "\t" not in line or re.search("[,;]", line)]
        lines = [line.replace("\t", " ") for line in lines] if padded == lines else lines
    # Among bare numbers, tabs and spaces mix, unless one tab sets off a number on every line.
    if all(re.fullmatch(r"[\d\s-]+", line) for line in lines):
        spaced = any(" " in cell.strip() for line in lines for cell in line.split("\t"))
        if spaced and not all(re.fullmatch(r"\d+\t[^\t]*", line) for line in lines):
            return " "
    for separator in _PUNCTUATION + "|":
        if _splits_a_header(separator, lines):
            return separator
    for place, separator in enumerate(_PUNCTUATION):
        if _fits(separator, _PUNCTUATION[place + 1 :], lines):
            return separator
    barred = [re.sub(r" *+\| *+", "|", line.strip()) for line in lines]
    if 2 * sum("|" in line for line in lines) > len(lines) and " " not in "".join(barred):
        return "|"
    if any(" " in line.strip() for line in lines):
        return " "
    return next(
        (separator for separator in _PUNCTUATION if separator in text and '"' not in text), " "
    )


def _splits_a_header(separator: str, lines: list[str]) -> bool:
    """Whether the separator splits an early line into known headers, and is in most lines below."""
    for place, line in enumerate(lines[:10]):
        below = lines[place + 1 :]
        headings = [heading(cell) for cell in line.split(separator, 100) if cell.strip()]
        topics = len({topic(cell) for cell in line.split(separator, 100)} - {""})
        if (
            len(headings) > 1
            and (any(found.role and not found.numbered for found in headings) or topics > 1)
            and 2 * sum(separator in line for line in below) >= len(below)
        ):
            return bool(below) or not place
    return False


def _fits(separator: str, later: str, lines: list[str]) -> bool:
    """Whether the lines can be split at this separator, rather than at one of the `later` ones.

    A line without it would be a single label. So it fits unless too many such lines plainly are
    several labels.
    """
    split = [line for line in lines if separator in line.strip()]
    if not split:
        return False
    cells = {cell.strip() for line in split for cell in line.split(separator)}
    whole = [line.strip() for line in lines if separator not in line.strip()]
    unmatched = [line for line in whole if line not in cells]
    for other in later:
        # Another separator that every line has equally often is the better one.
        counts = {line.count(other) for line in lines}
        if unmatched and len(lines) > 2 and len(counts) == 1 and counts != {0}:
            return False
    words = Counter(word for line in set(lines) for word in set(re.split(r"[\s,;]+", line)))
    against = sum(_is_several_labels(line, later, words) for line in unmatched)
    return len(lines) - len(unmatched) >= against


def _is_several_labels(line: str, later: str, words: Counter[str]) -> bool:
    """Whether the line has another separator, or is mostly numbers and words that recur."""
    if any(re.search(rf"{separator}\S", line) for separator in later):
        return True
    parts = re.split(r"[\s,;]+", line)
    known = sum(is_number(part) or words[part] > 1 for part in parts)
    return len(parts) > 1 and 2 * known > len(parts)

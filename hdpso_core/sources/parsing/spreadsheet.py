"""Cells that a spreadsheet shows as text, and that we read back as the same labels."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Number

QUOTED = r'"((?:[^"]++|"")*+)"'

# Text that already starts with apostrophes gets one more, so that exactly one can come off again.
_FORMULA = re.compile(r"'*+(?:[\t\r]|\s*+[=+\-@])")
_NEEDS_QUOTES = re.compile(r'[",;|\s]|:$|^[#%(\[{<]|^sep=', re.IGNORECASE)


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """The rows as a CSV file, in UTF-8 with the byte-order mark that Excel needs. None is blank.

    >>> to_csv([["=1+1", -2]]).decode("utf-8-sig").strip()
    "'=1+1,-2"
    """
    return "".join(",".join(map(csv_cell, row)) + "\r\n" for row in rows).encode("utf-8-sig")


def csv_cell(value: object) -> str:
    """The value as a cell of CSV, which no spreadsheet runs as a formula."""
    if value is None:
        return ""
    if isinstance(value, Number):
        return str(value)
    text = escape_formula(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def escape_formula(text: str) -> str:
    """The text, with an apostrophe in front if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def tidy(cell: str) -> str:
    """The cell in Unicode's normal form NFC, without spaces or invisible characters around it."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell.strip().strip("\ufeff\u200b").strip())


def label_in(cell: str) -> str:
    """The label that a cell of a text file stands for."""
    return _unescape_formula(tidy(cell))


def _unescape_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell

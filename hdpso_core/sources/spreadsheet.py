"""CSV that a spreadsheet shows as text, and that we read back with the same labels."""

import re
from collections.abc import Iterable, Sequence
from numbers import Number

# Text that already starts with apostrophes gets one more, so that exactly one can come off again.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NEEDS_QUOTES = re.compile(r'[",;:\s]|^[#%\[{<\ufeff]|^sep=', re.IGNORECASE)


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs. Numbers are plain and None is blank.

    >>> to_csv([["=1+1", -2]]).decode("utf-8-sig")
    "'=1+1,-2\\\\r\\\\n"
    """
    return "".join(",".join(map(csv_cell, row)) + "\r\n" for row in rows).encode("utf-8-sig")


def csv_cell(value: object) -> str:
    if value is None or isinstance(value, Number):
        return "" if value is None else str(value)
    text = str(value)
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def unguarded(cell: str) -> str:
    """Takes off the apostrophe that keeps a cell from running as a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def read_labels(data: bytes) -> list[str]:
    return [unguarded(line.strip()) for line in data.decode("utf-8-sig").splitlines() if line]

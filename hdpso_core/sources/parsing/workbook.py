"""The cells of a workbook (.xlsx, .xls or .ods), as the text that a spreadsheet shows."""

import io
import json
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.parsing import calamine_child
from hdpso_core.sources.parsing.grid import Row, trimmed
from hdpso_core.sources.parsing.spreadsheet import tidy
from hdpso_core.wording import duration

OPENINGS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EXCEL_ROWS = 1_048_576
# calamine's process gets a base allowance of memory and time, and more for each unpacked byte.
_BASE_MEMORY, _MEMORY_A_BYTE = 400_000_000, 20
_BASE_SECONDS, _BYTES_A_SECOND = 60, 200_000
# What is looked for in the XML before any of it is parsed.
_FEATURES = {
    "entities": re.compile(rb"<!ENTITY"),
    "hidden rows": re.compile(
        rb'row [^<>]{0,300}?(?:hidden="(?:1|true)"|table:visibility="(?:collapse|filter)")'
    ),
    "formulas": re.compile(rb"</f>"),
    "strict": re.compile(rb"purl\.oclc\.org/ooxml"),
    # What calamine would lose: leading zeros, errors, long numbers and formulas never run.
    "details": re.compile(rb'formatCode="00+"| t="e"|<v>\d{16}|</f>(?!<v>[^<])'),
}
_HIDDEN_XLS_ROW = re.compile(
    rb"\x08\x02\x10\x00.{12}([\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff])\x01", re.S
)
_DAMAGED = (
    "The workbook is damaged, cut short or locked with a password. Open it in a spreadsheet, and "
    "save it again as plain .xlsx or CSV."
)


class _TooMuchTextError(limits.LimitError):
    """A workbook stores a text once, so a small one can show more than the limit on bytes."""


def _too_much_text() -> _TooMuchTextError:
    return _TooMuchTextError(
        f"The workbook is past the limit of {limits.lowered(limits.MAX_BYTES) // 1_000_000} MB, "
        "counting the text of every cell. Use a part of the data."
    )


@dataclass(frozen=True)
class Sheet:
    """One sheet's rows of text, with notices about how its cells were read."""

    name: str
    hidden: bool
    rows: list[Row]
    notices: list[str] = field(default_factory=list)


def read_sheets(data: bytes, notices: list[str]) -> list[Sheet]:
    """The workbook's sheets that have data, with the hidden ones last."""
    try:
        if data.startswith(b"PK"):
            size, features = _inspect_archive(data)
        else:
            size, features = len(data), {"hidden rows"} if _HIDDEN_XLS_ROW.search(data) else set()
        sheets = _with_either_library(data, size, features)
    except (InputError, MemoryError):
        raise
    except subprocess.TimeoutExpired as error:
        raise InputError(
            f"Reading the workbook was stopped after {duration(error.timeout)}. Try again when "
            "the computer is less busy, or save the sheet as CSV."
        ) from None
    except Exception:  # zipfile, the XML parser and openpyxl raise all sorts for a damaged file.
        raise InputError(_DAMAGED) from None
    if "hidden rows" in features:
        notices.append("The workbook has hidden rows. Hidden rows are read like any other.")
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The workbook is empty: no sheet has any data.")
    return sorted((sheet for sheet in sheets if sheet.rows), key=lambda sheet: sheet.hidden)


def _with_either_library(data: bytes, size: int, features: set[str]) -> list[Sheet]:
    """Reads with calamine, which is fast, unless that would lose details or fails."""
    openpyxl_can_read = "xlsx" in features and "strict" not in features
    if openpyxl_can_read and "details" in features:
        return _with_openpyxl(data, "formulas" in features)
    try:
        return _with_calamine(data, size)
    except InputError as error:
        if isinstance(error, _TooMuchTextError) or not openpyxl_can_read:
            raise
        # calamine needs room for every blank cell of a sparse sheet, and openpyxl does not.
        return _with_openpyxl(data, "formulas" in features)


def is_one_column_of_lines(rows: list[Row]) -> bool:
    """Whether each row is one cell with separators in it, as when a CSV file was opened wrongly."""
    lines = sum(re.search("[,;]", cells[0]) is not None for _, cells in rows)
    return 2 * lines > len(rows) and all(len(cells) == 1 for _, cells in rows)


def _inspect_archive(data: bytes) -> tuple[int, set[str]]:
    """The unpacked size of a zipped workbook, and which of `_FEATURES` it has.

    The size is found by unpacking, since the stated one may be false.
    """
    size = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist())
        is_ods = "mimetype" in names and b"spreadsheet" in archive.open("mimetype").read(100)
        if not (is_ods or names & {"xl/workbook.xml", "xl/workbook.bin"}):
            raise InputError(
                "This is a zip archive or a document, but not a workbook. Unpack it, or save it "
                "as .xlsx or CSV."
            )
        features = {"xlsx"} if "xl/workbook.xml" in names else set()
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            member.file_size = 2 * limits.MAX_BYTES  # Or zipfile would stop at the stated size.
            tail = b""  # The end of the last chunk, since a feature may lie across two.
            with archive.open(member) as stream:
                while chunk := stream.read(1 << 20):
                    size += len(chunk)
                    limits.check_bytes(size)
                    # UTF-16 is allowed here, and must not hide an entity.
                    text, tail = (tail + chunk).replace(b"\0", b""), chunk[-300:]
                    features.update(
                        n
                        for n, pattern in _FEATURES.items()
                        if n in features or pattern.search(text)
                    )
    if "entities" in features:
        raise InputError("The workbook declares XML entities, which are never expanded.")
    return size, features


def _with_calamine(data: bytes, size: int) -> list[Sheet]:
    most_cells = 2 * limits.lowered(limits.MAX_MEMBERSHIPS)
    most_bytes = limits.lowered(limits.MAX_BYTES)
    caps = (_BASE_MEMORY + _MEMORY_A_BYTE * size, most_cells, most_bytes)
    done = subprocess.run(
        [sys.executable, "-P", calamine_child.__file__, *map(str, caps)],
        input=data,
        capture_output=True,
        timeout=_BASE_SECONDS + size / _BYTES_A_SECOND,
    )
    if done.returncode == calamine_child.TOO_MUCH_TEXT:
        raise _too_much_text()
    ran_out = re.search(rb"(?i)memory|too many", done.stderr)
    if done.returncode == calamine_child.TOO_LARGE or ran_out:
        raise limits.LimitError(
            f"The workbook is past the limit of {most_bytes // 1_000_000} MB or of {most_cells:,} "
            "cells, counting blank ones. Delete any stray cell far from the table."
        )
    if done.returncode:
        raise InputError(_DAMAGED)
    sheets = []
    for name, hidden, left, rows in map(json.loads, done.stdout.splitlines()):
        tidied = ((number, [""] * left + list(map(_tidied, cells))) for number, cells in rows)
        sheets.append(Sheet(name, hidden, [row for row in tidied if trimmed(row[1])]))
    return sheets


def _with_openpyxl(data: bytes, has_formulas: bool) -> list[Sheet]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        books = [
            openpyxl.load_workbook(io.BytesIO(data), True, data_only=values, keep_links=False)
            for values in ([True, False] if has_formulas else [True])
        ]
        sheets, room = [], limits.lowered(limits.MAX_BYTES)
        for sheet in books[0].worksheets:
            notices: dict[str, None] = {}
            rows = []
            for number, cells in _rows(books, sheet.title, notices):
                rows.append((number, cells))
                room -= sum(map(len, cells))
                if room < 0:
                    raise _too_much_text()
            sheets.append(Sheet(sheet.title, sheet.sheet_state != "visible", rows, list(notices)))
        return sheets


def _rows(books: list[Any], name: str, notices: dict[str, None]) -> Iterator[Row]:
    """The rows of one sheet. The first of the `books` has stored results, and the last formulas."""
    for book in books:
        book[name].reset_dimensions()  # The stated size is often wrong.
    cell_count = 0
    for number, versions in enumerate(zip(*(book[name].rows for book in books), strict=True), 1):
        cell_count += len(versions[0])
        limits.check_memberships(cell_count / 2, "memberships, counting blank cells")
        if number > _EXCEL_ROWS:
            raise InputError(f"The sheet “{name}” is past Excel's limit of {_EXCEL_ROWS:,} rows.")
        cells = []
        for stored, typed in zip(versions[0], versions[-1], strict=True):
            # A formula whose result is blank text has the type "str", and one never run has "n".
            if stored.value is None and stored.data_type == "n" and typed.value is not None:
                stored = typed
                notices["Formulas with no stored result were read as text."] = None
            elif stored.data_type == "e":
                notices[f"Error cells such as {stored.value} were read as labels."] = None
            cells.append("" if stored.value is None else _shown(stored))
        if trimmed(cells):
            yield number, cells


def _shown(cell: Any) -> str:
    text = calamine_child.shown(cell.value)
    is_whole = isinstance(cell.value, int | float) and text.lstrip("-").isdigit()
    if is_whole and re.fullmatch("00+", cell.number_format):
        return text.zfill(len(cell.number_format))
    return _tidied(text)


def _tidied(text: str) -> str:
    return tidy(text.replace("_x000D_", "").replace("\r", "").replace("\xa0", " "))

"""The cells of an Excel workbook, as the text that Excel shows."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Row, trimmed
from hdpso_core.sources.parsing.spreadsheet import tidy

_EXCEL_ROWS = 1_048_576


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]
    names: tuple[str, ...]  # Of every sheet with data.


def read_sheet(data: bytes, options: ReadOptions, notices: list[str]) -> Sheet:
    import openpyxl

    try:
        has_formulas = _inspect_archive(data)
        with warnings.catch_warnings(action="ignore"):
            books = [
                openpyxl.load_workbook(io.BytesIO(data), True, data_only=values, keep_links=False)
                for values in ([True, False] if has_formulas else [True])
            ]
            sheets = sorted(books[0].worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            names = tuple(sheet.title for sheet in sheets if any(_rows(books, sheet.title, [])))
            tables = (name for name in names if not _is_note(_rows(books, name, [])))
            name = _choose(names, options.sheet, next(tables, None), notices)
            return Sheet(name, list(_rows(books, name, notices)), names)
    except (InputError, MemoryError):
        raise
    except Exception:  # zipfile, the XML parser and openpyxl raise all sorts for a damaged file.
        raise InputError(
            "The workbook is damaged or cut short. Open it in a spreadsheet and save it again."
        ) from None


def _inspect_archive(data: bytes) -> bool:
    """Checks the size by unpacking, since the stated one may be false. True if it has formulas."""
    size, has_formulas = 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "This is a zip archive or a document, but not an Excel workbook. Unpack it, or "
                "save it as .xlsx or CSV."
            )
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            member.file_size = 2 * limits.MAX_BYTES
            with archive.open(member) as stream:
                while chunk := stream.read(1 << 20):
                    size += len(chunk)
                    limits.check_bytes(size)
                    has_formulas = has_formulas or b"</f>" in chunk
    return has_formulas


def is_one_column_of_lines(rows: list[Row]) -> bool:
    """As when a spreadsheet opened a CSV file with the wrong separator."""
    lines = sum(re.search("[,;]", cells[0]) is not None for _, cells in rows)
    return 2 * lines > len(rows) and all(len(cells) == 1 for _, cells in rows)


def _is_note(rows: Iterator[Row]) -> bool:
    head = list(islice(rows, 100))
    alone = all(len(cells) - cells.count("") == 1 for _, cells in head)
    return alone and not is_one_column_of_lines(head)


def _choose(
    names: tuple[str, ...], wanted: str | None, first: str | None, notices: list[str]
) -> str:
    if not names:
        raise InputError("The workbook is empty: no sheet has any data.")
    if wanted is None:
        first = first or names[0]
        if others := [name for name in names if name != first]:
            notices.append(
                f"Only the sheet “{first}” was read. Another can be chosen (--sheet): "
                f"{', '.join(others)}."
            )
        return first
    for name in names:
        if name.casefold() == wanted.casefold():
            return name
    raise InputError(f"No sheet with data is called “{wanted}”. Choose from {', '.join(names)}.")


def _rows(books: list[Any], name: str, notices: list[str]) -> Iterator[Row]:
    """The first book has the stored results, and the last has the formulas."""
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
                notices.append("Formulas with no stored result were read as text.")
            elif stored.data_type == "e":
                notices.append(f"Error cells such as {stored.value} were read as labels.")
            cells.append("" if stored.value is None else _shown(stored))
        if trimmed(cells):
            yield number, cells


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return tidy(str(value).replace("_x000D_", "").replace("\xa0", " "))

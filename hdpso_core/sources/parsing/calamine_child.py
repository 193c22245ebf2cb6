"""A script that turns the workbook on its standard input into JSON, a line for each sheet.

calamine makes room for a sheet's whole rectangle, and ends its process when there is none. So it
gets a process of its own, with a cap on memory. This file imports nothing of HDPSO, to start fast.
"""

import contextlib
import datetime
import io
import json
import sys
from typing import Any

TOO_LARGE, TOO_MUCH_TEXT = 3, 4  # Exit codes.


def shown(value: Any) -> str:
    """The text that a spreadsheet shows for a value."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)


def main(memory: int, most_cells: int, most_characters: int) -> int:
    """Prints the sheets within these limits, and gives the exit code."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has the cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        most_cells -= sheet.height * sheet.width
        if most_cells < 0:
            return TOO_LARGE
        (top, left), rows = sheet.start or (0, 0), []
        for number, values in enumerate(sheet.to_python(), top + 1):
            if any(cells := [value if type(value) is str else shown(value) for value in values]):
                rows.append((number, cells))
                most_characters -= sum(map(len, cells))
                if most_characters < 0:
                    return TOO_MUCH_TEXT
        print(json.dumps([about.name, about.visible != SheetVisibleEnum.Visible, left, rows]))
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

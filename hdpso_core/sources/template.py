"""A workbook to fill in, for those who have no file yet."""

import io

_COLUMNS = {
    "Name": "One row for each person in each of their groups. Write over the examples.",
    "Group": "One group. Someone in three groups gets three rows.",
    "Email": "Optional. If every row has one, it tells apart two people of one name.",
    "Year": "Optional. Rename it, or add more columns: each is kept as a fact about the person.",
}
_EXAMPLES = [
    ("Ana Silva", "Chess", "ana@example.org", 9),
    ("Ana Silva", "Choir", "ana@example.org", 9),
    ("Bo Chen", "Chess", "bo@example.org", 10),
    ("Cy Okafor", "Chess", "cy@example.org", 9),
    ("Cy Okafor", "Robotics", "cy@example.org", 9),
    ("Di Novak", "Choir", "di@example.org", 11),
    ("Di Novak", "Robotics", "di@example.org", 11),
]


def template_workbook() -> bytes:
    """An .xlsx file with a few example rows, and a note on each header about what goes below."""
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "People and groups", "A2"
    for row in (list(_COLUMNS), *_EXAMPLES):
        sheet.append(row)
    for cell, note in zip(sheet[1], _COLUMNS.values(), strict=True):
        cell.font, cell.comment = Font(bold=True), Comment(note, "HDPSO", height=90, width=260)
        sheet.column_dimensions[cell.column_letter].width = 26
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()

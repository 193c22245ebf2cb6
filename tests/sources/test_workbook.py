import datetime
import io

import openpyxl
import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources.reading import LayoutInDoubtError, ReadOptions, read

ROSTER = [["Club", "Student"], ["Chess", "Ana"], ["Chess", "Bo"], ["Choir", "Bo"], ["Choir", "Cy"]]
CLUBS = [["Ana", "Bo"], ["Bo", "Cy"]]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        ROSTER,
        [[], [None, "Roster"], [], *([None, *row] for row in ROSTER)],
        [["# a comment"], *CLUBS],
        [[None, "Chess", "Choir"], ["Ana", "x"], ["Bo", "X", "x"], ["Cy", None, "x"]],
        [["Who", "Chess", "Choir"], ["Ana", 1, 0], ["Bo", 1.0, 1], ["Cy", 0, True]],
        [[None, "n"], ["club", "A", "B"], ["student"], ["Ana", 1, 0], ["Bo", 1, 1], ["Cy", 0, 1]],
        [["Chess: Ana, Bo"], ["Choir: Bo, Cy"]],
    ],
)
def test_a_sheet_may_hold_any_layout(rows):
    assert read(workbook(Data=rows), "a.xlsx").hypergraph.hyperedges() == CLUBS


def test_merged_cells_name_all_their_rows():
    def merge(sheet):
        sheet.merge_cells("A2:A3")
        sheet.merge_cells("A4:A5")

    assert read(workbook(merge, Data=ROSTER), "a.xlsx").hypergraph.hyperedges() == CLUBS


def test_cells_read_as_they_are_shown():
    def pad(sheet):
        sheet["C1"].number_format = "000"

    data = workbook(pad, Data=[[7.0, 2.5, 7, datetime.datetime(2024, 3, 1), "=1+1", "NA"]])
    reading = read(data, "a.xlsx")
    assert set(reading.hypergraph.labels) == {"7", "2.5", "007", "2024-03-01", "=1+1", "NA"}
    assert "Formulas" in reading.notices[0]


def test_the_first_sheet_with_a_table_is_read_unless_another_is_chosen():
    data = workbook(Empty=[], Notes=[["Exported today"]], Roster=ROSTER, Other=[[1, 2, 3]])
    reading = read(data, "a.xlsx")
    assert (reading.hypergraph.hyperedges(), reading.sheets) == (
        CLUBS,
        ("Notes", "Roster", "Other"),
    )
    assert "Notes, Other" in reading.notices[0]
    assert read(data, "a.xlsx", ReadOptions(sheet="other")).hypergraph.labels == ("1", "2", "3")
    with pytest.raises(InputError, match="Choose from Notes, Roster, Other"):
        read(data, "a.xlsx", ReadOptions(sheet="Empty"))


def test_a_group_in_each_column_is_asked_about():
    with pytest.raises(LayoutInDoubtError) as doubt:
        read(workbook(Data=[["Chess", "Choir"], ["Ana", "Bo"], ["Bo", "Cy"]]), "a.xlsx")
    assert doubt.value.candidates[0].hypergraph.hyperedges() == CLUBS


@pytest.mark.parametrize(
    ("data", "cause"),
    [(workbook(Empty=[]), "empty"), (workbook(Data=ROSTER)[:-99], "damaged")],
    ids=["empty", "cut short"],
)
def test_a_bad_workbook_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, "a.xlsx")

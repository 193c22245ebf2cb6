import datetime
import io
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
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


def rewritten(data, change):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return saved.getvalue()


def strict(part):
    for old, new in (
        (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
        (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
    ):
        part = part.replace(b"schemas.openxmlformats.org/" + old, b"purl.oclc.org/ooxml/" + new)
    return part


def open_document(rows):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="Data">{rows}</table:table>'
            "</office:document-content>",
        )
    return saved.getvalue()


def ods_row(cells, more=""):
    kinds = {str: 'office:value-type="string"', int: 'office:value-type="float" office:value="7"'}
    inner = (
        f"<table:table-cell {kinds[type(c)]}><text:p>{c}</text:p></table:table-cell>" for c in cells
    )
    return f"<table:table-row {more}>{''.join(inner)}</table:table-row>"


def hide(sheet):
    sheet.row_dimensions[3].hidden = True


SEVEN = [[7 if cell == "Bo" else cell for cell in row] for row in ROSTER]


@pytest.mark.parametrize(
    "data",
    [
        workbook(hide, Data=SEVEN),
        rewritten(workbook(hide, Data=SEVEN), strict),
        Path(__file__).with_name("hidden_row.xls").read_bytes(),
        open_document("".join(ods_row(row, 'table:visibility="filter"') for row in SEVEN)),
    ],
    ids=["xlsx", "strict", "xls", "ods"],
)
def test_each_kind_of_workbook_is_read_with_its_hidden_rows(data):
    reading = read(data, "any")
    assert reading.hypergraph.hyperedges() == [["7", "Ana"], ["7", "Cy"]]
    assert "hidden rows" in reading.notices[0]


def test_a_sheet_that_would_swell_is_refused_or_streamed():
    swelling = ods_row(["a"] * 30, 'table:number-rows-repeated="1000000"')
    with pytest.raises(InputError, match="past the limit"):
        read(open_document(swelling), "a.ods")
    stray = workbook(lambda sheet: sheet.cell(20_000, 16_000, "x"), Data=CLUBS)
    assert read(stray, "a.xlsx", ReadOptions("list")).hypergraph.hyperedges() == [*CLUBS, ["x"]]


def with_shared_text(data, text):
    """Each 7 becomes this text, which is stored once, as Excel would and openpyxl does not."""
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'.encode()

    def change(part):
        return part.replace(b't="n"><v>7<', b't="s"><v>0<').replace(b"</Types>", listed)

    saved = io.BytesIO(rewritten(data, change))
    with zipfile.ZipFile(saved, "a") as archive:
        space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        archive.writestr(
            "xl/sharedStrings.xml", f'<sst xmlns="{space}"><si><t>{text}</t></si></sst>'
        )
    return saved.getvalue()


@pytest.mark.parametrize("detail", [[], ["#N/A"]], ids=["calamine", "openpyxl"])
def test_a_text_that_is_stored_once_counts_for_every_cell_that_shows_it(detail):
    data = with_shared_text(workbook(Data=[[7] * 10 + detail] * 30), "x" * 900)
    with limits.divided_by(1000), pytest.raises(InputError, match="text of every cell"):
        read(data, "a.xlsx")


def test_a_workbook_that_takes_too_long_is_not_called_damaged(monkeypatch):
    def too_slow(command, timeout, **_):
        raise subprocess.TimeoutExpired(command, timeout)

    monkeypatch.setattr(subprocess, "run", too_slow)
    with pytest.raises(InputError, match="stopped after 60 s"):
        read(workbook(Data=ROSTER), "a.xlsx")


def test_a_workbooks_entities_are_not_expanded():
    data = rewritten(workbook(Data=ROSTER), lambda part: b'<!DOCTYPE a [<!ENTITY b "c">]>' + part)
    with pytest.raises(InputError, match="entities"):
        read(data, "a.xlsx")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Chess": [["Ana"], ["Bo"]], "Choir": [["Bo"], ["Cy"]]},
        {
            "Read me": [["One sheet for each club that met this term"]],
            "Chess": [["Chess club"], [], ["Name", "Year"], ["Ana", 7], ["Bo", 8], ["Total", 2]],
            "Choir": [["Year", "Name", "Voice"], [8, "Bo", "bass"], [9, "Cy", "alto"]],
        },
    ],
)
def test_a_sheet_for_each_group_is_proposed(sheets):
    data = workbook(**sheets)
    with pytest.raises(LayoutInDoubtError, match="--format sheets") as doubt:
        read(data, "a.xlsx")
    graph = read(data, "a.xlsx", doubt.value.candidates[0].options).hypergraph
    assert (graph.edge_names, graph.hyperedges()) == (("Chess", "Choir"), CLUBS)


@pytest.mark.parametrize(("listed", "groups"), [("Ana Bo Cy Di", 2), ("Di", 3)])
def test_a_sheet_of_everyone_is_no_group_but_a_club_called_all_stars_is(listed, groups):
    lists = {"Chess": CLUBS[0], "Choir": CLUBS[1], "All stars": listed.split()}
    data = workbook(**{title: [["Name"], *zip(names)] for title, names in lists.items()})
    graph = read(data, "clubs.xlsx", ReadOptions("sheets")).hypergraph
    assert (graph.node_count, graph.hyperedge_count) == (4, groups)

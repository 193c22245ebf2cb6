import csv
import html
import io
from datetime import date

import pytest
from openpyxl import load_workbook

import hdpso_core as hd
from hdpso_core.campaigns.terms import checked_terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief.conditions import in_full
from tests.campaigns.plain_campaign import with_facts

NAMES = ["<b>x</b>", "=1+1", "{{ 7*7 }}", "Di", "Ed", "Flo"]
CLUBS = with_facts(
    Hypergraph.from_hyperedges(
        {"<i>Chess</i>": [*"abd"], "=2+2": [*"bce"], "Choir": [*"def"]}, name="clubs"
    ),
    Name=NAMES,
    Year=["7", "7", "8", "8", "<u>9</u>", "<u>9</u>"],
    Phone=["007", "+44 1", "12", "", "\x07", "@home"],
    Worth=["high"] * 6,
    Away=["no"] * 5 + ["yes"],
)


@pytest.fixture(scope="module")
def found():
    terms = {"decline": 0.2, "include": "a,b,c", "exclude": "away=YES", "title": "<s>Go</s>"}
    return hd.campaign(CLUBS, 3, (0.5, 0.7), **terms)


def test_the_brief_tells_the_answer_and_keeps_names_as_text(found, tmp_path):
    hd.export(found, tmp_path / "brief.html")
    page = (tmp_path / "brief.html").read_text("utf-8")
    assert not any(markup in page for markup in ("<b>x", "<i>", "<u>", "<s>", "<script", "http://"))
    text = html.unescape(page)
    for part in (*NAMES[:3], "<i>Chess</i>", "<s>Go</s>", "Guessed, not measured", "fails"):
        assert part in text
    assert "in most groups" in text.partition("<strong>")[2].partition("</strong>")[0]
    assert str(date.today().year) in text


def test_the_brief_names_nobody_who_is_left_out_and_the_workbook_has_them_all(tmp_path):
    crowd = Hypergraph.from_hyperedges([[*"abc"], [*"cde"]], nodes=[f"Out{n}" for n in range(5000)])
    out = [label for label in crowd.labels if label.startswith("Out")]
    found = hd.campaign(crowd, 2, 0.6, exclude=out[1:], never=out[0], against=out[:9])
    hd.export(found, tmp_path / "brief.html")
    page = (tmp_path / "brief.html").read_text("utf-8")
    assert "4,999 people not to be asked and 1 person who will never join" in page
    assert not any(word in page for word in ("Out", "hdpso campaign", "±"))
    hd.export(found, tmp_path / "list.xlsx")
    book = load_workbook(tmp_path / "list.xlsx")
    assert {value for _, value in book["Terms"].values} > set(out)
    assert "--exclude Out4999 --never Out0" in "".join(note for (note,) in book["About"].values)


def test_the_workbook_has_the_users_columns_and_no_formula(found, tmp_path):
    hd.export(found, tmp_path / "list.xlsx")
    book = load_workbook(tmp_path / "list.xlsx")
    head, *rows = book["Ask"].values
    assert head[:7] == ("ID", "Name", "Year", "Phone", "Worth", "Away", "Worth (2)")
    assert sorted(row[:4] for row in rows) == [
        ("a", "<b>x</b>", 7, "007"),
        ("b", "=1+1", 7, "+44 1"),
        ("c", "{{ 7*7 }}", 8, 12),
    ]
    assert {row[0] for row in list(book["Stand-ins"].values)[1:]} == {"d", "e"}
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_csv_guards_what_a_spreadsheet_would_run(found, tmp_path):
    hd.export(found, tmp_path / "list.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "list.csv").read_text("utf-8-sig")))
    assert {row["ID"]: row["Name"] for row in rows} == {"a": NAMES[0], "b": "'=1+1", "c": NAMES[2]}


def test_plotly_takes_the_figures(found):
    figures = found.figures()
    assert sum(figures["What may happen"].data[0].y) == pytest.approx(1)
    assert "&lt;u&gt;9&lt;/u&gt;" in figures["Reach by Year"].layout.yaxis.ticktext
    assert [line.name for line in figures["Reach by how hard the change is"].data] == [
        "This list",
        "Those in most groups",
        "Picked at random",
    ]
    assert figures["How many to ask"].data[1].y == (found.expected,)


def test_a_name_with_an_equals_sign_is_no_rule():
    terms = checked_terms(3, 0.5, include="=1+1", exclude="away=yes")
    assert in_full(terms, CLUBS)[-2:] == [
        ("Do not ask", "away=yes (1 person)"),
        ("Ask for certain", "=1+1"),
    ]


def test_labels_are_printed_only_where_they_are_not_the_names(found):
    assert "Label" in str(found)
    assert "Label" not in str(hd.campaign(hd.load("tiny"), 1, 0.5))


def test_an_empty_audience_is_said_to_mean_everyone():
    with pytest.warns(UserWarning, match="everyone counts"):
        assert hd.campaign(CLUBS, 2, 0.5, audience=[]).audience == 6

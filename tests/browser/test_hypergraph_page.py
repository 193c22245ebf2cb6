import re

import pytest
from playwright.sync_api import expect

from hdpso_core.sources.loading import load
from hdpso_core.sources.reading import read
from tests.browser.driving import choose, download, fill, go_to, press, settle, upload

ROWS = [("Ana", "Chess"), ("Bo", "Chess"), ("Bo", "Choir"), ("Cy", "Choir"), ("Di", "Choir")]


def file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def table(*header):
    return "\n".join(map(",".join, [header, *ROWS])).encode()


def open_form(page, name):
    page.get_by_role("radio", name=name).click()
    settle(page)


def expect_current(page, size):
    expect(page.get_by_test_id("stSidebar")).to_contain_text(size)


@pytest.fixture
def hypergraph_page(server, visit):
    page = visit(f"{server.url}/hypergraph")
    expect(page.get_by_label("Topology")).to_be_visible()
    settle(page)
    return page


@pytest.mark.parametrize(
    ("name", "size"),
    [("school.xlsx", "600 people in 135 groups"), ("forms.csv", "220 people in 34 groups")],
)
def test_an_analysts_file_goes_from_upload_to_seeds_by_name_in_one_click(page, shared, name, size):
    path = shared / "inputs/people" / name
    upload(page, path)
    expect_current(page, size)
    press(page, "Run")
    hypergraph, main = load(path).hypergraph, page.get_by_test_id("stMain")
    anyone = re.compile("|".join(map(re.escape, hypergraph.names)))
    expect(
        main.locator(".st-key-race_seeds .stMarkdownBadge", has_text=anyone).first
    ).to_be_attached()


def test_unknown_headers_are_asked_about_and_a_role_can_be_changed_after_a_reload(page):
    upload(page, file("vereine.csv", table("Wer", "Wo")))
    expect(page).to_have_title("Hypergraph · HDPSO")
    expect(page.get_by_text("“Bo” is in “Chess” and “Choir”").first).to_be_visible()
    press(page, "Read it this way")
    expect_current(page, "4 nodes, 2 hyperedges")
    page.reload()
    page.get_by_text("change how it was read").click()
    # A list that is opened while the expander still unfolds closes again.
    expect(page.get_by_text("--node-column")).to_be_in_viewport(ratio=1)
    settle(page)
    choose(page, "Role of column 2", "Who it is")
    expect_current(page, "2 nodes, 4 hyperedges")


def test_on_campaign_a_workbook_is_joined_and_a_question_is_answered_in_place(
    server, visit, shared
):
    page = visit(f"{server.url}/campaign")
    expect_current(page, "Your data")
    upload(page, shared / "inputs/tables/staff.xlsx")
    expect_current(page, "600 people in 160 groups")
    expect_current(page, "“Lior Arden")
    upload(page, shared / "inputs/tables/attended.csv")
    expect(page.get_by_role("dialog")).to_contain_text("who came")
    press(page, "Read it this way")
    expect_current(page, "9 people in 5 groups")
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page).to_have_title("Campaign · HDPSO")


def test_a_bad_file_leaves_the_current_hypergraph_in_place(hypergraph_page):
    page = hypergraph_page
    upload(page, file("clubs.csv", table("Student", "Club")))
    open_form(page, "Upload")
    broken = file("broken.json", b'{"incidences": [\n{"edge"')
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(broken)
    expect(page.get_by_text("The JSON is broken at line 2")).to_be_visible()
    expect_current(page, "4 nodes, 2 hyperedges")
    press(page, "Dismiss")
    expect(page.get_by_text("The JSON is broken")).to_have_count(0)


def test_text_is_pasted_cut_exported_and_offered_to_compare(hypergraph_page):
    page = hypergraph_page
    open_form(page, "Paste or edit")
    page.locator("textarea").fill("A: a, b, c\nB: c, d\nC: y, z")
    press(page, "Use this text")
    expect_current(page, "6 nodes, 3 hyperedges")
    press(page, "Cut to the largest component")
    expect(page.get_by_role("row", name="Diameter").locator("td")).to_have_text("2")
    press(page, "Export")
    exported = read(download(page, "HIF (.json)"), "exported").hypergraph
    assert exported.hyperedges() == [["a", "b", "c"], ["c", "d"]]
    page.keyboard.press("Escape")
    go_to(page, "Compare")
    page.get_by_test_id("stMultiSelect").locator("input").first.click()
    expect(page.get_by_role("option", name="My groups")).to_have_count(2)


def test_a_large_generated_hypergraph_gets_labelled_estimates(hypergraph_page):
    page = hypergraph_page
    open_form(page, "Generate")
    fill(page, "Nodes N", 9_000_000)
    press(page, "Generate it")
    expect(page.get_by_text("limit of 5,000,000 nodes")).to_be_visible()
    fill(page, "Nodes N", 20_000)
    press(page, "Generate it")
    expect(page.get_by_role("row", name="Diameter")).to_contain_text("lower bound")
    expect(page.get_by_role("row", name="Mean path length")).to_contain_text("estimate")


def test_markup_stays_text_on_every_page_and_fetches_nothing(page, shared):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    name = "![x](missing.png) <b>bold<∕b> $x$.csv"
    upload(page, file(name, (shared / "inputs/markup.csv").read_bytes()))
    fill(page, "Seeds k", 4)
    press(page, "Run")
    expect(page.get_by_test_id("stMain")).to_contain_text("<b>bold</b>")
    titles = [
        text.split()[-1] for text in page.get_by_test_id("stTopNavLink").all_inner_texts() if text
    ]
    assert {"Optimize", "Hypergraph"} < set(titles)
    for title in titles:
        go_to(page, title)
        if title in ("Optimize", "Hypergraph", "Cascade"):
            for label in ("<b>bold</b>", "=1+1", "$\\frac$", "![x](missing.png)", "50% & more_"):
                expect(page.get_by_test_id("stMain")).to_contain_text(label)
        expect(page.locator("img[src*=missing], .katex-error, b:text-is('bold')")).to_have_count(0)
    assert [url for url in requests if "missing" in url] == []

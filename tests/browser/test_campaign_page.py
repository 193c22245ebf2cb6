import io
import re

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.driving import button, choose, download, fill, press, settle, upload


def close_popover(page):
    page.get_by_text("Whom should I ask?").click()
    settle(page)


def names(page):
    expect(button(page, "Brief to print")).to_be_visible()
    settle(page)
    return page.locator(".st-key-campaign-names .stMarkdownBadge").all_inner_texts()


def test_a_school_gets_a_fair_list_plans_again_and_prints_one_page(shared, server, visit, tmp_path):
    book = load_workbook(shared / "inputs/people/school.xlsx")
    awkward = {"S1001": "<b>x</b>", "S1002": "=1+1"}
    for label, name, *_ in book.active.iter_rows(min_row=2):
        name.value = awkward.get(label.value, name.value)
        name.data_type = "s"
    book.save(tmp_path / "school.xlsx")
    page = visit(f"{server.url}/campaign")
    settle(page)
    upload(page, tmp_path / "school.xlsx")
    expect(page.get_by_text("Ask at most 15 people.")).to_be_visible()

    press(page, "Leave out, or put in")
    picks = [("Do not ask", "Opted out = Yes"), *(("Ask for certain", n) for n in awkward.values())]
    for label, option in picks:
        page.get_by_test_id("stMultiSelect").filter(has_text=label).locator("input").fill(option)
        page.get_by_role("option", name=option).click()
        settle(page)
        page.get_by_text("Do not ask", exact=True).click()
    close_popover(page)
    press(page, "A fair list")
    choose(page, "Ask some from each", "Year")
    fill(page, "At least", 2)
    close_popover(page)
    press(page, "Audience, deadline, more")
    fill(page, "Time limit, in seconds", 1)
    close_popover(page)

    press(page, "Run")
    first = [name.replace("\u2060", "") for name in names(page)]
    assert len(first) == 15
    assert set(awkward.values()) < set(first)
    expect(page.locator(".st-key-campaign-names")).to_be_in_viewport(ratio=1)
    leaving = next(name for name in first if name not in awkward.values())
    page.get_by_role("button", name="Said no").nth(first.index(leaving)).click()
    expect(page.get_by_text("Planned again.")).to_be_visible()
    assert leaving not in names(page)

    head, *rows = load_workbook(io.BytesIO(download(page, "List for Excel")))["Ask"].values
    years = [row[head.index("Year")] for row in rows]
    assert min(years.count(year) for year in range(7, 12)) >= 2
    assert {row[head.index("Opted out")] for row in rows} == {"No"}

    brief = page.context.new_page()
    brief.set_content(download(page, "Brief to print").decode())
    assert set(brief.locator("td:first-child").all_inner_texts()) > set(awkward.values())
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", brief.pdf(format=paper))) == 1

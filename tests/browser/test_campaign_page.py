import io
import re

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.driving import button, download, fill, press, settle, upload

AWKWARD = {10001: "<b>x</b>", 10002: "=1+1"}


def close_popover(page):
    page.get_by_text("Whom should I ask?").click()
    settle(page)


def names(page):
    settle(page)
    expect(button(page, "Brief to print")).to_be_visible()
    settle(page)
    badges = page.locator(".st-key-campaign-names .stMarkdownBadge").all_inner_texts()
    return [name.replace("\u2060", "") for name in badges]


def paste(page, label, lines):
    box = page.locator(f'textarea[aria-label="{label}, pasted"]')
    if not box.is_visible():
        page.locator("details").filter(has=box).locator("summary").click()
    box.fill("\n".join(map(str, lines)))
    page.get_by_test_id("stForm").filter(has=box).get_by_role("button").click()
    settle(page)


def test_staff_go_from_a_list_through_replies_and_a_corrected_file_to_a_second_wave(
    shared, server, visit, tmp_path
):
    book, path = load_workbook(shared / "inputs/tables/staff.xlsx"), tmp_path / "staff.xlsx"
    staff = {int(row[0].value): row for row in book["Staff"].iter_rows(min_row=2)}
    for number, name in AWKWARD.items():
        staff[number][1].value, staff[number][1].data_type = name, "s"
    book.save(path)
    page = visit(f"{server.url}/campaign")
    settle(page)
    upload(page, path)
    press(page, "Yes, take them out")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("581 people")
    press(page, "No, switch off")
    press(page, "Put in")
    paste(page, "Ask for certain", ["Employee ID", *AWKWARD])
    close_popover(page)
    press(page, "Title, audience, deadline")
    fill(page, "Title", "The new tool")
    fill(page, "Time limit", 0.5)
    close_popover(page)

    press(page, "Run")
    first = names(page)
    assert (len(first), set(AWKWARD.values()) < set(first)) == (15, True)
    expect(page.locator(".st-key-campaign-names")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("Assumed to sway nobody: Type = Mailing list.")).to_be_visible()
    words = (
        page.get_by_test_id("stMain").inner_text() + page.get_by_test_id("stSidebar").inner_text()
    )
    assert not re.search("hyperedge|swarm|node|seed", words, re.IGNORECASE)

    no, yes = [row for row, name in enumerate(first) if name not in AWKWARD.values()][:2]
    page.get_by_role("button", name="Said yes").nth(yes).click()
    expect(page.get_by_text("Planned again.")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Said no").nth(no).click()
    expect(page.get_by_text("Off the list: ").filter(has_text=first[no])).to_be_visible()
    assert names(page)[yes] == first[yes]

    staff[10002][3].value = "Leaver"
    book.save(path)
    upload(page, path)
    press(page, "Replace the old one")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("580 people")
    expect(page.get_by_text("Ask for certain: 010002")).to_be_visible()
    press(page, "Run")
    corrected = names(page)
    assert (first[yes] in corrected, first[no] in corrected) == (True, False)

    head, *rows = load_workbook(io.BytesIO(download(page, "List for Excel")))["Ask"].values
    assert {row[head.index("Status")] for row in rows} == {"Active"}
    asked = [row[0] for row in rows]
    paste(page, "Who went first", asked)
    teams = [row[:2] for row in book["Team memberships"].values][1:]
    swayed = {team for number, team in teams if int(number) == int(asked[0]) and "All" not in team}
    paste(page, "Who has joined", [number for number, team in teams if team in swayed])
    press(page, "Plan the next wave")
    expect(page.get_by_text(re.compile(r"\d+ have joined\. Ask these"))).to_be_in_viewport()
    assert not set(names(page)) & {*corrected, first[no]}

    brief = page.context.new_page()
    brief.set_content(download(page, "Brief to print").decode())
    expect(brief.locator("h1")).to_have_text("The new tool")
    assert first[no] not in brief.locator("body").inner_text()
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", brief.pdf(format=paper))) == 1

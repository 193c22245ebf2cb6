"""Work outlasts a reload and a restart, and a shared server keeps its visitors apart."""

import re

from playwright.sync_api import expect

from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies.storage.store import Store
from tests.browser.driving import Server, button, fill, go_to, new_page, press, settle, upload

SOME_FINISHED = re.compile(r"^[1-9][\d,]* of [\d,]+ runs finished")
GROUPS = "\n".join(f"P{n}, P{n + 1}, P{n * 7 % 60}" for n in range(60))
SECRET = {"name": "secret.txt", "mimeType": "text/plain", "buffer": GROUPS.encode()}


def bring_the_secret(page, k):
    upload(page, SECRET)
    expect(page.get_by_test_id("stSidebar")).to_contain_text("61 nodes")
    settle(page)
    fill(page, "Seeds k", k)


def start_a_long_study(page, runs):
    go_to(page, "Compare")
    fill(page, "Runs", runs)
    page.get_by_test_id("stBaseButton-primary").first.click()
    expect(page.get_by_text(SOME_FINISHED)).to_be_visible()


def expect_sidebar(page, nodes, k):
    sidebar = page.get_by_test_id("stSidebar")
    expect(sidebar).to_contain_text(f"{nodes} nodes")
    expect(sidebar.get_by_label("Seeds k", exact=True)).to_have_value(str(k))


def test_an_upload_a_result_and_a_running_study_outlast_a_reload_and_a_restart(visit, home):
    with Server(home) as server:
        page = visit(f"{server.url}/?sample=davis&k=4&p=0.7")
        expect_sidebar(page, 18, 4)
        bring_the_secret(page, k=3)
        press(page, "Run")
        verdict = page.get_by_text("of 61 nodes").first.inner_text()
        page.reload()
        expect(page.get_by_text(verdict)).to_be_visible()

        start_a_long_study(page, 9000)
        page.reload()
        expect(page.get_by_text(SOME_FINISHED)).to_be_visible()
        expect_sidebar(page, 61, 3)

        server.restart()  # The open tab finds the new server by itself.
        expect(page.get_by_text("Stopped after")).to_be_visible()
        expect(page.get_by_label("Runs", exact=True)).to_have_value("9000")
        saved = Store().listings()[0].runs
        expect(page.get_by_text(f"Stopped after {saved:,} of")).to_be_visible()
        button(page, "Resume").click()
        expect(page.get_by_text(SOME_FINISHED)).to_be_visible()
        press(page, "Stop")

        second = visit(server.url)
        expect_sidebar(second, 61, 3)
        expect(second.get_by_text(verdict)).to_be_visible()
        expect(second.get_by_text("Stale")).to_have_count(0)


def test_visitors_of_a_shared_server_are_apart_and_each_finds_their_own_again(visit, home):
    with Server(home, "--shared") as server:
        ana = visit(server.url)
        bring_the_secret(ana, k=3)
        start_a_long_study(ana, 370)
        address, context = ana.url, ana.context
        ana.close()

        bo = visit(address)  # All that Ana could hand out.
        go_to(bo, "History")
        expect(bo.get_by_text("Nothing yet")).to_be_visible()
        bo.get_by_test_id("stSelectbox").locator("input").first.click()
        expect(bo.get_by_role("option")).to_have_count(len(SAMPLES))

        ana = new_page(context)
        ana.goto(address)
        expect_sidebar(ana, 61, 3)
        settle(ana)
        expect(ana.get_by_text("Stopped after")).to_have_count(0)
        assert (ana.url, bo.url) == (f"{server.url}/compare", f"{server.url}/history")

        go_to(ana, "History")
        expect(ana.get_by_test_id("stMain")).to_contain_text("secret")

        press(ana, "Erased 2 h after you leave")
        press(ana, "Erase all my work now")
        expect(ana.get_by_text("Nothing yet")).to_be_visible()
        left = [path.read_bytes() for path in home.rglob("*") if path.is_file()]
        assert not any(b"secret" in data or b"P59" in data for data in left)

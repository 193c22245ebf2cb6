import json
import re
import time
from pathlib import Path

from playwright.sync_api import expect

from hdpso_core.methods.stop import Stop
from hdpso_core.studies.storage.store import Store
from tests.browser.driving import Server, button, download, fill, go_to, plot, press, settle
from tests.studies.made import timeless

SOME_FINISHED = re.compile(r"^[1-9][\d,]+ of [\d,]+ runs finished")


def start(page):
    page.get_by_test_id("stBaseButton-primary").first.click()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_comparison_stopped_half_way_keeps_its_finished_runs(server, visit):
    page = visit(f"{server.url}/compare")
    fill(page, "Values of k", "6:8")
    fill(page, "Runs", 500)
    start(page)
    expect(page.get_by_text(SOME_FINISHED)).to_be_visible()
    button(page, "Stop").click()
    kept = int(re.search(r"after (\d+)", page.get_by_text("Stopped after").inner_text())[1])
    runs = json.loads(download(page, "Runs JSON"))["runs"]
    assert (len(runs), {run["ended"] for run in runs}) == (kept, {"finished"})
    assert b"HDPSO & " in download(page, "Table LaTeX")
    for view, title in (("Spread against k", "Seeds k"), ("Convergence", "Generation")):
        press(page, view)
        expect(plot(page, "compare.figure")).to_contain_text(title)
    plot(page, "compare.figure").hover()
    for kind, mark in (("SVG", b"<svg"), ("PNG", b"PNG")):
        with page.expect_download() as started:
            page.get_by_label(f"Download as {kind}").click()
        assert mark in Path(started.value.path()).read_bytes()[:99]


def test_a_heat_map_fills_in_and_a_click_takes_a_cell_to_optimize(server, visit):
    page = visit(f"{server.url}/sensitivity")
    fill(page, "Values", "1:3:0.1")
    fill(page, "Its values", "0.5:1:0.02")
    start(page)
    heat = plot(page, "sweep.figure").element_handle()
    filled = "p => p.data[0].z.flat().filter(z => z !== null).length"
    first = heat.evaluate(filled)
    assert first < 21 * 26
    page.wait_for_function(f"p => ({filled})(p) > {first + 20}", arg=heat)
    press(page, "Stop")
    expect(button(page, "Download")).to_be_visible()  # The verdict has moved the plot down by now.
    settle(page)
    area = plot(page, "sweep.figure").locator(".nsewdrag")
    corner = {"x": 14, "y": area.bounding_box()["height"] - 7}
    area.hover(position=corner)
    expect(plot(page, "sweep.figure").locator(".hovertext")).to_contain_text("p_l = 0.5")
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_title("Optimize · HDPSO")
    expect(page.get_by_test_id("stSlider").filter(has_text="Local search").first).to_contain_text(
        "0.5"
    )


def test_a_study_outlives_its_tab_and_resumes_after_a_restart(visit, home):
    with Server(home) as server:
        page = visit(f"{server.url}/sensitivity")
        fill(page, "Runs a cell", 12)
        start(page)
        expect(page.get_by_text(SOME_FINISHED)).to_be_visible()
        page.close()
        at_close = Store().listings()[0].runs
        eventually(lambda: Store().listings()[0].runs > at_close + 20)
    before = Store().open(1)
    assert before.study.remaining(before.done)

    with Server(home) as server:
        page = visit(f"{server.url}/history")
        button(page, "Resume").click()
        expect(page.get_by_test_id("stAlert")).to_contain_text("The mean spread runs from")
        after = Store().open(1)
        assert {task: after.done[task] for task in before.done} == before.done
        assert not after.study.remaining(after.done)
        last = after.study.plan.tasks(after.done)[-3:]
        afresh = [after.study.perform(task, Stop()) for task in last]
        assert timeless(after.done[task] for task in last) == timeless(afresh)

        go_to(page, "History")
        press(page, "More")
        press(page, "Rename")
        fill(page, "Title", "*My* sweep :smile: www.a.example")
        expect(page.locator(".st-key-study-1")).to_contain_text("*My* sweep")
        expect(page.locator(".st-key-study-1 a")).to_have_count(0)
        if not button(page, "Delete").is_visible():
            press(page, "More")
        press(page, "Delete")
        assert Store().listings()
        press(page, "Delete for good")
        expect(page.get_by_text("Nothing yet")).to_be_visible()

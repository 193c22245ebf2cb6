import csv
import io
import json
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures.network.offline import offline_page
from hdpso_core.figures.network.scene import build_scene
from hdpso_core.figures.theme import VERMILION
from hdpso_core.hypergraph import from_memberships
from hdpso_core.sources.samples import SAMPLES
from tests.browser.driving import button, download, plot, settle, upload
from tests.browser.pictures import (
    assert_readable_from_the_back,
    click_node,
    drawn,
    player,
    scrub,
    spot,
    wait_until_drawn,
)

SCHOOL = "/cascade?sample=tiny&p=0.6&seeds=Ana&seeds=Bo"


def ask_why(page):
    """Switches to Why, and waits until a click on a node means that."""
    button(page, "Why").click()
    expect(page.get_by_text("Click a node to see why")).to_be_visible()


@pytest.fixture
def exported(visit, tmp_path):
    def open_scene(trace, view):
        file = tmp_path / f"{view}.html"
        file.write_text(offline_page(build_scene([trace], view)), "utf-8")
        page = visit(file.as_uri(), offline=True)
        player(page)
        return page

    return open_scene


def test_a_link_opens_a_cascade_that_plays_and_scrubs_without_the_server(server, visit):
    page = visit(f"{server.url}{SCHOOL}&seeds=Eli")
    expect(player(page)).to_contain_text("End: 5 rounds")
    settle(page)
    page.evaluate("() => { window.sent = 0; WebSocket.prototype.send = () => window.sent++; }")
    page.get_by_role("button", name="Play").click()
    expect(player(page)).to_contain_text("Round 1 of 5")
    page.get_by_role("button", name="Pause").click()
    scrub(page, 2)
    assert drawn(page, "nodes")["new"] == {"Dev"}
    page.get_by_role("button", name="Next round").click()
    expect(player(page)).to_have_attribute("data-frame", "3")
    assert drawn(page, "nodes")["earlier"] == {"Cy", "Dev"}
    page.mouse.move(*spot(page, "Film", "edges"))
    expect(page.locator(".tip")).to_contain_text("1 of 3 active, needs 2")
    lit = page.locator(".highlight circle").evaluate_all(
        "all => all.map(ring => +ring.dataset.node)"
    )
    assert SAMPLES["tiny"].load().labels_of(lit) == ("Fay", "Gus", "Hal")
    assert page.evaluate("window.sent") == 0


def test_on_a_projector_every_view_is_readable_and_a_close_up_keeps_the_round(server, visit):
    page = visit(
        f"{server.url}{SCHOOL}&seeds=Eli&present=1", viewport={"width": 1920, "height": 1080}
    )
    assert_readable_from_the_back(page)
    for view in ("Network", "Rounds"):
        button(page, view).click()
        expect(player(page)).to_have_attribute("data-view", view)
        assert_readable_from_the_back(page)
    for key in ("Home", "Space", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    button(page, "Close-up").click()
    expect(page.locator(".labels")).to_contain_text("Drama3 active, 3 of 4 needed: wins 1")
    assert (drawn(page, "nodes")["new"], drawn(page, "ringed")[""]) == ({"Fay"}, {"Dev"})
    assert_readable_from_the_back(page)


def test_clicks_keys_and_typing_change_the_seeds_and_keep_the_zoom(server, visit):
    page = visit(server.url + SCHOOL)
    expect(player(page)).to_have_attribute("data-spread", "4")
    page.get_by_role("button", name="Zoom in").click()
    wait_until_drawn(page)
    x, y = spot(page, "Fay")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 80, y + 30, steps=4)  # A drag pans, and is no click.
    page.mouse.up()
    wait_until_drawn(page)
    zoomed = spot(page, "Fay")
    assert zoomed == pytest.approx([x - 80, y + 30], abs=2)
    click_node(page, "Fay")
    expect(player(page)).to_have_attribute("data-spread", "8")
    assert spot(page, "Fay") == zoomed
    button(page, "Undo").click()
    expect(player(page)).to_have_attribute("data-spread", "4")

    page.get_by_role("application").focus()
    page.mouse.move(0, 0)
    page.keyboard.press("Shift+ArrowLeft")
    expect(page.locator(".tip")).to_contain_text("active, needs")
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".tip")).to_contain_text("Seed")
    page.keyboard.press("Enter")
    expect(player(page)).to_have_attribute("data-spread", "1")

    button(page, "Seeds").click()
    page.locator("textarea").fill("Ivy, Jo, Nobody")
    button(page, "Use these seeds").click()
    expect(page.get_by_text("No node is labelled “Nobody”")).to_be_visible()
    expect(page.locator("textarea")).to_have_value("Ivy, Jo, Nobody")
    page.locator("textarea").fill("Ivy\nJo\nLee")
    button(page, "Use these seeds").click()
    expect(player(page)).to_have_attribute("data-spread", "6")


def test_the_questions_are_answered_and_two_seed_sets_stand_side_by_side(server, visit):
    page = visit(server.url + SCHOOL)
    player(page)
    ask_why(page)
    click_node(page, "Dev")
    expect(
        page.get_by_text("Dev turns in round 2, by this chain from the seed Ana")
    ).to_be_visible()
    button(page, "How fragile").click()
    expect(page.get_by_text("At p = 0.67, the spread falls from 4 to 2")).to_be_visible()
    fragility = plot(page, "cascade_fragility")
    fragility.locator('[data-title="Log axis"]').dispatch_event("click")
    page.wait_for_function(
        "plot => plot.layout.yaxis.type == 'log'", arg=fragility.element_handle()
    )
    with page.expect_download() as saved:
        fragility.locator('[data-title="Download as SVG"]').dispatch_event("click")
    assert saved.value.suggested_filename.startswith("how-far-do-these-seeds-spread")
    assert "How far do these seeds spread at each p?" in saved.value.path().read_text("utf-8")
    button(page, "What each seed is worth").click()
    expect(page.get_by_test_id("stDataFrame")).to_contain_text("Spread without it")
    button(page, "Side by side").click()
    button(page, "Pin these seeds").click()
    expect(page.locator(".picture")).to_have_count(2)
    page.keyboard.press("Escape")
    button(page, "What next").click()
    button(page, "Add it").click()
    expect(page.locator(".picture .title")).to_have_text(
        ["Your seeds (k = 3): 8 active", "Pinned seeds (k = 2): 4 active"]
    )


def test_the_downloads_hold_the_trace_and_the_html_plays_offline(server, visit, tmp_path):
    page = visit(server.url + SCHOOL)
    player(page)
    assert download(page, "PNG").startswith(b"\x89PNG")
    still = download(page, "SVG").decode()
    for words in ("Cascade on Tiny school at p = 0.6", "4 of 12 nodes active", "Fired earlier"):
        assert words in still
    button(page, "Share").click()
    expect(page.get_by_test_id("stCode")).to_contain_text(
        f"{server.url}/cascade?sample=tiny&k=3&p=0.6&seeds=Ana&seeds=Bo"
    )
    rows = list(csv.reader(io.StringIO(download(page, "Trace (CSV)").decode("utf-8-sig"))))
    assert len(rows) == 1 + 12 + 7
    assert rows[3:5] == [
        ["1", "hyperedge", "Band", "", "3", "2"],
        ["1", "node", "Cy", "Band", "", ""],
    ]
    file = tmp_path / "cascade.html"
    file.write_bytes(download(page, "Animation (HTML)"))
    offline = visit(file.as_uri(), offline=True)
    offline.get_by_role("button", name="Play").click()
    expect(player(offline)).to_contain_text("Round 1 of 2")
    expect(player(offline)).to_contain_text("End: 2 rounds")


@pytest.mark.parametrize("view", ["Network", "Rounds"])
def test_every_frame_in_the_browser_is_the_plain_cascade_with_no_names_overlapping(exported, view):
    h = SAMPLES["les-miserables"].load()
    seeds = np.argsort(-h.hyperdegrees, kind="stable")[:8].tolist()
    trace, rounds = trace_cascade(h, 0.7, seeds), PlainModel(h, 0.7).rounds(seeds)
    page = exported(trace, view)
    active, fired = set(), set()
    for frame in range(1, len(trace.active_by_round)):
        scrub(page, frame)
        nodes, edges = drawn(page, "nodes"), drawn(page, "edges")
        firing, turning = (
            {h.edge_name(e) for e in rounds[frame][0]},
            set(h.labels_of(rounds[frame][1])),
        )
        assert (nodes["seed"], nodes["earlier"], nodes["new"]) == (
            set(h.labels_of(seeds)),
            active,
            turning,
        )
        assert nodes["untouched"] == set(h.labels) - active - turning - nodes["seed"]
        shown = set().union(*edges.values())
        assert (edges["new"], edges["earlier"]) == (firing & shown, fired & shown)
        assert edges["new"]
        active, fired = active | turning, fired | firing
    boxes = page.locator(".labels text").evaluate_all(
        "all => all.map(text => text.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) >= 8
    for one, other in combinations(boxes, 2):
        across = min(one["right"], other["right"]) - max(one["left"], other["left"])
        down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
        assert min(across, down) <= 1


def test_a_large_cascade_is_painted_and_counted_whole(exported):
    nodes, rng = 20_000, np.random.default_rng(0)
    members, edges = rng.integers(0, nodes, 3 * nodes), np.repeat(np.arange(nodes), 3)
    trace = trace_cascade(
        from_memberships([str(n) for n in range(nodes)], members, edges), 0.3, [0, 1]
    )
    page = exported(trace, "Rounds")
    expect(page.locator(".count")).to_have_text(f"{trace.spread:,} of 20,000 active")
    expect(page.locator(".note")).to_contain_text("Counts cover everything")
    first = page.locator("canvas.marks").evaluate(
        """canvas => {
            const { panel, viewport } = canvas.closest(".hdpso-player").player.pictures[0];
            const at = panel.nodes.round.indexOf(0);
            const [x, y] = [viewport.x(panel.nodes.x[at]), viewport.y(panel.nodes.y[at])];
            return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
        }"""
    )
    assert first == [*bytes.fromhex(VERMILION[1:]), 255]  # A seed's star is where the seed is.


def test_hostile_labels_stay_text_in_a_narrow_window(server, visit, tmp_path):
    image, markdown = "<img src=/x>", "![a](/x) *b*"
    file = tmp_path / "odd.json"
    file.write_text(json.dumps({"<b>one</b>": [image, markdown], "two": [markdown, "$\\foo$"]}))
    page = visit(server.url + "/cascade?sample=tiny&p=0.5")
    player(page)
    upload(page, file)
    expect(page.locator(".labels")).to_contain_text(image)
    ask_why(page)
    click_node(page, markdown)
    expect(page.locator(".st-key-cascade_answer")).to_contain_text(f"{markdown} is a seed")
    page.mouse.move(*spot(page, image))
    expect(page.locator(".tip")).to_contain_text(image)
    assert page.get_by_test_id("stMain").locator("img").count() == 0
    page.set_viewport_size({"width": 420, "height": 800})
    expect(button(page, "SVG")).to_be_visible()
    page.wait_for_function("""() => [...document.querySelectorAll(".canvas svg, .bar button")]
        .map(part => part.getBoundingClientRect())
        .every(box => box.left >= 0 && box.right <= innerWidth)""")

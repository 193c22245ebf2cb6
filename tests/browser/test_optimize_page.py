import json
import re

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from hdpso_core.cli import main
from tests.browser.driving import (
    Server,
    button,
    choose,
    download,
    fill,
    go_to,
    plot,
    press,
    settle,
    upload,
)
from tests.browser.pictures import drawn, player


def curves(page):
    return plot(page, "convergence").evaluate(
        "p => Object.fromEntries(p.data.map(t => [t.uid, t.x]))"
    )


def wait_for_generation(page, least):
    page.wait_for_function(
        "n => document.querySelector('.st-key-convergence .js-plotly-plot')?.data"
        "?.find(t => t.uid == 'hdpso')?.x.at(-1) > n",
        arg=least,
    )


def test_one_click_races_nine_methods_and_shows_the_seeds(page):
    press(page, "Run")
    answer = page.get_by_text(re.compile(r"^HDPSO reaches \d+ of 80 nodes"))
    expect(answer).to_be_visible()
    expect(plot(page, "convergence").locator(".annotation")).to_have_count(9)
    assert curves(page)["hdpso"] == list(range(51))
    assert plot(page, "convergence").bounding_box()["width"] >= 500
    for part in (plot(page, "convergence"), player(page), page.locator(".st-key-sliders")):
        expect(part).to_be_in_viewport(ratio=0.99)
    named = set(page.locator(".st-key-race_seeds .stMarkdownBadge").all_inner_texts())
    assert drawn(page, "nodes")["seed"] == named
    answer.hover(position={"x": 10, "y": 8})
    expect(page.locator(".hdpso-glossary")).to_contain_text(re.compile("particle swarm", re.I))
    press(page, "Swarm")
    expect(page.locator(".hdpso-player.swarm")).to_contain_text("Generation 50 of 50")
    assert drawn(page, "nodes")["seed"] == named
    page.get_by_role("slider", name="Bar to move").press("End")
    expect(page.get_by_text("Stale")).to_be_visible()
    expect(page.get_by_text("The swarm is frozen")).to_have_count(1)
    page.get_by_role("slider", name="Bar to move").press("Home")
    expect(page.get_by_text("The swarm is frozen")).to_have_count(0)
    button(page, "Replay").click()
    expect(button(page, "Replaying")).to_be_visible()
    expect(plot(page, "overlap")).to_contain_text("PageRank")


def test_the_sidebar_follows_a_result_to_the_cascade_page(page):
    press(page, "Run")
    expect(button(page, "Explore it")).to_be_visible()
    choose(page, "Hypergraph", "Davis")
    press(page, "Explore it")
    expect(page).to_have_title("Cascade · HDPSO")
    shown = page.get_by_test_id("stSidebar").get_by_role("combobox")
    expect(shown).to_have_value("Les Misérables", timeout=20_000)
    press(page, "Why")
    expect(page.get_by_text("Click a node to see why")).to_contain_text("of 80 nodes")
    expect(page.get_by_label("Seeds k", exact=True)).to_have_value("8")


def test_a_chart_may_leave_the_page_before_plotly_has_loaded(server, visit):
    page, held = visit("about:blank"), []
    page.route("**/plotly*.js", lambda route: held.append(route))
    page.goto(server.url)
    press(page, "Run")
    expect(page.locator(".st-key-convergence .hdpso-chart")).to_be_attached()
    waiting = "chart => getComputedStyle(chart, '::before').content"
    assert "Loading" in page.locator(".st-key-convergence .hdpso-chart").evaluate(waiting)
    go_to(page, "History")
    expect(page.locator(".hdpso-chart")).to_have_count(0)
    (request,) = held
    request.continue_()
    page.wait_for_function("window.Plotly")
    go_to(page, "Optimize")
    expect(plot(page, "convergence")).to_contain_text("HDPSO")


def test_a_slow_rerun_shows_no_second_stop_button(server, visit):
    page, ended = visit("about:blank"), []

    def never_end(socket):
        def forward(message):
            if ended or ForwardMsg.FromString(message).HasField("script_finished"):
                ended.append(message)
            else:
                socket.send(message)

        socket.connect_to_server().on_message(forward)

    page.route_web_socket("**/stream", never_end)
    page.goto(server.url)
    expect(button(page, "Run")).to_be_visible()
    expect(page.get_by_test_id("stStatusWidgetRunningIcon")).to_be_visible()
    assert page.get_by_role("button", name="Stop").count() == 1


def test_an_upload_gives_the_spread_of_the_command_line(page, shared, capsys):
    algebra = shared / "data/real/Algebra.txt"
    main(["run", str(algebra), "-k", "20", "-p", "0.85", "--json"])
    (wanted,) = json.loads(capsys.readouterr().out)["runs"]
    upload(page, algebra)
    fill(page, "Seeds k", 20)
    fill(page, "Threshold p", 0.85)
    press(page, "Run")
    expect(page.get_by_text(f"HDPSO reaches {wanted['spread']} of 423")).to_be_visible()
    assert download(page, "Seeds CSV").decode().split()[1:] == wanted["seeds"]


def test_a_long_run_grows_live_keeps_its_zoom_survives_a_page_and_stops(page):
    press(page, "More settings")
    fill(page, "Generations", 10_000_000)
    page.keyboard.press("Escape")
    button(page, "Run").click()
    wait_for_generation(page, 1)
    element = plot(page, "convergence").element_handle()
    box = plot(page, "convergence").locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 50, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 160, steps=4)
    page.mouse.up()
    page.wait_for_function("p => p.layout.xaxis.autorange === false", arg=element)
    zoom = element.evaluate("p => p.layout.xaxis.range")
    wait_for_generation(page, curves(page)["hdpso"][-1] + 200)
    assert element.evaluate("p => p.isConnected && p.layout.xaxis.range") == zoom

    go_to(page, "History")
    expect(page.get_by_text("running", exact=True)).to_be_visible()
    go_to(page, "Optimize")
    element = plot(page, "convergence").element_handle()
    button(page, "Stop").click()
    expect(page.locator("td", has_text="cut short (stopped)").first).to_be_attached()
    assert element.evaluate("p => p.isConnected")


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (bytes(range(256)), "binary")], ids=["empty", "binary"]
)
def test_a_bad_file_gets_a_message_and_the_sample_stays(page, data, cause):
    upload(page, {"name": "data.txt", "mimeType": "text/plain", "buffer": data})
    expect(page.get_by_test_id("stAlert")).to_contain_text(cause)
    expect(page.get_by_test_id("stSidebar")).to_contain_text("80 nodes")


def test_a_deep_link_to_a_fresh_server_has_its_sidebar_and_settings(visit, home):
    with Server(home) as server:
        page = visit(f"{server.url}/compare?sample=davis&k=3")
        expect(page.get_by_text("Is the difference real?")).to_be_visible()
        expect(page.get_by_test_id("stSidebar")).to_contain_text("18 nodes")
        expect(page.get_by_label("Seeds k", exact=True)).to_have_value("3")


def test_the_report_draws_its_figures_with_no_network(page, visit, tmp_path):
    press(page, "Run")
    settle(page)
    (tmp_path / "report.html").write_bytes(download(page, "Report"))
    report = visit((tmp_path / "report.html").as_uri(), offline=True)
    expect(report.locator(".js-plotly-plot")).to_have_count(2)
    expect(report.locator("body")).to_contain_text("hdpso run les-miserables -k 8 -p 0.7")

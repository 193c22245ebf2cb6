"""How long pictures take to draw and to step, as Chromium sees it against a real server.

    python -m benchmarks.pictures [NAME ...] [--beside FOLDER]

Set HDPSO_DATA_DIR to spare the downloads. Each hypergraph gets a fresh browser profile, so its
first picture includes fetching the page's scripts. The seeds are those of one run of HDPSO+ or HHD.
A step is timed inside the page, from the button to the painted frame. Its baseline is a click,
which has to ask the server. Processor time, of the browser and the server together, is given as
well, as a busy machine stretches it far less than it does the clock.
"""

import argparse
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Page, sync_playwright

from benchmarks.checkouts import (
    add_beside_option,
    checkouts,
    driving,
    processor_seconds,
    server_of,
    wait_for_quiet,
)
from benchmarks.measuring import PAPER_CASES, print_head, print_row
from hdpso_core.methods.contract import Problem
from hdpso_core.sources.loading import load
from hdpso_core.sources.writing import write
from hdpso_core.studies.runs.searching import run_method

pictures = import_module("tests.browser.pictures")

CASES = {name: (p, "hdpso-plus") for name, _, p in PAPER_CASES} | {"MAG-10": (0.5, "hhd")}
LESSONS = {
    "The threshold rule": "1&part=2",
    "Teamwork": "2",
    "The estimate": "3",
    "The swarm": "4&step=2",
}
SEEDS = 20
CLICKS = 3
MOST_STEPS = 30

_STEPS = """async (root, most) => {
    const { player } = root, send = WebSocket.prototype.send, times = [];
    const idle = async () => { while (player.drawing) await new Promise((go) => setTimeout(go)); };
    let sent = 0;
    WebSocket.prototype.send = function (message) { sent++; send.call(this, message); };
    player.seek(0);
    await idle();
    while (times.length < Math.min(player.last, most)) {
        const began = performance.now();
        root.querySelector(".step").click();
        await idle();
        times.push(performance.now() - began);
    }
    WebSocket.prototype.send = send;
    return [times, sent];
}"""
_CHANGED = """before => {
    const player = document.querySelector(".hdpso-player[data-frame]")?.player;
    if (!player || player.drawing) return false;
    const look = `${player.scene.view} ${player.scene.panels[0].active}`;
    return look !== before && look;
}"""
# Version 1.1 has another name for a picture's viewport.
_OLD_VIEWPORT = """({ player: { pictures: [picture] } }) => {
    if (picture.lens) picture.viewport = picture.lens;
}"""


class Seconds(NamedTuple):
    """A wait, by the clock and in the processor time of the browser and the server."""

    clock: float
    processor: float

    def __str__(self) -> str:
        return f"{self.clock:.2f} s, CPU {self.processor:.2f}"


def look(page: Page, before: str = "") -> str:
    """Waits until a picture other than `before` is drawn and painted."""
    return str(page.wait_for_function(_CHANGED, arg=before, timeout=120_000).json_value())


def seconds_to_draw(page: Page, action: Callable[[], object], before: str = "") -> Seconds:
    """From the action to a painted picture other than `before`."""
    used, began = processor_seconds(), time.perf_counter()
    action()
    look(page, before)
    seconds = Seconds(time.perf_counter() - began, processor_seconds() - used)
    driving.settle(page)
    return seconds


def seconds_of_a_click(page: Page, seeds: tuple[str, ...]) -> Seconds:
    """The median wait, from a click that takes a seed away to the whole new picture.

    Every click gives a picture that no cache has seen.
    """
    times = []
    for seed in seeds:
        pictures.player(page).evaluate(_OLD_VIEWPORT)
        x, y = pictures.spot(page, seed)
        start = look(page)
        times.append(seconds_to_draw(page, partial(page.mouse.click, x, y), start))
        seconds_to_draw(page, driving.button(page, "Undo").click, look(page))
    return Seconds(*map(statistics.median, zip(*times, strict=True)))


def steps(page: Page) -> str:
    """The median and the slowest step. It fails if any step asked the server for anything."""
    driving.settle(page)
    requests: list[object] = []
    page.on("request", lambda request: requests.append(request))
    player, used = pictures.player(page), processor_seconds()
    times, sent = player.evaluate(_STEPS, MOST_STEPS)
    each = 1000 * (processor_seconds() - used) / (len(times) + 1)  # One more goes to the start.
    if sent or requests:
        raise RuntimeError(f"stepping sent {sent} messages and {len(requests)} requests")
    return f"{statistics.median(times):.0f} ({max(times):.0f}) ms, CPU {each:.0f}"


def measure(page: Page, folder: Path, name: str) -> list[object]:
    """One row of the table: the waits on the Cascade page, for this hypergraph."""
    (p, method), hypergraph = CASES[name], load(name).hypergraph
    run = run_method(Problem(hypergraph, SEEDS, p), method)
    file = folder / f"{name}.txt"
    file.write_bytes(write(hypergraph, "list"))
    driving.upload(page, file)
    driving.fill(page, "Seeds k", SEEDS)
    driving.fill(page, "Threshold p", p)
    link = page.get_by_test_id("stTopNavLink").filter(has_text="Cascade").first
    wait_for_quiet()
    first = seconds_to_draw(page, link.click)
    wait_for_quiet()
    driving.press(page, "Seeds")
    page.locator("textarea").fill("\n".join(run.seeds))
    driving.press(page, "Use these seeds")
    page.keyboard.press("Escape")
    page.locator(f'[data-spread="{run.spread}"]').wait_for()
    click = seconds_of_a_click(page, run.seeds[:CLICKS])
    row: list[object] = [name, f"{run.spread:,}", first, click, steps(page)]
    network = driving.button(page, "Network").or_(driving.button(page, "Stars"))  # Its old name.
    for view in (network, driving.button(page, "Close-up")):
        seconds = seconds_to_draw(page, view.click, look(page))
        row += [seconds, steps(page)]
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of: {', '.join(CASES)}, lessons")
    add_beside_option(parser)
    arguments = parser.parse_args()
    for checkout in checkouts(arguments):
        print(f"\n{checkout.name}")
        measure_all(checkout, arguments.names or [*CASES, "lessons"])


def measure_all(checkout: Path, names: list[str]) -> None:
    """Prints the tables of one checkout."""
    with (
        tempfile.TemporaryDirectory() as folder,
        server_of(checkout, Path(folder) / "home") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=driving.CHROMIUM_FLAGS
        )
        columns = ("First picture", "Click", "Step", "To Network", "Step", "To Close-up", "Step")
        print_head("Hypergraph", "Spread", *columns)
        for name in filter(CASES.__contains__, names):
            page = driving.new_page(browser.new_context(viewport={"width": 1366, "height": 768}))
            page.goto(f"{server.url}/history")  # A page with no picture, so nothing is drawn early.
            print_row(*measure(page, Path(folder), name))
            page.context.close()
        if "lessons" in names:
            print_head("Lesson, presented at 1920×1080", "Step")
            page = driving.new_page(browser.new_context(viewport={"width": 1920, "height": 1080}))
            for title, query in LESSONS.items():
                page.goto(f"{server.url}/classroom?present=1&lesson={query}")
                look(page)
                print_row(title, steps(page))


if __name__ == "__main__":
    main()

"""How long the Cascade page takes to draw, as Chromium sees it against a real server.

    python -m benchmarks.pictures

Set HDPSO_DATA_DIR to spare the downloads. Each hypergraph gets a fresh browser profile, so its
first picture includes fetching plotly.js. The seeds are those of one run of HDPSO+ or HHD.
"""

import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from hdpso_core.methods.contract import Problem
from hdpso_core.sources.loading import load
from hdpso_core.sources.writing import write
from hdpso_core.studies.runs import run_method

# The browser tests' own tools. They have no annotations, so mypy is not shown them.
driving = import_module("tests.browser.driving")
pictures = import_module("tests.browser.pictures")

CASES = (("Algebra", 0.85, "hdpso-plus"), ("iJO1366", 0.8, "hdpso-plus"), ("MAG-10", 0.5, "hhd"))
SEEDS, CLICKS = 20, 10

_CHANGED = """before => {
    const player = document.querySelector(".hdpso-player[data-frame]")?.player;
    if (!player || player.drawing) return false;
    const look = `${player.scene.view} ${player.scene.panels[0].active}`;
    return look !== before && look;
}"""


def look(page: Page, before: str = "") -> str:
    """Waits until a picture other than `before` is drawn and painted."""
    return str(page.wait_for_function(_CHANGED, arg=before, timeout=120_000).json_value())


def seconds_to_draw(page: Page, action: Callable[[], object], before: str = "") -> float:
    began = time.perf_counter()
    action()
    look(page, before)
    seconds = time.perf_counter() - began
    driving.settle(page)
    return seconds


def seconds_of_a_click(page: Page, seeds: tuple[str, ...]) -> float:
    """The median, over taking a seed away. Every click gives a picture that no cache has seen."""
    times = []
    for seed in seeds:
        x, y = pictures.spot(page, seed)
        start = look(page)
        times.append(seconds_to_draw(page, partial(page.mouse.click, x, y), start))
        seconds_to_draw(page, driving.button(page, "Undo").click, look(page))
    return statistics.median(times)


def measure(page: Page, folder: Path, name: str, p: float, method: str) -> str:
    hypergraph = load(name).hypergraph
    run = run_method(Problem(hypergraph, SEEDS, p), method)
    file = folder / f"{name}.txt"
    file.write_bytes(write(hypergraph, "list"))
    driving.upload(page, file)
    driving.fill(page, "Seeds k", SEEDS)
    driving.fill(page, "Threshold p", p)
    link = page.get_by_test_id("stTopNavLink").filter(has_text="Cascade").first
    first = seconds_to_draw(page, link.click)
    driving.press(page, "Seeds")
    page.locator("textarea").fill("\n".join(run.seeds))
    driving.press(page, "Use these seeds")
    page.keyboard.press("Escape")
    page.locator(f'[data-spread="{run.spread}"]').wait_for()
    in_rounds = seconds_of_a_click(page, run.seeds[: CLICKS // 2])
    stars = seconds_to_draw(page, driving.button(page, "Stars").click, look(page))
    in_stars = seconds_of_a_click(page, run.seeds[CLICKS // 2 : CLICKS])
    times = (f"{seconds:.2f} s" for seconds in (first, in_rounds, stars, in_stars))
    return " | ".join((name, f"{run.spread:,}", *times))


def main() -> None:
    print("Hypergraph | Spread | First picture | Click | Change to Stars | Click in Stars")
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.Server(Path(folder) / "home") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=driving.CHROMIUM_FLAGS
        )
        for case in CASES:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{server.url}/history")  # A page with no picture, so nothing is drawn early.
            print(measure(page, Path(folder), *case), flush=True)
            page.close()


if __name__ == "__main__":
    main()

"""How long the dashboard makes one wait, as Chromium sees it against a real server."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.checkouts import (
    OURS,
    add_beside_option,
    checkouts,
    driving,
    server_of,
    wait_for_quiet,
)
from benchmarks.measuring import print_head, print_row, timed
from benchmarks.visitors import peak_megabytes_of

_TRIALS = 5
_READING_SECONDS = 3  # From the page's appearing to the press of Run.
_HAS_RUN_BUTTON = "document.querySelector('[data-testid=stBaseButton-primary]')?.checkVisibility()"
_HAS_CURVE = """() => document.querySelector(".st-key-convergence .js-plotly-plot")
    ?.data?.some((trace) => trace.uid == "hdpso")"""
# From a key press on the slider to the end of the rerun that it causes, timed inside the page.
_TIME_A_RERUN = """() => { window.answered = new Promise((resolve) => {
    setTimeout(resolve, 10000, null);  // A redraw may have taken the slider's focus.
    const app = document.querySelector("[data-testid=stApp]");
    document.addEventListener("keyup", () => {
        const began = performance.now();
        new MutationObserver((_, observer) => {
            if (app.dataset.testScriptState != "notRunning") return;
            observer.disconnect();
            resolve((performance.now() - began) / 1000);
        }).observe(app, { attributeFilter: ["data-test-script-state"] });
    }, { once: true, capture: true });
}); }"""


@contextmanager
def started(
    browser: Browser, checkout: Path = OURS, **env: str
) -> Iterator[tuple[Page, Any, float]]:
    """A fresh server and profile, and the seconds from the command to the Run button."""
    page = driving.new_page(browser.new_context(viewport={"width": 1366, "height": 768}))
    page.set_default_timeout(300_000)
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as home, server_of(checkout, home, **env) as server:
        page.goto(server.url)
        page.wait_for_function(_HAS_RUN_BUTTON)  # A locator would look only twice a second.
        yield page, server, time.perf_counter() - began
    page.context.close()


def first_point(page: Page) -> float:
    """The seconds from pressing Run to HDPSO's first point on the plot."""
    driving.button(page, "Run").hover()
    began = time.perf_counter()
    page.mouse.down()
    page.mouse.up()
    page.wait_for_function(_HAS_CURVE)
    return time.perf_counter() - began


def slider(page: Page) -> float:
    """The median seconds of the rerun that a moved slider causes."""
    page.get_by_text("Ranking").wait_for()
    times = []
    for _ in range(9):
        page.wait_for_timeout(700)
        page.get_by_test_id("stSlider").get_by_role("slider").first.focus()
        page.evaluate(_TIME_A_RERUN)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.answered"))
    return median(filter(None, times))


def start_a_study(page: Page) -> None:
    """Start a long sweep, and return to Optimize."""
    driving.go_to(page, "Sensitivity")
    driving.fill(page, "Runs a cell", 500)
    driving.press(page, "Start")
    driving.go_to(page, "Optimize")
    page.wait_for_timeout(2000)


def one_visit(browser: Browser, checkout: Path, cache: str, busy: bool) -> tuple[float, ...]:
    """The three waits on a fresh server. If it is to be `busy`, a study is started first."""
    with started(browser, checkout, NUMBA_CACHE_DIR=cache) as (page, _, first_page):
        if busy:
            start_a_study(page)
        else:
            page.wait_for_timeout(_READING_SECONDS * 1000)
        seconds = first_page, first_point(page), slider(page)
        if not busy:
            wait_for_quiet()  # The next start is to find every kernel compiled.
        return seconds


def waits(browser: Browser, checkout: Path) -> None:
    """Print the median waits of one checkout, in three situations."""
    print_head(
        f"Situation, in {checkout.name}", "First page", "First point after Run", "A moved slider"
    )
    with tempfile.TemporaryDirectory() as cache:
        for situation, trials, busy in (
            ("The very first start", 1, False),
            ("A later start", _TRIALS, False),
            ("While a study runs", _TRIALS, True),
        ):
            visits = [one_visit(browser, checkout, cache, busy) for _ in range(trials)]
            print_row(situation, *(f"{median(each):.2f} s" for each in zip(*visits, strict=True)))


def first_start(browser: Browser, checkout: Path) -> None:
    """Print the time from the end of the install to a finished race, as with `make run`."""
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        if ".venv-run/compiled" in (checkout / "Makefile").read_text("utf-8"):
            # Up to version 1.1, `make run` compiled everything before it started the server.
            environment = {**os.environ, "PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": cache}
            command = [sys.executable, "-m", "hdpso_core.warming"]
            subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)
        with started(browser, checkout, NUMBA_CACHE_DIR=cache) as (page, _, _):
            opened = time.perf_counter() - began
            first_point(page)
            page.get_by_text("Ranking").wait_for()
            print_row(checkout.name, f"{opened:.0f} s", f"{time.perf_counter() - began:.0f} s")


def a_million_nodes(browser: Browser) -> None:
    """Print the times and the memory of uploading a million nodes and racing on them."""
    from hdpso_core.sources.generators import generate
    from hdpso_core.sources.writing import write

    data = write(generate("er", nodes=10**6, edges=10**6), "list")
    with started(browser) as (page, server, _), tempfile.NamedTemporaryFile(suffix=".txt") as file:
        file.write(data)
        file.flush()
        driving.fill(page, "Seeds k", 20)
        driving.fill(page, "Threshold p", 0.5)
        began = time.perf_counter()
        page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(file.name)
        page.get_by_test_id("stSidebar").get_by_text("80 nodes").wait_for(state="detached")
        print(f"Upload and reading: {time.perf_counter() - began:.0f} s")
        driving.press(page, "Run")
        seconds, _ = timed(page.get_by_text("Ranking").wait_for)
        print(f"The race of nine methods, with its picture: {seconds:.0f} s")
        print(page.get_by_test_id("stAlert").first.inner_text())
        print(f"Peak memory of the server: {peak_megabytes_of(server.process.pid):,.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--million", action="store_true", help="a race on a million nodes")
    parser.add_argument("--first-start", action="store_true", help="with nothing compiled yet")
    add_beside_option(parser)
    arguments = parser.parse_args()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=driving.CHROMIUM_FLAGS
        )
        if arguments.million:
            a_million_nodes(browser)
        elif arguments.first_start:
            print_head("Checkout", "The page opens", "The first race has ended")
            for checkout in checkouts(arguments):
                first_start(browser, checkout)
        else:
            for checkout in checkouts(arguments):
                waits(browser, checkout)


if __name__ == "__main__":
    main()

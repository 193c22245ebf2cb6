"""A real server on loopback, and real Chromium."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import CHROMIUM_FLAGS, Server, new_page

expect.set_options(timeout=60_000)  # The first run on a machine compiles the kernels.


@pytest.fixture(scope="session")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def common_server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def server(common_server):
    """One server for all tests, each with a fresh workspace. `server.url` has no closing slash."""
    shutil.rmtree(common_server.home / "workspace", ignore_errors=True)
    return common_server


@pytest.fixture
def visit(browser):
    """Opens a URL in a fresh browser profile.

    The test fails if a page threw an error or showed a traceback, or a request left this machine.
    """
    contexts, faults = [], []

    def keep_on_loopback(route):
        faults.append(f"a request for {route.request.url}")
        route.abort()

    def open_page(url, **options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **options})
        context.route(
            lambda to: to.startswith("http") and urlsplit(to).hostname != "127.0.0.1",
            keep_on_loopback,
        )
        contexts.append(context)
        page = new_page(context)
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error.stack or str(error)))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        for page in context.pages:
            faults += page.get_by_test_id("stException").all_inner_texts()
        context.close()
    assert faults == []


@pytest.fixture
def page(server, visit):
    """The first page of the common server."""
    return visit(server.url)

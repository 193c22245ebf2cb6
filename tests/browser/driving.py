"""Starting the dashboard, and doing on it what a user does."""

import os
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

ROOT = Path(__file__).resolve().parents[2]
STREAMLIT_RUN = (sys.executable, "-m", "streamlit", "run", "app.py")
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--enable-unsafe-swiftshader",
    # Chromium would render its own hidden toolbars again for every fresh profile.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI",
]
_IS_AT_REST = "document.querySelector('[data-test-script-state=notRunning]') !== null"


class Server:
    """`hdpso` on a free loopback port, with its saved work in `home`."""

    def __init__(self, home, *flags, command=(sys.executable, "-m", "hdpso_core"), cwd=ROOT, **env):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.home, self.url = Path(home), f"http://127.0.0.1:{self.port}"
        own = ["--no-browser", "--port"]
        own = ["--server.headless=true", "--server.port"] if command == STREAMLIT_RUN else own
        self._start = partial(
            subprocess.Popen,
            [*command, *own, str(self.port), *flags],
            cwd=cwd,
            env={**os.environ, "HDPSO_HOME": str(home), **env},
            stdout=subprocess.DEVNULL,
        )
        self.process = self._start()

    def restart(self):
        """As after a crash, on the same port."""
        self.__exit__()
        self.process = self._start()
        self.__enter__()

    def __enter__(self):
        deadline = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", self.port)).close()
                return self
            except OSError:
                time.sleep(0.03)
        self.process.kill()
        raise RuntimeError("the server did not start")

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


class Reruns:
    """Listens to a page's connection, to know whether it still waits for a run of the script."""

    def __init__(self, socket):
        self.asked = self.begun = self.ended = 0
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.asked += 1

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.begun = self.asked  # One run may answer several requests.
        is_cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
        if message.HasField("script_finished") and not is_cut_short:
            self.ended = self.begun


def new_page(context):
    """A tab that `settle` can be used on."""
    page = context.new_page()
    page.reruns = None
    page.on("websocket", lambda socket: setattr(page, "reruns", Reruns(socket)))
    return page


def _wait_until(page, condition):
    """Looks again after each frame that the browser draws."""
    deadline = time.monotonic() + 60
    while True:
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        if condition():
            return
        assert time.monotonic() < deadline, "the page did not come to rest"


def settle(page):
    """Waits until each run of the script that the page has asked for has ended, and is drawn."""
    _wait_until(page, lambda: page.reruns and 0 < page.reruns.asked == page.reruns.ended)
    _wait_until(page, lambda: page.evaluate(_IS_AT_REST))


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    expect(page).to_have_title(f"{title} · HDPSO")
    settle(page)


def button(page, name):
    """By its text, whatever its icon."""
    return page.locator("button:visible").filter(has=page.get_by_text(name, exact=True)).first


def press(page, name):
    button(page, name).click()
    settle(page)


def fill(page, label, value):
    field = page.locator(f'input[aria-label="{label}"]:visible').first
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def choose(page, label, option):
    page.get_by_test_id("stSelectbox").filter(has_text=label).locator("input").first.click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def upload(page, path):
    """Through the sidebar."""
    settle(page)
    before = page.reruns.asked
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(path)
    _wait_until(page, lambda: page.reruns.asked > before)
    settle(page)


def download(page, name):
    """The bytes of the file that the button gives. It may be in the menu of downloads."""
    expect(button(page, name).or_(button(page, "Download")).first).to_be_visible()
    if not button(page, name).is_visible():
        button(page, "Download").click()
    with page.expect_download() as started:
        button(page, name).click()
    return Path(started.value.path()).read_bytes()


def plot(page, key):
    """The element of the chart with this key, once Plotly has drawn in it."""
    element = page.locator(f".st-key-{key.replace('.', '-')} .js-plotly-plot")
    expect(element).to_be_visible()
    return element

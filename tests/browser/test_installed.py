import os
import subprocess
import sys

import psutil
from playwright.sync_api import expect

from tests.browser.driving import Server, press


def test_the_wheel_serves_the_dashboard_on_loopback_outside_the_checkout(
    visit, home, site, tmp_path
):
    where = [sys.executable, "-c", "from hdpso_core.locations import *; print(APP_FOLDER)"]
    found = subprocess.check_output(
        where, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(site)}, text=True
    )
    assert found.startswith(str(site))
    with Server(home, cwd=tmp_path, PYTHONPATH=str(site)) as server:
        page = visit(server.url)
        press(page, "Run")
        expect(page.get_by_text("of 80 nodes")).to_be_visible(timeout=180_000)
        sockets = psutil.Process(server.process.pid).net_connections()
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}

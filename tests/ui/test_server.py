"""Real servers that these tests start, asked under various names. No page is drawn."""

import signal
import socket
from http.client import HTTPConnection

import pytest
import streamlit as st
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from hdpso_core.ui import access
from tests.browser.driving import STREAMLIT_RUN, Server


def get(port, host, **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", "/", headers={"Host": host, "Accept": "text/html", **headers})
    response = connection.getresponse()
    return response.status, response.getheader("set-cookie"), response.read().decode()


def admitted(port, name):
    """Both the page and the socket behind it, as a browser that uses this name asks for them."""
    host = f"{name}:{port}"
    line = socket.create_connection(("127.0.0.1", port))
    try:
        with connect(f"ws://{host}/_stcore/stream", sock=line, origin=f"http://{host}"):
            opened = True
    except InvalidStatus:
        opened = False
    assert (get(port, host)[0] == 200) == opened
    return opened


@pytest.mark.parametrize(
    ("flags", "how"),
    [
        (["--allow-host", "lab.example"], {}),
        ([], {"command": STREAMLIT_RUN, "HDPSO_HOSTS": "other.example, lab.example"}),
    ],
    ids=["hdpso", "streamlit run"],
)
def test_on_loopback_only_its_own_names_and_the_added_ones_get_in(home, flags, how):
    with Server(home, *flags, **how) as running:
        names = ["rebound.example", "192.168.1.5", "localhost", "127.0.0.1", "[::1]", "lab.example"]
        assert [name for name in names if admitted(running.port, name)] == names[2:]
        assert "--allow-host" in get(running.port, "rebound.example")[2]
        assert get(running.port, "localhost")[1] is None
        if flags:
            running.process.send_signal(signal.SIGINT)
            assert running.process.wait(60) == 0


def test_a_class_gets_in_under_any_name_and_each_browser_gets_one_token(home):
    # This spelling of 127.0.0.1 is taken for an outside address, and opens no port to the network.
    with Server(home, "--server.address", "127.1", command=STREAMLIT_RUN) as running:
        assert admitted(running.port, "192.168.1.5")
        assert admitted(running.port, "teachers-laptop.local")
        first, second = (get(running.port, "192.168.1.5")[1] for _ in range(2))
        assert first != second
        assert "HttpOnly" in first
        assert get(running.port, "192.168.1.5", Cookie=first.split(";")[0])[1] is None
        assert get(running.port, "192.168.1.5", Cookie=f"{access.COOKIE}=../x")[1]


@pytest.mark.parametrize(
    ("host", "own"),
    [
        ("LOCALHOST.:8501", True),
        ("127.0.0.2", True),
        ("a.school.example:443", True),
        ("proxy.example", True),
        ("school.example.rebound.example", False),
        ("localhost.rebound.example", False),
        ("127.0.0.1.rebound.example", False),
        ("localhost:1@rebound.example", False),
        ("", False),
    ],
)
def test_a_name_that_only_looks_like_its_own_is_refused(host, own, monkeypatch):
    options = {"server.address": "localhost", "server.allowedHosts": ["proxy.example"]}
    monkeypatch.setattr(st, "get_option", options.get)
    monkeypatch.setenv("HDPSO_HOSTS", "*.school.example")
    assert access.answers_to(host) == own

"""Downloads are tried only against a server that the test starts on loopback."""

import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources import catalogue

CONTENT = b"1 2 3\n" * 10_000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        behaviour = self.path.split("/")[1]
        self.send_response(404 if behaviour == "missing" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        bodies = {"good": CONTENT, "wrong": CONTENT[::-1]}
        self.wfile.write(bodies.get(behaviour, CONTENT[:100]))
        if behaviour == "stalled":
            self.server.finished.wait()

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.delenv("HDPSO_DATA_DIR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.finished = 0, threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


def entry_at(server, behaviour):
    return replace(
        catalogue.CATALOGUE["Algebra"],
        folder_url=f"http://127.0.0.1:{server.server_port}/{behaviour}",
        size=len(CONTENT),
        sha256=hashlib.sha256(CONTENT).hexdigest(),
    )


def test_a_good_file_is_downloaded_once_with_progress(server):
    entry, steps = entry_at(server, "good"), []
    assert catalogue.fetch(entry, lambda *step: steps.append(step)).read_bytes() == CONTENT
    assert steps[0][0] < steps[-1][0] == steps[-1][1] == len(CONTENT)
    assert catalogue.fetch(entry) == catalogue.local_copy(entry)
    assert server.requests == 1


def test_a_damaged_copy_in_the_cache_is_downloaded_again(server):
    entry = entry_at(server, "good")
    catalogue.fetch(entry).write_bytes(b"damaged")
    assert catalogue.fetch(entry).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("behaviour", "cause"),
    [("wrong", "checksum"), ("missing", "404"), ("cut", "was cut"), ("stalled", "stopped")],
)
def test_a_failed_download_names_the_cause_and_leaves_nothing(
    behaviour, cause, server, tmp_path, monkeypatch
):
    if behaviour == "stalled":
        monkeypatch.setattr(catalogue, "STALL_SECONDS", 0.3)
    with pytest.raises(InputError, match=cause):
        catalogue.fetch(entry_at(server, behaviour))
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_offline_the_message_says_which_file_to_put_where(server, tmp_path):
    entry = entry_at(server, "good")
    server.shutdown()
    server.server_close()
    with pytest.raises(InputError, match="no connection") as refusal:
        catalogue.fetch(entry)
    folder = tmp_path / "cache" / "catalogue"
    assert f"{entry.url} another way and put it in {folder}" in str(refusal.value)
    (folder / "Algebra.txt").write_bytes(CONTENT)
    assert catalogue.fetch(entry) == folder / "Algebra.txt"


def test_the_data_folder_is_looked_in_first_and_its_file_is_checked(server, tmp_path, monkeypatch):
    monkeypatch.setenv("HDPSO_DATA_DIR", str(tmp_path))
    (tmp_path / "Algebra.txt").write_bytes(CONTENT)
    assert catalogue.fetch(entry_at(server, "good")) == tmp_path / "Algebra.txt"
    (tmp_path / "Algebra.txt").write_bytes(b"1 2")
    with pytest.raises(InputError, match="checksum differs"):
        catalogue.fetch(entry_at(server, "good"))
    assert server.requests == 0


def test_an_entry_is_found_by_name_or_file_in_any_case():
    assert catalogue.find("ALGEBRA.txt") is catalogue.find("algebra") is not None
    assert catalogue.find("Algebra.csv") is None

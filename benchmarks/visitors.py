"""Thirty visitors press Run at once on a shared server, each on a problem of their own.

They speak the browser's protocol on loopback, so that the server is measured and not 30 browsers.
"""

import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import hdpso_core as hd
from hdpso_core.methods.registry import DEFAULT_METHODS
from hdpso_core.results.race_verdict import verdict
from hdpso_core.ui.text import plain

driving = import_module("tests.browser.driving")  # It has no annotations to show to mypy.

PROBLEMS = [(k, p) for k in range(3, 13) for p in (0.6, 0.7, 0.8)]
PATIENCE = 180


class Visitor:
    def __init__(self, socket: Any, k: int, p: float) -> None:
        self.socket, self.query = socket, f"sample=les-miserables&k={k}&p={p}"
        self.run_button, self.answer = "", ""
        self.timer: Any = None

    def rerun(self, click: str = "", fragment: str = "") -> None:
        request = BackMsg()
        request.rerun_script.query_string = self.query
        request.rerun_script.fragment_id = fragment
        if click:
            request.rerun_script.widget_states.widgets.add(id=click, trigger_value=True)
        self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(self.socket.recv(PATIENCE))
            element = message.delta.new_element
            if element.button.label == "Run":
                self.run_button = element.button.id
            if element.alert.format == element.alert.SUCCESS:
                self.answer = element.alert.body
            if message.HasField("auto_rerun") and message.auto_rerun.interval < PATIENCE:
                self.timer = message.auto_rerun
            early = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            if message.HasField("script_finished") and not early:
                return


def visit(port: int, k: int, p: float, together: threading.Barrier) -> tuple[float, str]:
    """The seconds from Run to the finished page, and its verdict."""
    url = f"ws://127.0.0.1:{port}/_stcore/stream"
    with connect(url, max_size=None, proxy=None, open_timeout=PATIENCE) as socket:
        visitor = Visitor(socket, k, p)
        visitor.rerun()
        together.wait(PATIENCE)
        began = time.perf_counter()
        visitor.rerun(click=visitor.run_button)
        while not visitor.answer and time.perf_counter() - began < PATIENCE:
            time.sleep(visitor.timer.interval)
            visitor.rerun(fragment=visitor.timer.fragment_id)
        return time.perf_counter() - began, visitor.answer


def peak_megabytes_of(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def main() -> None:
    hypergraph = hd.load("les-miserables")
    races = ([hd.run(hypergraph, k, p, name) for name in DEFAULT_METHODS] for k, p in PROBLEMS)
    wanted = [f"**{plain(verdict(runs, hypergraph.node_count))}**" for runs in races]
    with tempfile.TemporaryDirectory() as home, driving.Server(home, "--shared") as server:
        visit(server.port, 2, 0.5, threading.Barrier(1))  # The teacher was there first.
        together = threading.Barrier(len(PROBLEMS))
        with ThreadPoolExecutor(len(PROBLEMS)) as pool:
            waits, answers = zip(
                *pool.map(lambda each: visit(server.port, each[0], each[1], together), PROBLEMS),
                strict=True,
            )
        memory = peak_megabytes_of(server.process.pid)
    right = sum(got == want for got, want in zip(answers, wanted, strict=True))
    print(f"{right} of {len(PROBLEMS)} visitors got their own right answer")
    print(f"Median wait {median(waits):.1f} s, slowest {max(waits):.1f} s, peak {memory:.0f} MB")


if __name__ == "__main__":
    main()

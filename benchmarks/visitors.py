"""Thirty visitors press Run at once on a shared server, each on a problem of their own.

They speak the browser's protocol on loopback, so that the server is measured and not 30 browsers.
"""

import argparse
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import hdpso_core as hd
from benchmarks.checkouts import (
    OURS,
    add_beside_option,
    checkouts,
    processor_seconds,
    server_of,
    wait_for_quiet,
)
from benchmarks.measuring import print_head, print_row
from hdpso_core.methods.registry import DEFAULT_METHODS
from hdpso_core.results.race_verdict import verdict
from hdpso_core.ui.text import plain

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


def right_answers() -> list[str]:
    """Each visitor's verdict, as this checkout words it."""
    hypergraph = hd.load("les-miserables")
    races = ([hd.run(hypergraph, k, p, name) for name in DEFAULT_METHODS] for k, p in PROBLEMS)
    return [f"**{plain(verdict(runs, hypergraph.node_count))}**" for runs in races]


def measure(checkout: Path) -> None:
    """Prints one row of the table."""
    with tempfile.TemporaryDirectory() as home, server_of(checkout, home, "--shared") as server:
        visit(server.port, 2, 0.5, threading.Barrier(1))  # The teacher was there first.
        wait_for_quiet()
        together, used = threading.Barrier(len(PROBLEMS)), processor_seconds()
        with ThreadPoolExecutor(len(PROBLEMS)) as pool:
            visits = [pool.submit(visit, server.port, k, p, together) for k, p in PROBLEMS]
        waits, answers = zip(*(each.result() for each in visits), strict=True)
        used, memory = processor_seconds() - used, peak_megabytes_of(server.process.pid)
    outcome = f"{sum(map(bool, answers))} answered"
    if checkout == OURS:
        right = sum(got == want for got, want in zip(answers, right_answers(), strict=True))
        outcome = f"{right} right"
    times = (f"{seconds:.1f} s" for seconds in (median(waits), max(waits), used))
    print_row(checkout.name, outcome, *times, f"{memory:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_beside_option(parser)
    folders = checkouts(parser.parse_args())
    print_head("Checkout", f"Of {len(PROBLEMS)}", "Median wait", "Slowest", "Server's CPU", "Peak")
    for checkout in folders:
        measure(checkout)


if __name__ == "__main__":
    main()

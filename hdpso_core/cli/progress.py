"""Carrying out a study in a terminal, and printing what it found."""

import argparse
import json
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hdpso_core.methods.stop import Stop
from hdpso_core.results.findings import findings
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.workers import executor_for
from hdpso_core.wording import duration

_QUIET_SECONDS = 0.2


def tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--workers", type=int, metavar="N", help="threads; by default one a core")
    add("--scheduler", metavar="ADDRESS", default=argparse.SUPPRESS, help="a Dask cluster")


class Reporter:
    """Tells how far a study is: on one line of a terminal, or in at most 100 lines of a log."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._first: int | None = None
        self._began = self._told_at = time.monotonic()
        self._told = 0

    def __call__(self, count: int, size: int) -> None:
        now = time.monotonic()
        if self._first is None:
            self._first = count
        step = 1 if self._terminal else size / 100
        if count - max(self._told, self._first) >= step and now - self._told_at >= _QUIET_SECONDS:
            self._told, self._told_at = count, now
            left = (now - self._began) / (count - self._first) * (size - count)
            line = f"{count} of {size} runs finished, about {duration(left)} left"
            text = f"\r{line}  " if self._terminal else line + "\n"
            print(text, end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Reporter":
        return self

    def __exit__(self, *_: object) -> None:
        if self._terminal and self._told:
            tell("")


@contextmanager
def _stopped_by_ctrl_c(stop: Stop) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)  # A second one need not wait.
        stop.set()

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def finish_and_show(execution: Execution, args: argparse.Namespace) -> None:
    """Ctrl-C is the Stop button: what is done is kept, and shown."""
    try:
        with _stopped_by_ctrl_c(execution.stop), Reporter() as reporter:
            execution.run(executor_for(args.workers, args.scheduler), reporter)
    finally:
        if execution.unsaved:
            tell(f"Not saved. {execution.unsaved}")
        elif execution.study_id is not None:
            unfinished = execution.study.remaining(execution.done)
            resume = f" Go on with: hdpso resume {execution.study_id}" if unfinished else ""
            tell(f"Saved as study {execution.study_id}.{resume}")
    show(execution.study, execution.done, args.json)
    if execution.stop.is_set():
        raise KeyboardInterrupt


def show(study: Study, done: Done, as_json: bool) -> None:
    found = findings(study, done)
    if not as_json:
        print(found)
        return
    record: dict[str, Any] = {"answer": found.answer, "runs": [run.to_json() for run in found.runs]}
    if study.plan.kind != "race":
        record["cells" if study.plan.kind == "sweep" else "summary"] = found.summary
    print(json.dumps(record))

"""Carrying out a study in a terminal, and printing what it found."""

import argparse
import json
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from hdpso_core.methods.stop import Stop
from hdpso_core.progress import Progress, progress_bar
from hdpso_core.results.findings import findings, json_of, revision_notice
from hdpso_core.studies.executing.execution import Execution, executor_for
from hdpso_core.studies.plan import Done, Study
from hdpso_core.wording import duration

# A log gets at most so many lines of progress, and so many seconds between two.
_MOST_LINES, _QUIET_SECONDS = 100, 0.2


def tell(line: str) -> None:
    """Print a notice on standard error."""
    print(line, file=sys.stderr, flush=True)


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say where runs are carried out."""
    add = parser.add_argument
    add("--workers", type=int, metavar="N", help="threads; by default one a core")
    add("--scheduler", metavar="ADDRESS", default=argparse.SUPPRESS, help="a Dask cluster")


def reporter() -> AbstractContextManager[Progress]:
    """Tells how far a study is: as a bar in a terminal, or in a few lines of a log."""
    return progress_bar(sys.stderr.isatty() or _Log())


class _Log:
    """Progress as lines, for when standard error is no terminal."""

    def __init__(self) -> None:
        self._first: int | None = None
        self._began = self._told_at = time.monotonic()
        self._told = 0

    def __call__(self, count: int, size: int) -> None:
        now = time.monotonic()
        if self._first is None:
            self._first = count
        due = count - max(self._told, self._first) >= size / _MOST_LINES
        if due and count < size and now - self._told_at >= _QUIET_SECONDS:
            self._told, self._told_at = count, now
            left = (now - self._began) / (count - self._first) * (size - count)
            tell(f"{count} of {size} runs finished, about {duration(left)} left")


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
    """Carry out a study and print what it found. After Ctrl-C, that is what was done by then."""
    try:
        with _stopped_by_ctrl_c(execution.stop), reporter() as progress:
            execution.run(executor_for(args.workers, args.scheduler), progress, tell, news=tell)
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
    """Print what a study found."""
    if notice := revision_notice(study, done):
        tell(notice)
    found = findings(study, done)
    print(json.dumps(json_of(found)) if as_json else found)

"""Carrying out a study in a terminal, and printing what it found."""

import argparse
import json
import signal
import sys
import threading
from typing import Any

from hdpso_core.studies.execution import Execution
from hdpso_core.studies.executors import executor_for
from hdpso_core.studies.findings import findings
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.wording import duration


def tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--workers", type=int, metavar="N", help="threads; by default one a core")
    add("--scheduler", metavar="ADDRESS", default=argparse.SUPPRESS, help="a Dask cluster")


def carry_out(execution: Execution, args: argparse.Namespace) -> None:
    """Ctrl-C is the Stop button: `execution.stop` is then set, and what is done is kept."""
    ended = threading.Event()
    reporter = threading.Thread(target=_report, args=(execution, ended))
    reporter.start()
    usual = signal.getsignal(signal.SIGINT)
    listening = threading.current_thread() is threading.main_thread()

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)  # A second one need not wait.
        execution.stop.set()

    if listening:
        signal.signal(signal.SIGINT, stop)
    try:
        execution.run(executor_for(args.workers, args.scheduler))
    finally:
        if listening:
            signal.signal(signal.SIGINT, usual)
        ended.set()
        reporter.join()
        if execution.unsaved:
            tell(f"Not saved. {execution.unsaved}")
        elif execution.study_id is not None:
            # `reproduce` has a store of its own, and goes on when it is run again.
            unfinished = "only" not in args and execution.study.remaining(execution.done)
            resume = f" Go on with: hdpso resume {execution.study_id}" if unfinished else ""
            tell(f"Saved as study {execution.study_id}.{resume}")


def _report(execution: Execution, ended: threading.Event) -> None:
    terminal, told = sys.stderr.isatty(), 0
    while not ended.wait(0.2):
        count, size, left = len(execution.done), execution.study.size, execution.seconds_left
        # A log gets a hundred lines at most.
        if left is not None and count - told >= (1 if terminal else size / 100):
            told = count
            line = f"{count} of {size} runs finished, about {duration(left)} left"
            print(f"\r{line}  " if terminal else line + "\n", end="", file=sys.stderr, flush=True)
    if terminal and told:
        tell("")


def finish_and_show(execution: Execution, args: argparse.Namespace) -> None:
    carry_out(execution, args)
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

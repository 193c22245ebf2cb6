"""Running the dashboard's benchmarks on this checkout, and on another one beside it."""

import argparse
import os
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil

# The browser tests' own tools. They have no annotations, so mypy is not shown them.
driving = import_module("tests.browser.driving")

OURS: Path = driving.ROOT


def add_beside_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--beside`, for a baseline from the same run."""
    parser.add_argument(
        "--beside", type=Path, metavar="FOLDER", help="another checkout, to measure first"
    )


def checkouts(arguments: argparse.Namespace) -> list[Path]:
    """The folders to measure, with ours last."""
    return [arguments.beside.resolve(), OURS] if arguments.beside else [OURS]


def server_of(checkout: Path, home: str | Path, *flags: str, **env: str) -> Any:
    """A `driving.Server` that runs the code in this checkout."""
    paths = [str(checkout), os.environ.get("PYTHONPATH", "")]
    return driving.Server(home, *flags, cwd=checkout, PYTHONPATH=os.pathsep.join(paths), **env)


def processor_seconds() -> float:
    """Of the servers and browsers. A busy machine stretches it far less than it does the clock."""
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:2])
    return total


def wait_for_quiet() -> None:
    """Until the server has done compiling kernels and importing HyperNetX in the background."""
    for _ in range(60):
        used = processor_seconds()
        time.sleep(2)
        if processor_seconds() - used < 0.15:
            return

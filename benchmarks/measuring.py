"""What the benchmarks share: timing, memory, and printing tables."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

# The paper's four data sets, each with its k and p.
PAPER_CASES = (
    ("Algebra", 20, 0.85),
    ("iJO1366", 20, 0.8),
    ("Music-Rev", 20, 0.6),
    ("Geometry", 20, 0.7),
)


def timed(work: Callable[..., Result], *arguments: Any) -> tuple[float, Result]:
    """The seconds that a call takes, and its result."""
    began = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - began, result


def best_time(work: Callable[..., object], *arguments: Any, repeats: int = 5) -> float:
    """The seconds of the quickest of several calls."""
    return min(timed(work, *arguments)[0] for _ in range(repeats))


def peak_megabytes() -> float:
    """The most memory that this process has used."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_fresh_process(work: Callable[..., Result], *arguments: Any) -> Result:
    """The result of a call in a new process, whose memory is its own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def print_head(*columns: str) -> None:
    """Print the head of a table."""
    print()
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*entries: object) -> None:
    """Print a row of a table in Markdown, which is how the docs hold the figures."""
    print(f"| {' | '.join(map(str, entries))} |", flush=True)

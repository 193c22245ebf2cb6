"""What the benchmarks share. Set HDPSO_DATA_DIR to a folder of the data sets to spare downloads."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import Any, TypeVar

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.loading import load

Result = TypeVar("Result")

# The best spread that a search apart from this project found: data set, k, p and spread.
# The first four are the paper's cases.
BEST_KNOWN = (
    ("Algebra", 20, 0.85, 297),
    ("iJO1366", 20, 0.8, 237),
    ("Music-Rev", 20, 0.6, 1092),
    ("Geometry", 20, 0.7, 580),
    ("Algebra", 10, 0.85, 23),
    ("iJO1366", 10, 0.8, 65),
    ("Music-Rev", 10, 0.6, 730),
    ("Geometry", 5, 0.7, 569),
    ("Algebra", 30, 0.85, 321),
    ("iJO1366", 50, 0.8, 539),
    ("Bars-Rev", 20, 0.7, 128),
    ("Restaurants-Rev", 15, 0.7, 69),
)


def data_set(name: str) -> Hypergraph:
    return load(name).hypergraph


def timed(work: Callable[..., Result], *arguments: Any) -> tuple[float, Result]:
    began = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - began, result


def best_time(work: Callable[..., object], *arguments: Any, repeats: int = 5) -> float:
    return min(timed(work, *arguments)[0] for _ in range(repeats))


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def in_fresh_process(work: Callable[..., Result], *arguments: Any) -> Result:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def print_head(*columns: str) -> None:
    print()
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*entries: object) -> None:
    """As Markdown, which is how the docs hold the figures."""
    print(f"| {' | '.join(map(str, entries))} |", flush=True)

"""The cases that the searches are measured on, with the best that other searches found.

They are JSON files in `expected/` of a folder `shared` beside the checkout, with their hypergraphs
under its `data/`. They are never an input to a method.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.loading import load

Case = dict[str, Any]
Result = TypeVar("Result")


def case_parser(about: str | None, runs: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("--shared", type=Path, default=Path(__file__).parents[2] / "shared")
    parser.add_argument("--only", default="", help="the cases whose file's name holds this")
    parser.add_argument("--runs", type=int, default=runs, help="on the random seeds from 0")
    parser.add_argument("--workers", type=int, default=1)
    return parser


def cases(args: argparse.Namespace, name: str) -> list[tuple[Hypergraph, Case]]:
    """Those of `expected/NAME.json`, or of a file like it if `name` is its path."""
    path = Path(name) if name.endswith(".json") else args.shared / "expected" / f"{name}.json"
    chosen = [case for case in json.loads(path.read_text()) if args.only in case["file"]]
    return [(hypergraph_of(args.shared, case["file"]), case) for case in chosen]


@cache
def hypergraph_of(shared: Path, file: str) -> Hypergraph:
    return load(next(shared.glob(f"data/*/{file}"))).hypergraph.renamed(Path(file).stem)


def repeated(
    args: argparse.Namespace, run: Callable[[int], Result]
) -> tuple[Iterable[Result], Iterable[float]]:
    """The result for each random seed, and its seconds of processor time."""

    def measured(random_seed: int) -> tuple[Result, float]:
        began = time.thread_time()
        return run(random_seed), time.thread_time() - began

    with ThreadPoolExecutor(args.workers) as pool:
        results, seconds = zip(*pool.map(measured, range(args.runs)), strict=True)
    return results, seconds


def print_target(text: str, met: bool) -> None:
    print(f"{'Met   ' if met else 'MISSED'} {text}", flush=True)

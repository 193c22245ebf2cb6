"""The cases that the searches are measured on, and their data.

The cases and their reference figures are the tables in `references/`. They are never an input to a
method. The data comes from the catalogue, which downloads it once. A file in the folder that
HDPSO_DATA_DIR names, or in a folder `shared` beside the checkout, is used first.
"""

import argparse
import csv
import json
import os
import time
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import hdpso_core as hd
from hdpso_core.sources import catalogue

Case = dict[str, Any]
Result = TypeVar("Result")

_REFERENCES = Path(__file__).resolve().with_name("references")
_BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared"


def case_parser(about: str | None, runs: int) -> argparse.ArgumentParser:
    """A parser with the flags that these benchmarks share."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("--only", default="", help="the cases whose file's name holds this")
    parser.add_argument("--runs", type=int, default=runs, help="on the random seeds from 0")
    parser.add_argument("--workers", type=int, default=1)
    return parser


def table(name: str) -> list[Case]:
    """The rows of `references/NAME.csv`, or of your own such file if `name` is its path."""
    path = Path(name) if name.endswith(".csv") else _REFERENCES / f"{name}.csv"
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        {key: text if key == "file" else json.loads(text or "null") for key, text in row.items()}
        for row in rows
    ]


def cases(name: str, only: str = "") -> list[tuple[hd.Hypergraph, Case]]:
    """Those rows of a `table` whose data is there, each with its hypergraph."""
    rows = [row for row in table(name) if only in row["file"]]
    found = [(hypergraph, row) for row in rows if (hypergraph := hypergraph_of(row["file"]))]
    if not found:
        raise SystemExit(f"No case of {name} can be run.")
    return found


@cache
def hypergraph_of(file: str) -> hd.Hypergraph | None:
    """The hypergraph in the file of this name. If it cannot be had, it says so and gives None."""
    folders = (Path(os.environ.get("HDPSO_DATA_DIR") or _BESIDE_THE_CHECKOUT), _BESIDE_THE_CHECKOUT)
    local = next((path for folder in folders for path in sorted(folder.rglob(file))), None)
    if not local and not catalogue.find(file):
        print(f"Skipped {file}: it is not in the catalogue. Put it under HDPSO_DATA_DIR.")
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return hd.load(local or file).renamed(Path(file).stem)
    except hd.InputError as error:
        print(f"Skipped {file}: {error}")
        return None


def data_set(name: str) -> hd.Hypergraph:
    """A data set of the catalogue that a benchmark cannot do without."""
    if not (hypergraph := hypergraph_of(f"{name}.txt")):
        raise SystemExit(f"This benchmark needs {name}.")
    return hypergraph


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
    """Say whether a goal was met."""
    print(f"{'Met   ' if met else 'MISSED'} {text}", flush=True)

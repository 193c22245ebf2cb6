"""Time and peak memory on the two large data sets, and on generated hypergraphs of growing size."""

import argparse
import tempfile
from itertools import product
from pathlib import Path

import hdpso_core as hd
from benchmarks.measuring import (
    in_fresh_process,
    peak_megabytes,
    print_head,
    print_row,
    timed,
)
from hdpso_core.methods.registry import METHODS
from hdpso_core.sources.generators import generate
from hdpso_core.sources.loading import load

K, P = 20, 0.5
GROWING = ("hci2", "hdpso", "hdpso-plus")


def costs(source: str, methods: list[str]) -> list[str]:
    """The time to load a file or a data set, each method's spread and time, and the memory."""
    seconds, reading = timed(load, source)
    hypergraph = reading.hypergraph
    runs = (hd.run(hypergraph, K, P, method) for method in methods)
    return [
        f"{seconds:.2f} s",
        *(f"{run.spread:,} in {run.seconds:.2f} s" for run in runs),
        f"{peak_megabytes():,.0f} MB",
    ]


def large_data_sets() -> None:
    methods = [name for name in METHODS if name != "exact"]
    names = ("MAG-10", "Mathoverflow-answers")
    print_head("", *names)
    columns = [in_fresh_process(costs, name, methods) for name in names]
    for row in zip(["Loading", *methods, "Peak memory"], *columns, strict=True):
        print_row(*row)


def growing(families: list[str], sizes: list[int], methods: list[str]) -> None:
    print_head("Family", "Nodes", "Loading", *methods, "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "generated.txt")
        for family, nodes in product(families, sizes):
            in_fresh_process(write_generated, family, nodes, path)
            print_row(family.upper(), f"{nodes:,}", *in_fresh_process(costs, str(path), methods))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["data", "er", "sf"], help="the data sets, or a family")
    parser.add_argument("--nodes", type=int, nargs="+", default=[10**4, 10**5, 10**6])
    parser.add_argument("--methods", nargs="+", default=list(GROWING), help="on the families")
    args = parser.parse_args()
    if args.only in (None, "data"):
        large_data_sets()
    if args.only != "data":
        growing([args.only] if args.only else ["er", "sf"], args.nodes, args.methods)


def write_generated(family: str, nodes: int, path: Path) -> None:
    hd.save(generate(family, nodes=nodes, edges=nodes), path)


if __name__ == "__main__":
    main()

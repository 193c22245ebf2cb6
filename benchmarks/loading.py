"""Time and memory of loading a file, and a file ten times its size, in each format that we write.

    python -m benchmarks.loading [SOURCE]

SOURCE is a path or a name, and MAG-10 by default. Set HDPSO_DATA_DIR to spare the download.
"""

import argparse
import multiprocessing
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources.generators import FAMILIES, generate
from hdpso_core.sources.loading import load
from hdpso_core.sources.writing import EXTENSIONS, write

COPIES = 10


def copies_of(hypergraph: Hypergraph, count: int) -> Hypergraph:
    """Side by side, so that nodes, hyperedges and memberships all grow alike."""
    labels = [f"{copy + 10}{label}" for copy in range(count) for label in hypergraph.labels]
    edges = np.repeat(np.arange(hypergraph.hyperedge_count), hypergraph.sizes)
    copy = np.arange(count)[:, None]
    return from_memberships(
        labels,
        (hypergraph.edge_nodes + copy * hypergraph.node_count).ravel(),
        (edges + copy * hypergraph.hyperedge_count).ravel(),
    )


def numbered_list(hypergraph: Hypergraph) -> bytes:
    lines = (f"{at} {' '.join(edge)} -1\n" for at, edge in enumerate(hypergraph.hyperedges()))
    return "".join(lines).encode()


def cost_of_loading(source: str, repeats: int) -> tuple[float, float]:
    """The best time in seconds of the processor, and the most megabytes allocated at once."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        load(source)
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    load(source)
    return min(seconds), tracemalloc.get_traced_memory()[1] / 1e6


def in_fresh_process(source: str, repeats: int) -> tuple[float, float]:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(cost_of_loading, (source, repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", default="MAG-10")
    parser.add_argument("--formats", default=",".join(["numbered", *EXTENSIONS]))
    parser.add_argument("--repeats", type=int, default=2)
    args = parser.parse_args()

    hypergraph = load(args.source).hypergraph
    seconds, megabytes = in_fresh_process(args.source, args.repeats)
    print(f"{hypergraph.name} as it is: {seconds:.2f} s, {megabytes:.0f} MB")
    sizes = [copies_of(hypergraph, count) for count in (1, COPIES)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hypergraph")
        for format in args.formats.split(","):
            costs = []
            for each in sizes:
                path.write_bytes(
                    numbered_list(each) if format == "numbered" else write(each, format)
                )
                costs.append(in_fresh_process(str(path), args.repeats))
            (time_1, memory_1), (time_n, memory_n) = costs
            print(
                f"{format:<12} {time_1:.2f} s, {memory_1:.0f} MB; {COPIES} times the size: "
                f"{time_n:.2f} s ({time_n / time_1:.1f}×), {memory_n:.0f} MB "
                f"({memory_n / memory_1:.1f}×)"
            )
    for family in FAMILIES:
        start = time.process_time()
        generate(family, nodes=1_000_000, edges=1_000_000)
        print(f"generate {family}, a million nodes: {time.process_time() - start:.1f} s")


if __name__ == "__main__":
    main()

"""Time and memory of loading a file, and a file ten times its size, in several formats.

    python -m benchmarks.loading [SOURCE]

SOURCE is a path or a name, and MAG-10 by default. Set HDPSO_DATA_DIR to spare the download.
"""

import argparse
import io
import multiprocessing
import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import networkx
import numpy as np
import openpyxl

from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources.generators import FAMILIES, generate
from hdpso_core.sources.loading import load
from hdpso_core.sources.writing import EXTENSIONS, write

LETTERS = str.maketrans("0123456789", "abcdefghij")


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


def lines_of(rows: Iterable[Iterable[object]], mark: str = " ") -> bytes:
    return "".join(mark.join(map(str, row)) + "\n" for row in rows).encode()


def memberships(graph: Hypergraph) -> Iterator[tuple[int, int]]:
    """Nodes and hyperedges, each numbered from 1."""
    edges = np.repeat(np.arange(graph.hyperedge_count), graph.sizes)
    return zip((graph.edge_nodes + 1).tolist(), (edges + 1).tolist(), strict=True)


def people(graph: Hypergraph) -> Iterator[tuple[object, ...]]:
    """The name comes first, so that the whole file must be searched for namesakes."""
    yield "Name", "Admission no", "Year", "Group"
    for node, edge in memberships(graph):
        yield f"Pupil {str(node).translate(LETTERS)}", f"S{node}", node % 5, f"Club {edge}"


def form(graph: Hypergraph) -> bytes:
    rows = (
        (f"{node}@example.org", '"' + ", ".join(f"Club {e}" for e in graph.edges_of(node)) + '"')
        for node in range(graph.node_count)
    )
    return lines_of([("Email", "Clubs"), *rows], ",")


def with_facts(graph: Hypergraph) -> bytes:
    """Memberships beside a fact about the person, and two about the group."""
    rows = ((node, f"Club {e}", node % 5, f"R{e % 40}", e % 7) for node, e in memberships(graph))
    return lines_of([("Student", "Club", "Year", "Room", "Day"), *rows], ",")


def workbook(**sheets: Iterable[Iterable[object]]) -> bytes:
    book, saved = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def joined(graph: Hypergraph) -> bytes:
    """A sheet of people, one of memberships and one of groups."""
    nodes, edges = range(1, graph.node_count + 1), range(1, graph.hyperedge_count + 1)
    names = ((f"S{node}", f"Pupil {str(node).translate(LETTERS)}", node % 5) for node in nodes)
    return workbook(
        People=[("Student ID", "Name", "Year"), *names],
        Seats=[("Student ID", "Club"), *((f"S{n}", f"Club {e}") for n, e in memberships(graph))],
        Clubs=[("Club", "Room"), *((f"Club {edge}", f"R{edge % 40}") for edge in edges)],
    )


def pajek(graph: Hypergraph) -> bytes:
    nodes = graph.node_count
    head = [("*Vertices", nodes + graph.hyperedge_count, nodes), ("*Edges",)]
    return lines_of([*head, *((node, nodes + edge) for node, edge in memberships(graph))])


def graphml(graph: Hypergraph) -> bytes:
    network, saved = (
        networkx.Graph((node, -edge) for node, edge in memberships(graph)),
        io.BytesIO(),
    )
    networkx.set_node_attributes(network, {end: int(end < 0) for end in network}, "bipartite")
    networkx.write_graphml(network, saved)
    return saved.getvalue()


WRITERS: dict[str, Callable[[Hypergraph], bytes]] = {
    "numbered": lambda graph: lines_of((at, *e, -1) for at, e in enumerate(graph.hyperedges())),
    **{format: partial(write, format=format) for format in EXTENSIONS},
    "people": lambda graph: lines_of(people(graph), ","),
    "form": form,
    "facts": with_facts,
    "workbook": lambda graph: workbook(Sheet=people(graph)),
    "joined": joined,
    "konect": lambda graph: b"% bip unweighted\n" + lines_of(memberships(graph)),
    "pajek": pajek,
    "graphml": graphml,
}


def processor_time() -> float:
    """A workbook is read by a child process, whose time counts too."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def cost_of_loading(source: str, repeats: int) -> tuple[float, float]:
    """The best time in seconds of the processor, and the most megabytes allocated at once."""
    seconds = []
    for _ in range(repeats):
        start = processor_time()
        load(source)
        seconds.append(processor_time() - start)
    tracemalloc.start()
    load(source)
    return min(seconds), tracemalloc.get_traced_memory()[1] / 1e6


def in_fresh_process(source: str, repeats: int) -> tuple[float, float]:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(cost_of_loading, (source, repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", default="MAG-10")
    parser.add_argument("--formats", default=",".join(WRITERS))
    parser.add_argument("--copies", type=int, default=10)
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--generators", action="store_true", help="time those too")
    args = parser.parse_args()

    hypergraph = load(args.source).hypergraph
    seconds, megabytes = in_fresh_process(args.source, args.repeats)
    print(f"{hypergraph.name} as it is: {seconds:.2f} s, {megabytes:.0f} MB")
    sizes = [copies_of(hypergraph, count) for count in (1, args.copies)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hypergraph")
        for format in args.formats.split(","):
            costs = []
            for each in sizes:
                path.write_bytes(WRITERS[format](each))
                costs.append(in_fresh_process(str(path), args.repeats))
            (time_1, memory_1), (time_n, memory_n) = costs
            print(
                f"{format:<12} {time_1:.2f} s, {memory_1:.0f} MB; {args.copies} times the size: "
                f"{time_n:.2f} s ({time_n / time_1:.1f}×), {memory_n:.0f} MB "
                f"({memory_n / memory_1:.1f}×)"
            )
    for family in FAMILIES if args.generators else ():
        start = time.process_time()
        generate(family, nodes=1_000_000, edges=1_000_000)
        print(f"generate {family}, a million nodes: {time.process_time() - start:.1f} s")


if __name__ == "__main__":
    main()

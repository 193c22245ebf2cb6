"""The full cascade beside CyNetDiff's linear threshold model. It needs the extra `benchmark`.

The seeds are HDPSO+'s. Both sides are called from Python, once a cascade.
"""

import array
from collections.abc import Callable
from functools import partial

import numpy as np
from cynetdiff.models import LinearThresholdModel

import hdpso_core as hd
from benchmarks.cases import data_set
from benchmarks.measuring import PAPER_CASES, best_time, print_head, print_row
from hdpso_core.cascade.full import ANY_WORK, Cascade, best_addition, new_cascade, spread_of
from hdpso_core.cascade.models.threshold import Threshold
from hdpso_core.hypergraph import Hypergraph, Indices

CALLS = 300


def peer_cascade(hypergraph: Hypergraph, p: float, seeds: Indices) -> Callable[[], float]:
    """On the bipartite graph, where a hyperedge's threshold is its need and only nodes pay."""
    nodes, edges, h = hypergraph.node_count, hypergraph.hyperedge_count, hypergraph
    starts = np.concatenate((h.node_start[:-1], h.membership_count + h.edge_start[:-1]))
    links = np.concatenate((nodes + h.node_edges, h.edge_nodes))
    model = LinearThresholdModel(
        array.array("I", starts.tolist()),
        array.array("I", links.tolist()),
        influence=array.array("f", [1] * len(links)),
        payoffs=array.array("f", [1] * nodes + [0] * edges),
    )
    thresholds = array.array("f", [1] * nodes + Threshold(p).needs(hypergraph).tolist())
    chosen = seeds.tolist()
    return lambda: model.compute_marginal_gains(chosen, [], 1, _node_thresholds=thresholds)[0]


def microseconds(call: Callable[[], object]) -> float:
    return best_time(lambda: [call() for _ in range(CALLS)]) / CALLS * 1e6


def incremental_gain(cascade: Cascade, seeds: Indices) -> float:
    """Finding the best node for each slot: every candidate from scratch, against incrementally."""
    everyone = np.arange(len(cascade.active), dtype=np.int32)
    beaten, halt = np.empty_like(cascade.active), np.zeros(1, dtype=np.uint8)

    def from_scratch() -> list[int]:
        sets = (
            np.column_stack((np.tile(np.delete(seeds, slot), (len(everyone), 1)), everyone))
            for slot in range(len(seeds))
        )
        return [max(spread_of(cascade, row) for row in rows) for rows in sets]

    def incrementally() -> list[int]:
        best = []
        for slot in range(len(seeds)):
            size = spread_of(cascade, np.delete(seeds, slot))
            best.append(best_addition(cascade, everyone, size, beaten, ANY_WORK, halt)[1])
        return best

    assert from_scratch() == incrementally()
    return best_time(from_scratch, repeats=2) / best_time(incrementally)


def main() -> None:
    print_head("Data set", "Spread, both", "CyNetDiff", "Ours", "Ratio", "Incremental adds")
    for name, k, p in PAPER_CASES:
        hypergraph = data_set(name)
        seeds = hypergraph.indices_of(hd.run(hypergraph, k, p, "hdpso-plus").seeds)
        cascade = new_cascade(hypergraph, p)
        theirs, ours = peer_cascade(hypergraph, p, seeds), partial(spread_of, cascade, seeds)
        assert theirs() == ours()
        slow, fast = microseconds(theirs), microseconds(ours)
        print_row(
            name,
            ours(),
            f"{slow:.0f} µs",
            f"{fast:.1f} µs",
            f"{slow / fast:.0f}",
            f"{incremental_gain(cascade, seeds):.0f} times",
        )


if __name__ == "__main__":
    main()

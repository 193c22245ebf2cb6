"""HCI: hypergraph collective influence (Zhang, Qu, Zhang, Xu and Pei, Chaos 34, 023111, 2024).

It seeds the node with the highest score, runs the cascade, and repeats. A hyperedge that lacks just
one node is *subcritical*: seeding any inactive member would activate the others. A node's score is
its hyperdegree, plus a weight for each other inactive member of its subcritical hyperedges.
"""

import heapq
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import SIZE, Cascade, add_seed, new_cascade
from hdpso_core.compiled import allocating_kernel, inline_kernel, int64
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.rankings import filled_up
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters


def hci1(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """HCI of the first order, in which each node that would be activated weighs 1."""
    yield Step(hci_seeds(problem, 1, stop))


def hci2(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """HCI of the second order, in which each such node weighs its hyperdegree."""
    yield Step(hci_seeds(problem, 2, stop))


def hci_seeds(problem: Problem, order: int, stop: Stop) -> Indices:
    """The k seeds of HCI of the `order` 1 or 2, as it picks them."""
    scores = problem.hypergraph.hyperdegrees.astype(np.int64)
    weights = scores.copy() if order == 2 else np.ones_like(scores)
    cascade = new_cascade(problem.hypergraph, problem.model)
    return filled_up(problem, _choose(cascade, scores, weights, problem.k, stop.flag))


@allocating_kernel
def _choose(cascade: Cascade, scores: NDArray, weights: NDArray, k: int, halt: NDArray) -> Indices:
    """Pick up to k seeds. It ends early if every node is active.

    A subcritical hyperedge stays as it is until it fires, and then has no inactive member. So each
    adds to the scores once, scores only rise, and a node's newest heap entry comes out first.
    """
    wiring, nodes = cascade.wiring, len(scores)
    credited = np.zeros(len(cascade.lack), dtype=np.bool_)
    heap = [_heap_entry(node, scores) for node in range(nodes)]
    heapq.heapify(heap)
    for edge in range(len(credited)):
        _credit(cascade, edge, credited, scores, weights, heap)
    seeds = np.empty(k, dtype=np.int32)
    placed = 0
    while placed < k and cascade.tally[SIZE] < nodes and not halt[0]:
        seed = heapq.heappop(heap) % nodes
        before = cascade.tally[SIZE]
        if add_seed(cascade, seed) == 0:
            continue
        seeds[placed] = seed
        placed += 1
        for node in cascade.log[before : cascade.tally[SIZE]]:
            for edge in wiring.node_edges[wiring.node_start[node] : wiring.node_start[node + 1]]:
                if cascade.lack[edge] == 1:
                    _credit(cascade, int64(edge), credited, scores, weights, heap)
    return seeds[:placed]


@allocating_kernel
def _credit(
    cascade: Cascade,
    edge: int,
    credited: NDArray,
    scores: NDArray,
    weights: NDArray,
    heap: list[int],
) -> None:
    """If a hyperedge is newly subcritical, raise the scores of its inactive members."""
    if cascade.lack[edge] != 1 or credited[edge]:
        return
    credited[edge] = True
    wiring = cascade.wiring
    members = wiring.edge_nodes[wiring.edge_start[edge] : wiring.edge_start[edge + 1]]
    total = 0
    for member in members:
        if not cascade.active[member]:
            total += weights[member]
    for member in members:
        if not cascade.active[member]:
            scores[member] += total - weights[member]
            heapq.heappush(heap, _heap_entry(int64(member), scores))


@inline_kernel
def _heap_entry(node: int, scores: NDArray) -> int:
    """One number that sorts by falling score and then by node. Modulo the nodes, it is the node."""
    return node - scores[node] * len(scores)

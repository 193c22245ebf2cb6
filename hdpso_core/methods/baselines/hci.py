"""Hypergraph collective influence (Zhang, Qu, Zhang, Xu and Pei, Chaos 34, 023111, 2024)."""

import heapq
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import SIZE, Cascade, add_seed, new_cascade
from hdpso_core.compiled import allocating_kernel, int64
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.parameters import Parameters
from hdpso_core.methods.rankings import filled_up
from hdpso_core.methods.stop import Stop


def hci1(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    yield Step(hci_seeds(problem, 1, stop))


def hci2(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    yield Step(hci_seeds(problem, 2, stop))


def hci_seeds(problem: Problem, order: int, stop: Stop) -> Indices:
    scores = problem.hypergraph.hyperdegrees.astype(np.int64)
    weights = scores.copy() if order == 2 else np.ones_like(scores)
    cascade = new_cascade(problem.hypergraph, problem.model)
    return filled_up(problem, _choose(cascade, scores, weights, problem.k, stop.flag))


@allocating_kernel
def _choose(cascade: Cascade, scores: NDArray, weights: NDArray, k: int, halt: NDArray) -> Indices:
    """A subcritical hyperedge stays as it is until it fires, and then has no inactive member.

    So each is credited once, scores only rise, and a node's newest heap entry comes out first.
    An entry is one number: the node, less its score times the number of nodes.
    """
    wiring, nodes = cascade.wiring, len(scores)
    credited = np.zeros(len(cascade.lack), dtype=np.bool_)
    heap = [node - scores[node] * nodes for node in range(nodes)]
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
            heapq.heappush(heap, int64(member) - scores[member] * len(scores))

"""Where a search begins: random seed sets, uniform or leaning to high degree."""

import heapq

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.rankings import ranked
from hdpso_core.methods.stop import Stop


def uniform_starts(problem: Problem, count: int, rng: np.random.Generator, stop: Stop) -> Indices:
    return _draw_uniform(problem.hypergraph.node_count, problem.k, count, rng)


def degree_starts(problem: Problem, count: int, rng: np.random.Generator, stop: Stop) -> Indices:
    """Each row is the top k nodes by degree × U(0.5, 1]."""
    degrees = problem.hypergraph.degrees
    order = ranked(degrees)
    return _draw_by_degree(order, degrees[order], problem.k, count, rng, stop.flag)


@allocating_kernel
def _draw_uniform(nodes: int, k: int, count: int, rng: np.random.Generator) -> Indices:
    starts = np.empty((count, k), dtype=np.int32)
    deck = np.arange(nodes)
    for row in range(count):
        for slot in range(k):
            other = slot + int(rng.random() * (nodes - slot))
            deck[slot], deck[other] = deck[other], deck[slot]
            starts[row, slot] = deck[slot]
    return starts


@allocating_kernel
def _draw_by_degree(
    order: Indices, degrees: NDArray, k: int, count: int, rng: np.random.Generator, halt: NDArray
) -> Indices:
    """Draws in order of degree, and ends where no degree can pass the k-th score any more."""
    starts = np.empty((count, k), dtype=np.int32)
    scores = np.empty(len(order))
    for row in range(count):
        if row and halt[0]:
            starts[row] = starts[0]
            continue
        top = [-1.0] * k  # A heap of the k best scores.
        drawn = 0
        while drawn < len(order) and degrees[drawn] > top[0]:
            scores[drawn] = degrees[drawn] * (1 - 0.5 * rng.random())
            heapq.heappushpop(top, scores[drawn])
            drawn += 1
        ranks = np.flatnonzero(scores[:drawn] >= top[0])
        starts[row] = order[ranks[np.argsort(-scores[ranks], kind="mergesort")[:k]]]
    return starts

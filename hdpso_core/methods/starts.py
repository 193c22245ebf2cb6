"""Where a search begins: random seed sets, uniform or leaning to high degree."""

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.rankings import ranked


def uniform_starts(problem: Problem, count: int, rng: np.random.Generator) -> Indices:
    return _draw_uniform(problem.hypergraph.node_count, problem.k, count, rng)


def degree_starts(problem: Problem, count: int, rng: np.random.Generator) -> Indices:
    """Each row is the top k nodes by degree × U(0.5, 1]."""
    degrees = problem.hypergraph.degrees
    order = ranked(degrees)
    return _draw_by_degree(order, degrees[order], problem.k, count, rng)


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
    order: Indices, degrees: NDArray, k: int, count: int, rng: np.random.Generator
) -> Indices:
    """Draws in order of degree, and ends where no degree can pass the k-th score any more."""
    starts = np.empty((count, k), dtype=np.int32)
    scores = np.empty(k)
    for row in range(count):
        for rank in range(len(order)):
            if rank >= k and degrees[rank] <= scores[k - 1]:
                break
            score = degrees[rank] * (1 - 0.5 * rng.random())
            if rank >= k and score <= scores[k - 1]:
                continue
            slot = min(rank, k - 1)
            while slot > 0 and scores[slot - 1] < score:
                scores[slot], starts[row, slot] = scores[slot - 1], starts[row, slot - 1]
                slot -= 1
            scores[slot], starts[row, slot] = score, order[rank]
    return starts

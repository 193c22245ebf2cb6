"""Where a search begins: random seed sets, uniform or leaning to high degree."""

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.rankings import ranked
from hdpso_core.methods.stop import Stop


def uniform_starts(problem: Problem, count: int, rng: np.random.Generator, stop: Stop) -> Indices:
    """`count` rows of k different nodes, each as likely as any other."""
    return _draw_uniform(problem.hypergraph.node_count, problem.k, count, rng)


def degree_starts(problem: Problem, count: int, rng: np.random.Generator, stop: Stop) -> Indices:
    """`count` rows, each the k nodes with the highest scores of Eq. (9): degree × U(0.5, 1]."""
    degrees = problem.hypergraph.degrees
    order = ranked(degrees)
    scores = np.full((count, problem.k), -1.0)
    ranks = np.empty(scores.shape, dtype=np.int32)
    _draw_by_degree(degrees[order], scores, ranks, rng, stop.flag)
    best_first = np.argsort(-scores, kind="stable")
    return order[np.take_along_axis(ranks, best_first, axis=1)]


@allocating_kernel
def _draw_uniform(nodes: int, k: int, count: int, rng: np.random.Generator) -> Indices:
    """Each row is the first k steps of a Fisher–Yates shuffle."""
    starts = np.empty((count, k), dtype=np.int32)
    deck = np.arange(nodes)
    for row in range(count):
        for slot in range(k):
            other = slot + int(rng.random() * (nodes - slot))
            deck[slot], deck[other] = deck[other], deck[slot]
            starts[row, slot] = deck[slot]
    return starts


@kernel
def _draw_by_degree(
    degrees: NDArray, scores: NDArray, ranks: Indices, rng: np.random.Generator, halt: NDArray
) -> None:
    """Fills each row with the k best scores and their ranks, as a heap with the lowest first.

    It draws in order of degree, and ends where no degree can pass the k-th score any more.
    """
    k = scores.shape[1]
    for row in range(len(scores)):
        if halt[0]:
            for rank in range(k):
                ranks[row, rank] = rank
            continue
        for rank in range(len(degrees)):
            if degrees[rank] <= scores[row, 0]:
                break
            score = degrees[rank] * (1 - 0.5 * rng.random())
            if score <= scores[row, 0]:
                continue
            # It replaces the lowest score, and moves down the heap to its place.
            at = 0
            while 2 * at + 1 < k:
                child = 2 * at + 1
                if child + 1 < k and scores[row, child + 1] < scores[row, child]:
                    child += 1
                if scores[row, child] >= score:
                    break
                scores[row, at], ranks[row, at] = scores[row, child], ranks[row, child]
                at = child
            scores[row, at], ranks[row, at] = score, rank

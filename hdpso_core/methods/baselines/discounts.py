"""HSDP and HADP, the baselines of Xie, Zhan, Liu and Zhang (arXiv:2206.01394).

Each node's score starts at its degree. After each pick, the new seed's neighbours lose some of it.
"""

import heapq
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.rankings import filled_up
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters


def hsdp(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """HSDP: a neighbour loses the number of hyperedges that it shares with the new seed."""
    yield Step(_discounted(problem, stop, with_every_seed=False))


def hadp(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """HADP: a neighbour loses the hyperedges that it shares with each seed so far, summed."""
    yield Step(_discounted(problem, stop, with_every_seed=True))


def _discounted(problem: Problem, stop: Stop, with_every_seed: bool) -> Indices:
    hypergraph = problem.hypergraph
    scores = hypergraph.degrees.astype(np.int64)
    shared_so_far = np.zeros_like(scores)
    # Scores only fall, so an entry that is out of date is put back when it comes to the top.
    heap = [(-score, node) for node, score in enumerate(scores.tolist())]
    heapq.heapify(heap)
    seeds: list[int] = []
    while len(seeds) < problem.k and not stop.is_set():
        entry, node = heapq.heappop(heap)
        if -entry != scores[node]:
            heapq.heappush(heap, (-int(scores[node]), node))
            continue
        seeds.append(node)
        if members := [hypergraph.members(edge) for edge in hypergraph.edges_of(node)]:
            neighbours, shared = np.unique(np.concatenate(members), return_counts=True)
            shared_so_far[neighbours] += shared
            scores[neighbours] -= shared_so_far[neighbours] if with_every_seed else shared
    return filled_up(problem, seeds)

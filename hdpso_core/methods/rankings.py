"""The baselines that take the top k of one fixed ranking."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters

_DAMPING = 0.85
# PageRank's error shrinks by the damping at each step, so this many bring it below any rounding.
_MOST_STEPS = 250
_CONVERGED = 1e-14
_DECIMALS = 12  # Scores that differ only by rounding count as a tie.


def ranked(scores: NDArray) -> Indices:
    """Nodes from the highest score down. A tie goes to the lowest index."""
    return np.argsort(-scores, kind="stable").astype(np.int32)


def filled_up(problem: Problem, seeds: ArrayLike) -> Indices:
    """These seeds, and then other nodes by hyperdegree until there are k."""
    chosen = np.array(seeds, dtype=np.int32)
    if len(chosen) == problem.k:
        return chosen
    top = ranked(problem.hypergraph.hyperdegrees)[: problem.k]
    return np.concatenate((chosen, top[~np.isin(top, chosen)]))[: problem.k]


def at_random(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """The method `random`: any k nodes."""
    nodes = rng.choice(problem.hypergraph.node_count, problem.k, replace=False)
    yield Step(nodes.astype(np.int32))


def by_hyperdegree(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """The method `hhd`: the k nodes in most hyperedges."""
    yield Step(ranked(problem.hypergraph.hyperdegrees)[: problem.k])


def by_degree(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """The method `np`: the k nodes with most neighbours."""
    yield Step(ranked(problem.hypergraph.degrees)[: problem.k])


def by_pagerank(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """The method `pagerank`: the k nodes with the highest PageRank."""
    yield Step(ranked(pagerank(problem.hypergraph, stop).round(_DECIMALS))[: problem.k])


def pagerank(hypergraph: Hypergraph, stop: Stop) -> NDArray[np.float64]:
    """Each node's PageRank, on the graph whose link weights count shared hyperedges.

    That graph is never built: scores pass from nodes to hyperedges and back.
    """
    incidence, nodes = hypergraph.incidence(), hypergraph.node_count
    transposed = incidence.T.tocsr()
    strength = incidence @ (hypergraph.sizes - 1)
    alone = strength == 0
    share = 1 / np.where(alone, np.inf, strength)
    scores = np.full(nodes, 1 / nodes)
    for _ in range(_MOST_STEPS):
        sent = scores * share
        received = incidence @ (transposed @ sent) - hypergraph.hyperdegrees * sent
        updated = _DAMPING * (received + scores[alone].sum() / nodes) + (1 - _DAMPING) / nodes
        change, scores = np.abs(updated - scores).sum(), updated
        if change < _CONVERGED or stop.is_set():
            break
    return scores

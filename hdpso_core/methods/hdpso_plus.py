"""HDPSO+, which is ours and not the paper's: the best k seeds from a search over chains."""

from collections.abc import Iterator
from itertools import chain

from numpy.random import Generator

from hdpso_core.methods.chains.search import PlusParameters, Search, tries_for
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.stop import Stop

__all__ = ["PlusParameters", "hdpso_plus"]


def hdpso_plus(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    search, k = Search(problem.hypergraph, problem.p, parameters, rng, stop), problem.k
    search.start(problem)
    generations = search.generations(
        lambda: search.walk_at(k), lambda: tries_for(k, search.near_a_jump(k))
    )
    known = spread = 0
    for _ in chain([None], generations):
        if search.reached(k) > known:
            known = search.reached(k)
            found, spreads = search.filled(search.frontier.best_within(k), k)
            if spreads[-1] > spread:
                seeds, spread = found, int(spreads[-1])
        yield Step(seeds, spread, search.evaluations)
        if spread == search.nodes:
            return

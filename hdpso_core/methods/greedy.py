"""k times, the node that adds most. Spread is not submodular, so no gain can be reused lazily."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.full import SIZE, add_seed, best_addition, new_cascade, spread_of
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.parameters import Parameters
from hdpso_core.methods.rankings import filled_up, ranked
from hdpso_core.methods.stop import Stop


def greedy(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    cascade = new_cascade(problem.hypergraph, problem.p)
    candidates = ranked(problem.hypergraph.hyperdegrees)
    beaten = np.empty_like(cascade.active)
    chosen: list[int] = []
    evaluations = 0
    while len(chosen) < problem.k and not stop.is_set():
        node, _spread = best_addition(cascade, candidates, cascade.tally[SIZE], beaten, stop.flag)
        if node < 0:
            break
        evaluations += len(candidates) - len(chosen)
        chosen.append(node)
        add_seed(cascade, node)
    seeds = filled_up(problem, chosen)
    yield Step(seeds, spread_of(cascade, seeds), evaluations)

"""The greedy method: k times, seed the node that adds most.

Under thresholds a node's gain can rise as seeds are added, so every gain is found afresh each time.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.estimating import estimator_for
from hdpso_core.cascade.full import ANY_WORK, SIZE, add_seeds, best_addition, new_cascade, spread_of
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.rankings import filled_up, ranked
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters


def greedy(problem: Problem, _: Parameters, rng: Generator, stop: Stop) -> Iterator[Step]:
    """The method `greedy`. Ties go to the higher hyperdegree.

    Unless the model is fixed, gains are estimated on one sample of scenarios.
    """
    yield _on_the_cascade(problem, stop) if problem.model.fixed else _on_a_sample(problem, stop)


def _on_the_cascade(problem: Problem, stop: Stop) -> Step:
    cascade = new_cascade(problem.hypergraph, problem.model)
    candidates = ranked(problem.hypergraph.hyperdegrees)
    beaten = np.empty_like(cascade.active)
    chosen: list[int] = []
    evaluations = 0
    while len(chosen) < problem.k and not stop.is_set():
        node, _spread = best_addition(
            cascade, candidates, cascade.tally[SIZE], beaten, ANY_WORK, stop.flag
        )
        if node < 0:
            break
        evaluations += len(candidates) - len(chosen)
        chosen.append(node)
        add_seeds(cascade, np.array([node], dtype=np.int32), np.empty(1, dtype=np.int32))
    seeds = filled_up(problem, chosen)
    return Step(seeds, spread_of(cascade, seeds), evaluations)


def _on_a_sample(problem: Problem, stop: Stop) -> Step:
    estimator = estimator_for(problem.hypergraph, problem.model, stop.untimed_flag)
    candidates = ranked(problem.hypergraph.hyperdegrees)
    chosen, evaluations = candidates[:0], 0
    while len(chosen) < problem.k and not stop.is_set():
        best = estimator.with_each(chosen, candidates, stop.flag).argmax()
        evaluations += len(candidates)
        chosen, candidates = np.append(chosen, candidates[best]), np.delete(candidates, best)
    seeds = filled_up(problem, chosen)
    return Step(seeds, estimator.spread(seeds), evaluations)

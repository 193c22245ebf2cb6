"""HDPSO+, which is not from the paper: for each kind of model, the best search that we know.

- With fixed thresholds, it searches over chains of hyperedges: `chains/`.
- Under a submodular model, it covers backward samples: `sampled/covering.py`.
- Under any other it anneals: `annealing/`. Where nodes have thresholds, it also prunes seed sets
  that are too large: `pruning.py`.
"""

from collections.abc import Iterator

from numpy.random import Generator

from hdpso_core.cascade.models.model import Model
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods import pruning
from hdpso_core.methods.annealing.search import Annealer
from hdpso_core.methods.chains import answers as chains
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.orders import Curve
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.sampled import search as sampled
from hdpso_core.methods.sampled.covering import Coverer
from hdpso_core.methods.sampled.search import SampledSearch
from hdpso_core.methods.stop import Stop


def hdpso_plus(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """The best k seeds so far, after each generation."""
    if problem.model.fixed:
        return chains.best_seeds(problem, parameters, rng, stop)
    return _search(problem.hypergraph, problem.model, parameters, rng, stop).best(problem.k)


def spread_curve(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Curve]:
    """Better and better curves of the spread against k, up to the problem's k."""
    if problem.model.fixed:
        return chains.spread_curve(problem, parameters, rng, stop)
    search = _search(problem.hypergraph, problem.model, parameters, rng, stop)
    return sampled.spread_curve(search, problem.k)


def fewest_seeds(
    hypergraph: Hypergraph,
    model: Model,
    goal: int,
    parameters: PlusParameters,
    rng: Generator,
    stop: Stop,
) -> Iterator[Curve]:
    """Curves that end at the first k to reach `goal` nodes. That k never rises."""
    if model.fixed:
        return chains.fewest_seeds(hypergraph, model, goal, parameters, rng, stop)
    if not model.random:
        return pruning.fewest_seeds(hypergraph, model, goal, parameters, rng, stop)
    return sampled.fewest_seeds(_search(hypergraph, model, parameters, rng, stop), goal)


def _search(
    hypergraph: Hypergraph, model: Model, parameters: PlusParameters, rng: Generator, stop: Stop
) -> SampledSearch:
    kind = Coverer if model.submodular else Annealer
    return kind(hypergraph, model, parameters, rng, stop)

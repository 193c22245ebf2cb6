"""What HDPSO+'s searches on samples share, and the curve and the fewest seeds built on that.

`covering.py` and `annealing/search.py` each find k good seeds. The functions here call such a
search at several values of k.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.measuring import Measurer
from hdpso_core.cascade.models.model import Model
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.contract import Step, last_step
from hdpso_core.methods.orders import Curve, Order
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop

_BUDGETS = 12  # A curve is searched at so many values of k. Those between take part of a seed set.
_PATIENCE = 3  # The search for the fewest seeds ends after failing so often to do with one fewer.
_MOST_ROUNDS = 16
_ROUND_EFFORT = 1 / 12  # The share of the effort that one search at one k gets.
_GROWING_EFFORT = _ROUND_EFFORT / 4  # The same, while there are still too few seeds for the goal.
_SEEDS_FOR_ONE_MORE = 8  # Seeds that nearly meet the goal grow by one for each so many.


class SampledSearch:
    """A search that judges seed sets on samples. It belongs to one run."""

    def __init__(
        self,
        hypergraph: Hypergraph,
        model: Model,
        parameters: PlusParameters,
        rng: Generator,
        stop: Stop,
    ) -> None:
        self.hypergraph, self.model, self.parameters = hypergraph, model, parameters
        self.rng, self.stop = rng, stop
        self.evaluations = 0

    def best(self, k: int) -> Iterator[Step]:
        """The best k seeds so far, at the start and after each generation."""
        return islice(self.steps(k), self.parameters.generations + 1)

    def steps(self, k: int) -> Iterator[Step]:
        """Like `best`, but it ends only when the effort is spent."""
        raise NotImplementedError

    def improved(self, seeds: Indices, k: int, effort: float) -> Indices:
        """k seeds, from a search that starts at these, and that takes this share of the effort."""
        raise NotImplementedError

    def ordered(self, seeds: Indices) -> Indices:
        """The same seeds, with those first that do best without the others."""
        raise NotImplementedError

    def estimate(self, seeds: Indices) -> float:
        """The spread on the search's own sample."""
        raise NotImplementedError


def _measured(measurer: Measurer, seeds: Indices) -> Order:
    return seeds, np.array([each.spread for each in measurer.along(seeds)])


def spread_curve(search: SampledSearch, k: int) -> Iterator[Curve]:
    """Better and better curves of the spread against the number of seeds, up to k.

    It goes from k down, as a seed set that has started a large cascade keeps it longest that way.
    """
    measurer = Measurer(search.hypergraph, search.model)
    seeds = search.ordered(last_step(search.best(k), search.stop).seeds)
    orders = [_measured(measurer, seeds)]
    yield Curve.of(orders, search.evaluations)
    budgets = np.unique(np.linspace(1, k, _BUDGETS + 1).round().astype(int))[:-1]
    for budget in budgets[::-1].tolist():
        better = search.ordered(search.improved(seeds[:budget], budget, _ROUND_EFFORT))
        # It goes on to k, or the curve could fall where it ends.
        seeds = np.concatenate((better, seeds[~np.isin(seeds, better)]))[:k]
        if not search.stop.is_set():
            orders.append(_measured(measurer, seeds))
        yield Curve.of(orders, search.evaluations)


def fewest_seeds(search: SampledSearch, goal: int) -> Iterator[Curve]:
    """Curves that end at the first k whose mean spread meets the goal. That k never rises.

    It adds seeds until the goal is met, and then tries again and again with one fewer.
    """
    measurer = Measurer(search.hypergraph, search.model)
    seeds = np.empty(0, dtype=np.int32)
    # Double the seeds until the search's estimate meets the goal, then add until the measure does.
    while len(seeds) < goal and (not len(seeds) or search.estimate(seeds) < goal):
        seeds = search.improved(seeds, min(2 * len(seeds) + 1, goal), _GROWING_EFFORT)
    while (answer := _up_to(_measured(measurer, search.ordered(seeds)), goal)) is None:
        more = len(seeds) + len(seeds) // _SEEDS_FOR_ONE_MORE + 1
        seeds = search.improved(seeds, min(more, goal), _GROWING_EFFORT)
    orders, failures = [answer], 0
    yield Curve.of(orders, search.evaluations)

    seeds = answer[0]
    for _ in range(min(_MOST_ROUNDS, search.parameters.generations)):
        fewer = len(answer[0]) - 1
        if not fewer or failures == _PATIENCE:
            return
        seeds = search.ordered(search.improved(seeds[:fewer], fewer, _ROUND_EFFORT))
        if search.stop.is_set():
            return
        orders.append(_measured(measurer, seeds))
        if shorter := _up_to(orders[-1], goal):
            answer, failures = shorter, 0
        else:
            failures += 1
        k = len(answer[0])
        yield Curve.of([(one[:k], spreads[:k]) for one, spreads in orders], search.evaluations)


def _up_to(order: Order, goal: int) -> Order | None:
    """The shortest beginning that meets the goal, if there is one."""
    enough = np.flatnonzero(order[1] >= goal)
    return (order[0][: enough[0] + 1], order[1][: enough[0] + 1]) if len(enough) else None

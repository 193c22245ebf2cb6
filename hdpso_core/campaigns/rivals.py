"""Compares a list with its *rivals*: those in most groups, random people and the user's own."""

from collections.abc import Callable

import numpy as np

from hdpso_core.campaigns.answer import MOST_GROUPS, OWN, RANDOM, AtP, Rival
from hdpso_core.campaigns.feasible import first_for_quota
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Scenarios, standard_error
from hdpso_core.campaigns.simulator import REPORTING, RIVALS, ParallelMap, Simulator
from hdpso_core.cascade.simulating import NOBODY
from hdpso_core.hypergraph import Indices

PS = tuple(step / 20 for step in range(2, 19))  # From 0.1 to 0.9.
_RANDOM_LISTS = 64  # The random rival is their mean. They share the scenarios, so many cost as one.
# The comparison at each p is only for a picture, so it gets far less work.
_RANDOM_LISTS_BY_P = 16
_WORK_AT_A_P = 6e6
_WORK_A_MEMBERSHIP = 4  # In a block, on average over the values of p.
_LEAST_BLOCKS_BY_P, _MOST_BLOCKS_BY_P = 1, 32


def by_group_count(rules: Rules) -> Indices:
    """Those who may be asked, from the one who is in most groups down."""
    people = np.flatnonzero(rules.askable).astype(np.int32)
    return people[np.argsort(-rules.group_counts[people], kind="stable")]


def _greedy_list(rules: Rules, order: Indices, most: int) -> Indices:
    """A list of at most `most`, taken in this `order`: first for the quotas, then to fill up."""
    asked = NOBODY
    for quota in range(len(rules.terms.quota)):
        waiting = order[~np.isin(order, asked)]
        asked = _extended(rules, asked, first_for_quota(rules, quota, waiting, asked), most)
    return np.sort(_extended(rules, asked, order[~np.isin(order, asked)], most))


def _extended(rules: Rules, asked: Indices, waiting: Indices, most: int) -> Indices:
    """The list with those waiting added in turn. One who costs too much is passed over."""
    while len(asked) < most:
        left = rules.allowance - rules.cost_of(asked)
        waiting = waiting[rules.costs[waiting] <= left]
        if not len(waiting):
            break
        fitting = np.count_nonzero(rules.costs[waiting].cumsum() <= left)
        count = min(fitting, most - len(asked))
        asked, waiting = np.concatenate((asked, waiting[:count])), waiting[count:]
    return asked


class Rivals:
    """The rivals of the list `seeds`. Those that we pick are as long as it, or spend the budget."""

    def __init__(self, simulator: Simulator, seeds: Indices) -> None:
        self._simulator = simulator
        self._seeds = seeds
        rules = simulator.rules
        most = len(seeds)
        if rules.terms.budget is not None:
            most = rules.terms.k or rules.hypergraph.node_count
        order, rng = by_group_count(rules), simulator.rng(RIVALS)
        self._named = {MOST_GROUPS: _greedy_list(rules, order, most)}
        if rules.terms.against:
            self._named[OWN] = np.setdiff1d(rules.named["against"], rules.named["never"])
        self._random = [
            _greedy_list(rules, rng.permutation(order), most) for _ in range(_RANDOM_LISTS)
        ]

    def measured(
        self, blocks: int, take_off_line: float | None, parallel_map: ParallelMap
    ) -> tuple[Rival, ...]:
        """Each rival's reach, on the same `blocks` of scenarios that our list is reported on."""
        simulator = self._simulator

        def measure_one(name: str) -> Rival:
            if name == RANDOM:
                means = _random_means(simulator, self._random, blocks)
                return Rival(name, round(float(means.mean()), 6), standard_error(means))
            seeds = self._named[name]
            outcome = _scenarios_for(simulator, [seeds], blocks).outcome(seeds)
            labels = simulator.rules.hypergraph.labels_of(seeds)
            takes_off = outcome.chance_from(take_off_line)
            return Rival(name, round(outcome.mean, 6), outcome.standard_error, labels, takes_off)

        names = (MOST_GROUPS, RANDOM, OWN) if OWN in self._named else (MOST_GROUPS, RANDOM)
        return tuple(parallel_map(measure_one, names))

    def by_p(self, parallel_map: ParallelMap, overdue: Callable[[], bool]) -> tuple[AtP, ...]:
        """The expected reach of our list and of its rivals at each p, or nothing if `overdue`."""
        memberships = self._simulator.rules.hypergraph.membership_count
        lists = len(self._named) + 2  # With ours, and the random ones, which cost as one.
        affordable = _WORK_AT_A_P / (lists * _WORK_A_MEMBERSHIP * memberships)
        blocks = int(np.clip(affordable, _LEAST_BLOCKS_BY_P, _MOST_BLOCKS_BY_P))

        def at(p: float) -> AtP | None:
            if overdue():
                return None
            simulator = self._simulator.at(p)

            def reach_of(seeds: Indices) -> float:
                return round(_scenarios_for(simulator, [seeds], blocks).mean(seeds), 6)

            reach = {name: reach_of(seeds) for name, seeds in self._named.items()}
            means = _random_means(simulator, self._random[:_RANDOM_LISTS_BY_P], blocks)
            reach[RANDOM] = round(float(means.mean()), 6)
            return AtP(p, reach_of(self._seeds), reach)

        found = tuple(parallel_map(at, PS))
        return found if all(found) else ()


def _scenarios_for(simulator: Simulator, lists: list[Indices], blocks: int) -> Scenarios:
    """The reported scenarios, for any of these lists.

    Exact ones assume that a list has all who have said yes. A rival may not, so they are added to
    its length.
    """
    confirmed = simulator.rules.named["confirmed"]
    longest = max(len(np.union1d(seeds, confirmed)) for seeds in lists)
    return Scenarios(simulator, longest, blocks, REPORTING)


def _random_means(simulator: Simulator, lists: list[Indices], blocks: int) -> np.ndarray:
    """The mean reach of each list. Each must run all exact scenarios, so then fewer are tried."""
    scenarios = _scenarios_for(simulator, lists, blocks)
    if scenarios.exact:
        lists = lists[: max(_RANDOM_LISTS_BY_P, blocks // scenarios.blocks)]
    return scenarios.means_on_shares(lists)

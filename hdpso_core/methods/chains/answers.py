"""The three questions that chains answer: the best k seeds, every k at once, the fewest seeds."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.chains.chain import LONG_CHAIN
from hdpso_core.methods.chains.search import (
    PARTS_FOR_A_PREPARATION,
    ChainSearch,
    LocalSearch,
    tries_for,
)
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.orders import Curve, Order
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop

# While looking for the fewest seeds, some searches go to smaller budgets, for the curve's sake.
_CHANCE_OF_SMALLER_BUDGET = 0.25
_PARTS_FOR_FIRST_PRUNING = 8  # It may use one of so many parts of the effort.
_LEAST_WEIGHT = 1e-9  # So that a budget can be drawn even if every one reaches all nodes.


class _Orders:
    """Turns the frontier's chains into orders of `count` seeds. Each is worked out once."""

    def __init__(self, search: ChainSearch, count: int) -> None:
        self._search = search
        self._count = count
        self._orders: dict[int, Order] = {}  # By the frontier's row,
        self._surplus: dict[int, int] = {}  # with what that row had at the time.

    def current(self) -> list[Order]:
        frontier = self._search.frontier
        surplus = frontier.surplus[: frontier.rows_within(self._count)]
        # A chain that a cheaper one outdoes, with single seeds added, is of no use.
        rises = np.flatnonzero(np.diff(np.maximum.accumulate(surplus))) + 1
        for row in reversed([0, *rises.tolist()]):
            if self._orders and self._search.stop.is_set():
                break
            if self._surplus.get(row) != surplus[row]:
                edges = frontier.chain(row)
                self._orders[row] = self._search.exactly_k_seeds_for(edges, self._count)
                self._surplus[row] = int(surplus[row])
        return [self._orders[row] for row in sorted(self._orders)]


def best_seeds(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """The best k seeds so far, at the start and after each generation."""
    k = problem.k
    search = ChainSearch(problem.hypergraph, problem.model, parameters, rng, stop)
    search.start(problem)
    generations = search.generations(
        new_search=lambda: search.local_search_at(k),
        tries=lambda: tries_for(k, search.near_a_jump(k)),
    )
    known = spread = 0
    for _ in chain([None], generations):
        if search.reached(k) > known:
            known = search.reached(k)
            found, spreads = search.exactly_k_seeds_for(search.frontier.best_within(k), k)
            if spreads[-1] > spread:
                seeds, spread = found, int(spreads[-1])
        yield Step(seeds, spread, search.evaluations)
        if spread == search.nodes:
            return


def spread_curve(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Curve]:
    """The curve up to the problem's k, at the start and after each generation."""
    search = ChainSearch(problem.hypergraph, problem.model, parameters, rng, stop)
    search.start(problem)
    orders = _Orders(search, problem.k)
    generations = search.generations(
        new_search=lambda: search.local_search_at(_draw_budget(search, problem.k)),
        tries=lambda: 2 * tries_for(problem.k, near_a_jump=True),
    )
    for _ in chain([None], generations):
        curve = Curve.of(orders.current(), search.evaluations)
        yield curve
        if curve.spreads[0] == search.nodes:
            return


def _draw_budget(search: ChainSearch, most: int) -> int:
    """A budget to search at. Half of the draws fall just below jumps, where gains are largest."""
    rows = search.frontier.rows_within(most)
    reached = np.minimum(search.frontier.spreads(), search.nodes)
    jumps = np.diff(reached, append=search.nodes)[1:rows] ** 2.0
    weights = np.where(reached[1:rows] < search.nodes, jumps + jumps.mean(), 0) + _LEAST_WEIGHT
    return int(search.rng.choice(search.frontier.budgets[1:rows], p=weights / weights.sum()))


def fewest_seeds(
    hypergraph: Hypergraph,
    p: Spreading,
    goal: int,
    parameters: PlusParameters,
    rng: Generator,
    stop: Stop,
) -> Iterator[Curve]:
    """Curves that end at the first k to reach the goal, which never rises. The first is quick."""
    search = ChainSearch(hypergraph, p, parameters, rng, stop)
    search.build_greedily(goal, budget=goal)
    greedy = search.seeds_for(search.current.listed(), goal, search.seeds_needed(goal))
    yield Curve.of([greedy], search.evaluations)
    yield from _FewerSeeds(search, goal, greedy).curves()


class _FewerSeeds:
    """Improves on a first answer: seeds that reach the goal."""

    def __init__(self, search: ChainSearch, goal: int, answer: Order) -> None:
        self._search = search
        self._goal = goal
        self._answer = answer
        search.open_frontier(self._k)
        search.load_seeds(answer[0], goal)
        # The cheapest chain to the goal is kept here, as the frontier lacks rows for some budgets.
        self._cheapest = search.current.listed()
        self._cost = search.seeds_needed(goal)

    @property
    def _k(self) -> int:
        return len(self._answer[0])

    def curves(self) -> Iterator[Curve]:
        """The curve up to the best answer, after each preparation and each generation."""
        search, goal = self._search, self._goal
        orders = _Orders(search, self._k)
        generations = search.generations(
            new_search=lambda: self._keeping_cheapest(self._new_search()),
            tries=lambda: 2 * tries_for(self._k, near_a_jump=True),
        )
        for _ in chain(self._keeping_cheapest(self._preparations()), generations):
            if search.stop.is_set():
                return
            if self._cost < self._k:
                self._answer = search.seeds_for(self._cheapest, goal, self._cost)
            found = [*orders.current(), self._answer]
            reaching = [_up_to(order, goal) for order in found if order[1][-1] >= goal]
            self._answer = min(reaching, key=_fewest_then_widest)
            shortened = [(seeds[: self._k], spreads[: self._k]) for seeds, spreads in found]
            yield Curve.of(shortened, search.evaluations)
            if self._k == 1:
                return

    def _preparations(self) -> LocalSearch:
        """Prune the first answer, and then a greedy chain that counts whole cascades."""
        search, goal = self._search, self._goal
        search.prune(goal, search.effort // _PARTS_FOR_FIRST_PRUNING)
        yield
        search.build_greedily(goal, budget=goal, scan=1 + search.effort // PARTS_FOR_A_PREPARATION)
        search.prune(goal, search.effort // _PARTS_FOR_FIRST_PRUNING)
        yield

    def _new_search(self) -> LocalSearch:
        search, k = self._search, self._k
        if len(self._cheapest) <= LONG_CHAIN and search.rng.random() < _CHANCE_OF_SMALLER_BUDGET:
            return search.local_search_at(1 + int(search.rng.random() * (k - 1)))
        start = self._cheapest if self._cost <= k else search.frontier.cheapest_to(self._goal)
        return search.lower_cost(self._goal, k - 1, start)

    def _keeping_cheapest(self, local_search: LocalSearch) -> LocalSearch:
        """The same search, but a chain that is the cheapest so far is noted at each pause."""
        for _ in local_search:
            cost = self._search.seeds_needed(self._goal)
            if cost < self._cost:
                self._cheapest, self._cost = self._search.current.listed(), cost
            yield


def _up_to(order: Order, goal: int) -> Order:
    """The shortest beginning of an order that reaches the goal."""
    seeds, spreads = order
    k = spreads.searchsorted(goal) + 1
    return seeds[:k], spreads[:k]


def _fewest_then_widest(order: Order) -> tuple[int, int]:
    seeds, spreads = order
    return len(seeds), -spreads[-1]

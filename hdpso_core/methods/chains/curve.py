"""The searches over chains: for k seeds, for every k at once, and for the fewest seeds."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.chains.chain import LONG_CHAIN
from hdpso_core.methods.chains.search import PlusParameters, Search, Walk, tries_for
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.orders import Curve, Order
from hdpso_core.methods.stop import Stop

_BELOW_THE_ANSWER = 0.25  # The share of walks that go to smaller budgets, for the curve's sake.


class _Orders:
    """The frontier's chains as seeds. Each is worked out once."""

    def __init__(self, search: Search, count: int) -> None:
        self._search, self._count = search, count
        self._known: dict[int, tuple[int, Order]] = {}

    def current(self) -> list[Order]:
        frontier = self._search.frontier
        surplus = frontier.surplus[: frontier.rows_within(self._count)]
        # A chain that a cheaper one outdoes, with single seeds added, is of no use.
        rows = [0, *(np.flatnonzero(np.diff(np.maximum.accumulate(surplus))) + 1).tolist()]
        for row in reversed(rows):
            if self._known and self._search.stop.is_set():
                break
            if row not in self._known or self._known[row][0] != surplus[row]:
                order = self._search.filled(frontier.chain(row), self._count)
                self._known[row] = int(surplus[row]), order
        return [self._known[row][1] for row in sorted(self._known)]


def best_seeds(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """The best k seeds so far, after each generation."""
    search, k = Search(problem.hypergraph, problem.model, parameters, rng, stop), problem.k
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


def spread_curve(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Curve]:
    """The curve up to the problem's k, after each generation."""
    search, bound = Search(problem.hypergraph, problem.model, parameters, rng, stop), problem.k
    search.start(problem)
    orders, nodes = _Orders(search, bound), search.nodes

    def walk() -> Walk:
        """Half of the walks go to just below a jump, where a gain is worth most."""
        rows = search.frontier.rows_within(bound)
        budgets, reached = search.frontier.budgets, np.minimum(search.frontier.spreads(), nodes)
        steps = np.diff(reached, append=nodes)[1:rows] ** 2.0
        weights = (reached[1:rows] < nodes) * (steps + steps.mean()) + 1e-9
        return search.walk_at(int(rng.choice(budgets[1:rows], p=weights / weights.sum())))

    for _ in chain([None], search.generations(walk, lambda: 2 * tries_for(bound, True))):
        yield (curve := Curve.of(orders.current(), search.evaluations))
        if curve.spreads[0] == nodes:
            return


def fewest_seeds(
    hypergraph: Hypergraph,
    p: Spreading,
    goal: int,
    parameters: PlusParameters,
    rng: Generator,
    stop: Stop,
) -> Iterator[Curve]:
    """Curves that end at the first k to reach the goal, which never rises. The first is quick."""
    search = Search(hypergraph, p, parameters, rng, stop)
    search.build(goal, goal)
    answer = search.seeded(search.held.listed(), goal, search.price(goal))
    yield Curve.of([answer], search.evaluations)
    search.open_frontier(len(answer[0]))
    search.take_seeds(answer[0], goal)
    cheapest, price = search.held.listed(), search.price(goal)
    orders = _Orders(search, len(answer[0]))

    def noting(steps: Walk) -> Walk:
        nonlocal cheapest, price
        for _ in steps:
            if search.price(goal) < price:
                cheapest, price = search.held.listed(), search.price(goal)
            yield

    def starts() -> Walk:
        search.prune(goal, search.effort // 8)
        yield
        search.build(goal, goal, 1 + search.effort // 16)
        search.prune(goal, search.effort // 8)
        yield

    def walk() -> Walk:
        k = len(answer[0])
        if len(cheapest) <= LONG_CHAIN and rng.random() < _BELOW_THE_ANSWER:
            return noting(search.walk_at(1 + int(rng.random() * (k - 1))))
        start = cheapest if price <= k else search.frontier.cheapest_to(goal)
        return noting(search.hunt(goal, k - 1, start))

    generations = search.generations(walk, lambda: 2 * tries_for(len(answer[0]), True))
    for _ in chain(noting(starts()), generations):
        if stop.is_set():
            return
        if price < len(answer[0]):
            answer = search.seeded(cheapest, goal, price)
        found = [*orders.current(), answer]
        answer = min((_up_to(order, goal) for order in found if order[1][-1] >= goal), key=_rank)
        k = len(answer[0])
        yield Curve.of([(seeds[:k], spreads[:k]) for seeds, spreads in found], search.evaluations)
        if k == 1:
            return


def _up_to(order: Order, goal: int) -> Order:
    k = order[1].searchsorted(goal) + 1
    return order[0][:k], order[1][:k]


def _rank(order: Order) -> tuple[int, int]:
    return len(order[0]), -order[1][-1]

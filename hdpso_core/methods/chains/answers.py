"""The searches over chains: for k seeds, for every k at once, and for the fewest seeds."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.chains.chain import LONG_CHAIN
from hdpso_core.methods.chains.search import ChainSearch, LocalSearch, PlusParameters, tries_for
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.orders import Curve, Order
from hdpso_core.methods.stop import Stop

_BELOW_THE_ANSWER = 0.25  # The share of walks that go to smaller budgets, for the curve's sake.


class _Orders:
    """The frontier's chains as seeds. Each is worked out once."""

    def __init__(self, search: ChainSearch, count: int) -> None:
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
                order = self._search.exactly_k_seeds_for(frontier.chain(row), self._count)
                self._known[row] = int(surplus[row]), order
        return [self._known[row][1] for row in sorted(self._known)]


def best_seeds(
    problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    """The best k seeds so far, after each generation."""
    search, k = ChainSearch(problem.hypergraph, problem.model, parameters, rng, stop), problem.k
    search.start(problem)
    generations = search.generations(
        lambda: search.local_search_at(k), lambda: tries_for(k, search.near_a_jump(k))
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
    """The curve up to the problem's k, after each generation."""
    search, bound = ChainSearch(problem.hypergraph, problem.model, parameters, rng, stop), problem.k
    search.start(problem)
    orders, nodes = _Orders(search, bound), search.nodes

    def local_search() -> LocalSearch:
        """Half of the walks go to just below a jump, where a gain is worth most."""
        rows = search.frontier.rows_within(bound)
        budgets, reached = search.frontier.budgets, np.minimum(search.frontier.spreads(), nodes)
        steps = np.diff(reached, append=nodes)[1:rows] ** 2.0
        weights = (reached[1:rows] < nodes) * (steps + steps.mean()) + 1e-9
        return search.local_search_at(int(rng.choice(budgets[1:rows], p=weights / weights.sum())))

    for _ in chain([None], search.generations(local_search, lambda: 2 * tries_for(bound, True))):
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
    search = ChainSearch(hypergraph, p, parameters, rng, stop)
    search.build_greedily(goal, goal)
    answer = search.seeds_for(search.current.listed(), goal, search.seeds_needed(goal))
    yield Curve.of([answer], search.evaluations)
    search.open_frontier(len(answer[0]))
    search.load_seeds(answer[0], goal)
    cheapest, seeds_needed = search.current.listed(), search.seeds_needed(goal)
    orders = _Orders(search, len(answer[0]))

    def keeping_cheapest(steps: LocalSearch) -> LocalSearch:
        nonlocal cheapest, seeds_needed
        for _ in steps:
            if search.seeds_needed(goal) < seeds_needed:
                cheapest, seeds_needed = search.current.listed(), search.seeds_needed(goal)
            yield

    def starts() -> LocalSearch:
        search.prune(goal, search.effort // 8)
        yield
        search.build_greedily(goal, goal, 1 + search.effort // 16)
        search.prune(goal, search.effort // 8)
        yield

    def local_search() -> LocalSearch:
        k = len(answer[0])
        if len(cheapest) <= LONG_CHAIN and rng.random() < _BELOW_THE_ANSWER:
            return keeping_cheapest(search.local_search_at(1 + int(rng.random() * (k - 1))))
        start = cheapest if seeds_needed <= k else search.frontier.cheapest_to(goal)
        return keeping_cheapest(search.lower_cost(goal, k - 1, start))

    generations = search.generations(local_search, lambda: 2 * tries_for(len(answer[0]), True))
    for _ in chain(keeping_cheapest(starts()), generations):
        if stop.is_set():
            return
        if seeds_needed < len(answer[0]):
            answer = search.seeds_for(cheapest, goal, seeds_needed)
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

"""Walks along the frontier of cost against spread, and how much of that makes a generation.

It is far easier to tip a cascade with too many seeds, and then get cheaper, than to tip it within
the budget. So a *climb* raises the spread within the budget, and a *hunt* lowers the price of a
spread that the budget does not reach yet.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import ceil

from numpy.random import Generator

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.baselines.hci import hci_seeds
from hdpso_core.methods.chains.chain import LENGTH, LONG_CHAIN, SPREAD
from hdpso_core.methods.chains.editor import EMPTY_CHAIN, ChainEditor
from hdpso_core.methods.chains.frontier import new_frontier
from hdpso_core.methods.chains.ruin_and_refill import NO_BUDGET
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.parameters import (
    declare,
    declare_effort,
    declare_generations,
)
from hdpso_core.methods.stop import Stop
from hdpso_core.methods.swarm import SwarmParameters
from hdpso_core.wording import listed

LocalSearch = Iterator[None]  # It pauses after every few tries.

_TRIES_A_PAUSE = 25
# Many short walks from different starts find more tips than a few long ones.
_COST_PATIENCE, _SPREAD_PATIENCE = 75, 250
_HUNTING, _HUNTING_NEAR_A_JUMP, _AFRESH, _FROM_BELOW = 0.5, 0.8, 0.3, 0.5  # Chances.
_FURTHEST_GOAL = 0.45  # A hunt aims at most at what this share of k more seeds reach.
_WITHOUT_EFFECT = ("omega", "c1", "c2", "tau")


@dataclass(frozen=True)
class PlusParameters(SwarmParameters):
    particles: int = declare(
        24, "Particles", "Sets how many chains a generation tries.", low=1, high=100_000
    )
    generations: int = declare_generations(100)
    largest_move: int = declare(
        1000, "Largest move", "The most seeds spent on completing one hyperedge.", low=1, high=10**6
    )
    effort: float = declare_effort(0.6)

    @property
    def frozen(self) -> bool:
        return False

    def warning(self) -> str | None:
        declared = self.declarations()
        idle = [name for name in _WITHOUT_EFFECT if getattr(self, name) != declared[name].default]
        if not idle:
            return None
        symbols = listed([declared[name].symbol for name in idle])
        verb = "has" if len(idle) == 1 else "have"
        return f"{symbols} {verb} no effect on HDPSO+, which does not use the velocity rule."


def tries_for(k: int, hard: bool) -> float:
    """Those of one particle in a generation. The ways to tip multiply faster than the seeds."""
    return k * (min(1.6, max(0.5, k / 20)) if hard else 0.5)


class ChainSearch(ChainEditor):
    """Bounded by counted work, and never by the clock, so that it repeats exactly."""

    def __init__(
        self,
        hypergraph: Hypergraph,
        p: Spreading,
        settings: PlusParameters,
        rng: Generator,
        stop: Stop,
    ) -> None:
        super().__init__(hypergraph, p, settings.largest_move, rng, stop)
        self.settings, self.effort = settings, int(settings.effort * 1e9)
        self._enough = self._pause_at = 0  # The tries and the work that end this generation.

    def open_frontier(self, k: int) -> int:
        """An empty one, whose highest budget it returns."""
        top = min(2 * k, self.nodes)
        self.frontier = new_frontier(k, top, len(self._cascade.wiring.node_edges))
        return top

    def start(self, problem: Problem) -> None:
        """Fill a frontier around k from HCI2 and from two greedy chains."""
        top = self.open_frontier(problem.k)
        self.load_seeds(hci_seeds(problem, 2, self.stop), self.nodes)
        for scan in (0, 1 + self.effort // 16):
            self.build_greedily(self.nodes, top, scan)
            if self.stop.is_set() or self.reached(problem.k) == self.nodes:
                return
        self.load(self.frontier.best_within(problem.k), self.nodes, problem.k)
        self.prune(int(self.current.tally[SPREAD]), self.effort // 16)

    def generations(
        self, local_search: Callable[[], LocalSearch], tries: Callable[[], float]
    ) -> Iterator[None]:
        """One walk after the other, pausing whenever each particle has had its `tries`.

        Where tries are dear, a hundredth of the effort ends the generation sooner.
        """
        under_way: LocalSearch = iter(())
        stop = self.stop
        for _ in range(self.settings.generations):
            if self.work > self.effort or self.hyperedges == 0:
                return
            # Few hyperedges leave few chains to tell apart.
            share = min(1, self.hyperedges / 150)
            self._enough = self.tries + ceil(self.settings.particles * tries() * share)
            self._pause_at = self.work + 1 + self.effort // 100
            while self.tries < self._enough and self.work < self._pause_at and not stop.is_set():
                if next(under_way, True):
                    under_way = local_search()
            yield

    def reached(self, k: int) -> int:
        return min(self.nodes, self.frontier.spread_within(k))

    def near_a_jump(self, k: int) -> bool:
        """Whether a few more seeds are known to gain much more than their share."""
        budgets, spreads = self.frontier.budgets, self.frontier.spreads()
        near = (k < budgets) & (budgets <= 1.35 * k + 1)
        return bool((spreads[near] / budgets[near] > 1.05 * self.reached(k) / k).any())

    def local_search_at(self, k: int) -> LocalSearch:
        """One climb, or one hunt and a climb from where it ends."""
        draw, best = self.rng.random, self.reached(k)
        lowering_cost = _HUNTING_NEAR_A_JUMP if self.near_a_jump(k) else _HUNTING
        if best == self.nodes or draw() > lowering_cost or self.tries == 0:
            start = EMPTY_CHAIN if self.tries and draw() < _AFRESH else self.frontier.best_within(k)
            yield from self._until_stalled(start, self.nodes, k, _SPREAD_PATIENCE)
            return
        above = self.reached(k + 1 + int(draw() * k * _FURTHEST_GOAL))
        goal = best + 1 + int((above - best - 1) * draw() ** 2)
        yield from self.lower_cost(goal, k, self.frontier.cheapest_to(goal))
        yield from self._until_stalled(self.current.listed(), self.nodes, k, _COST_PATIENCE // 2)

    def lower_cost(self, goal: int, k: int, cheapest: Indices) -> LocalSearch:
        """For a price of k. It starts afresh, from a smaller budget's chain, or from `cheapest`."""
        draw = self.rng.random
        if len(cheapest) <= LONG_CHAIN:
            if draw() < _AFRESH:
                cheapest = EMPTY_CHAIN
            elif draw() < _FROM_BELOW:
                cheapest = self.frontier.best_within(int(k * draw()))
        for _ in self._until_stalled(cheapest, goal, NO_BUDGET, _COST_PATIENCE):
            yield
            if self.seeds_needed(goal) <= k:
                return

    def _until_stalled(self, start: Indices, goal: int, budget: int, patience: int) -> LocalSearch:
        """Until `patience` tries have brought no gain. None may take up the whole run."""
        lowering_cost, began = budget == NO_BUDGET, self.work
        self.load(start, goal, goal if lowering_cost else budget)
        if self.current.tally[LENGTH] > LONG_CHAIN:
            self.prune(min(goal, int(self.current.tally[SPREAD])), self.effort // 16)
        best, gained_at = -self.nodes - 1, self.tries
        while self.tries - gained_at < patience and self.work - began <= self.effort // 8:
            tries = min(_TRIES_A_PAUSE, self._enough - self.tries)
            self.ruin_and_refill(goal, budget, tries, self._pause_at)
            if (value := -self.seeds_needed(goal) if lowering_cost else self.surplus) > best:
                best, gained_at = value, self.tries
            yield

"""Which local searches HDPSO+ runs on chains, where each starts, and when a generation ends.

Say that 18 seeds reach 60 nodes so far, and that 22 seeds reach 570: the spread *jumps* between the
two. Changing the 18 a little rarely finds that large cascade. It is far easier to start from the
22, and to do with fewer and fewer. So there are two kinds of local search:

- A *spread search* raises the spread that a fixed budget of seeds reaches.
- A *cost search* lowers the number of seeds with which a fixed spread, its goal, is reached.
"""

from collections.abc import Callable, Iterator
from math import ceil

from numpy.random import Generator

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.baselines.hci import hci_seeds
from hdpso_core.methods.chains.chain import LENGTH, LONG_CHAIN
from hdpso_core.methods.chains.editor import EMPTY_CHAIN, ChainEditor
from hdpso_core.methods.chains.frontier import new_frontier
from hdpso_core.methods.chains.ruin_and_refill import NO_BUDGET
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.stop import Stop

# A local search yields after every few tries, so that a generation can end in the middle of it.
LocalSearch = Iterator[None]

_TRIES_A_PAUSE = 25
# A local search ends after so many tries without a gain. Many short searches from different
# starts find more large cascades than a few long ones.
_COST_PATIENCE = 75
_SPREAD_PATIENCE = 250

_CHANCE_OF_COST_SEARCH = 0.5
_CHANCE_OF_COST_SEARCH_NEAR_A_JUMP = 0.8
_CHANCE_OF_EMPTY_START = 0.3
_CHANCE_OF_SMALLER_START = 0.5  # Of starting from the best chain of a smaller budget.
_FURTHEST_GOAL = 0.45  # A cost search aims at most at what this share of k more seeds reach.

# A jump is near if a budget of up to `_NEAR_BUDGET` · k reaches `_JUMP_FACTOR` times as many nodes
# for each seed as k does.
_NEAR_BUDGET = 1.35
_JUMP_FACTOR = 1.05

# A particle's tries in a generation, for each seed. Near a jump they grow with k between these
# bounds, as the ways to start a large cascade multiply faster than the seeds.
_FEWEST_TRIES_A_SEED = 0.5
_MOST_TRIES_A_SEED = 1.6
_K_OF_ONE_TRY_A_SEED = 20
_MANY_HYPEREDGES = 150  # With fewer, there are few different chains, and the tries shrink.

# Into how many parts the effort is divided, of which each of these may use one.
_PARTS_FOR_A_GENERATION = 100
_PARTS_FOR_A_LOCAL_SEARCH = 8
PARTS_FOR_A_PREPARATION = 16  # Building a greedy chain, or pruning one.


def tries_for(k: int, near_a_jump: bool) -> float:
    """How many changes to a chain one particle tries in a generation."""
    if not near_a_jump:
        return k * _FEWEST_TRIES_A_SEED
    return k * min(_MOST_TRIES_A_SEED, max(_FEWEST_TRIES_A_SEED, k / _K_OF_ONE_TRY_A_SEED))


class ChainSearch(ChainEditor):
    """One run's series of local searches.

    It is bounded by counted work, and never by the clock, so that it repeats exactly.
    """

    def __init__(
        self,
        hypergraph: Hypergraph,
        p: Spreading,
        settings: PlusParameters,
        rng: Generator,
        stop: Stop,
    ) -> None:
        super().__init__(hypergraph, p, settings.largest_move, rng, stop)
        self.settings = settings
        self.effort = int(settings.effort * 1e9)
        # The present generation ends at this count of tries, or of work.
        self._most_tries = 0
        self._most_work = 0

    def open_frontier(self, k: int) -> int:
        """Begin an empty frontier for budgets up to 2k, and return its highest budget."""
        top = min(2 * k, self.nodes)
        self.frontier = new_frontier(k, top, len(self._cascade.wiring.node_edges))
        return top

    def start(self, problem: Problem) -> None:
        """Fill a frontier around k from HCI2 and from two greedy chains."""
        top = self.open_frontier(problem.k)
        work = self.effort // PARTS_FOR_A_PREPARATION
        self.load_seeds(hci_seeds(problem, 2, self.stop), self.nodes)
        # The first chain counts only members as a gain, and the second their whole cascade.
        for scan in (0, 1 + work):
            self.build_greedily(self.nodes, top, scan)
            if self.stop.is_set() or self.reached(problem.k) == self.nodes:
                return
        self.load(self.frontier.best_within(problem.k), self.nodes, problem.k)
        self.prune(self.spread, work)

    def generations(
        self, new_search: Callable[[], LocalSearch], tries: Callable[[], float]
    ) -> Iterator[None]:
        """Run one local search after the other, and yield at the end of each generation.

        A generation ends when each particle has had its `tries`, or its part of the effort is used.
        """
        under_way: LocalSearch = iter(())
        for _ in range(self.settings.generations):
            if self.work > self.effort or self.hyperedges == 0:
                return
            share = min(1, self.hyperedges / _MANY_HYPEREDGES)
            self._most_tries = self.tries + ceil(self.settings.particles * tries() * share)
            self._most_work = self.work + 1 + self.effort // _PARTS_FOR_A_GENERATION
            while self._generation_goes_on():
                try:
                    next(under_way)
                except StopIteration:
                    under_way = new_search()
            yield

    def _generation_goes_on(self) -> bool:
        within_bounds = self.tries < self._most_tries and self.work < self._most_work
        return within_bounds and not self.stop.is_set()

    def reached(self, k: int) -> int:
        """The best spread known for k seeds."""
        return min(self.nodes, self.frontier.spread_within(k))

    def near_a_jump(self, k: int) -> bool:
        """Whether a few more seeds are known to gain more than their share."""
        budgets, spreads = self.frontier.budgets, self.frontier.spreads()
        near = (k < budgets) & (budgets <= _NEAR_BUDGET * k + 1)
        return bool((spreads[near] / budgets[near] > _JUMP_FACTOR * self.reached(k) / k).any())

    def local_search_at(self, k: int) -> LocalSearch:
        """Look for a better chain of k seeds: by a spread search, or first by a cost search."""
        draw, best = self.rng.random, self.reached(k)
        is_first = self.tries == 0
        near = self.near_a_jump(k)
        chance = _CHANCE_OF_COST_SEARCH_NEAR_A_JUMP if near else _CHANCE_OF_COST_SEARCH
        if best == self.nodes or draw() > chance or is_first:
            if not is_first and draw() < _CHANCE_OF_EMPTY_START:
                start = EMPTY_CHAIN
            else:
                start = self.frontier.best_within(k)
            yield from self._until_stalled(start, self.nodes, k, _SPREAD_PATIENCE)
            return
        # The goal lies between what k seeds and what some more reach, mostly near the former.
        above = self.reached(k + 1 + int(draw() * k * _FURTHEST_GOAL))
        goal = best + 1 + int((above - best - 1) * draw() ** 2)
        yield from self.lower_cost(goal, k, self.frontier.cheapest_to(goal))
        yield from self._until_stalled(self.current.listed(), self.nodes, k, _COST_PATIENCE // 2)

    def lower_cost(self, goal: int, k: int, cheapest: Indices) -> LocalSearch:
        """A cost search, which ends once k seeds reach the goal.

        It starts from no chain, from a smaller budget's chain, or from the `cheapest` known.
        """
        draw, start = self.rng.random, cheapest
        if len(cheapest) <= LONG_CHAIN:
            if draw() < _CHANCE_OF_EMPTY_START:
                start = EMPTY_CHAIN
            elif draw() < _CHANCE_OF_SMALLER_START:
                start = self.frontier.best_within(int(k * draw()))
        for _ in self._until_stalled(start, goal, NO_BUDGET, _COST_PATIENCE):
            yield
            if self.seeds_needed(goal) <= k:
                return

    def _until_stalled(self, start: Indices, goal: int, budget: int, patience: int) -> LocalSearch:
        """Change a chain until `patience` tries have brought no gain, or its work is used up."""
        lowering_cost = budget == NO_BUDGET
        most_work = self.work + self.effort // _PARTS_FOR_A_LOCAL_SEARCH
        self.load(start, goal, goal if lowering_cost else budget)
        if self.current.tally[LENGTH] > LONG_CHAIN:
            self.prune(min(goal, self.spread), self.effort // PARTS_FOR_A_PREPARATION)
        best, gained_at = -self.nodes - 1, self.tries
        while self.tries - gained_at < patience and self.work <= most_work:
            tries = min(_TRIES_A_PAUSE, self._most_tries - self.tries)
            self.ruin_and_refill(goal, budget, tries, self._most_work)
            value = -self.seeds_needed(goal) if lowering_cost else self.surplus
            if value > best:
                best, gained_at = value, self.tries
            yield

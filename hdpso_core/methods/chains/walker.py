"""One chain in hand, and all that can be done to it. The searches decide what is done when."""

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.full import WORK, new_cascade
from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.chains import seeding
from hdpso_core.methods.chains.chain import COST, SPREAD, extend, new_chain, restart
from hdpso_core.methods.chains.choice import RANKED_AT, TRIED, Taste, new_moves, refill
from hdpso_core.methods.chains.frontier import new_frontier, offer
from hdpso_core.methods.chains.wander import wander
from hdpso_core.methods.rankings import ranked
from hdpso_core.methods.stop import Stop

NOTHING: Indices = np.empty(0, dtype=np.int32)
_SURVEY = 4.0


class Walker:
    """It belongs to one run. Every chain that it holds or tries is offered to its `frontier`."""

    def __init__(
        self, hypergraph: Hypergraph, p: Spreading, largest_move: int, rng: Generator, stop: Stop
    ) -> None:
        self.nodes, self.rng, self.stop = hypergraph.node_count, rng, stop
        self.frontier = new_frontier(1, 1, 0)
        self.tries = 0
        self._cascade = new_cascade(hypergraph, p)
        self.held, self._tried = new_chain(self._cascade), new_chain(self._cascade)
        self._scratch = np.empty_like(self.held.edges)
        self._moves = new_moves(self._cascade, largest_move)
        self._hubs = ranked(hypergraph.hyperdegrees)

    @property
    def work(self) -> int:
        return int(self._cascade.tally[WORK])

    @property
    def evaluations(self) -> int:
        return int(self._moves.tally[TRIED])

    @property
    def hyperedges(self) -> int:
        """How many can activate a node."""
        return len(self._cascade.lack)

    @property
    def surplus(self) -> int:
        return int(self.held.tally[SPREAD] - self.held.tally[COST])

    def price(self, goal: int) -> int:
        """The seeds with which the chain in hand reaches the goal."""
        return int(self.held.tally[COST] + max(0, goal - self.held.tally[SPREAD]))

    def take(self, edges: Indices, goal: int, budget: int) -> None:
        """Hold as much of this chain as the goal needs and the budget allows."""
        restart(self._cascade, self.held)
        extend(self._cascade, self.held, edges, goal, budget)
        offer(self.frontier, self.held)

    def take_seeds(self, seeds: Indices, goal: int) -> None:
        first = seeding.chain_seeds(self._cascade, seeds, self._scratch)
        self.take(self._scratch[first:], goal, len(seeds))

    def build(self, goal: int, budget: int, survey: int = 0) -> None:
        """Hold the greedy chain.

        A hyperedge is taken to gain its own inactive members, unless there is work for a first
        `survey`. Then it gains its whole cascade.
        """
        moves, taste = self._moves._replace(largest=budget), Taste(_SURVEY if survey else 0.0)
        moves.tally[RANKED_AT] = self.work - int(survey / _SURVEY)
        moves.credit[:] = moves.gains[:] = 0
        restart(self._cascade, self.held)
        state = (self._cascade, self.held, moves, self.frontier)
        refill(*state, taste, goal, budget, budget, self.rng, self.stop.flag)
        offer(self.frontier, self.held)

    def prune(self, goal: int, work: int) -> None:
        """Drop from the chain in hand whatever the goal does not need."""
        if self.stop.is_set():
            return
        seeds = self.seeded(self.held.listed(), goal, self.price(goal))[0][::-1].copy()
        sizes = np.empty(64, dtype=np.int64)
        seeding.prune(self._cascade, seeds, goal, sizes, self.work + work, self.stop.flag)
        if not self.stop.is_set():
            self.take_seeds(seeds[seeds >= 0][::-1].copy(), goal)

    def wander(self, goal: int, budget: int, tries: int, most_work: int) -> None:
        state = (self._cascade, self._tried, self._moves, self.frontier, self.held, self._scratch)
        self.tries += wander(*state, goal, budget, tries, most_work, self.rng, self.stop.flag)

    def seeded(self, edges: Indices, goal: int, count: int) -> tuple[Indices, Indices]:
        """Up to `count` seeds that follow the chain to the goal, and the spread after each."""
        seeds, spreads = np.empty((2, count), dtype=np.int32)
        count = seeding.seed_chain(self._cascade, edges, self._hubs, goal, seeds, spreads)
        return seeds[:count], spreads[:count]

    def filled(self, edges: Indices, count: int) -> tuple[Indices, Indices]:
        """Like `seeded`, but `count` seeds even if fewer activate every node."""
        seeds, spreads = self.seeded(edges, self.nodes, count)
        if len(seeds) < count:
            spare = self._hubs[:count]
            seeds = np.concatenate((seeds, spare[~np.isin(spare, seeds)]))[:count]
        return seeds, np.pad(spreads, (0, count - len(spreads)), mode="edge")

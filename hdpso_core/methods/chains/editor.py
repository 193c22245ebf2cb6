"""One chain in hand, and all that can be done to it. The searches decide what is done when."""

import numpy as np
from numpy.random import Generator

from hdpso_core.cascade.full import WORK, new_cascade
from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.chains import seeding
from hdpso_core.methods.chains.chain import COST, SPREAD, extend, new_chain, restart
from hdpso_core.methods.chains.frontier import new_frontier, record
from hdpso_core.methods.chains.refill import RANKED_AT, TRIED, RefillSettings, new_gains, refill
from hdpso_core.methods.chains.ruin_and_refill import ruin_and_refill
from hdpso_core.methods.rankings import ranked
from hdpso_core.methods.stop import Stop

EMPTY_CHAIN: Indices = np.empty(0, dtype=np.int32)
_SCAN = 4.0


class ChainEditor:
    """It belongs to one run. Every chain that it holds or tries is offered to its `frontier`."""

    def __init__(
        self, hypergraph: Hypergraph, p: Spreading, largest_move: int, rng: Generator, stop: Stop
    ) -> None:
        self.nodes, self.rng, self.stop = hypergraph.node_count, rng, stop
        self.frontier = new_frontier(1, 1, 0)
        self.tries = 0
        self._cascade = new_cascade(hypergraph, p)
        self.current, self._trial = new_chain(self._cascade), new_chain(self._cascade)
        self._scratch = np.empty_like(self.current.edges)
        self._gains = new_gains(self._cascade, largest_move)
        self._by_hyperdegree = ranked(hypergraph.hyperdegrees)

    @property
    def work(self) -> int:
        return int(self._cascade.tally[WORK])

    @property
    def evaluations(self) -> int:
        return int(self._gains.tally[TRIED])

    @property
    def hyperedges(self) -> int:
        """How many can activate a node."""
        return len(self._cascade.lack)

    @property
    def surplus(self) -> int:
        return int(self.current.tally[SPREAD] - self.current.tally[COST])

    def seeds_needed(self, goal: int) -> int:
        """The seeds with which the chain in hand reaches the goal."""
        return int(self.current.tally[COST] + max(0, goal - self.current.tally[SPREAD]))

    def load(self, edges: Indices, goal: int, budget: int) -> None:
        """Hold as much of this chain as the goal needs and the budget allows."""
        restart(self._cascade, self.current)
        extend(self._cascade, self.current, edges, goal, budget)
        record(self.frontier, self.current)

    def load_seeds(self, seeds: Indices, goal: int) -> None:
        first = seeding.seeds_to_chain(self._cascade, seeds, self._scratch)
        self.load(self._scratch[first:], goal, len(seeds))

    def build_greedily(self, goal: int, budget: int, scan: int = 0) -> None:
        """Hold the greedy chain.

        A hyperedge is taken to gain its own inactive members, unless there is work for a first
        `scan`. Then it gains its whole cascade.
        """
        gains, how = self._gains._replace(largest=budget), RefillSettings(_SCAN if scan else 0.0)
        gains.tally[RANKED_AT] = self.work - int(scan / _SCAN)
        gains.credit[:] = gains.last[:] = 0
        restart(self._cascade, self.current)
        state = (self._cascade, self.current, gains, self.frontier)
        refill(*state, how, goal, budget, budget, self.rng, self.stop.flag)
        record(self.frontier, self.current)

    def prune(self, goal: int, work: int) -> None:
        """Drop from the chain in hand whatever the goal does not need."""
        if self.stop.is_set():
            return
        seeds = self.seeds_for(self.current.listed(), goal, self.seeds_needed(goal))[0][::-1].copy()
        sizes = np.empty(64, dtype=np.int64)
        seeding.prune(self._cascade, seeds, goal, sizes, self.work + work, self.stop.flag)
        if not self.stop.is_set():
            self.load_seeds(seeds[seeds >= 0][::-1].copy(), goal)

    def ruin_and_refill(self, goal: int, budget: int, tries: int, most_work: int) -> None:
        state = (
            self._cascade,
            self._trial,
            self._gains,
            self.frontier,
            self.current,
            self._scratch,
        )
        self.tries += ruin_and_refill(
            *state, goal, budget, tries, most_work, self.rng, self.stop.flag
        )

    def seeds_for(self, edges: Indices, goal: int, count: int) -> tuple[Indices, Indices]:
        """Up to `count` seeds that follow the chain to the goal, and the spread after each."""
        seeds, spreads = np.empty((2, count), dtype=np.int32)
        count = seeding.chain_to_seeds(
            self._cascade, edges, self._by_hyperdegree, goal, seeds, spreads
        )
        return seeds[:count], spreads[:count]

    def exactly_k_seeds_for(self, edges: Indices, count: int) -> tuple[Indices, Indices]:
        """Like `seeds_for`, but `count` seeds even if fewer activate every node."""
        seeds, spreads = self.seeds_for(edges, self.nodes, count)
        if len(seeds) < count:
            spare = self._by_hyperdegree[:count]
            seeds = np.concatenate((seeds, spare[~np.isin(spare, seeds)]))[:count]
        return seeds, np.pad(spreads, (0, count - len(spreads)), mode="edge")

"""The operations on one chain, for Python to call. `search.py` decides which is done when."""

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
from hdpso_core.methods.orders import Order
from hdpso_core.methods.rankings import ranked
from hdpso_core.methods.stop import Stop

EMPTY_CHAIN: Indices = np.empty(0, dtype=np.int32)
_GREEDY_SCAN = 4.0  # The `RefillSettings.scan` of a greedy chain.


class ChainEditor:
    """Builds and changes the `current` chain, and records every chain tried in its `frontier`.

    A `goal` is a spread at which a chain may end, and a `budget` the most seeds that it may cost.
    An editor belongs to one run.
    """

    def __init__(
        self, hypergraph: Hypergraph, p: Spreading, largest_move: int, rng: Generator, stop: Stop
    ) -> None:
        self.nodes = hypergraph.node_count
        self.rng = rng
        self.stop = stop
        self.frontier = new_frontier(k=1, top=1, memberships=0)
        self.tries = 0
        self._cascade = new_cascade(hypergraph, p)
        self.current = new_chain(self._cascade)
        self._trial = new_chain(self._cascade)
        self._scratch = np.empty_like(self.current.edges)
        self._gains = new_gains(self._cascade, largest_move)
        self._by_hyperdegree = ranked(hypergraph.hyperdegrees)

    @property
    def work(self) -> int:
        """The effort used so far, mostly in memberships visited."""
        return int(self._cascade.tally[WORK])

    @property
    def evaluations(self) -> int:
        """How many completions were tried."""
        return int(self._gains.tally[TRIED])

    @property
    def hyperedges(self) -> int:
        """How many hyperedges can activate a node."""
        return len(self._cascade.lack)

    @property
    def spread(self) -> int:
        """The spread of the current chain."""
        return int(self.current.tally[SPREAD])

    @property
    def surplus(self) -> int:
        """The nodes that the current chain activates beyond its own seeds."""
        return self.spread - int(self.current.tally[COST])

    def seeds_needed(self, goal: int) -> int:
        """The current chain's cost, and one more seed for each node that the goal still lacks."""
        return int(self.current.tally[COST]) + max(0, goal - self.spread)

    def load(self, edges: Indices, goal: int, budget: int) -> None:
        """Make current as much of this chain as the goal needs and the budget allows."""
        restart(self._cascade, self.current)
        extend(self._cascade, self.current, edges, goal, budget)
        record(self.frontier, self.current)

    def load_seeds(self, seeds: Indices, goal: int) -> None:
        """Make current a chain that does as well as these seeds."""
        first = seeding.seeds_to_chain(self._cascade, seeds, self._scratch)
        self.load(self._scratch[first:], goal, len(seeds))

    def build_greedily(self, goal: int, budget: int, scan: int = 0) -> None:
        """Make current the chain that always takes the completion that gains most for each seed.

        With no `scan`, a hyperedge is taken to gain just its own inactive members. Otherwise its
        whole cascade counts, and `scan` is the work for a first look at all hyperedges.
        """
        gains = self._gains._replace(largest=budget)
        gains.credit[:] = 0
        gains.last[:] = 0
        # `refill` scans in proportion to the work since its last ranking, so that is backdated.
        gains.tally[RANKED_AT] = self.work - int(scan / _GREEDY_SCAN)
        restart(self._cascade, self.current)
        refill(
            self._cascade,
            self.current,
            gains,
            self.frontier,
            RefillSettings(scan=_GREEDY_SCAN if scan else 0.0),
            goal=goal,
            budget=budget,
            count=budget,
            rng=self.rng,
            halt=self.stop.flag,
        )
        record(self.frontier, self.current)

    def prune(self, goal: int, work: int) -> None:
        """Drop from the current chain whatever the goal does not need, the last seeds first."""
        if self.stop.is_set():
            return
        seeds, _ = self.seeds_for(self.current.listed(), goal, self.seeds_needed(goal))
        last_first = seeds[::-1].copy()
        sizes = np.empty(seeding.MOST_HALVINGS, dtype=np.int64)
        seeding.prune(self._cascade, last_first, goal, sizes, self.work + work, self.stop.flag)
        if not self.stop.is_set():
            needed = last_first[last_first >= 0]
            self.load_seeds(needed[::-1].copy(), goal)

    def ruin_and_refill(self, goal: int, budget: int, tries: int, most_work: int) -> None:
        """Try so many changes to the current chain, but end once `work` passes `most_work`."""
        self.tries += ruin_and_refill(
            self._cascade,
            self._trial,
            self._gains,
            self.frontier,
            self.current,
            self._scratch,
            goal,
            budget,
            tries,
            most_work,
            self.rng,
            self.stop.flag,
        )

    def seeds_for(self, edges: Indices, goal: int, count: int) -> Order:
        """Up to `count` seeds that follow a chain to the goal, and the spread after each."""
        seeds, spreads = np.empty((2, count), dtype=np.int32)
        singles = self._by_hyperdegree
        count = seeding.chain_to_seeds(self._cascade, edges, singles, goal, seeds, spreads)
        return seeds[:count], spreads[:count]

    def exactly_k_seeds_for(self, edges: Indices, k: int) -> Order:
        """Like `seeds_for`, but k seeds even if fewer activate every node."""
        seeds, spreads = self.seeds_for(edges, self.nodes, k)
        if len(seeds) < k:
            spare = self._by_hyperdegree[:k]
            seeds = np.concatenate((seeds, spare[~np.isin(spare, seeds)]))[:k]
        return seeds, np.pad(spreads, (0, k - len(spreads)), mode="edge")

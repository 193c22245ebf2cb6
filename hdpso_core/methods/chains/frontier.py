"""The best chain found for each budget of seeds: the Pareto frontier of cost against spread.

A chain for 20 seeds begins with a chain for 12, say. So every prefix of every chain is recorded.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.chains.chain import LENGTH, LONG_CHAIN, Chain

# A chain for every budget would take the square of the budget in memory. Past so many entries,
# neighbouring budgets share a row.
_MOST_ENTRIES = 2**18
_FEWEST_ROWS = 8
_MEMBERSHIPS_AN_ENTRY = 64


class Frontier(NamedTuple):
    """A table with a row for each of the `budgets`, which rise. A row holds one chain."""

    budgets: NDArray[np.int64]
    row_of: NDArray[np.int64]  # For each cost, the first row that can pay it.
    surplus: NDArray[np.int64]  # The chain's spread less its cost, as a seed left over adds one.
    lengths: NDArray[np.int64]
    edges: Indices

    def best_within(self, budget: int) -> Indices:
        """The best chain that costs no more than the budget."""
        return self.chain(int(self.surplus[: self.rows_within(budget)].argmax()))

    def spread_within(self, budget: int) -> int:
        """What `best_within` reaches at least, if that many nodes are there."""
        return budget + int(self.surplus[: self.rows_within(budget)].max())

    def spreads(self) -> NDArray[np.int64]:
        """`spread_within` each of the `budgets`."""
        return self.budgets + np.maximum.accumulate(self.surplus)

    def cheapest_to(self, goal: int) -> Indices:
        """The first chain whose budget reaches the goal, or else the one that comes nearest."""
        return self.best_within(int(self.budgets[self.spreads()[:-1].searchsorted(goal)]))

    def rows_within(self, budget: int) -> int:
        """How many rows the budget can pay for."""
        return int(self.budgets.searchsorted(budget, side="right"))

    def chain(self, row: int) -> Indices:
        """A copy of a row's hyperedges."""
        return self.edges[row, : self.lengths[row]].copy()


def new_frontier(k: int, top: int, memberships: int) -> Frontier:
    """An empty frontier for budgets from 0 to `top`, of which k is always one."""
    row_size = top
    if top > LONG_CHAIN:
        # Turning a long chain into seeds may walk every membership, so such rows count for more.
        row_size = max(top, memberships // _MEMBERSHIPS_AN_ENTRY)
    rows = min(top, max(_FEWEST_ROWS, _MOST_ENTRIES // row_size))
    evenly_spaced = np.linspace(0, top, rows + 1).round()
    budgets = np.unique(np.append(evenly_spaced, k)).astype(int)
    return Frontier(
        budgets,
        row_of=budgets.searchsorted(np.arange(top + 1)),
        surplus=np.zeros(len(budgets), dtype=np.int64),
        lengths=np.zeros(len(budgets), dtype=np.int64),
        edges=np.zeros((len(budgets), top), dtype=np.int32),
    )


@inner_kernel
def record_step(
    frontier: Frontier, chain: Chain, length: int, edge: int, cost: int, spread: int
) -> None:
    """Keep the chain's first `length` completions and then `edge`, if that beats its row.

    `cost` and `spread` are the totals with `edge`.
    """
    if cost >= len(frontier.row_of):
        return
    row = frontier.row_of[cost]
    if spread - cost > frontier.surplus[row]:
        frontier.surplus[row], frontier.lengths[row] = spread - cost, length + 1
        for at in range(length):
            frontier.edges[row, at] = chain.edges[at]
        frontier.edges[row, length] = edge


@kernel
def record(frontier: Frontier, chain: Chain) -> None:
    """Keep each prefix of the chain that beats its row.

    The longest comes first, as it beats the shorter ones of the same row.
    """
    for at in range(chain.tally[LENGTH] - 1, -1, -1):
        cost, spread = int64(chain.costs[at]), int64(chain.spreads[at])
        record_step(frontier, chain, at, int64(chain.edges[at]), cost, spread)

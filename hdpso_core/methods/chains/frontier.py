"""The best chain found for each budget of seeds. Every prefix of every chain tried is offered."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.chains.chain import LENGTH, LONG_CHAIN, Chain

# A chain for every budget would take the square of the budget. Past this, budgets share chains.
_MOST_ENTRIES = 2**18
_FEWEST_ROWS = 8


class Frontier(NamedTuple):
    """Each array but `row_of` has a row for each of the `budgets`, which rise."""

    budgets: NDArray[np.int64]
    row_of: NDArray[np.int64]  # For each cost, the first row that can pay it.
    surplus: NDArray[np.int64]  # The chain's spread less its cost, as a seed left over adds one.
    lengths: NDArray[np.int64]
    edges: Indices

    def best_within(self, budget: int) -> Indices:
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
        return int(self.budgets.searchsorted(budget, side="right"))

    def chain(self, row: int) -> Indices:
        return self.edges[row, : self.lengths[row]].copy()


def new_frontier(k: int, top: int, memberships: int) -> Frontier:
    """For budgets from 0 to `top`, of which k is always one."""
    # Turning a row into seeds may walk every membership.
    rows = max(_FEWEST_ROWS, _MOST_ENTRIES // max(top, memberships // 64 * (top > LONG_CHAIN)))
    budgets = np.unique(np.append(np.linspace(0, top, min(top, rows) + 1).round(), k)).astype(int)
    surplus, lengths = np.zeros((2, len(budgets)), dtype=np.int64)
    edges = np.zeros((len(budgets), top), dtype=np.int32)
    return Frontier(budgets, budgets.searchsorted(np.arange(top + 1)), surplus, lengths, edges)


@inner_kernel
def record_step(
    frontier: Frontier, chain: Chain, length: int, edge: int, cost: int, spread: int
) -> None:
    """Offer the chain's first `length` completions and then this one, with their totals."""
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
    """Offer every prefix. The longest comes first, as it beats the others of its row."""
    for at in range(chain.tally[LENGTH] - 1, -1, -1):
        cost, spread = int64(chain.costs[at]), int64(chain.spreads[at])
        record_step(frontier, chain, at, int64(chain.edges[at]), cost, spread)

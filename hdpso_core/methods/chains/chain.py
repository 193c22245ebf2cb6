"""A chain: hyperedges that are completed one after the other.

In the sample `tiny` at p = 0.6, Band (Ana, Bo, Cy) needs two members. Any two of them fire it, and
the cascade then goes on to Dev. Now Drama has two of the three that it needs, so one more seed
fires it. "Band, Drama" is a chain that costs 2 + 1 seeds.

To *complete* a hyperedge is to seed as many of its inactive members as it lacks. Which ones does
not matter, as all are active once it fires. Every seed set has a chain that costs no more and
spreads as far, the seeds left over adding one each. So the searches look at chains only.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.full import WORK, Cascade, clear, fire
from hdpso_core.compiled import inner_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Indices

# The places of `Chain.tally`: its completions, the seeds that they cost, and its active nodes.
LENGTH, COST, SPREAD = range(3)
# What other steps cost, in memberships visited.
_WORK_OF_A_COMPLETION = 4
_COUNTS_CLEARED_A_VISIT = 32
_LACKS_READ_A_VISIT = 4
# Past this many completions, whatever takes the square of a chain's length is left out.
LONG_CHAIN = 100


class Chain(NamedTuple):
    """The hyperedges `edges[:tally[LENGTH]]`, in the order in which they are completed."""

    edges: Indices
    costs: Indices  # The seeds spent up to and with each completion,
    spreads: Indices  # and the nodes active after it.
    tally: NDArray[np.int64]

    def listed(self) -> Indices:
        """A copy of its hyperedges."""
        return self.edges[: self.tally[LENGTH]].copy()


def new_chain(cascade: Cascade) -> Chain:
    """An empty chain, with room for all of the cascade's hyperedges."""
    edges, costs, spreads = np.zeros((3, len(cascade.lack) + 1), dtype=np.int32)
    return Chain(edges, costs, spreads, np.zeros(3, dtype=np.int64))


@kernel
def restart(cascade: Cascade, chain: Chain) -> None:
    """Empty the chain and its cascade."""
    clear(cascade)
    cascade.tally[WORK] += (len(cascade.lack) + len(cascade.active)) // _COUNTS_CLEARED_A_VISIT
    chain.tally[LENGTH] = chain.tally[COST] = chain.tally[SPREAD] = 0


@inner_kernel
def complete(cascade: Cascade, chain: Chain, edge: int) -> None:
    """Add a hyperedge to the chain, and run the cascade that it starts."""
    at = chain.tally[LENGTH]
    chain.tally[COST] += cascade.lack[edge]
    gain = fire(cascade, uint32(edge))
    cascade.tally[WORK] += _WORK_OF_A_COMPLETION + gain
    chain.tally[SPREAD] += gain
    chain.edges[at] = edge
    chain.costs[at], chain.spreads[at] = chain.tally[COST], chain.tally[SPREAD]
    chain.tally[LENGTH] = at + 1


@inner_kernel
def affordable(chain: Chain, goal: int, budget: int) -> int:
    """The most seeds that the next completion may cost.

    Beyond what the goal still lacks, single seeds would reach it for less.
    """
    return min(budget - chain.tally[COST], goal - chain.tally[SPREAD])


@kernel
def extend(cascade: Cascade, chain: Chain, edges: Indices, goal: int, budget: int) -> None:
    """Complete those of `edges` that have not fired and are affordable, in their order."""
    for edge in edges:
        if 0 < cascade.lack[edge] <= affordable(chain, goal, budget):
            complete(cascade, chain, int64(edge))


@inner_kernel
def extend_cheapest_first(
    cascade: Cascade, chain: Chain, edges: Indices, goal: int, budget: int
) -> None:
    """Like `extend`, but always the first of the cheapest next. `edges` is overwritten."""
    left = len(edges)
    while True:
        cheapest, least, kept = -1, affordable(chain, goal, budget) + 1, 0
        for edge in edges[:left]:
            lack = cascade.lack[uint32(edge)]
            edges[uint32(kept)] = edge
            kept += lack > 0
            if 0 < lack < least:
                cheapest, least = int64(edge), int64(lack)
        cascade.tally[WORK] += left // _LACKS_READ_A_VISIT
        if cheapest < 0:
            return
        left = kept
        complete(cascade, chain, int64(cheapest))

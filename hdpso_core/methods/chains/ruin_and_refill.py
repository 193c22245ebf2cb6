"""One *try* of HDPSO+: drop some completions of a chain, choose others, and perhaps keep that.

This kind of local search is known as ruin and recreate, or large neighbourhood search.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import WORK, Cascade
from hdpso_core.compiled import inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.chains.chain import (
    COST,
    LENGTH,
    LONG_CHAIN,
    SPREAD,
    Chain,
    extend,
    extend_cheapest_first,
    restart,
)
from hdpso_core.methods.chains.frontier import Frontier, record
from hdpso_core.methods.chains.refill import CREDITED, Gains, RefillSettings, refill

NO_BUDGET = -1  # In place of a budget, it asks for the fewest seeds that reach the goal.

_MOST_DROPPED = 0.35  # As a share of the chain.
_CHANCE_OF_STRETCH = 0.6  # Of dropping completions in a row, and not scattered ones.
_CHANCE_OF_INSERTING = 0.3  # Of putting one new completion among those that are kept.
_CHANCE_OF_COSTLY = 0.4  # That the inserted one must cost more than some random number,
_COSTLY_PARTS = 4  # which is up to one of so many parts of the frontier's highest budget.
_CHANCE_OF_REORDERING = 0.5  # Of trying an accepted chain with its cheapest completions first.
_CHANCE_OF_ONE_MORE = 0.15  # That a search for fewer seeds accepts a chain with one seed more.

# How the dropped part is refilled. `refill.py` explains these.
_SCAN = 0.35
_MOST_NOISE = 0.7
_MOST_CREDIT = 6.0
# Credit shrinks by a factor for each further node that a hyperedge lacks. It is drawn from these.
_LEAST_FADING, _FADING_RANGE = 0.4, 0.5

_TEMPERATURE = 0.02  # A loss of this share of the spread is accepted about one time in three.
_COOLING_LENGTH = 20  # One try changes a smaller share of a longer chain, so that is kept cooler.


@inner_kernel
def _seeds_needed(chain: Chain, goal: int) -> int:
    """The chain's cost, and one more seed for each node that the goal still lacks."""
    return chain.tally[COST] + max(0, goal - chain.tally[SPREAD])


@inner_kernel
def _draw_credit(gains: Gains, rng: Generator) -> None:
    """Draw how much this try values hyperedges that come near to firing."""
    weight = _MOST_CREDIT * rng.random() ** 2
    fading = _LEAST_FADING + _FADING_RANGE * rng.random()
    for lack in range(1, CREDITED):
        gains.credit[lack] = weight * (1 - fading)
        weight *= fading


@inner_kernel
def _ruin(current: Chain, kept: Indices, rng: Generator) -> int:
    """Copy the chain to `kept`, less a stretch or some scattered completions. Returns how many."""
    length, count = current.tally[LENGTH], 0
    stretch, share = 1, _MOST_DROPPED * rng.random()
    if length > LONG_CHAIN:
        share *= (LONG_CHAIN / length) ** rng.random()
    if rng.random() < _CHANCE_OF_STRETCH:
        stretch, share = 1 + int(share * length), 0.0
    first = int(rng.random() * (length - stretch + 1))
    for at in range(length):
        if not first <= at < first + stretch and (share == 0 or rng.random() >= share):
            kept[count] = current.edges[at]
            count += 1
    return count


@inner_kernel
def _is_accepted(chain: Chain, current: Chain, budget: int, rng: Generator) -> bool:
    """The rule of simulated annealing: the greater a loss of spread, the rarer it is accepted."""
    old = current.tally[SPREAD] - current.tally[COST]
    new = chain.tally[SPREAD] - chain.tally[COST]
    cooling = max(1.0, current.tally[LENGTH] / _COOLING_LENGTH) ** 2
    temperature = _TEMPERATURE * (old + budget) / cooling
    return new >= old + temperature * np.log(rng.random())


@inner_kernel
def _copy(source: Chain, target: Chain) -> None:
    """Copy the hyperedges and the totals. The totals after each completion are left out."""
    for at in range(source.tally[LENGTH]):
        target.edges[at] = source.edges[at]
    for at in range(len(source.tally)):
        target.tally[at] = source.tally[at]


@kernel
def ruin_and_refill(
    cascade: Cascade,
    chain: Chain,
    gains: Gains,
    frontier: Frontier,
    current: Chain,
    kept: Indices,
    goal: int,
    budget: int,
    tries: int,
    most_work: int,
    rng: Generator,
    halt: NDArray,
) -> int:
    """Change `current` towards more spread within the budget, or with `NO_BUDGET`, fewer seeds.

    Returns the number of tries that it made. `chain` and `kept` are scratch.
    """
    lowering_cost = budget == NO_BUDGET
    reorder = False
    for done in range(tries):
        if halt[0] or cascade.tally[WORK] > most_work:
            return done
        length = current.tally[LENGTH]
        allowed = _seeds_needed(current, goal) if lowering_cost else budget
        how = RefillSettings(_SCAN, _MOST_NOISE * (1 - rng.random()), int64(0))
        _draw_credit(gains, rng)

        # Build a new chain from a part of the current one, or from all of it in another order.
        restart(cascade, chain)
        if reorder:
            for at in range(length):
                kept[at] = current.edges[at]
            extend_cheapest_first(cascade, chain, kept[:length], goal, allowed)
        else:
            room = allowed - 1 - int(2 * rng.random())  # One or two seeds stay free for the refill.
            if lowering_cost and rng.random() < _CHANCE_OF_ONE_MORE:
                allowed += 1
            count = _ruin(current, kept, rng)
            inserting = length == 0 or rng.random() < _CHANCE_OF_INSERTING
            split = int(rng.random() * count) if inserting else count
            extend(cascade, chain, kept[:split], goal, room)
            if inserting:
                cost_floor = int64(0)
                if length == 0 or rng.random() < _CHANCE_OF_COSTLY:
                    cost_floor = len(frontier.row_of) // _COSTLY_PARTS
                one = RefillSettings(how.scan, how.noise, cost_floor)
                refill(cascade, chain, gains, frontier, one, goal, room, int64(1), rng, halt)
                extend(cascade, chain, kept[split:count], goal, room)
        refill(cascade, chain, gains, frontier, how, goal, allowed, allowed, rng, halt)
        record(frontier, chain)

        if lowering_cost:
            accepted = _seeds_needed(chain, goal) <= allowed
        else:
            accepted = _is_accepted(chain, current, budget, rng)
        if accepted:
            _copy(chain, current)
        may_reorder = accepted and not reorder and current.tally[LENGTH] <= LONG_CHAIN
        reorder = may_reorder and rng.random() < _CHANCE_OF_REORDERING
    return tries

"""Ruin and refill: drop some completions of a chain, choose others, and keep it if it holds up."""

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

NO_BUDGET = -1
_MOST_DROPPED, _MOST_NOISE, _MOST_CREDIT, _SCAN = 0.35, 0.7, 6.0, 0.35
_TEMPERATURE = 0.02
# Chances: to drop a stretch, to put a completion in between, that this is a dear one, to put the
# cheapest first, and that a hunt may pay one more.
(
    _CHANCE_OF_STRETCH,
    _CHANCE_OF_INSERTING,
    _CHANCE_OF_COSTLY,
    _CHANCE_OF_REORDERING,
    _CHANCE_OF_ONE_MORE,
) = 0.6, 0.3, 0.4, 0.5, 0.15


@inner_kernel
def _seeds_needed(chain: Chain, goal: int) -> int:
    return chain.tally[COST] + max(0, goal - chain.tally[SPREAD])


@inner_kernel
def _draw_credit(gains: Gains, rng: Generator) -> None:
    weight, fading = _MOST_CREDIT * rng.random() ** 2, 0.4 + 0.5 * rng.random()
    for lack in range(1, CREDITED):
        gains.credit[lack] = weight * (1 - fading)
        weight *= fading


@inner_kernel
def _ruin(current: Chain, kept: Indices, rng: Generator) -> int:
    """Put in `kept` all but a stretch, or all but a scattering. Returns how many that is."""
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
    """In a climb, a worse chain is taken with a chance that falls with the loss."""
    old, new = current.tally[SPREAD] - current.tally[COST], chain.tally[SPREAD] - chain.tally[COST]
    # What one try can change is a smaller share of a longer chain.
    temperature = _TEMPERATURE * (old + budget) / max(1.0, current.tally[LENGTH] / 20) ** 2
    return new >= old + temperature * np.log(rng.random())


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
    """Change `current` towards a higher spread within the budget, or without one a cheaper goal.

    Returns the number of tries. `chain` and `kept` are scratch.
    """
    lowering_cost, reorder = budget == NO_BUDGET, False
    for done in range(tries):
        if halt[0] or cascade.tally[WORK] > most_work:
            return done
        length, allowed = (
            current.tally[LENGTH],
            _seeds_needed(current, goal) if lowering_cost else budget,
        )
        how = RefillSettings(_SCAN, _MOST_NOISE * (1 - rng.random()), int64(0))
        _draw_credit(gains, rng)
        restart(cascade, chain)
        if reorder:
            for at in range(length):
                kept[at] = current.edges[at]
            extend_cheapest_first(cascade, chain, kept[:length], goal, allowed)
        else:
            room = allowed - 1 - int(2 * rng.random())
            allowed += lowering_cost and rng.random() < _CHANCE_OF_ONE_MORE
            count = _ruin(current, kept, rng)
            inserting = length == 0 or rng.random() < _CHANCE_OF_INSERTING
            split = int(rng.random() * count) if inserting else count
            extend(cascade, chain, kept[:split], goal, room)
            if inserting:
                costly = length == 0 or rng.random() < _CHANCE_OF_COSTLY
                one = RefillSettings(how.scan, how.noise, costly * (len(frontier.row_of) // 4))
                refill(cascade, chain, gains, frontier, one, goal, room, int64(1), rng, halt)
                extend(cascade, chain, kept[split:count], goal, room)
        refill(cascade, chain, gains, frontier, how, goal, allowed, allowed, rng, halt)
        record(frontier, chain)
        taken = (
            _seeds_needed(chain, goal) <= allowed
            if lowering_cost
            else _is_accepted(chain, current, budget, rng)
        )
        if taken:
            for at in range(chain.tally[LENGTH]):
                current.edges[at] = chain.edges[at]
            for at in range(len(current.tally)):
                current.tally[at] = chain.tally[at]
        short = current.tally[LENGTH] <= LONG_CHAIN
        reorder = taken and short and not reorder and rng.random() < _CHANCE_OF_REORDERING
    return tries

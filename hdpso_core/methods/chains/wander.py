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
from hdpso_core.methods.chains.choice import CREDITED, Moves, Taste, refill
from hdpso_core.methods.chains.frontier import Frontier, offer

NO_BUDGET = -1
_MOST_DROPPED, _MOST_NOISE, _MOST_CREDIT, _SURVEY = 0.35, 0.7, 6.0, 0.35
_TEMPERATURE = 0.02
# Chances: to drop a stretch, to put a completion in between, that this is a dear one, to put the
# cheapest first, and that a hunt may pay one more.
_STRETCH, _BETWEEN, _DEAR, _REORDER, _DEARER = 0.6, 0.3, 0.4, 0.5, 0.15


@inner_kernel
def _price(chain: Chain, goal: int) -> int:
    return chain.tally[COST] + max(0, goal - chain.tally[SPREAD])


@inner_kernel
def _draw_credit(moves: Moves, rng: Generator) -> None:
    weight, fading = _MOST_CREDIT * rng.random() ** 2, 0.4 + 0.5 * rng.random()
    for lack in range(1, CREDITED):
        moves.credit[lack] = weight * (1 - fading)
        weight *= fading


@inner_kernel
def _ruin(held: Chain, kept: Indices, rng: Generator) -> int:
    """Put in `kept` all but a stretch, or all but a scattering. Returns how many that is."""
    length, count = held.tally[LENGTH], 0
    stretch, share = 1, _MOST_DROPPED * rng.random()
    if length > LONG_CHAIN:
        share *= (LONG_CHAIN / length) ** rng.random()
    if rng.random() < _STRETCH:
        stretch, share = 1 + int(share * length), 0.0
    first = int(rng.random() * (length - stretch + 1))
    for at in range(length):
        if not first <= at < first + stretch and (share == 0 or rng.random() >= share):
            kept[count] = held.edges[at]
            count += 1
    return count


@inner_kernel
def _holds_up(chain: Chain, held: Chain, budget: int, rng: Generator) -> bool:
    """In a climb, a worse chain is taken with a chance that falls with the loss."""
    old, new = held.tally[SPREAD] - held.tally[COST], chain.tally[SPREAD] - chain.tally[COST]
    # What one try can change is a smaller share of a longer chain.
    temperature = _TEMPERATURE * (old + budget) / max(1.0, held.tally[LENGTH] / 20) ** 2
    return new >= old + temperature * np.log(rng.random())


@kernel
def wander(
    cascade: Cascade,
    chain: Chain,
    moves: Moves,
    frontier: Frontier,
    held: Chain,
    kept: Indices,
    goal: int,
    budget: int,
    tries: int,
    most_work: int,
    rng: Generator,
    halt: NDArray,
) -> int:
    """Change `held` towards a higher spread within the budget, or without one a cheaper goal.

    Returns the number of tries. `chain` and `kept` are scratch.
    """
    hunting, reorder = budget == NO_BUDGET, False
    for done in range(tries):
        if halt[0] or cascade.tally[WORK] > most_work:
            return done
        length, allowed = held.tally[LENGTH], _price(held, goal) if hunting else budget
        taste = Taste(_SURVEY, _MOST_NOISE * (1 - rng.random()), int64(0))
        _draw_credit(moves, rng)
        restart(cascade, chain)
        if reorder:
            for at in range(length):
                kept[at] = held.edges[at]
            extend_cheapest_first(cascade, chain, kept[:length], goal, allowed)
        else:
            room = allowed - 1 - int(2 * rng.random())
            allowed += hunting and rng.random() < _DEARER
            count = _ruin(held, kept, rng)
            between = length == 0 or rng.random() < _BETWEEN
            split = int(rng.random() * count) if between else count
            extend(cascade, chain, kept[:split], goal, room)
            if between:
                dear = length == 0 or rng.random() < _DEAR
                one = Taste(taste.survey, taste.noise, dear * (len(frontier.row_of) // 4))
                refill(cascade, chain, moves, frontier, one, goal, room, int64(1), rng, halt)
                extend(cascade, chain, kept[split:count], goal, room)
        refill(cascade, chain, moves, frontier, taste, goal, allowed, allowed, rng, halt)
        offer(frontier, chain)
        taken = _price(chain, goal) <= allowed if hunting else _holds_up(chain, held, budget, rng)
        if taken:
            for at in range(chain.tally[LENGTH]):
                held.edges[at] = chain.edges[at]
            for at in range(len(held.tally)):
                held.tally[at] = chain.tally[at]
        short = held.tally[LENGTH] <= LONG_CHAIN
        reorder = taken and short and not reorder and rng.random() < _REORDER
    return tries

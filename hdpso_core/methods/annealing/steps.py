"""One step of annealing: drop some seeds, refill with the best moves found, and perhaps keep that.

The new seed set stays if it does about as well. Every comparison is on a fresh block of scenarios,
so the search cannot learn the luck of one sample.

In a campaign, a person who is asked to be a seed may decline. That is drawn for each place in the
seed set, so a newcomer inherits the luck of the one replaced. The chances are the same as if it
were drawn for each person, and far less noise enters a comparison.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.draws import Masks, Rule
from hdpso_core.cascade.lanes import (
    NO_DEADLINE,
    WORK,
    Lanes,
    activate,
    activate_list,
    begin,
    keep,
    spread,
    undo,
)
from hdpso_core.cascade.vectors import LANES
from hdpso_core.compiled import inline_kernel, inner_kernel, int64, kernel, uint64
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import (
    MEMORY,
    SHORT,
    SIZE,
    TINY_COST,
    TRIED,
    Draft,
    add,
    any_neighbour,
    below,
    drop,
    propose,
)

# Blocks are drawn from this number up to twice it, far from those that results are measured on.
_FIRST_BLOCK = 2**48

# One uniform draw picks how many seeds a step drops: one, a few, or else many.
_UP_TO_ONE = 0.7
_UP_TO_A_FEW = 0.97
_MORE_OF_A_FEW, _MORE_OF_MANY = 3, 24  # Either is two, and a random number below this.
# Under a budget it takes several cheap seeds to pay for a costly one, so some steps drop more.
_CHANCE_OF_FREEING_BUDGET = 0.3
_MOST_DROPPED_FOR_BUDGET = 8
# Some steps drop seeds that share a hyperedge, and look so often for each.
_CHANCE_OF_RELATED = 0.5
_LOOKS_FOR_RELATED = 8

_CHANCE_OF_FULL_PRICE = 0.7  # A gain is divided by its price, or else by a random root of that.
_MOVES_A_SURVIVOR = 5  # About one move in so many goes on to the next block of scenarios.

# Most changes are for the worse, and a small lead in one block may hide a rare collapse. So a
# comparison gives up at one standard error behind, but is sure only at two ahead, on two blocks.
_ERRORS_AHEAD = 2
_BLOCKS_AHEAD = 2


class Annealing(NamedTuple):
    """The settings of one call of `anneal`."""

    # For each place in the seed set, the lanes in which its seed does not decline. There are more
    # than places, and each block takes a random stretch of them.
    willing: Masks
    certain: bool  # Whether nothing is random. Then each lane tries another move.
    place_price: float  # What a place is worth in money, where both are limited.
    temperature: float  # The mean loss, in nodes, that a step may bring and still be kept.
    width: int  # How many moves compete for a place.
    patience: int  # The most blocks that a new seed set is compared on.
    steps: int
    work: int  # It ends early after visiting so many memberships.


@kernel
def anneal(
    lanes: Lanes, rule: Rule, draft: Draft, how: Annealing, rng: Generator, halt: NDArray
) -> None:
    """Improve a draft in place, for some steps or some work. It stays within its limits."""
    most_work = lanes.tally[WORK] + how.work
    for step in range(how.steps):
        # The first step only fills the places that are free.
        dropped = _ruin(lanes, draft, rng) if step else 0
        kept = draft.tally[SIZE]
        # The first one dropped may not come straight back, or most steps would change nothing.
        barred = draft.dropped[0] if dropped else -1
        if dropped:
            draft.open[barred] = False
        while draft.tally[SIZE] < draft.most and lanes.tally[WORK] < most_work and not halt[0]:
            if not _add_best_move(lanes, rule, draft, how, dropped, rng):
                break
        if dropped:
            draft.open[barred] = True

        accepted = draft.tally[SHORT] == 0
        if accepted and dropped:
            accepted = _is_better(lanes, rule, draft, how, kept, dropped, rng)
        if not accepted:
            _take_back(draft, kept, dropped)
        elif dropped:
            draft.memory[below(rng, MEMORY)] = barred
        if lanes.tally[WORK] >= most_work or halt[0]:
            break


@inline_kernel
def _take_back(draft: Draft, kept: int, dropped: int) -> None:
    """Undo a step: drop the seeds after the first `kept`, and add those that it dropped."""
    while draft.tally[SIZE] > kept:
        drop(draft, draft.tally[SIZE] - 1)
    for node in draft.dropped[:dropped]:
        add(draft, int64(node))


@inner_kernel
def _ruin(lanes: Lanes, draft: Draft, rng: Generator) -> int:
    """Drop one seed or a few, and list them in `draft.dropped`. Returns how many."""
    droppable = draft.tally[SIZE] - draft.fixed
    count = _draw_count(droppable, rng)
    to_free = 0.0
    if rng.random() < _CHANCE_OF_FREEING_BUDGET:
        to_free = draft.costs[draft.pool[below(rng, len(draft.pool))]]
    related = rng.random() < _CHANCE_OF_RELATED
    dropped = 0
    while dropped < droppable:
        lacks_budget = draft.left[0] < to_free and dropped < _MOST_DROPPED_FOR_BUDGET
        if dropped >= count and not lacks_budget:
            break
        slot = draft.fixed + below(rng, droppable - dropped)
        if related and dropped:
            slot = _slot_near(lanes, draft, int64(draft.dropped[0]), slot, rng)
        draft.dropped[dropped] = drop(draft, slot)
        dropped += 1
    return dropped


@inline_kernel
def _draw_count(droppable: int, rng: Generator) -> int:
    """How many seeds to drop."""
    draw = rng.random()
    if draw < _UP_TO_ONE:
        return 1
    if draw < _UP_TO_A_FEW:
        return 2 + below(rng, _MORE_OF_A_FEW)
    return 2 + below(rng, min(droppable, _MORE_OF_MANY))


@inline_kernel
def _slot_near(lanes: Lanes, draft: Draft, node: int, otherwise: int, rng: Generator) -> int:
    """The slot of a seed that shares a hyperedge with the node, if a few random looks find one."""
    found = otherwise
    for _ in range(_LOOKS_FOR_RELATED):
        near = any_neighbour(lanes.edges, any_neighbour(lanes.nodes, node, rng), rng)
        if near >= 0 and not draft.open[near]:
            for slot in range(draft.fixed, draft.tally[SIZE]):
                if draft.seeds[slot] == near:
                    found = slot
    return found


@inline_kernel
def _any_block(rng: Generator) -> int:
    return _FIRST_BLOCK + below(rng, _FIRST_BLOCK)


@inline_kernel
def _any_stretch(how: Annealing, draft: Draft, rng: Generator) -> int:
    """Where a block's stretch of `willing` begins."""
    return below(rng, len(how.willing) - draft.most)


@inner_kernel
def _settle(
    lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, size: int, rng: Generator
) -> int:
    """Run the first `size` seeds on a fresh block. Returns the total of an empty move."""
    begin(lanes, _any_block(rng))
    activate_list(lanes.nodes, draft.sure, draft.seeds[:size], willing)
    spread(lanes, rule)
    if lanes.rounds != NO_DEADLINE:
        return _total(lanes)
    keep(lanes)
    return 0


@inline_kernel
def _return_to_list(lanes: Lanes, draft: Draft, willing: Masks, size: int) -> None:
    """Take back the last try. With a deadline no cascade was kept, so the seeds start again."""
    undo(lanes)
    if lanes.rounds != NO_DEADLINE:
        activate_list(lanes.nodes, draft.sure, draft.seeds[:size], willing)


@inner_kernel
def _try(lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, size: int, move: Indices) -> None:
    """Run one move on top of the settled seeds.

    It leaves in `reach` what the move adds, or with a deadline, the whole reach.
    """
    _return_to_list(lanes, draft, willing, size)
    for place in range(len(move)):
        if move[place] < 0:
            break
        activate(lanes.nodes, move[place], willing[size + place])
    spread(lanes, rule)


@inner_kernel
def _total(lanes: Lanes) -> int:
    total = 0
    for lane in range(LANES):
        total += lanes.reach[0, lane]
    return total


@inner_kernel
def _add_best_move(
    lanes: Lanes, rule: Rule, draft: Draft, how: Annealing, dropped: int, rng: Generator
) -> bool:
    """Propose moves, and add the one that gains most for its price. Returns whether any fitted.

    All are tried on one block of scenarios. The best few are tried on another, until one is left.
    """
    size = draft.tally[SIZE]
    price_power = 1.0 if rng.random() < _CHANCE_OF_FULL_PRICE else rng.random()
    place_price = how.place_price * 2 * rng.random()
    count = -1  # Moves are proposed once the first block is run, as they depend on its cascade.
    while count < 0 or count > 1:
        willing = how.willing[_any_stretch(how, draft, rng) :]
        base = _settle(lanes, rule, draft, willing, size, rng)
        if count < 0:
            count = propose(lanes, rule, draft, dropped, LANES if how.certain else how.width, rng)
            for move in range(count):
                draft.order[move], draft.scores[move] = move, 0.0
        draft.tally[TRIED] += count
        if how.certain:
            _try_one_a_lane(lanes, rule, draft, willing, count)
        for move in draft.order[:count]:
            if how.certain:
                total = LANES * lanes.reach[0, move]
            else:
                _try(lanes, rule, draft, willing, size, draft.moves[move])
                total = _total(lanes)
            gain = total - base + rng.random()  # The random part breaks ties.
            draft.scores[move] += gain / _price(draft, move, place_price) ** price_power
        count = _keep_best_moves(draft, count, how.certain)
    if count == 0:
        return False
    for node in draft.moves[draft.order[0]]:
        if node < 0:
            break
        add(draft, int64(node))
    return True


@inline_kernel
def _price(draft: Draft, move: int, place_price: float) -> float:
    """What a move's nodes and their places cost. With no budget, each node costs 1."""
    price = TINY_COST
    for node in draft.moves[move]:
        if node < 0:
            break
        price += place_price + (draft.costs[node] if draft.left[0] < np.inf else 1.0)
    return price


@inline_kernel
def _keep_best_moves(draft: Draft, count: int, just_one: bool) -> int:
    """Sort the best of `order[:count]` to its front. Returns how many of them go on."""
    order, scores = draft.order, draft.scores
    survivors = 1 if just_one else max(1, (count + 3) // _MOVES_A_SURVIVOR)
    survivors = min(survivors, count)
    for rank in range(survivors):
        for other in range(rank + 1, count):
            if scores[order[other]] > scores[order[rank]]:
                order[rank], order[other] = order[other], order[rank]
    return survivors


@inner_kernel
def _try_one_a_lane(lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, count: int) -> None:
    """Run all moves at once, each in its own lane. That is right only if nothing is random."""
    _return_to_list(lanes, draft, willing, draft.tally[SIZE])
    for move in range(count):
        for node in draft.moves[move]:
            if node < 0:
                break
            activate(lanes.nodes, node, uint64(1) << uint64(move))
    spread(lanes, rule)


@inline_kernel
def _certain_lead(
    lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, kept: int, dropped: int
) -> int:
    """How much further the new seeds reach than the dropped ones, where nothing is random.

    One run serves both: the dropped seeds are in lane 0, and the new ones in lane 1.
    """
    begin(lanes, int64(_FIRST_BLOCK))
    activate_list(lanes.nodes, draft.sure, draft.seeds[:kept], willing)
    for node in draft.dropped[:dropped]:
        activate(lanes.nodes, node, uint64(0b01))
    for node in draft.seeds[kept : draft.tally[SIZE]]:
        activate(lanes.nodes, node, uint64(0b10))
    spread(lanes, rule)
    return lanes.reach[0, 1] - lanes.reach[0, 0]


@inner_kernel
def _is_better(
    lanes: Lanes, rule: Rule, draft: Draft, how: Annealing, kept: int, dropped: int, rng: Generator
) -> bool:
    """Whether the new seeds beat the dropped ones, less a random slack that the temperature sets.

    Both are run on one block of scenarios after another, until the answer is clear.
    """
    slack = -how.temperature * np.log(1 - rng.random())
    if how.certain:
        return _certain_lead(lanes, rule, draft, how.willing, kept, dropped) + slack >= 0
    total = squares = 0.0  # The root of `squares` is about the standard error of `total`.
    for blocks in range(1, how.patience + 1):
        willing = how.willing[_any_stretch(how, draft, rng) :]
        if lanes.rounds == NO_DEADLINE:
            _settle(lanes, rule, draft, willing, kept, rng)
        else:
            begin(lanes, _any_block(rng))
        _try(lanes, rule, draft, willing, kept, draft.dropped[:dropped])
        for lane in range(LANES):
            draft.other[lane] = lanes.reach[0, lane]
        _try(lanes, rule, draft, willing, kept, draft.seeds[kept : draft.tally[SIZE]])
        for lane in range(LANES):
            lead = float(lanes.reach[0, lane] - draft.other[lane])
            total += lead + slack
            squares += lead * lead
        if total < 0:
            clear = total * total > squares
        else:
            clear = blocks >= _BLOCKS_AHEAD and total * total > _ERRORS_AHEAD**2 * squares
        if clear:
            break
    return total >= 0

"""The search's step: drop some people, fill their places with the best moves found, and keep the
new list if it does about as well. Every comparison is on a fresh block of scenarios.

Who declines goes by place on the list, so a newcomer inherits the luck of the one replaced. The
chances are the same as if it went by person, and far less noise enters a comparison.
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


class Annealing(NamedTuple):
    """The settings of one spell of annealing."""

    willing: Masks  # A block takes a stretch of these: the lanes in which each place says yes.
    certain: bool  # With one scenario, each lane tries another move.
    place_price: float  # What a place on the list is worth in money, where both are limited.
    temperature: float
    width: int  # How many moves compete for a place.
    patience: int  # The most blocks that a new list is compared on.
    steps: int
    work: int


@kernel
def anneal(
    lanes: Lanes, rule: Rule, draft: Draft, how: Annealing, rng: Generator, halt: NDArray
) -> None:
    """Improve an allowed list in place, for some steps or some work. It stays allowed."""
    limit = lanes.tally[WORK] + how.work
    for step in range(how.steps):
        # The first step only fills the places that are free.
        dropped = _ruin(lanes, draft, rng) if step else 0
        kept = draft.tally[SIZE]
        barred = draft.dropped[0] if dropped else -1
        if dropped:
            draft.open[barred] = False  # Or else most steps would change nothing.
        while draft.tally[SIZE] < draft.most and lanes.tally[WORK] < limit and not halt[0]:
            if not _add_best_move(lanes, rule, draft, how, dropped, rng):
                break
        if dropped:
            draft.open[barred] = True
        if draft.tally[SHORT] or (
            dropped and not _is_better(lanes, rule, draft, how, kept, dropped, rng)
        ):
            while draft.tally[SIZE] > kept:
                drop(draft, draft.tally[SIZE] - 1)
            for node in draft.dropped[:dropped]:
                add(draft, int64(node))
        elif dropped:
            draft.memory[below(rng, MEMORY)] = barred
        if lanes.tally[WORK] >= limit or halt[0]:
            break


@inner_kernel
def _ruin(lanes: Lanes, draft: Draft, rng: Generator) -> int:
    """Drop one person or a few, who often share a hyperedge. Returns how many."""
    droppable = draft.tally[SIZE] - draft.fixed
    draw = rng.random()
    count = (
        1
        if draw < 0.7
        else 2 + below(rng, 3)
        if draw < 0.97
        else 2 + below(rng, min(droppable, 24))
    )
    # With a budget, it takes several cheap people to make room for a dear one.
    room = draft.costs[draft.pool[below(rng, len(draft.pool))]] if rng.random() < 0.3 else 0.0
    related = rng.random() < 0.5
    dropped = 0
    while dropped < droppable and (dropped < count or (draft.left[0] < room and dropped < 8)):
        slot = draft.fixed + below(rng, droppable - dropped)
        for _ in range(8 if related and dropped else 0):
            edge = any_neighbour(lanes.nodes, int64(draft.dropped[0]), rng)
            near = any_neighbour(lanes.edges, edge, rng)
            if near >= 0 and not draft.open[near]:
                for other in range(draft.fixed, draft.tally[SIZE]):
                    if draft.asked[other] == near:
                        slot = other
        draft.dropped[dropped] = drop(draft, slot)
        dropped += 1
    return dropped


@inline_kernel
def _any_block(rng: Generator) -> int:
    return _FIRST_BLOCK + below(rng, _FIRST_BLOCK)


@inner_kernel
def _settle(
    lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, size: int, rng: Generator
) -> int:
    """Run the first `size` of the list on a fresh block. Returns what `_try` gives for nobody."""
    begin(lanes, _any_block(rng))
    activate_list(lanes.nodes, draft.sure, draft.asked[:size], willing)
    spread(lanes, rule)
    if lanes.rounds != NO_DEADLINE:
        return _total(lanes)
    keep(lanes)
    return 0


@inline_kernel
def _return_to_list(lanes: Lanes, draft: Draft, willing: Masks, size: int) -> None:
    """Take back the last try. With a deadline the list was not kept, and must start again."""
    undo(lanes)
    if lanes.rounds != NO_DEADLINE:
        activate_list(lanes.nodes, draft.sure, draft.asked[:size], willing)


@inner_kernel
def _try(lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, size: int, move: Indices) -> None:
    """Leave in `reach` what a move adds to the settled list, or with a deadline, the whole."""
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
    """Moves compete in heats for gain against price. Returns whether any move fitted."""
    size, order, scores = draft.tally[SIZE], draft.order, draft.scores
    by_price = 1.0 if rng.random() < 0.7 else rng.random()
    place_price = how.place_price * 2 * rng.random()
    count = -1
    while count < 0 or count > 1:
        willing = how.willing[below(rng, len(how.willing) - draft.most) :]
        base = _settle(lanes, rule, draft, willing, size, rng)
        if count < 0:
            count = propose(lanes, rule, draft, dropped, LANES if how.certain else how.width, rng)
            for move in range(count):
                order[move], scores[move] = move, 0.0
        draft.tally[TRIED] += count
        if how.certain:
            _try_one_a_lane(lanes, rule, draft, willing, count)
        for move in order[:count]:
            if not how.certain:
                _try(lanes, rule, draft, willing, size, draft.moves[move])
            gain = (LANES * lanes.reach[0, move] if how.certain else _total(lanes)) - base
            price = 1e-9
            for node in draft.moves[move]:
                if node < 0:
                    break
                price += place_price + (draft.costs[node] if draft.left[0] < np.inf else 1.0)
            scores[move] += (gain + rng.random()) / price**by_price
        winners = min(count, 1) if how.certain else (count + 3) // 5 + (count == 1)
        for rank in range(winners):
            for other in range(rank + 1, count):
                if scores[order[other]] > scores[order[rank]]:
                    order[rank], order[other] = order[other], order[rank]
        count = winners
    for node in draft.moves[order[0], : len(draft.moves[0]) * count]:
        if node < 0:
            break
        add(draft, int64(node))
    return count > 0


@inner_kernel
def _try_one_a_lane(lanes: Lanes, rule: Rule, draft: Draft, willing: Masks, count: int) -> None:
    _return_to_list(lanes, draft, willing, draft.tally[SIZE])
    for move in range(count):
        for node in draft.moves[move]:
            if node < 0:
                break
            activate(lanes.nodes, node, uint64(1) << uint64(move))
    spread(lanes, rule)


@inner_kernel
def _is_better(
    lanes: Lanes, rule: Rule, draft: Draft, how: Annealing, kept: int, dropped: int, rng: Generator
) -> bool:
    """Whether the new people beat the dropped, less a random slack. It looks until sure."""
    slack = -how.temperature * np.log(1 - rng.random())
    total = squares = 0.0
    for block in range(1, 2 if how.certain else how.patience + 1):
        willing = how.willing[below(rng, len(how.willing) - draft.most) :]
        if lanes.rounds == NO_DEADLINE:
            _settle(lanes, rule, draft, willing, kept, rng)
        else:
            begin(lanes, _any_block(rng))
        _try(lanes, rule, draft, willing, kept, draft.dropped[:dropped])
        for lane in range(LANES):
            draft.other[lane] = lanes.reach[0, lane]
        _try(lanes, rule, draft, willing, kept, draft.asked[kept : draft.tally[SIZE]])
        for lane in range(LANES):
            lead = float(lanes.reach[0, lane] - draft.other[lane])
            total += lead + slack
            squares += lead * lead
        # Most changes are for the worse, and a small lead in one block may hide a rare collapse.
        # So it gives up at one standard error behind, but is sure only at two ahead.
        if total * total > (squares if total < 0 else 4 * squares) and (total < 0 or block >= 2):
            break
    return total >= 0

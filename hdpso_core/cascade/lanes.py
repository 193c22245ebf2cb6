"""The scenario engine: 64 cascades at once, each in a lane with its own seeds and its own draws.

`begin` a block of scenarios, `activate` some nodes, let them `spread`, and then `keep` or `undo`
what that gained. `draws.py` explains sides, rows, tries and lanes.

With a deadline, a seed that is added to a kept cascade would be late. So there, activate all seeds
together, and undo them together.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdpso_core.cascade.draws import EVERY_LANE, Draws, Masks, Rule, draw_needs, draw_tries
from hdpso_core.cascade.vectors import LANES, count_down
from hdpso_core.cascade.wiring import Wiring
from hdpso_core.compiled import inline_kernel, inner_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Indices

NO_DEADLINE = 2**31
# The places of `Side.tally`: the lengths of its four lists.
FRONT, GAINED, KEPT, SAVED = range(4)
# The places of `Lanes.tally`. The clock ticks at each `keep` and `undo`, and BEGAN is its time when
# the block began. WORK counts the memberships visited: an effort that, unlike time, repeats.
BLOCK, CLOCK, BEGAN, WORK = range(4)
# What other steps cost, in memberships visited.
_WORK_OF_A_ROW, _WORK_OF_SAVING, _WORK_OF_NEEDS, _WORK_OF_A_DRAW = 5, 2, 5, 2
_CACHE_LINE = 64  # In bytes.

_ROW = np.dtype(
    [
        ("active", np.uint64),
        ("fresh", np.uint64),  # Active, and yet to try its neighbours.
        ("gained", np.uint64),  # Active since the last `keep`.
        ("saved_at", np.int64),  # When its row of `lack` was last saved.
        ("tried_at", np.int64),  # When the block began for which its `tries` are drawn.
    ]
)


class Side(NamedTuple):
    """The state of the nodes, or of the hyperedges, in all lanes.

    A row's neighbours are `others[start[row]:start[row + 1]]`.
    """

    start: NDArray[np.uint32]
    others: NDArray[np.uint32]
    rows: NDArray  # Of `_ROW`.
    tries: Masks  # For each of `others`, the lanes in which a try on it succeeds.
    lack: NDArray  # [row, lane]: the successes that it still needs. Stale until it is touched.
    front: NDArray[np.uint32]  # The rows with a lane in `fresh`,
    gainers: NDArray[np.uint32]  # in `gained`,
    kept: NDArray[np.uint32]  # and in what was kept.
    saved: NDArray[np.uint32]  # The rows whose `lack` was touched since the last `keep`,
    saved_lack: NDArray  # and what it was before.
    tally: NDArray[np.int64]


class Lanes(NamedTuple):
    """One thread's 64 cascades."""

    nodes: Side
    edges: Side
    audience: NDArray[np.bool_]  # The nodes that count in `reach`.
    rounds: int
    reach: NDArray[np.int32]  # One row: what the last `spread` gained in each lane.
    total: NDArray[np.int32]  # Scratch, with a number for each lane.
    tally: NDArray[np.int64]


def new_lanes(
    wiring: Wiring,
    audience: NDArray[np.bool_] | None = None,
    rounds: int | None = None,
    never: ArrayLike = (),
) -> Lanes:
    """Cascades with no seeds, that end after so many `rounds`. The nodes `never` do not turn."""
    longest = max(np.diff(start).max(initial=0) for start in (wiring.node_start, wiring.edge_start))
    counter = np.uint16 if longest < np.iinfo(np.uint16).max else np.uint32
    nodes = _new_side(wiring.node_start, wiring.node_edges, counter)
    # A row that is active from the start neither turns, nor counts, nor tries anyone.
    nodes.rows["active"][np.asarray(never, dtype=np.int64)] = EVERY_LANE
    return Lanes(
        nodes,
        edges=_new_side(wiring.edge_start, wiring.edge_nodes, counter),
        audience=np.ones(len(nodes.rows), dtype=np.bool_) if audience is None else audience,
        rounds=NO_DEADLINE if rounds is None else min(rounds, NO_DEADLINE),
        reach=np.zeros((1, LANES), dtype=np.int32),
        total=np.zeros(LANES, dtype=np.int32),
        tally=np.array([0, 1, 1, 0], dtype=np.int64),
    )


def _new_side(start: NDArray[np.uint32], others: NDArray[np.uint32], counter: type) -> Side:
    count = len(start) - 1
    front, gainers, kept, saved = np.zeros((4, count + 1), dtype=np.uint32)
    return Side(
        start,
        others,
        rows=np.zeros(count, dtype=_ROW),
        tries=np.zeros(len(others), dtype=np.uint64),
        lack=_aligned_zeros((count, LANES), counter),
        front=front,
        gainers=gainers,
        kept=kept,
        saved=saved,
        saved_lack=_aligned_zeros((count, LANES), counter),
        tally=np.zeros(4, dtype=np.int64),
    )


def _aligned_zeros(shape: tuple[int, ...], kind: type) -> NDArray:
    """Zeros that begin at a cache line, so that no row lies across more lines than it must."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    room = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    first = -room.ctypes.data % _CACHE_LINE
    return room[first : first + size].view(kind).reshape(shape)


@inline_kernel
def _turn(side: Side, row: int, mask: int, front: int) -> int:
    """Activate a row in lanes where it is inactive, and return the new length of `front`."""
    state = side.rows[row]
    # Always written and sometimes kept: a branch here would often be mispredicted.
    side.front[uint32(front)] = row
    front += (mask != 0) & (state.fresh == 0)
    state.fresh |= mask
    state.active |= mask
    return front


@inline_kernel
def activate(nodes: Side, node: int, mask: int) -> None:
    """Seed a node in the lanes of `mask`."""
    new = mask & ~nodes.rows[uint32(node)].active
    nodes.tally[FRONT] = _turn(nodes, uint32(node), new, nodes.tally[FRONT])


@inline_kernel
def activate_list(nodes: Side, sure: Indices, asked: Indices, willing: Masks) -> None:
    """Seed the `sure` in every lane, and each one `asked` in the lanes where it is `willing`."""
    for node in sure:
        activate(nodes, node, EVERY_LANE)
    for place in range(len(asked)):
        activate(nodes, asked[place], willing[place])


@inline_kernel
def touch(side: Side, draws: Draws, row: int, tally: NDArray) -> None:
    """Make a row of `lack` ready to be read and changed: drawn for this block, and saved."""
    state = side.rows[row]
    if state.saved_at == tally[CLOCK]:
        return
    if state.saved_at < tally[BEGAN]:
        size = int64(side.start[row + 1]) - int64(side.start[row])
        draw_needs(draws, tally[BLOCK], row, size, side.lack[row])
        tally[WORK] += _WORK_OF_NEEDS
    place = uint32(side.tally[SAVED])
    side.saved[place] = row
    for lane in range(LANES):
        side.saved_lack[place, lane] = side.lack[row, lane]
    side.tally[SAVED] += 1
    state.saved_at = tally[CLOCK]
    tally[WORK] += _WORK_OF_SAVING


@inline_kernel
def _take_fresh(side: Side, row: int) -> int:
    """Move a row's fresh lanes to its gained ones, and return them."""
    state = side.rows[row]
    mask = state.fresh
    side.gainers[uint32(side.tally[GAINED])] = row
    side.tally[GAINED] += state.gained == 0
    state.gained |= mask
    state.fresh = 0
    return mask


@inner_kernel
def _half_round(source: Side, tries: Draws, target: Side, needs: Draws, tally: NDArray) -> None:
    """The rows of one side that have just turned try their neighbours on the other."""
    by_chance, counting = len(tries.chance_digits) > 0, len(needs.shares) > 0
    front, work = target.tally[FRONT], 0
    for row in source.front[: source.tally[FRONT]]:
        mask = _take_fresh(source, row)
        first, last = source.start[row], source.start[row + 1]
        size = int64(last) - int64(first)
        work += _WORK_OF_A_ROW + (size if counting else size // 2)
        if by_chance and source.rows[row].tried_at != tally[BEGAN]:
            draw_tries(tries, tally[BLOCK], first, last, source.tries)
            source.rows[row].tried_at = tally[BEGAN]
            work += _WORK_OF_A_DRAW * size
        for at in range(first, last):
            other = source.others[at]
            won = mask & ~target.rows[other].active
            if by_chance:
                won &= source.tries[at]
            if not counting:
                front = _turn(target, other, won, front)
            elif won:
                touch(target, needs, int64(other), tally)
                front = _turn(target, other, count_down(target.lack, other, won), front)
    source.tally[FRONT], target.tally[FRONT] = 0, front
    tally[WORK] += work


@inner_kernel
def spread(lanes: Lanes, rule: Rule) -> None:
    """Run the cascades of the nodes just activated, round by round, and fill in `reach`."""
    nodes, edges = lanes.nodes, lanes.edges
    rounds_left = lanes.rounds
    while nodes.tally[FRONT] and rounds_left:
        _half_round(nodes, rule.nodes, edges, rule.edges, lanes.tally)
        _half_round(edges, rule.edges, nodes, rule.nodes, lanes.tally)
        rounds_left -= 1
    for node in nodes.front[: nodes.tally[FRONT]]:
        _take_fresh(nodes, node)
    nodes.tally[FRONT] = 0
    for lane in range(LANES):
        lanes.reach[0, lane] = 0
    for node in nodes.gainers[: nodes.tally[GAINED]]:
        if lanes.audience[node]:
            count_down(lanes.reach, 0, nodes.rows[node].gained)
    for lane in range(LANES):
        lanes.reach[0, lane] = -lanes.reach[0, lane]
    lanes.tally[WORK] += LANES + 2 * nodes.tally[GAINED]


@inner_kernel
def _keep_side(side: Side) -> None:
    for row in side.gainers[: side.tally[GAINED]]:
        state = side.rows[row]
        side.kept[side.tally[KEPT]] = row
        side.tally[KEPT] += state.gained == state.active
        state.gained = 0
    side.tally[GAINED] = side.tally[SAVED] = 0


@inline_kernel
def keep(lanes: Lanes) -> None:
    """Make what was gained the state that `undo` returns to."""
    _keep_side(lanes.nodes)
    _keep_side(lanes.edges)
    lanes.tally[CLOCK] += 1


@inner_kernel
def _undo_side(side: Side) -> None:
    for row in side.gainers[: side.tally[GAINED]]:
        state = side.rows[row]
        state.active ^= state.gained
        state.gained = 0
    for place in range(side.tally[SAVED]):
        row = side.saved[place]
        for lane in range(LANES):
            side.lack[row, lane] = side.saved_lack[place, lane]
    side.tally[GAINED] = side.tally[SAVED] = 0


@inline_kernel
def undo(lanes: Lanes) -> None:
    """Return to the state of the last `keep`, or to no seeds if the block has had none."""
    _undo_side(lanes.nodes)
    _undo_side(lanes.edges)
    lanes.tally[CLOCK] += 1


@inner_kernel
def begin(lanes: Lanes, block: int) -> None:
    """Return to no seeds, in the scenarios of this block. Its number is not negative."""
    keep(lanes)
    for side in (lanes.nodes, lanes.edges):
        for row in side.kept[: side.tally[KEPT]]:
            side.rows[row].active = 0
        side.tally[KEPT] = 0
    lanes.tally[BLOCK], lanes.tally[BEGAN] = block, lanes.tally[CLOCK]


@kernel
def measure(
    lanes: Lanes,
    rule: Rule,
    first_block: int,
    weights: NDArray,
    sure: Indices,
    asked: Indices,
    willing: Masks,
    reach: NDArray,
    chances: NDArray,
    extras: Indices,
    with_extra: NDArray,
    halt: NDArray,
) -> None:
    """Run one seed set on successive blocks, which are the first index of the tables.

    It fills `reach[block, lane]`. By the scenarios' `weights`, it adds to `chances`, unless that is
    empty, each node's chance of being reached, and to `with_extra` the mean reach if that one of
    `extras` were a seed too. After a halt, `with_extra` is too low.
    """
    nodes, endless = lanes.nodes, lanes.rounds == NO_DEADLINE
    for block in range(len(weights)):
        begin(lanes, first_block + block)
        activate_list(nodes, sure, asked, willing[block])
        spread(lanes, rule)
        for lane in range(LANES):
            reach[block, lane] = lanes.reach[0, lane]
        if len(chances):
            for node in nodes.gainers[: nodes.tally[GAINED]]:
                mask = nodes.rows[node].gained
                for lane in range(LANES):
                    chances[node] += weights[block, lane] * (int64(mask) >> lane & 1)
        if endless:
            keep(lanes)
        for place in range(len(extras)):
            if halt[0]:
                break
            undo(lanes)
            if not endless:
                activate_list(nodes, sure, asked, willing[block])
            activate(nodes, extras[place], EVERY_LANE)
            spread(lanes, rule)
            for lane in range(LANES):
                before = reach[block, lane] if endless else 0
                with_extra[place] += weights[block, lane] * (before + lanes.reach[0, lane])


@kernel
def measure_along(
    lanes: Lanes,
    rule: Rule,
    first_block: int,
    blocks: int,
    seeds: Indices,
    ends: Indices,
    sums: NDArray,
) -> None:
    """For each of `ends`, which rise, add up the reach of `seeds[:end]` over successive blocks.

    Each row of `sums` gets the sum of the reach and the sum of its squares. There is no deadline.
    """
    for block in range(first_block, first_block + blocks):
        begin(lanes, block)
        placed = 0
        for place in range(len(ends)):
            for node in seeds[placed : ends[place]]:
                activate(lanes.nodes, node, EVERY_LANE)
            placed = ends[place]
            spread(lanes, rule)
            keep(lanes)
            for lane in range(LANES):
                lanes.total[lane] = lanes.reach[0, lane] + (lanes.total[lane] if place else 0)
                sums[place, 0] += lanes.total[lane]
                sums[place, 1] += float(lanes.total[lane]) ** 2

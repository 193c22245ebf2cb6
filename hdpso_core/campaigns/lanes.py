"""Sixty-four cascades at once. Each is a lane: one bit of a mask, with its own seeds and its own p.

`activate` some nodes, let them `spread`, and then `keep` or `undo` what that gained. Between calls,
`counts[e, lane]` is the number of active members of `e`. With a deadline the last round is not
counted, and a late seed would be late for it, so such a cascade can only be cleared.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from hdpso_core.campaigns.vectors import LANES, count_down, count_up
from hdpso_core.cascade.wiring import Wiring
from hdpso_core.compiled import inner_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Indices

Masks = NDArray[np.uint64]
uint64 = cast(Callable[[Any], int], np.uint64)

EVERY_LANE = uint64(2**LANES - 1)
NO_DEADLINE = 2**31
# WORK counts the memberships visited: a measure of effort that, unlike time, repeats.
FRONT, GAINED, KEPT, WORK = range(4)


class Lanes(NamedTuple):
    """One thread's cascades. `needs[size_class[e], lane]` is what a hyperedge needs in a lane."""

    node_start: NDArray[np.uint32]
    node_edges: NDArray[np.uint32]
    edge_start: NDArray[np.uint32]
    edge_nodes: NDArray[np.uint32]
    size_class: NDArray[np.uint32]
    audience: NDArray[np.bool_]
    rounds: int
    counts: NDArray
    active: Masks
    fresh: Masks  # Active, and not yet counted. `front` lists those nodes.
    gained: Masks  # Active since the last `keep`. `gainers` lists those nodes.
    firing: Masks
    front: NDArray[np.uint32]
    gainers: NDArray[np.uint32]
    kept: NDArray[np.uint32]
    fired: NDArray[np.uint32]
    reach: NDArray[np.int32]  # One row: what the last `spread` gained in each lane.
    tally: NDArray[np.int64]


def counter_type(sizes: NDArray) -> type:
    return np.uint16 if sizes.max(initial=0) < 2**16 else np.uint32


def aligned_zeros(shape: tuple[int, ...], kind: type) -> NDArray:
    """So that no row straddles more cache lines than it must."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    room = np.zeros(size + 64, dtype=np.uint8)
    first = -room.ctypes.data % 64
    return room[first : first + size].view(kind).reshape(shape)


def new_lanes(wiring: Wiring, audience: NDArray[np.bool_], rounds: int | None) -> Lanes:
    sizes, size_class = np.unique(np.diff(wiring.edge_start), return_inverse=True)
    nodes, edges = len(audience), len(size_class)
    return Lanes(
        wiring.node_start,
        wiring.node_edges,
        wiring.edge_start,
        wiring.edge_nodes,
        size_class.astype(np.uint32),
        audience,
        rounds=NO_DEADLINE if rounds is None else min(rounds, NO_DEADLINE),
        counts=aligned_zeros((edges, LANES), counter_type(sizes)),
        active=np.zeros(nodes, dtype=np.uint64),
        fresh=np.zeros(nodes, dtype=np.uint64),
        gained=np.zeros(nodes, dtype=np.uint64),
        firing=np.zeros(edges, dtype=np.uint64),
        front=np.zeros(nodes + 1, dtype=np.uint32),
        gainers=np.zeros(nodes + 1, dtype=np.uint32),
        kept=np.zeros(nodes + 1, dtype=np.uint32),
        fired=np.zeros(edges + 1, dtype=np.uint32),
        reach=np.zeros((1, LANES), dtype=np.int32),
        tally=np.zeros(4, dtype=np.int64),
    )


@inner_kernel
def _turn(lanes: Lanes, node: int, mask: int, front: int) -> int:
    new = mask & ~lanes.active[node]
    # Always written and sometimes kept: a branch here would often be mispredicted.
    lanes.front[uint32(front)] = node
    front += (new != 0) & (lanes.fresh[node] == 0)
    lanes.fresh[node] |= new
    lanes.active[node] |= new
    return front


@inner_kernel
def activate(lanes: Lanes, node: int, mask: int) -> None:
    lanes.tally[FRONT] = _turn(lanes, uint32(node), mask, lanes.tally[FRONT])


@inner_kernel
def spread(lanes: Lanes, needs: NDArray) -> None:
    """Run the cascades of the nodes just activated, round by round, and fill in `reach`."""
    front, gainers, work = lanes.tally[FRONT], lanes.tally[GAINED], LANES
    rounds_left = lanes.rounds
    while front:
        fired = 0
        for node in lanes.front[:front]:
            mask = lanes.fresh[node]
            lanes.fresh[node] = 0
            lanes.gainers[uint32(gainers)] = node
            gainers += lanes.gained[node] == 0
            lanes.gained[node] |= mask
            if rounds_left:
                first, last = lanes.node_start[node], lanes.node_start[node + 1]
                work += 4 + int64(last) - int64(first)
                for at in range(first, last):
                    edge = lanes.node_edges[at]
                    met = count_up(lanes.counts, edge, mask, needs, lanes.size_class[edge])
                    if met:
                        lanes.fired[uint32(fired)] = edge
                        fired += lanes.firing[edge] == 0
                        lanes.firing[edge] |= met
        front = 0
        rounds_left -= 1
        for edge in lanes.fired[:fired]:
            mask = lanes.firing[edge]
            lanes.firing[edge] = 0
            first, last = lanes.edge_start[edge], lanes.edge_start[edge + 1]
            work += 4 + (int64(last) - int64(first)) // 2
            for at in range(first, last):
                front = _turn(lanes, lanes.edge_nodes[at], mask, front)
    for lane in range(LANES):
        lanes.reach[0, lane] = 0
    for node in lanes.gainers[:gainers]:
        if lanes.audience[node]:
            count_up(lanes.reach, 0, lanes.gained[node], lanes.reach, 0)
    lanes.tally[FRONT], lanes.tally[GAINED] = 0, gainers
    lanes.tally[WORK] += work + 2 * gainers


@inner_kernel
def keep(lanes: Lanes) -> None:
    """Make what was gained the state that `undo` returns to."""
    for node in lanes.gainers[: lanes.tally[GAINED]]:
        lanes.kept[lanes.tally[KEPT]] = node
        lanes.tally[KEPT] += lanes.gained[node] == lanes.active[node]
        lanes.gained[node] = 0
    lanes.tally[GAINED] = 0


@inner_kernel
def undo(lanes: Lanes) -> None:
    for node in lanes.gainers[: lanes.tally[GAINED]]:
        mask = lanes.gained[node]
        lanes.gained[node] = 0
        lanes.active[node] ^= mask
        first, last = lanes.node_start[node], lanes.node_start[node + 1]
        lanes.tally[WORK] += 2 + (int64(last) - int64(first)) // 2
        for at in range(first, last):
            count_down(lanes.counts, lanes.node_edges[at], mask)
    lanes.tally[GAINED] = 0


@kernel
def clear(lanes: Lanes) -> None:
    """Return to no seeds, by zeroing the rows that were touched, or all if that is less work."""
    keep(lanes)
    rows = 0
    for node in lanes.kept[: lanes.tally[KEPT]]:
        lanes.active[node] = 0
        rows += int64(lanes.node_start[node + 1]) - int64(lanes.node_start[node])
    if rows < len(lanes.counts):
        for node in lanes.kept[: lanes.tally[KEPT]]:
            for edge in lanes.node_edges[lanes.node_start[node] : lanes.node_start[node + 1]]:
                for lane in range(LANES):
                    lanes.counts[edge, lane] = 0
    else:
        for row in range(len(lanes.counts)):
            for lane in range(LANES):
                lanes.counts[row, lane] = 0
    lanes.tally[WORK] += lanes.tally[KEPT] + min(rows, len(lanes.counts))
    lanes.tally[KEPT] = 0


@inner_kernel
def start(lanes: Lanes, sure: Indices, asked: Indices, willing: Masks) -> None:
    """Clear, and activate the sure in every lane and each one asked where willing. -1 is nobody."""
    clear(lanes)
    for node in sure:
        activate(lanes, node, EVERY_LANE)
    for slot in range(len(asked)):
        if asked[slot] >= 0:
            activate(lanes, asked[slot], willing[slot])
    lanes.tally[WORK] += len(sure) + len(asked)


@kernel
def measure(
    lanes: Lanes,
    needs: NDArray,
    weights: NDArray,
    sure: Indices,
    asked: Indices,
    willing: Masks,
    reach: NDArray,
    chances: NDArray,
    extras: Indices,
    with_extra: NDArray,
) -> None:
    """A list on blocks of scenarios, which is the first index of `needs`, `weights` and `willing`.

    Fills `reach[block, lane]`. Adds to `chances`, unless it is empty, each node's chance of being
    reached, and to `with_extra` the mean reach if that one of `extras` were active too.
    """
    for block in range(len(needs)):
        start(lanes, sure, asked, willing[block])
        spread(lanes, needs[block])
        keep(lanes)
        for lane in range(LANES):
            reach[block, lane] = lanes.reach[0, lane]
        for node in lanes.kept[: lanes.tally[KEPT] if len(chances) else 0]:
            for lane in range(LANES):
                if lanes.active[node] >> uint64(lane) & uint64(1):
                    chances[node] += weights[block, lane]
        endless = lanes.rounds == NO_DEADLINE
        for place in range(len(extras)):
            if not endless:
                start(lanes, sure, asked, willing[block])
            activate(lanes, extras[place], EVERY_LANE)
            spread(lanes, needs[block])
            for lane in range(LANES):
                total = lanes.reach[0, lane] + endless * reach[block, lane]
                with_extra[place] += weights[block, lane] * total
            if endless:
                undo(lanes)

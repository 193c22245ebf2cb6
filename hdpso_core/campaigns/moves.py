"""A list in the making, and the moves that could fill its free places.

A move is one person, or as many as complete a hyperedge.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.campaigns.lanes import KEPT, WORK, Lanes, uint64
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.vectors import LANES
from hdpso_core.compiled import inner_kernel, int64
from hdpso_core.hypergraph import Indices

LONGEST_MOVE = 48
MEMORY = 192
SIZE, SHORT = 0, 1


class Draft(NamedTuple):
    """`asked[:tally[SIZE]]` is the list without the confirmed. Its first `fixed` always stay."""

    sure: Indices
    fixed: int
    most: int
    costs: NDArray[np.float64]
    shares: Indices
    pool: Indices  # The free.
    asked: Indices
    open: NDArray[np.bool_]  # Free, and not on the list.
    short: Indices  # By share. `tally[SHORT]` is the sum of those above 0.
    left: NDArray[np.float64]  # One number: what is left of the budget.
    tally: NDArray[np.int64]
    memory: Indices  # People who were on a list before, or -1.
    dropped: Indices
    moves: Indices  # A row a move, ended by -1.
    scores: NDArray[np.float64]
    order: Indices
    other: NDArray[np.int32]  # The reach of the list that a new one is compared with.


def new_draft(rules: Rules, seeds: Indices, memory: Indices) -> Draft:
    confirmed = rules.named["confirmed"]
    fixed, chosen = np.setdiff1d(rules.fixed, confirmed), np.setdiff1d(seeds, rules.fixed)
    most = rules.most - len(confirmed)
    asked = np.full(most + 1, -1, dtype=np.int32)
    asked[: len(fixed) + len(chosen)] = np.concatenate((fixed, chosen))
    still_open = rules.free.copy()
    still_open[chosen] = False
    short = rules.shortfall(seeds)
    return Draft(
        sure=np.concatenate((rules.named["already"], confirmed)),
        fixed=len(fixed),
        most=most,
        costs=rules.costs,
        shares=rules.shares,
        pool=np.flatnonzero(rules.free).astype(np.int32),
        asked=asked,
        open=still_open,
        short=short,
        left=np.array([rules.allowance - rules.cost_of(seeds)]),
        tally=np.array([len(fixed) + len(chosen), short.clip(0).sum()], dtype=np.int64),
        memory=memory.copy(),
        dropped=np.empty(most + 1, dtype=np.int32),
        moves=np.empty((LANES, LONGEST_MOVE + 1), dtype=np.int32),
        scores=np.zeros(LANES),
        order=np.zeros(LANES, dtype=np.int32),
        other=np.zeros(LANES, dtype=np.int32),
    )


@inner_kernel
def below(rng: Generator, count: int) -> int:
    return int64(rng.random() * count)


@inner_kernel
def add(draft: Draft, node: int) -> None:
    draft.asked[draft.tally[SIZE]] = node
    draft.tally[SIZE] += 1
    draft.open[node] = False
    draft.left[0] -= draft.costs[node]
    for share in draft.shares[node]:
        if share >= 0:
            draft.tally[SHORT] -= draft.short[share] > 0
            draft.short[share] -= 1


@inner_kernel
def drop(draft: Draft, slot: int) -> int:
    """Returns who was there. The last on the list takes the slot."""
    node = draft.asked[slot]
    draft.tally[SIZE] -= 1
    draft.asked[slot] = draft.asked[draft.tally[SIZE]]
    draft.open[node] = True
    draft.left[0] += draft.costs[node]
    for share in draft.shares[node]:
        if share >= 0:
            draft.short[share] += 1
            draft.tally[SHORT] += draft.short[share] > 0
    return node


@inner_kernel
def fits(draft: Draft, node: int) -> bool:
    """While a quota is short, only someone who helps to fill it fits."""
    if node < 0 or not draft.open[node] or draft.costs[node] > draft.left[0]:
        return False
    helps = draft.tally[SHORT] == 0
    for share in draft.shares[node]:
        helps |= share >= 0 and draft.short[share] > 0
    return helps


@inner_kernel
def edge_of(lanes: Lanes, node: int, rng: Generator) -> int:
    """One of the node's hyperedges, or -1."""
    first, last = int64(lanes.node_start[node]), int64(lanes.node_start[node + 1])
    return int64(lanes.node_edges[first + below(rng, last - first)]) if last > first else -1


@inner_kernel
def member_of(lanes: Lanes, edge: int, rng: Generator) -> int:
    if edge < 0:
        return -1
    first, last = int64(lanes.edge_start[edge]), int64(lanes.edge_start[edge + 1])
    return int64(lanes.edge_nodes[first + below(rng, last - first)])


@inner_kernel
def _nearly_won(lanes: Lanes, draft: Draft, needs: NDArray, lane: int, rng: Generator) -> int:
    """Of a few hyperedges, mostly near those who are active, the one that lacks least, or -1."""
    best, least = -1, 2**31
    way = rng.random()
    for _ in range(1 + below(rng, 6)):
        if way < 0.45 and draft.tally[SIZE]:
            edge = edge_of(lanes, int64(draft.asked[below(rng, draft.tally[SIZE])]), rng)
        elif way < 0.8 and lanes.tally[KEPT]:
            edge = edge_of(lanes, int64(lanes.kept[below(rng, lanes.tally[KEPT])]), rng)
        else:
            edge = below(rng, len(lanes.counts)) if len(lanes.counts) else -1
        if edge >= 0:
            lack = int64(needs[lanes.size_class[edge], lane]) - int64(lanes.counts[edge, lane])
            if 0 < lack < least:
                best, least = edge, lack
    return best


@inner_kernel
def _complete(
    lanes: Lanes, draft: Draft, needs: NDArray, move: Indices, single: bool, rng: Generator
) -> int:
    """Write the members who complete some hyperedge, or just one of them. Returns how many."""
    lane = below(rng, LANES)
    edge = _nearly_won(lanes, draft, needs, lane, rng)
    if edge < 0:
        return 0
    lack = int64(needs[lanes.size_class[edge], lane]) - int64(lanes.counts[edge, lane])
    if single or lack > min(LONGEST_MOVE, draft.most - draft.tally[SIZE]):
        lack = 1
    members = lanes.edge_nodes[lanes.edge_start[edge] : lanes.edge_start[edge + 1]]
    left, thrift = draft.left[0], rng.random() < 0.7 and draft.left[0] < np.inf
    length = 0
    while length < lack:
        best, best_score = -1, 0.0
        lanes.tally[WORK] += 2 * len(members)
        for member in members:
            node = int64(member)
            idle = not lanes.active[node] >> uint64(lane) & uint64(1)
            if idle and draft.costs[node] <= left and fits(draft, node):
                score = (lanes.node_start[node + 1] - lanes.node_start[node]) * rng.random()
                if thrift:
                    score /= draft.costs[node] + 1e-9
                if score > best_score:
                    best, best_score = node, score
        if best < 0:
            break
        move[length] = best
        length += 1
        left -= draft.costs[best]
        draft.open[best] = False
    for chosen in move[:length]:
        draft.open[chosen] = True
    return length


@inner_kernel
def propose(
    lanes: Lanes, draft: Draft, needs: NDArray, dropped: int, wanted: int, rng: Generator
) -> int:
    """Write up to `wanted` moves that fit, and return how many. The lanes hold the list's cascade.

    Those just dropped come first. All else is drawn.
    """
    count = 0
    for attempt in range(dropped + 6 * wanted):
        move, way = draft.moves[count], rng.random()
        length, node = 0, -1
        if attempt < dropped:
            node = int64(draft.dropped[attempt]) if count < wanted // 2 else -1
        elif way < 0.4:
            length = _complete(lanes, draft, needs, move, way < 0.15, rng)
        elif way < 0.65:
            node = int64(draft.memory[below(rng, MEMORY)])
        elif way < 0.92 and draft.tally[SIZE]:
            seed = int64(draft.asked[below(rng, draft.tally[SIZE])])
            node = member_of(lanes, edge_of(lanes, seed, rng), rng)
        elif way < 0.96 and len(lanes.edge_nodes):
            node = int64(lanes.edge_nodes[below(rng, len(lanes.edge_nodes))])
        else:
            node = int64(draft.pool[below(rng, len(draft.pool))])
        if fits(draft, node):
            move[0], length = node, 1
        move[length] = -1
        lanes.tally[WORK] += 30
        for earlier in range(count if length == 1 else 0):
            if draft.moves[earlier, 0] == move[0] and draft.moves[earlier, 1] < 0:
                length = 0
        count += length > 0
        if count == wanted:
            break
    return count

"""A seed set in the making, and the moves that could fill its free places.

A move is one node, or as many as complete a hyperedge.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.draws import Rule
from hdpso_core.cascade.lanes import KEPT, WORK, Lanes, Side, touch
from hdpso_core.cascade.vectors import LANES
from hdpso_core.compiled import inline_kernel, inner_kernel, int64
from hdpso_core.hypergraph import Indices

LONGEST_MOVE = 48
MEMORY = 192  # How many earlier seeds are remembered, to be tried again.
# The places of `Draft.tally`. TRIED counts the moves that were judged.
SIZE, SHORT, TRIED = range(3)


class Limits(NamedTuple):
    """Which seed sets are allowed. A quota asks for at least so many seeds from some nodes."""

    sure: Indices  # Active in every scenario. They take no place, and cost nothing.
    fixed: Indices  # Seeds that always stay.
    free: NDArray[np.bool_]  # The nodes about which the search decides.
    most: int  # The most seeds, the fixed among them.
    costs: NDArray[np.float64]
    budget: float
    quotas: Indices  # `[node, column]`: the quota that the node counts for, or -1.
    least: Indices  # The seeds that each quota asks for.


def any_k(node_count: int, k: int) -> Limits:
    """The limits of a plain problem: any k nodes."""
    nobody = np.empty(0, dtype=np.int32)
    return Limits(
        sure=nobody,
        fixed=nobody,
        free=np.ones(node_count, dtype=np.bool_),
        most=k,
        costs=np.ones(node_count),
        budget=np.inf,
        quotas=np.empty((node_count, 0), dtype=np.int32),
        least=nobody,
    )


class Draft(NamedTuple):
    """`asked[:tally[SIZE]]` is the seed set. Its first `fixed` always stay."""

    sure: Indices
    fixed: int
    most: int
    costs: NDArray[np.float64]
    quotas: Indices
    pool: Indices  # The free nodes.
    asked: Indices
    open: NDArray[np.bool_]  # Free, and not a seed.
    short: Indices  # What each quota still lacks. `tally[SHORT]` is the sum of those above 0.
    left: NDArray[np.float64]  # One number: what is left of the budget.
    tally: NDArray[np.int64]
    memory: Indices  # Nodes that were seeds before, or -1.
    dropped: Indices
    moves: Indices  # A row a move, ended by -1.
    scores: NDArray[np.float64]
    order: Indices
    other: NDArray[np.int32]  # The reach of the seed set that a new one is compared with.


def new_draft(limits: Limits, seeds: Indices, memory: Indices) -> Draft:
    """A draft of the fixed seeds, and those of `seeds` that are free."""
    chosen = np.concatenate((limits.fixed, np.unique(seeds[limits.free[seeds]])))
    asked = np.full(limits.most + 1, -1, dtype=np.int32)
    asked[: len(chosen)] = chosen
    still_open = limits.free.copy()
    still_open[chosen] = False
    counted = limits.quotas[chosen].ravel()
    short = limits.least - np.bincount(counted[counted >= 0], minlength=len(limits.least))
    return Draft(
        sure=limits.sure,
        fixed=len(limits.fixed),
        most=limits.most,
        costs=limits.costs,
        quotas=limits.quotas,
        pool=np.flatnonzero(limits.free).astype(np.int32),
        asked=asked,
        open=still_open,
        short=short.astype(np.int32),
        left=np.array([limits.budget - limits.costs[chosen].sum()]),
        tally=np.array([len(chosen), short.clip(0).sum(), 0], dtype=np.int64),
        memory=memory.copy(),
        dropped=np.empty(limits.most + 1, dtype=np.int32),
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
    for quota in draft.quotas[node]:
        if quota >= 0:
            draft.tally[SHORT] -= draft.short[quota] > 0
            draft.short[quota] -= 1


@inner_kernel
def drop(draft: Draft, slot: int) -> int:
    """Returns who was there. The last on the list takes the slot."""
    node = draft.asked[slot]
    draft.tally[SIZE] -= 1
    draft.asked[slot] = draft.asked[draft.tally[SIZE]]
    draft.open[node] = True
    draft.left[0] += draft.costs[node]
    for quota in draft.quotas[node]:
        if quota >= 0:
            draft.short[quota] += 1
            draft.tally[SHORT] += draft.short[quota] > 0
    return node


@inner_kernel
def fits(draft: Draft, node: int) -> bool:
    """While a quota is short, only someone who helps to fill it fits."""
    if node < 0 or not draft.open[node] or draft.costs[node] > draft.left[0]:
        return False
    helps = draft.tally[SHORT] == 0
    for quota in draft.quotas[node]:
        helps |= quota >= 0 and draft.short[quota] > 0
    return helps


@inline_kernel
def any_neighbour(side: Side, row: int, rng: Generator) -> int:
    """One of a node's hyperedges, or one of a hyperedge's members. -1 stands for none."""
    if row < 0:
        return -1
    first, last = int64(side.start[row]), int64(side.start[row + 1])
    return int64(side.others[first + below(rng, last - first)]) if last > first else -1


@inner_kernel
def _nearly_fired(
    lanes: Lanes, rule: Rule, draft: Draft, lane: int, rng: Generator
) -> tuple[int, int]:
    """Of a few hyperedges, mostly near active nodes, the one that lacks least, and how much."""
    nodes, edges = lanes.nodes, lanes.edges
    best, least = -1, 2**31
    draw = rng.random()
    for _ in range(1 + below(rng, 6)):
        if draw < 0.45 and draft.tally[SIZE]:
            edge = any_neighbour(nodes, int64(draft.asked[below(rng, draft.tally[SIZE])]), rng)
        elif draw < 0.8 and nodes.tally[KEPT]:
            edge = any_neighbour(nodes, int64(nodes.kept[below(rng, nodes.tally[KEPT])]), rng)
        else:
            edge = below(rng, len(edges.rows)) if len(edges.rows) else -1
        if edge >= 0:
            touch(edges, rule.edges, edge, lanes.tally)
            lack = int64(edges.lack[edge, lane])
            if 0 < lack < least:
                best, least = edge, lack
    return best, least


@inner_kernel
def _complete(
    lanes: Lanes, rule: Rule, draft: Draft, move: Indices, single: bool, rng: Generator
) -> int:
    """Write the members who complete some hyperedge, or just one of them. Returns how many."""
    lane = below(rng, LANES)
    edge, lack = _nearly_fired(lanes, rule, draft, lane, rng)
    if edge < 0:
        return 0
    if single or lack > min(LONGEST_MOVE, draft.most - draft.tally[SIZE]):
        lack = 1
    nodes, edges = lanes.nodes, lanes.edges
    members = edges.others[edges.start[edge] : edges.start[edge + 1]]
    left, by_cost = draft.left[0], rng.random() < 0.7 and draft.left[0] < np.inf
    length = 0
    while length < lack:
        best, best_score = -1, 0.0
        lanes.tally[WORK] += 2 * len(members)
        for member in members:
            node = int64(member)
            inactive = not int64(nodes.rows[node].active) >> lane & 1
            if inactive and draft.costs[node] <= left and fits(draft, node):
                score = (nodes.start[node + 1] - nodes.start[node]) * rng.random()
                if by_cost:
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
    lanes: Lanes, rule: Rule, draft: Draft, dropped: int, wanted: int, rng: Generator
) -> int:
    """Write up to `wanted` moves that fit, and return how many. The lanes hold the list's cascade.

    Those just dropped come first. All else is drawn.
    """
    count = 0
    for attempt in range(dropped + 6 * wanted):
        move, draw = draft.moves[count], rng.random()
        length, node = 0, -1
        if attempt < dropped:
            node = int64(draft.dropped[attempt]) if count < wanted // 2 else -1
        elif draw < 0.4:
            length = _complete(lanes, rule, draft, move, draw < 0.15, rng)
        elif draw < 0.65:
            node = int64(draft.memory[below(rng, MEMORY)])
        elif draw < 0.92 and draft.tally[SIZE]:
            seed = int64(draft.asked[below(rng, draft.tally[SIZE])])
            node = any_neighbour(lanes.edges, any_neighbour(lanes.nodes, seed, rng), rng)
        elif draw < 0.96 and len(lanes.edges.others):
            node = int64(lanes.edges.others[below(rng, len(lanes.edges.others))])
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

"""A *draft*, which is a seed set being changed, and the moves that could fill its free places.

A *move* adds one node, or as many as complete a hyperedge. There are far too many to try them all,
so a few are drawn at random, mostly near the present seeds.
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

LONGEST_MOVE = 48  # In nodes.
MEMORY = 192  # How many earlier seeds are remembered, to be tried again.
# The places of `Draft.tally`: the seeds, those that the quotas still lack, and the moves tried.
SIZE, SHORT, TRIED = range(3)

# One uniform draw picks the kind of a move: it is the first whose bound the draw is below.
_UP_TO_MEMBER = 0.15  # One member of a hyperedge that has nearly fired.
_UP_TO_COMPLETION = 0.4  # All the members that such a hyperedge lacks.
_UP_TO_REMEMBERED = 0.65  # An earlier seed.
_UP_TO_NEIGHBOUR = 0.92  # A seed's neighbour.
_UP_TO_WELL_CONNECTED = 0.96  # A node drawn by its hyperdegree. Past this, any free node.
_DRAWS_A_MOVE = 6  # Many drawn moves do not fit, so up to so many are drawn for each one wanted.
_WORK_OF_A_DRAW = 30  # In memberships visited.

# The same for where a hyperedge that has nearly fired is looked for.
_UP_TO_AT_A_SEED = 0.45
_UP_TO_AT_AN_ACTIVE_NODE = 0.8  # Past this, anywhere.
_MOST_HYPEREDGES_COMPARED = 6

_CHANCE_OF_MINDING_COST = 0.7  # Under a budget, that a completion prefers cheap members.
TINY_COST = 1e-9  # Added to a cost before dividing by it, as some nodes cost nothing.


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
    """A seed set with its limits, and scratch for changing it. `Limits` explains the first five."""

    sure: Indices
    fixed: int  # How many. They come first in `seeds`.
    most: int
    costs: NDArray[np.float64]
    quotas: Indices
    pool: Indices  # The free nodes.

    seeds: Indices  # The seed set is `seeds[:tally[SIZE]]`.
    open: NDArray[np.bool_]  # Free, and not a seed.
    short: Indices  # What each quota still lacks. `tally[SHORT]` is the sum of those above 0.
    left: NDArray[np.float64]  # One number: what is left of the budget.
    tally: NDArray[np.int64]
    memory: Indices  # Nodes that were seeds before, or -1.

    dropped: Indices  # The seeds that this step has dropped.
    moves: Indices  # A row for each proposed move, ended by -1,
    scores: NDArray[np.float64]  # its score so far,
    order: Indices  # and the rows that still compete, the best first.
    other: NDArray[np.int32]  # The reach of the seed set that a new one is compared with.


def new_draft(limits: Limits, seeds: Indices, memory: Indices) -> Draft:
    """A draft of the fixed seeds, and those of `seeds` that are free."""
    chosen = np.concatenate((limits.fixed, np.unique(seeds[limits.free[seeds]])))
    places = np.full(limits.most + 1, -1, dtype=np.int32)
    places[: len(chosen)] = chosen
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
        seeds=places,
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
    """A random whole number from 0 to `count` − 1."""
    return int64(rng.random() * count)


@inner_kernel
def add(draft: Draft, node: int) -> None:
    """Make a node a seed, and charge it to the budget and the quotas."""
    draft.seeds[draft.tally[SIZE]] = node
    draft.tally[SIZE] += 1
    draft.open[node] = False
    draft.left[0] -= draft.costs[node]
    for quota in draft.quotas[node]:
        if quota >= 0:
            draft.tally[SHORT] -= draft.short[quota] > 0
            draft.short[quota] -= 1


@inner_kernel
def drop(draft: Draft, slot: int) -> int:
    """Take out the seed in a slot, and return it. The last seed takes the slot."""
    node = draft.seeds[slot]
    draft.tally[SIZE] -= 1
    draft.seeds[slot] = draft.seeds[draft.tally[SIZE]]
    draft.open[node] = True
    draft.left[0] += draft.costs[node]
    for quota in draft.quotas[node]:
        if quota >= 0:
            draft.short[quota] += 1
            draft.tally[SHORT] += draft.short[quota] > 0
    return node


@inner_kernel
def fits(draft: Draft, node: int) -> bool:
    """Whether a node may be added. While a quota is short, only one that helps to fill it may."""
    if node < 0 or not draft.open[node] or draft.costs[node] > draft.left[0]:
        return False
    helps = draft.tally[SHORT] == 0
    for quota in draft.quotas[node]:
        helps |= quota >= 0 and draft.short[quota] > 0
    return helps


@inline_kernel
def any_neighbour(side: Side, row: int, rng: Generator) -> int:
    """At random, one of a node's hyperedges or of a hyperedge's members. -1 stands for none."""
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
    for _ in range(1 + below(rng, _MOST_HYPEREDGES_COMPARED)):
        if draw < _UP_TO_AT_A_SEED and draft.tally[SIZE]:
            edge = any_neighbour(nodes, int64(draft.seeds[below(rng, draft.tally[SIZE])]), rng)
        elif draw < _UP_TO_AT_AN_ACTIVE_NODE and nodes.tally[KEPT]:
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
    """Write in `move` the members that complete some hyperedge in one scenario. Returns how many.

    It writes just one if `single` is set, or if there is no room for all. Members in many
    hyperedges are preferred, with noise.
    """
    lane = below(rng, LANES)
    edge, lack = _nearly_fired(lanes, rule, draft, lane, rng)
    if edge < 0:
        return 0
    if single or lack > min(LONGEST_MOVE, draft.most - draft.tally[SIZE]):
        lack = 1
    nodes, edges = lanes.nodes, lanes.edges
    members = edges.others[edges.start[edge] : edges.start[edge + 1]]
    left = draft.left[0]
    by_cost = rng.random() < _CHANCE_OF_MINDING_COST and left < np.inf
    length = 0
    while length < lack:
        best, best_score = -1, 0.0
        lanes.tally[WORK] += 2 * len(members)
        for member in members:
            node = int64(member)
            inactive = (int64(nodes.rows[node].active) >> lane) & 1 == 0
            if inactive and draft.costs[node] <= left and fits(draft, node):
                score = (nodes.start[node + 1] - nodes.start[node]) * rng.random()
                if by_cost:
                    score /= draft.costs[node] + TINY_COST
                if score > best_score:
                    best, best_score = node, score
        if best < 0:
            break
        move[length] = best
        length += 1
        left -= draft.costs[best]
        draft.open[best] = False  # Only so that it is not chosen twice.
    for chosen in move[:length]:
        draft.open[chosen] = True
    return length


@inner_kernel
def _draw_node(lanes: Lanes, draft: Draft, draw: float, rng: Generator) -> int:
    """A node of the kind that `draw` picks, or -1."""
    if draw < _UP_TO_REMEMBERED:
        return int64(draft.memory[below(rng, MEMORY)])
    if draw < _UP_TO_NEIGHBOUR and draft.tally[SIZE]:
        seed = int64(draft.seeds[below(rng, draft.tally[SIZE])])
        return any_neighbour(lanes.edges, any_neighbour(lanes.nodes, seed, rng), rng)
    if draw < _UP_TO_WELL_CONNECTED and len(lanes.edges.others):
        return int64(lanes.edges.others[below(rng, len(lanes.edges.others))])
    return int64(draft.pool[below(rng, len(draft.pool))])


@inline_kernel
def _is_proposed(draft: Draft, node: int, count: int) -> bool:
    """Whether this node alone is one of the first `count` moves."""
    found = False
    for row in range(count):
        found |= draft.moves[row, 0] == node and draft.moves[row, 1] < 0
    return found


@inner_kernel
def propose(
    lanes: Lanes, rule: Rule, draft: Draft, dropped: int, wanted: int, rng: Generator
) -> int:
    """Write in `draft.moves` up to `wanted` moves that fit, and return how many.

    The seeds just dropped come first, up to half of the moves. The rest are drawn. The lanes must
    hold the draft's cascade.
    """
    count = 0
    for attempt in range(dropped + _DRAWS_A_MOVE * wanted):
        move, draw = draft.moves[count], rng.random()
        length, node = 0, -1
        if attempt < dropped:
            node = int64(draft.dropped[attempt]) if count < wanted // 2 else -1
        elif draw < _UP_TO_COMPLETION:
            length = _complete(lanes, rule, draft, move, draw < _UP_TO_MEMBER, rng)
        else:
            node = _draw_node(lanes, draft, draw, rng)
        if fits(draft, node):
            move[0], length = node, 1
        move[length] = -1
        lanes.tally[WORK] += _WORK_OF_A_DRAW
        if length > 1 or (length == 1 and not _is_proposed(draft, move[0], count)):
            count += 1
        if count == wanted:
            break
    return count

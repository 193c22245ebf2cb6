"""HDPSO+'s move: keep some seeds, and refill the other slots by completing hyperedges.

Whichever seeds complete a hyperedge, the same cascade follows. So a move is a hyperedge: its cost
is what it lacks, and its gain is what firing it activates.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import SIZE, WORK, Cascade, add_seed, clear, fire, roll_back
from hdpso_core.compiled import inline_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.fitness import Flags, Scores
from hdpso_core.methods.rankings import ranked

CHOICE, CURSOR, CONSIDERED = 0, 1, 2
_LEAST_WORK_A_CHOICE = 15_000
_SHORTLIST = 256
_LARGE_GAIN = 24
_NOISE = 0.5
_USUAL_CAP = 4
_CHANCE_OF_NO_CAP = 0.25

Best = tuple[float, int]  # A noisy gain for each seed spent, and its hyperedge.


class Moves(NamedTuple):
    """One run's memory of moves, and its scratch."""

    largest: int  # The most seeds that one move may spend.
    most_work: int  # Past this, a refill under way is cut short.
    hubs: Indices  # All nodes, by hyperdegree.
    hyperdegrees: Indices
    shortlist: Indices  # Hyperedges that were chosen before, or -1.
    listed: Flags
    settled_at: Scores  # The last choice in which a hyperedge was tried or outdone.
    fired: Indices
    held: Flags  # False between calls.
    slots: Indices  # A permutation of the slots.
    tally: Scores


def new_moves(problem: Problem, cascade: Cascade, largest: int, most_work: int) -> Moves:
    hyperdegrees, edges = problem.hypergraph.hyperdegrees, len(cascade.lack)
    return Moves(
        largest,
        most_work,
        hubs=ranked(hyperdegrees),
        hyperdegrees=hyperdegrees.copy(),
        shortlist=np.full(_SHORTLIST, -1, dtype=np.int32),
        listed=np.zeros(edges, dtype=np.bool_),
        settled_at=np.zeros(edges, dtype=np.int64),
        fired=np.empty(edges + 1, dtype=np.int32),
        held=np.zeros(len(hyperdegrees), dtype=np.bool_),
        slots=np.arange(problem.k, dtype=np.int32),
        tally=np.zeros(3, dtype=np.int64),
    )


@kernel
def refill(
    cascade: Cascade, moves: Moves, position: Indices, freed: Flags, rng: Generator, halt: NDArray
) -> int:
    """Give the freed slots new seeds, in place, and return the spread.

    `moves.slots[:left]` are the slots still to fill. The cascade of the new position stays.
    """
    wiring, slots = cascade.wiring, moves.slots
    left = _apply_kept(cascade, slots, position, freed, rng)
    noise = _NOISE * rng.random()
    # Applying the kept seeds may walk every membership, so all choices together may cost as much.
    work = max(_LEAST_WORK_A_CHOICE, 2 * len(wiring.node_edges) // max(8, left))
    while left > 0 and cascade.tally[SIZE] < len(cascade.active):
        if halt[0] or cascade.tally[WORK] > moves.most_work:
            break
        most = min(left, moves.largest)
        cap = most if rng.random() < _CHANCE_OF_NO_CAP else 1 + int(rng.random() * _USUAL_CAP)
        edge = choose_move(cascade, moves, min(cap, most), noise, work, rng)
        if edge < 0 and cap < most:
            edge = choose_move(cascade, moves, most, noise, work, rng)
        while True:
            if edge >= 0:
                members = wiring.edge_nodes[wiring.edge_start[edge] : wiring.edge_start[edge + 1]]
                seed = _likely_hub(cascade, moves, members, rng)
            else:
                seed = _likely_hub(cascade, moves, moves.hubs[: cascade.tally[SIZE] + 32], rng)
                cascade.tally[WORK] += cascade.tally[SIZE] // 8
            add_seed(cascade, seed)
            left -= 1
            position[slots[left]] = seed
            if edge < 0 or cascade.lack[edge] <= 0:
                break
    _fill_up(cascade, moves, position, left)
    return cascade.tally[SIZE]


@kernel
def _apply_kept(
    cascade: Cascade, slots: Indices, position: Indices, freed: Flags, rng: Generator
) -> int:
    """In random order. A seed that is active by its turn is wasted, so its slot is freed too.

    Returns the number of free slots, which have gathered at the front of `slots`.
    """
    clear(cascade)
    free = 0
    for turn in range(len(slots)):
        other = turn + int(rng.random() * (len(slots) - turn))
        slots[turn], slots[other] = slots[other], slots[turn]
        if freed[slots[turn]] or add_seed(cascade, position[slots[turn]]) == 0:
            slots[turn], slots[free] = slots[free], slots[turn]
            free += 1
    return free


@kernel
def _fill_up(cascade: Cascade, moves: Moves, position: Indices, left: int) -> None:
    """After a stop, or with every node active, the free slots still need distinct nodes."""
    for slot in moves.slots[left:]:
        moves.held[position[slot]] = True
    for node in moves.hubs[: len(position)]:
        if left > 0 and not moves.held[node]:
            add_seed(cascade, node)
            left -= 1
            position[moves.slots[left]] = node
    for node in position:
        moves.held[node] = False


@inline_kernel
def _likely_hub(cascade: Cascade, moves: Moves, nodes: NDArray, rng: Generator) -> int:
    """The inactive node among these with the highest noisy hyperdegree."""
    best, best_score = -1, -1.0
    for node in nodes:
        if not cascade.active[node] and moves.hyperdegrees[node] > best_score:
            score = float(moves.hyperdegrees[node]) * (1 - _NOISE * rng.random())
            if score > best_score:
                best, best_score = int64(node), score
    return best


@kernel
def choose_move(
    cascade: Cascade, moves: Moves, cap: int, noise: float, work: int, rng: Generator
) -> int:
    """The best hyperedge found that lacks at most `cap`, or -1. The cascade is left as it was.

    It does about `work`: earlier choices first, then the hyperedges of the newest active nodes,
    then the rest from where the last choice left off. On a small hypergraph that is all of them.
    """
    wiring, tally, edges = cascade.wiring, cascade.tally, len(cascade.lack)
    moves.tally[CHOICE] += 1
    best: Best = (0.0, int64(-1))

    limit = tally[WORK] + work // 4
    first = int(rng.random() * _SHORTLIST)
    for place in range(first, first + _SHORTLIST):
        edge = moves.shortlist[place % _SHORTLIST]
        if edge >= 0 and tally[WORK] < limit:
            best = _weigh(cascade, moves, int64(edge), cap, noise, best, rng)

    limit = tally[WORK] + work // 4
    place = tally[SIZE]
    while place > 0 and tally[WORK] < limit:
        place -= 1
        node = cascade.log[place]
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            if tally[WORK] < limit:
                best = _weigh(cascade, moves, int64(wiring.node_edges[at]), cap, noise, best, rng)

    limit = tally[WORK] + work // 2
    edge = moves.tally[CURSOR]
    for _ in range(edges):
        edge = edge + 1 if edge + 1 < edges else 0
        best = _weigh(cascade, moves, int64(edge), cap, noise, best, rng)
        if tally[WORK] >= limit:
            break
    moves.tally[CURSOR] = edge

    if best[1] >= 0 and not moves.listed[best[1]]:
        if moves.shortlist[first] >= 0:
            moves.listed[moves.shortlist[first]] = False
        moves.shortlist[first], moves.listed[best[1]] = best[1], True
    return best[1]


@inline_kernel
def _weigh(
    cascade: Cascade, moves: Moves, edge: int, cap: int, noise: float, best: Best, rng: Generator
) -> Best:
    """The better of `best` and this move."""
    cascade.tally[WORK] += 1
    cost = cascade.lack[edge]
    if cost < 1 or cost > cap or moves.settled_at[edge] == moves.tally[CHOICE]:
        return best
    score = _gain(cascade, moves, uint32(edge)) / cost
    if score > best[0]:
        score *= 1 - noise * rng.random()
    return (score, int64(edge)) if score > best[0] else best


@inline_kernel
def _gain(cascade: Cascade, moves: Moves, edge: int) -> int:
    """What firing the hyperedge would activate.

    A large cascade settles each move that it fires and that costs as much or more. Without that, a
    giant cascade would be walked once for each of the many moves that start it.
    """
    wiring, lack, size, cost = cascade.wiring, cascade.lack, cascade.tally[SIZE], cascade.lack[edge]
    gain = fire(cascade, edge)
    moves.settled_at[edge] = moves.tally[CHOICE]
    moves.tally[CONSIDERED] += 1
    if gain < _LARGE_GAIN:
        roll_back(cascade, size)
        return gain
    fired = 0
    for node in cascade.log[size : size + gain]:
        cascade.active[node] = 0
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            other = wiring.node_edges[at]
            moves.fired[uint32(fired)] = other
            fired += lack[other] == 0
            lack[other] += 1
    cascade.tally[SIZE] = size
    for other in moves.fired[:fired]:
        if lack[other] >= cost:
            moves.settled_at[other] = moves.tally[CHOICE]
    return gain

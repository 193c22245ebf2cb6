"""Refilling a chain: again and again, the completion that gains most for each seed that it costs.

To *try* a hyperedge is to fire it, count the nodes gained, and undo that. Trying all of them for
each choice would be too slow. So they are tried in the order of what they gained last time, until
the best of those tried leads all the rest. Some are also *scanned*, that is, tried in index order,
which finds those that gain more now than they did.

A completion that brings another hyperedge from lacking three nodes to lacking one is worth more
than the nodes that it gains. So it earns *credit* for that, as a share of that hyperedge's members.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import SIZE, WORK, Cascade, log_members
from hdpso_core.compiled import inner_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.chains.chain import (
    COST,
    LENGTH,
    LONG_CHAIN,
    SPREAD,
    Chain,
    affordable,
    complete,
)
from hdpso_core.methods.chains.frontier import Frontier, record_step
from hdpso_core.methods.chains.tournament import (
    Floats,
    highest_entrant,
    new_tournament,
    rebuild,
    set_score,
)

# The places of `Gains.tally`: the choices made, the hyperedge scanned last, the hyperedges tried,
# and the work at the time of the last full ranking.
CHOICE, CURSOR, TRIED, RANKED_AT = range(4)
CREDITED = 8  # A hyperedge earns credit once it lacks fewer nodes than this.
_SEEDS_FOR_FULL_CREDIT = 4  # Credit is of use only while seeds are left to follow it up.
_LARGE_GAIN = 24  # So many nodes make a cascade worth not running twice.
_SCORE_OF_THE_GOAL = 1e9  # Reaching the goal beats any gain.
# A noisy choice mostly looks only at completions up to a random cost, which is at most this.
_USUAL_COST = 5
_CHANCE_OF_ANY_COST = 0.15

# Work is counted in memberships visited.
_WORK_A_CHOICE = 50_000  # After its scan, a choice settles for the best found within this.
_WORK_OF_A_TRY = 8
_SKIPS_A_VISIT = 4
_SCORES_A_VISIT = 16
# All are ranked afresh after one visit for so many hyperedges. That keeps ranking to a bounded
# share of the work, whatever the hypergraph's size.
_HYPEREDGES_A_VISIT = 4
# Changing a score costs more for each level of the tournament that outgrows the processor's cache.
_CACHED_LEVELS = 11
_WORK_OF_A_LEVEL = 3


class RefillSettings(NamedTuple):
    """How one refill chooses."""

    # The work spent on scanning, for each unit of other work. At 0 no hyperedge is tried at all,
    # and each is taken to gain its own inactive members.
    scan: float
    # Each score is lowered by a random share up to this.
    noise: float = 0.0
    # Unless it is 0, only completions above a random cost up to this are looked at. Nothing else
    # would choose those.
    cost_floor: int = 0


class _Bounds(NamedTuple):
    """What one choice must keep to."""

    least_cost: int
    most_cost: int
    goal: int
    budget: int


class Gains(NamedTuple):
    """One run's memory of what hyperedges gain, and its scratch."""

    largest: int  # The most seeds that one completion may cost.
    ranking_work: int  # The further work of changing a ranking that has outgrown the cache.
    spare: Floats  # A hyperedge's members beyond those that it needs.
    last: Floats  # At its last trial.
    credit: Floats  # For bringing a hyperedge to each lack, as a share of its free members.
    ranking: Floats  # A tournament of the gain that each is expected to bring for a seed.
    tried_at: NDArray[np.int64]  # The last choice in which a hyperedge was tried or outdone.
    fired: Indices
    tally: NDArray[np.int64]


def new_gains(cascade: Cascade, largest: int) -> Gains:
    """The memory of a run that has tried nothing yet."""
    wiring, edges = cascade.wiring, len(cascade.lack)
    return Gains(
        largest,
        ranking_work=_WORK_OF_A_LEVEL * max(0, edges.bit_length() - _CACHED_LEVELS),
        spare=(np.diff(wiring.edge_start) - wiring.need).astype(np.float32),
        last=np.zeros(edges, dtype=np.float32),
        credit=np.zeros(CREDITED + 1, dtype=np.float32),
        ranking=new_tournament(edges),
        tried_at=np.zeros(edges, dtype=np.int64),
        fired=np.empty(edges + 1, dtype=np.int32),
        tally=np.zeros(4, dtype=np.int64),
    )


@inner_kernel
def _expected_score(cascade: Cascade, gains: Gains, edge: int, least: int, most: int) -> np.float32:
    """The gain for each seed that a hyperedge's last try suggests, or 0 at a cost out of bounds."""
    lack = np.float32(cascade.lack[edge])
    gain, own = gains.last[edge], gains.spare[edge] + lack
    score = (gain if gain > own else own) / lack
    return score if (lack >= np.float32(least)) & (lack <= np.float32(most)) else np.float32(0)


@inner_kernel
def _rank_all(cascade: Cascade, gains: Gains, least: int, most: int) -> None:
    """Rank afresh the hyperedges that cost from `least` to `most` seeds."""
    scores = gains.ranking[len(gains.ranking) // 2 :]
    for edge in range(len(cascade.lack)):
        scores[edge] = _expected_score(cascade, gains, edge, least, most)
    rebuild(gains.ranking)
    cascade.tally[WORK] += 16 + len(cascade.lack) // _SCORES_A_VISIT


@inner_kernel
def _try(cascade: Cascade, gains: Gains, edge: int, goal: int) -> tuple[int, np.float32]:
    """The spread after completing a hyperedge, counted up to about the goal, and the credit earned.

    The cascade is left as it was. If the gain is large, each hyperedge that fired on the way and
    costs as much or more is marked as tried: it cannot do better. Otherwise a giant cascade would
    be run once for each of the many hyperedges that start it.
    """
    wiring, lack, cost = cascade.wiring, cascade.lack, cascade.lack[edge]
    before = head = cascade.tally[SIZE]
    size = log_members(cascade, edge, before)
    credit = np.float32(0)
    work, fired = _WORK_OF_A_TRY, 0
    while head < size < goal:
        node = cascade.log[uint32(head)]
        head += 1
        first, last = wiring.node_start[node], wiring.node_start[node + 1]
        work += 1 + int64(last) - int64(first)
        for at in range(first, last):
            other = wiring.node_edges[at]
            lack[other] -= 1
            credit += gains.spare[other] * gains.credit[min(uint32(lack[other]), uint32(CREDITED))]
            if lack[other] == 0:
                size = log_members(cascade, other, size)
                gains.fired[uint32(fired)] = other
                fired += 1
    for node in cascade.log[before:size]:
        cascade.active[node] = 0
    for node in cascade.log[before:head]:
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            lack[wiring.node_edges[at]] += 1
    if size - before >= _LARGE_GAIN:
        for other in gains.fired[:fired]:
            if lack[other] >= cost:
                gains.tried_at[other] = gains.tally[CHOICE]
    cascade.tally[WORK] += work
    return size, credit


@inner_kernel
def _choose(
    cascade: Cascade,
    chain: Chain,
    gains: Gains,
    frontier: Frontier,
    bounds: _Bounds,
    noise: float,
    scan: int,
    rng: Generator,
    halt: NDArray,
) -> int:
    """The best hyperedge found, or -1. It scans for the work `scan`, and then goes by rank."""
    tally, ranking = cascade.tally, gains.ranking
    least, most, goal, budget = bounds
    gains.tally[CHOICE] += 1
    best, best_score = -1, 0.0
    unscanned, end_of_scan = len(cascade.lack), tally[WORK] + scan
    while not halt[0]:
        if unscanned > 0 and tally[WORK] < end_of_scan:
            unscanned -= 1
            edge = gains.tally[CURSOR] + 1
            if edge >= len(cascade.lack):
                edge = 0
            gains.tally[CURSOR] = edge
            if unscanned % _SKIPS_A_VISIT == 0:
                tally[WORK] += 1
            if ranking[len(ranking) // 2 + edge] == 0:
                continue
        else:
            unscanned = 0
            edge = highest_entrant(ranking)
            out_of_work = best >= 0 and tally[WORK] > end_of_scan + _WORK_A_CHOICE
            if ranking[1] <= best_score or edge == best or out_of_work:
                break
        cost, score = int64(cascade.lack[edge]), 0.0
        if least <= cost <= most and gains.tried_at[edge] != gains.tally[CHOICE]:
            spread, credit = _try(cascade, gains, uint32(edge), goal)
            gains.tally[TRIED] += 1
            length, total = chain.tally[LENGTH], chain.tally[COST] + cost
            if length <= LONG_CHAIN:
                record_step(frontier, chain, length, edge, total, spread)
            usable = min(1.0, (budget - total + 1) / _SEEDS_FOR_FULL_CREDIT)
            gains.last[edge] = spread - tally[SIZE] + credit * usable
            score = gains.last[edge] / cost * (1 - noise * rng.random())
            if spread >= goal:
                score = _SCORE_OF_THE_GOAL / cost
                most = cost - 1  # Only a cheaper one can still do better.
            if score > best_score:
                best, best_score = edge, score
        set_score(ranking, edge, score)
        tally[WORK] += 2 * gains.ranking_work
    return best


@inner_kernel
def _draw_costs(how: RefillSettings, most: int, rng: Generator) -> tuple[int, int]:
    """The least and the most that the next few completions may cost."""
    if how.cost_floor:
        return 1 + int(rng.random() * min(most, how.cost_floor)), most
    if how.noise and rng.random() >= _CHANCE_OF_ANY_COST:
        return 1, min(most, 1 + int(rng.random() * _USUAL_COST))
    return 1, most


@inner_kernel
def _ranking_is_old(cascade: Cascade, gains: Gains) -> bool:
    since = cascade.tally[WORK] - gains.tally[RANKED_AT]
    return _HYPEREDGES_A_VISIT * since > len(cascade.lack)


@inner_kernel
def _rank_around(cascade: Cascade, gains: Gains, nodes: NDArray, least: int, most: int) -> None:
    """Rank again the hyperedges of these nodes, which have just turned."""
    wiring = cascade.wiring
    for node in nodes:
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            edge = int64(wiring.node_edges[at])
            expected = _expected_score(cascade, gains, edge, least, most)
            set_score(gains.ranking, edge, np.float64(expected))
            cascade.tally[WORK] += 2 + gains.ranking_work


@kernel
def refill(
    cascade: Cascade,
    chain: Chain,
    gains: Gains,
    frontier: Frontier,
    how: RefillSettings,
    goal: int,
    budget: int,
    count: int,
    rng: Generator,
    halt: NDArray,
) -> None:
    """Add up to `count` completions, until the goal is reached or none is affordable."""
    tally = cascade.tally
    least = cap = int64(0)  # The ranking holds the completions that cost from `least` to `cap`.
    found_none = False
    while count > 0 and not halt[0]:
        most = min(affordable(chain, goal, budget), gains.largest)
        if most < 1:
            return
        scan = int64(0)
        afresh = cap == 0 or _ranking_is_old(cascade, gains)
        if afresh:
            scan = int(how.scan * max(tally[WORK] - gains.tally[RANKED_AT], len(cascade.lack)))
            if found_none:
                least, cap = 1, most
            else:
                least, cap = _draw_costs(how, most, rng)
            _rank_all(cascade, gains, least, cap)
        if how.scan:
            bounds = _Bounds(least, min(cap, most), goal, budget)
            edge = _choose(cascade, chain, gains, frontier, bounds, how.noise, scan, rng, halt)
        else:
            edge = highest_entrant(gains.ranking) if gains.ranking[1] > 0 else -1
        if afresh:
            gains.tally[RANKED_AT] = tally[WORK]
        if edge < 0:
            if afresh and least == 1 and cap == most:
                return
            found_none, cap = True, 0  # Look once more, at every cost.
        elif not 0 < cascade.lack[edge] <= most:
            set_score(gains.ranking, edge, np.float64(0))
        else:
            found_none = False
            count -= 1
            before = chain.tally[SPREAD]
            complete(cascade, chain, int64(edge))
            if not _ranking_is_old(cascade, gains):
                _rank_around(cascade, gains, cascade.log[before : chain.tally[SPREAD]], least, cap)

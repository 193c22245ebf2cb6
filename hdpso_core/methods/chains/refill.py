"""Choosing the next completion: the one that gains most for each seed that it costs.

To try a hyperedge is to fire it, count, and undo that. Hyperedges are tried in the order of what
they gained last time, until the best of those tried leads all the rest.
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

CHOICE, CURSOR, TRIED, RANKED_AT = 0, 1, 2, 3
CREDITED = 8  # A hyperedge earns credit once it lacks fewer nodes than this.
_WORK_A_CHOICE = 50_000
_LARGE_GAIN = 24
_USUAL_COST, _CHANCE_OF_ANY_COST = 5, 0.15


class RefillSettings(NamedTuple):
    """How one refill chooses."""

    # The work spent on trying hyperedges in turn, for each unit of other work. At 0 none is tried
    # at all, and each is taken to gain its own inactive members.
    scan: float
    noise: float = 0.0  # With noise, most choices also look at cheap completions only.
    cost_floor: int = (
        0  # Look only above a random cost up to this, at what nothing else would choose.
    )


class Gains(NamedTuple):
    """One run's memory of what hyperedges gain, and its scratch."""

    largest: int  # The most seeds that one completion may cost.
    ranking_work: int  # The further work of changing a ranking that has outgrown the cache.
    spare: Floats  # A hyperedge's members beyond those that it needs.
    last: Floats  # At its last trial.
    credit: Floats  # For bringing a hyperedge to each lack, as a share of its free members.
    ranking: Floats  # A tournament of what each promises for a seed.
    tried_at: NDArray[np.int64]  # The last choice in which a hyperedge was tried or outdone.
    fired: Indices
    tally: NDArray[np.int64]


def new_gains(cascade: Cascade, largest: int) -> Gains:
    wiring, edges = cascade.wiring, len(cascade.lack)
    return Gains(
        largest,
        ranking_work=3 * max(0, edges.bit_length() - 11),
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
    lack = np.float32(cascade.lack[edge])
    gain, own = gains.last[edge], gains.spare[edge] + lack
    score = (gain if gain > own else own) / lack
    return score if (lack >= np.float32(least)) & (lack <= np.float32(most)) else np.float32(0)


@inner_kernel
def _rank_all(cascade: Cascade, gains: Gains, least: int, most: int) -> None:
    scores = gains.ranking[len(gains.ranking) // 2 :]
    for edge in range(len(cascade.lack)):
        scores[edge] = _expected_score(cascade, gains, edge, least, most)
    rebuild(gains.ranking)
    cascade.tally[WORK] += 16 + len(cascade.lack) // 16


@inner_kernel
def _try(cascade: Cascade, gains: Gains, edge: int, goal: int) -> tuple[int, np.float32]:
    """The spread after completing it, counted up to about the goal, and the credit earned.

    A large cascade outdoes each hyperedge that it fires and that costs as much or more. Otherwise
    a giant cascade would be walked once for each of the many moves that start it.
    """
    wiring, lack, cost = cascade.wiring, cascade.lack, cascade.lack[edge]
    before = head = cascade.tally[SIZE]
    size, credit, work, fired = log_members(cascade, edge, before), np.float32(0), 8, 0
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
    aim: tuple[int, int, int, int],
    noise: float,
    scan: int,
    rng: Generator,
    halt: NDArray,
) -> int:
    """The best hyperedge found, or -1. `aim` is the least and most cost, the goal and the budget.

    It first spends the work `scan` on hyperedges in turn, so that low hopes are corrected too.
    """
    tally, ranking, (least, most, goal, budget) = cascade.tally, gains.ranking, aim
    gains.tally[CHOICE] += 1
    best, best_score = -1, 0.0
    unseen, limit = len(cascade.lack), tally[WORK] + scan
    while not halt[0]:
        if unseen > 0 and tally[WORK] < limit:
            unseen -= 1
            edge = gains.tally[CURSOR] + 1
            edge = gains.tally[CURSOR] = edge if edge < len(cascade.lack) else 0
            tally[WORK] += unseen & 3 == 0
            if ranking[len(ranking) // 2 + edge] == 0:
                continue
        else:
            unseen, edge = 0, highest_entrant(ranking)
            out_of_work = best >= 0 and tally[WORK] > limit + _WORK_A_CHOICE
            if ranking[1] <= best_score or edge == best or out_of_work:
                break
        cost, score = int64(cascade.lack[edge]), 0.0
        if least <= cost <= most and gains.tried_at[edge] != gains.tally[CHOICE]:
            spread, credit = _try(cascade, gains, uint32(edge), goal)
            gains.tally[TRIED] += 1
            length, total = chain.tally[LENGTH], chain.tally[COST] + cost
            if length <= LONG_CHAIN:
                record_step(frontier, chain, length, edge, total, spread)
            # Credit is of use only while seeds are left to follow it up.
            gains.last[edge] = spread - tally[SIZE] + credit * min(1.0, (budget - total + 1) / 4)
            score = gains.last[edge] / cost * (1 - noise * rng.random())
            if spread >= goal:
                score, most = 1e9 / cost, cost - 1
            if score > best_score:
                best, best_score = edge, score
        set_score(ranking, edge, score)
        tally[WORK] += 2 * gains.ranking_work
    return best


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
    wiring, tally, edges = cascade.wiring, cascade.tally, len(cascade.lack)
    least = cap = int64(0)
    stuck = False
    while count > 0 and not halt[0]:
        most = min(affordable(chain, goal, budget), gains.largest)
        if most < 1:
            return
        since, scan = tally[WORK] - gains.tally[RANKED_AT], int64(0)
        # Ranking all afresh takes a bounded share of the work, whatever the hypergraph's size.
        fresh = cap == 0 or 4 * since > edges
        if fresh:
            least, cap = 1, most
            if how.cost_floor and not stuck:
                least += int(rng.random() * min(most, how.cost_floor))
            elif how.noise and not stuck and rng.random() >= _CHANCE_OF_ANY_COST:
                cap = min(most, 1 + int(rng.random() * _USUAL_COST))
            _rank_all(cascade, gains, least, cap)
            scan = int(how.scan * max(since, edges))
        if how.scan:
            aim = (least, min(cap, most), goal, budget)
            edge = _choose(cascade, chain, gains, frontier, aim, how.noise, scan, rng, halt)
        else:
            edge = highest_entrant(gains.ranking) if gains.ranking[1] > 0 else -1
        if fresh:
            gains.tally[RANKED_AT] = tally[WORK]
        if edge < 0:
            if fresh and least == 1 and cap == most:
                return
            stuck, cap = True, 0
        elif not 0 < cascade.lack[edge] <= most:
            set_score(gains.ranking, edge, np.float64(0))
        else:
            before, stuck, count = chain.tally[SPREAD], False, count - 1
            complete(cascade, chain, int64(edge))
            if 4 * (tally[WORK] - gains.tally[RANKED_AT]) > edges:
                continue
            for node in cascade.log[before : chain.tally[SPREAD]]:
                for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
                    other = int64(wiring.node_edges[at])
                    expected = _expected_score(cascade, gains, other, least, cap)
                    set_score(gains.ranking, other, np.float64(expected))
                    tally[WORK] += 2 + gains.ranking_work

"""A proven optimum, by enumerating seed sets in a fixed order of nodes.

Three prunings keep it sound, as any inactive node adds one at least and an active node nothing:
- A node that earlier seeds activate is never added.
- A node in no hyperedge that can spread is never added. Each seed left over counts as one more.
- Of nodes in the very same hyperedges, a later one is added only when the one before is active.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.full import (
    SIZE,
    WORK,
    Cascade,
    add_seed,
    clear,
    is_critical,
    new_cascade,
    roll_back,
    spread_of,
)
from hdpso_core.cascade.wiring import Wiring
from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem, Step
from hdpso_core.methods.greedy import greedy
from hdpso_core.methods.parameters import Parameters, declare_effort
from hdpso_core.methods.rankings import filled_up, ranked
from hdpso_core.methods.stop import Stop


@dataclass(frozen=True)
class ExactParameters(Parameters):
    effort: float = declare_effort(2.0)


def exact(
    problem: Problem, parameters: ExactParameters, rng: Generator, stop: Stop
) -> Iterator[Step]:
    to_beat = next(greedy(problem, parameters, rng, stop))
    cascade = new_cascade(problem.hypergraph, problem.p)
    order = ranked(np.diff(cascade.wiring.node_start.astype(np.int64)))
    order = order[: np.count_nonzero(np.diff(cascade.wiring.node_start))]
    found, considered, proven = _enumerate(
        cascade,
        order,
        _twins_before(cascade.wiring, order),
        problem.k,
        spread_of(cascade, to_beat.seeds),
        int(parameters.effort * 1e9),
        stop.flag,
    )
    seeds = _with_spare_seeds(problem, cascade, found) if len(found) else to_beat.seeds
    yield Step(seeds, spread_of(cascade, seeds), to_beat.evaluations + considered, proven)


def _with_spare_seeds(problem: Problem, cascade: Cascade, found: Indices) -> Indices:
    spread_of(cascade, found)
    seeds = found.tolist()
    for node in np.flatnonzero(cascade.active == 0).tolist():
        if len(seeds) == problem.k:
            break
        if add_seed(cascade, node):
            seeds.append(node)
    return filled_up(problem, seeds)


@allocating_kernel
def _twins_before(wiring: Wiring, order: Indices) -> Indices:
    """For each node in `order`, the one just before it if both have the same hyperedges, or -1."""
    twins = np.full(len(order), -1, dtype=np.int32)
    for place in range(1, len(order)):
        one, other = order[place - 1], order[place]
        ones = wiring.node_edges[wiring.node_start[one] : wiring.node_start[one + 1]]
        others = wiring.node_edges[wiring.node_start[other] : wiring.node_start[other + 1]]
        if np.array_equal(ones, others):
            twins[place] = one
    return twins


@allocating_kernel
def _enumerate(
    cascade: Cascade, order: Indices, twins: Indices, k: int, best: int, budget: int, halt: NDArray
) -> tuple[Indices, int, bool]:
    """Up to k seeds that beat `best` (or none), the sets tried, and whether all were."""
    clear(cascade)
    nodes = len(cascade.active)
    places, sizes = np.empty(k, dtype=np.int64), np.empty(k, dtype=np.int64)
    found = order[:0].copy()
    depth = place = considered = 0
    while best < nodes:
        if halt[0] or cascade.tally[WORK] > budget:
            return found, considered, False
        if depth == k or place == len(order):
            if depth == 0:
                break
            depth -= 1
            roll_back(cascade, sizes[depth])
            place = places[depth] + 1
            continue
        node, twin = order[place], twins[place]
        place += 1
        cascade.tally[WORK] += 4
        if cascade.active[node] or (twin >= 0 and not cascade.active[twin]):
            continue
        considered += 1
        if depth == k - 1 and not is_critical(cascade, node):
            continue
        places[depth], sizes[depth] = place - 1, cascade.tally[SIZE]
        add_seed(cascade, node)
        depth += 1
        if cascade.tally[SIZE] + k - depth > best:
            best = min(nodes, cascade.tally[SIZE] + k - depth)
            found = np.array([order[chosen] for chosen in places[:depth]], dtype=np.int32)
    return found, considered, True

"""Expected reach against the number asked, or against the budget if only that is limited."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from hdpso_core.campaigns.answer import CurvePoint
from hdpso_core.campaigns.editing import Effort, annealed, cut_down, filled
from hdpso_core.campaigns.feasible import has_list
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Outcome, Scenarios
from hdpso_core.campaigns.simulator import CHOOSING, CURVE, REPORTING, ParallelMap, Simulator
from hdpso_core.campaigns.starts import hdpso_plus_list
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import MEMORY
from hdpso_core.methods.stop import Stop

_WORK_A_POINT = 2e7
_POINTS_BELOW, _POINTS_ABOVE = 12, 8


def curve_of(
    simulator: Simulator,
    seeds: Indices,
    reported: Outcome,
    take_off_line: float | None,
    stop: Stop,
    parallel_map: ParallelMap,
) -> tuple[CurvePoint, ...]:
    """The reach of the best list that a short search finds under each of some other limits.

    Lists are cut down step by step, as one that has started to spread keeps it longest that way.
    """
    rules, terms = simulator.rules, simulator.rules.terms
    own = terms.budget if terms.k is None else min(terms.k, rules.most)
    if not own or not len(seeds):
        return ()
    block = reported.work / len(reported.reach)
    blocks = int(np.clip(_WORK_A_POINT / 4 / block, 2, 32))

    def limited(limit: float) -> Rules:
        if terms.k is None:
            return rules.with_limit(None, limit)
        return rules.with_limit(int(limit), terms.budget)

    def point(limit: float, asked: Indices, outcome: Outcome) -> CurvePoint:
        return CurvePoint(
            limit, len(asked), round(outcome.mean, 6), outcome.chance_from(take_off_line)
        )

    def descend(limits: list[float]) -> list[CurvePoint]:
        sizes: list[CurvePoint] = []
        current, memory = seeds, np.resize(seeds, MEMORY)
        rng = simulator.rng(CURVE, int(limits[0] > own))
        estimate = reported.mean
        for limit in limits:
            narrowed = limited(limit)
            if stop.is_set() or not narrowed.most or not has_list(narrowed):
                break
            scenarios = Scenarios(simulator, max(narrowed.most, len(current)), 2, CHOOSING)
            effort = Effort(_WORK_A_POINT / 2, 0.003 * (estimate - rules.joined), patience=3)
            starts = [cut_down(narrowed, current, scenarios, _WORK_A_POINT / 2, stop)]
            if limit == limits[0] > own:
                starts.append(hdpso_plus_list(simulator, narrowed, simulator.p_range[1], rng, stop))
            tried = [
                annealed(simulator, narrowed, one, memory, effort, rng, stop) for one in starts
            ]
            current, memory = max(tried, key=lambda pair: scenarios.mean(pair[0]))
            current = filled(narrowed, current)
            outcome = Scenarios(simulator, len(current), blocks, REPORTING).outcome(current)
            estimate = outcome.mean
            sizes.append(point(limit, current, outcome))
        return sizes

    # Where even the least that a point needs is more than its share of the work, there are fewer.
    thinning = 3 if 20 * block > _WORK_A_POINT else 1
    lower, higher = (max(2, points // thinning) for points in (_POINTS_BELOW, _POINTS_ABOVE))
    below = own * np.arange(lower - 1, 0, -1) / lower
    above = own * (1 + np.arange(higher, 0, -1) / higher)
    if terms.k is not None:
        below = np.arange(own - 1, 0, -max(1, round(own / lower)))
        above = np.ceil(above).clip(max=limited(2 * own).most).astype(int)
    halves = [[x for x in dict.fromkeys(half.tolist()) if x != own] for half in (below, above)]
    sizes = [
        size for half in parallel_map(descend, [half for half in halves if half]) for size in half
    ]
    if stop.is_set():
        return ()
    curve: list[CurvePoint] = []
    for size in sorted([*sizes, point(own, seeds, reported)], key=lambda s: s.limit):
        # A limit is a most, so a smaller list that does better is the best found for this one too.
        if curve and size.limit != own and size.expected < curve[-1].expected:
            size = replace(curve[-1], limit=size.limit)
        curve.append(size)
    return tuple(curve)


def jump_in(curve: Sequence[CurvePoint], joined: int = 0) -> tuple[CurvePoint, CurvePoint] | None:
    """The narrowest stretch in which most of the highest gain is made, if it is narrow."""
    top = max((size.expected for size in curve), default=0) - joined
    stretches = [(a, b) for a, b in combinations(curve, 2) if b.expected - a.expected > 0.6 * top]
    if not stretches:
        return None
    first, last = min(
        stretches, key=lambda pair: (pair[1].limit - pair[0].limit, -pair[1].expected)
    )
    return (first, last) if last.limit - first.limit <= curve[-1].limit / 3 else None

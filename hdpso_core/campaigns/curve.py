"""Answers "how many should we ask?": the expected reach under lower and higher limits.

The *limit* is the number to ask, or the budget if only that is given.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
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

_WORK_A_POINT = 2e7  # Under a hundredth of the main search's, as there are some twenty points.
_POINTS_BELOW, _POINTS_ABOVE = 12, 8  # Below the campaign's own limit, and from there to twice it.
# Where a point's work pays for fewer blocks than this, there are a third as many points.
_BLOCKS_A_POINT_NEEDS = 20
_MEASURING_SHARE = 0.25  # Of a point's work, spent on measuring its list.
_LEAST_BLOCKS, _MOST_BLOCKS = 2, 32
_TEMPERATURE = 0.003  # As a share of the gain. It is low, as each search starts from a good list.
# A jump makes more than this share of the highest gain, within a third of the curve's width.
_JUMP_SHARE = 0.6


def curve_of(
    simulator: Simulator,
    seeds: Indices,
    reported: Outcome,
    take_off_line: float | None,
    stop: Stop,
    parallel_map: ParallelMap,
) -> tuple[CurvePoint, ...]:
    """The reach of the best list that a short search finds under each of some other limits.

    `seeds` is the campaign's own list, and `reported` its outcome. After a stop there is no curve.
    """
    rules = simulator.rules
    own_limit = _own_limit(rules)
    if not own_limit or not len(seeds):
        return ()
    series = _other_limits(rules, own_limit, reported.work_a_block)
    search = partial(_points_along, simulator, seeds, reported, take_off_line, stop)
    points = [point for found in parallel_map(search, series) for point in found]
    if stop.is_set():
        return ()
    points.append(_point(own_limit, seeds, reported, take_off_line))
    curve: list[CurvePoint] = []
    for point in sorted(points, key=lambda point: point.limit):
        # A list that obeys a lower limit obeys this one too, so the better of the two counts.
        if curve and point.limit != own_limit and point.expected < curve[-1].expected:
            point = replace(curve[-1], limit=point.limit)
        curve.append(point)
    return tuple(curve)


def _own_limit(rules: Rules) -> float:
    k, budget = rules.terms.k, rules.terms.budget
    return (budget or 0) if k is None else min(k, rules.most)


def _with_limit(rules: Rules, limit: float) -> Rules:
    if rules.terms.k is None:
        return rules.with_limit(k=None, budget=limit)
    return rules.with_limit(k=int(limit), budget=rules.terms.budget)


def _other_limits(rules: Rules, own_limit: float, work_a_block: float) -> list[list[float]]:
    """The limits below the campaign's own, and those above it. Each series falls."""
    lower, higher = _POINTS_BELOW, _POINTS_ABOVE
    if _BLOCKS_A_POINT_NEEDS * work_a_block > _WORK_A_POINT:
        lower, higher = max(2, lower // 3), max(2, higher // 3)
    below = own_limit * np.arange(lower - 1, 0, -1) / lower
    above = own_limit * (1 + np.arange(higher, 0, -1) / higher)
    if rules.terms.k is not None:  # Numbers of people are whole.
        below = np.arange(own_limit - 1, 0, -max(1, round(own_limit / lower)))
        above = np.ceil(above).clip(max=_with_limit(rules, 2 * own_limit).most).astype(int)
    series = [
        [limit for limit in dict.fromkeys(limits.tolist()) if limit != own_limit]
        for limits in (below, above)
    ]
    return [limits for limits in series if limits]


def _points_along(
    simulator: Simulator,
    seeds: Indices,
    reported: Outcome,
    take_off_line: float | None,
    stop: Stop,
    limits: list[float],
) -> list[CurvePoint]:
    """A point for each of some falling limits, each from the list of the one before.

    It is easier to keep a large cascade going with one person fewer than to find it afresh.
    """
    is_above = limits[0] > _own_limit(simulator.rules)
    rng = simulator.rng(CURVE, int(is_above))
    affordable = _WORK_A_POINT * _MEASURING_SHARE / reported.work_a_block
    blocks = int(np.clip(affordable, _LEAST_BLOCKS, _MOST_BLOCKS))
    work = _WORK_A_POINT / 2  # For cutting down, and again for annealing.
    memory, reach = np.resize(seeds, MEMORY), reported.mean
    points: list[CurvePoint] = []
    for limit in limits:
        rules = _with_limit(simulator.rules, limit)
        if stop.is_set() or not rules.most or not has_list(rules):
            break
        scenarios = Scenarios(simulator, max(rules.most, len(seeds)), _LEAST_BLOCKS, CHOOSING)
        starts = [cut_down(rules, seeds, scenarios, work, stop)]
        if is_above and not points:  # Twice as many may do best in quite other groups.
            starts.append(hdpso_plus_list(simulator, rules, simulator.p_range[1], rng, stop))
        effort = Effort(work, temperature=_TEMPERATURE * (reach - rules.joined), patience=3)
        tried = [annealed(simulator, rules, start, memory, effort, rng, stop) for start in starts]
        seeds, memory = max(tried, key=lambda pair: scenarios.mean(pair[0]))
        seeds = filled(rules, seeds)
        outcome = Scenarios(simulator, len(seeds), blocks, REPORTING).outcome(seeds)
        reach = outcome.mean
        points.append(_point(limit, seeds, outcome, take_off_line))
    return points


def _point(
    limit: float, seeds: Indices, outcome: Outcome, take_off_line: float | None
) -> CurvePoint:
    return CurvePoint(limit, len(seeds), round(outcome.mean, 6), outcome.chance_from(take_off_line))


def jump_in(curve: Sequence[CurvePoint], joined: int = 0) -> tuple[CurvePoint, CurvePoint] | None:
    """The two nearest points between which most of the highest gain is made, if they are near."""
    highest_gain = max((point.expected for point in curve), default=0) - joined
    rises = [
        (first, last)
        for first, last in combinations(curve, 2)
        if last.expected - first.expected > _JUMP_SHARE * highest_gain
    ]
    if not rises:
        return None
    first, last = min(rises, key=lambda pair: (pair[1].limit - pair[0].limit, -pair[1].expected))
    return (first, last) if last.limit - first.limit <= curve[-1].limit / 3 else None

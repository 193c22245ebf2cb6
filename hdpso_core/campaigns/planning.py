"""A campaign from its terms to its answer."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from hdpso_core.campaigns import distribution
from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.covering import Cover, search_locally
from hdpso_core.campaigns.curve import curve_of
from hdpso_core.campaigns.editing import without_spare
from hdpso_core.campaigns.feasible import check
from hdpso_core.campaigns.learning import groups_explain
from hdpso_core.campaigns.reasons import Reasons, by_column, missed_groups
from hdpso_core.campaigns.rivals import Rivals
from hdpso_core.campaigns.rules import Rules, rules_for
from hdpso_core.campaigns.scenarios import NOBODY, Outcome, Scenarios, work_of_block
from hdpso_core.campaigns.search import search
from hdpso_core.campaigns.simulator import FINAL_CHOICE, LEARNING, REPORTING, ParallelMap, Simulator
from hdpso_core.campaigns.terms import Terms, checked_terms
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.stop import Stop

REVISION = 2  # Raised whenever the same terms and random seed may give another answer.

_WORK_OF_REPORT = 1e8
_LEAST_BLOCKS, _MOST_BLOCKS = 16, 256
_WORK_OF_TRIMMING = 1e8
_LEAST_BLOCKS_TO_TRIM = 8  # On fewer, someone who guards against a rare collapse would seem idle.
_NOTHING = 0.05  # People. Those who together add less are not named.
_ROUNDING = 1e-8
_SEARCH_SHARE = 0.75
_GRACE_SECONDS = 2.0


class SearchProgress(NamedTuple):
    """The best list so far, a rough figure for it, and the share of the work that is done."""

    seeds: tuple[str, ...]
    estimate: float
    done: float
    explaining: bool = False


class _GracePeriod:
    """Tells whether a signal was seen more than a moment ago, which is enough for most reasons."""

    def __init__(self, signal: Stop) -> None:
        self._signal, self._ends = signal, np.inf

    def is_over(self) -> bool:
        if self._signal.is_set():
            self._ends = min(self._ends, time.monotonic() + _GRACE_SECONDS)
        return time.monotonic() > self._ends


def checked_rules(hypergraph: Hypergraph, terms: Terms) -> Rules:
    """Refuses whatever would keep these terms from having an answer."""
    rules = rules_for(hypergraph, terms)
    check(rules)
    return rules


def answer_to(
    rules: Rules,
    random_seed: int = 0,
    workers: int = 1,
    stop: Stop | None = None,
    watch: Callable[[SearchProgress], None] = lambda progress: None,
    hurry: Stop | None = None,
) -> Answer:
    """Search for a list, unless the terms give one, and then measure and explain it.

    After `stop`, the best list so far is taken, and gets no curve. Soon after `hurry`, which is
    `stop` unless it is given, the reasons that are still missing are left out.
    """
    stop, labels = stop or Stop(), rules.hypergraph.labels_of
    overdue = _GracePeriod(hurry or stop).is_over
    simulator = Simulator(rules, random_seed)
    seeds, proven, unused = rules.named["seeds"], False, 0
    with ThreadPoolExecutor(workers, thread_name_prefix="hdpso-campaign") as pool:
        if not rules.terms.seeds:
            for found in search(simulator, stop, pool.map):
                watch(
                    SearchProgress(labels(found.seeds), found.estimate, found.done * _SEARCH_SHARE)
                )
            seeds = _without_useless(simulator, found.seeds, overdue)
            proven, unused = found.proven, len(found.seeds) - len(seeds)
            watch(SearchProgress(labels(seeds), found.estimate, _SEARCH_SHARE, explaining=True))
        answer, reported, reasons = _measured(simulator, seeds, pool.map, overdue)
        watch(SearchProgress(answer.seeds, reported.mean, (1 + _SEARCH_SHARE) / 2, explaining=True))
        answer = replace(
            answer,
            proven_optimal=proven or answer.proven_optimal,
            unused=unused,
            people=reasons.with_stand_ins(answer.people, pool.map),
        )
        if rules.terms.seeds:
            return answer
        curve = curve_of(simulator, seeds, reported, answer.take_off_line, stop, pool.map)
        return replace(answer, curve=curve)


def judged(rules: Rules, seeds: Indices, random_seed: int, workers: int) -> Answer:
    """All of an answer that follows from its list with no search: no stand-ins and no curve."""
    with ThreadPoolExecutor(workers, thread_name_prefix="hdpso-campaign") as pool:
        return _measured(Simulator(rules, random_seed), seeds, pool.map, lambda: False)[0]


def _without_useless(simulator: Simulator, seeds: Indices, overdue: Callable[[], bool]) -> Indices:
    """Nobody is named for nothing. Those who were not on the earlier list go first."""
    affordable = int(_WORK_OF_TRIMMING / max(1, len(seeds)) / work_of_block(simulator, seeds))
    scenarios = Scenarios(
        simulator, len(seeds), int(np.clip(affordable, 1, _MOST_BLOCKS)), FINAL_CHOICE
    )
    if not scenarios.exact and len(scenarios.weights) < _LEAST_BLOCKS_TO_TRIM:
        return seeds
    rules = simulator.rules
    order = np.lexsort((rules.group_counts[seeds], np.isin(seeds, rules.named["earlier"])))
    return without_spare(
        scenarios, seeds, seeds[order], _ROUNDING if scenarios.exact else _NOTHING, overdue
    )


def _measured(
    simulator: Simulator, seeds: Indices, parallel_map: ParallelMap, overdue: Callable[[], bool]
) -> tuple[Answer, Outcome, Reasons]:
    """On scenarios that no search saw. What matters most comes first, in case of a hurry."""
    rules = simulator.rules
    blocks = int(
        np.clip(_WORK_OF_REPORT / work_of_block(simulator, seeds), _LEAST_BLOCKS, _MOST_BLOCKS)
    )
    fresh = Scenarios(simulator, len(seeds), blocks, REPORTING)
    reported = fresh.outcome(seeds, chances=True)
    reasons = Reasons(simulator, seeds, reported, overdue)
    people = reasons.people(parallel_map)

    audience = int(rules.audience.sum())
    chance = np.bincount(reported.reach.ravel(), reported.weights.ravel(), minlength=audience + 1)
    cost = round(rules.cost_of(seeds), 9)
    answer = Answer(
        seeds=rules.hypergraph.labels_of(seeds),
        cost=int(cost) if cost.is_integer() else cost,
        audience=audience,
        expected=round(reported.mean, 6),
        standard_error=reported.standard_error,
        low=distribution.percentile(chance, 0.1),
        high=distribution.percentile(chance, 0.9),
        scenarios=fresh.count,
        exact=fresh.exact,
        proven_optimal=fresh.exact and round(reported.mean, 6) == audience,
        people=people,
        distribution=distribution.in_stretches(chance),
        by_column=by_column(rules, seeds, reported.chances),
        missed_groups=missed_groups(rules, seeds, reported.chances),
        curve=(),
        shorter=reasons.shorter(people, 2 * reported.standard_error + _ROUNDING),
        all_or_nothing=distribution.two_endings(chance, rules.joined),
        joined=rules.joined,
    )
    rivals = Rivals(simulator, seeds)
    by_p = rivals.by_p(parallel_map, overdue)
    answer = replace(
        answer, by_p=by_p, rivals=rivals.measured(blocks, answer.take_off_line, parallel_map)
    )
    if fitted := simulator.fitted:
        explained = groups_explain(rules, simulator.rng(LEARNING, LEARNING))
        answer = replace(
            answer, learned=fitted.learned(), groups_explain=explained, poor_fit=fitted.poor
        )
    return answer, reported, reasons


@cache
def compile_campaign_kernels() -> None:
    """Plan a toy, so that no campaign waits for the compiler."""
    toy = Hypergraph.from_hyperedges([[1, 2, 3], [3, 4, 5], [6, 7], [8]])
    answer_to(checked_rules(toy, checked_terms(2, 0.5, decline=0.1)))  # Its curve anneals.
    after_wave = checked_rules(toy, checked_terms(2, went_first="1", joined="2"))
    Simulator(after_wave, 0).drawn_rule(1, REPORTING)
    one = np.ones(1, dtype=np.int32)
    search_locally(Cover(np.zeros((1, 1), dtype=np.int32), one, np.ones(1), 1, 1.0), NOBODY)

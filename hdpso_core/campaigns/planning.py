"""Takes a campaign from its terms to its answer: check, search, measure and explain."""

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
from hdpso_core.campaigns.scenarios import REACH_ROUNDING, Outcome, Scenarios, work_of_block
from hdpso_core.campaigns.search import search
from hdpso_core.campaigns.simulator import FINAL_CHOICE, LEARNING, REPORTING, ParallelMap, Simulator
from hdpso_core.campaigns.terms import Terms, checked_terms
from hdpso_core.cascade.simulating import NOBODY
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.stop import Stop

REVISION = 2  # Raised whenever the same terms and random seed may give another answer.

_WORK_OF_REPORT = 1e8  # For the figures of the final list, and again for each rival's.
_LEAST_BLOCKS, _MOST_BLOCKS = 16, 256  # Checking an imported study needs 1,024 scenarios.
_WORK_OF_TRIMMING = 1e8  # For finding those on the list who add nothing.
_LEAST_BLOCKS_TO_TRIM = 8  # On fewer, someone who matters only in rare scenarios looks useless.
_NEGLIGIBLE_REACH = 0.05  # Those who together add less than this are taken off the list.
_SEARCH_SHARE = 0.75  # Of the progress bar. Explaining takes the rest.
_GRACE_SECONDS = 2.0  # Enough for most lists' reasons, and short enough for Stop to feel prompt.


class SearchProgress(NamedTuple):
    """The best list so far, a rough figure for it, and the share of the work that is done."""

    seeds: tuple[str, ...]
    estimate: float
    done: float
    explaining: bool = False


class _GracePeriod:
    """A short time that begins when a stop is first seen, in which to finish the reasons."""

    def __init__(self, signal: Stop) -> None:
        self._signal = signal
        self._ends = np.inf

    def is_over(self) -> bool:
        if self._signal.is_set():
            self._ends = min(self._ends, time.monotonic() + _GRACE_SECONDS)
        return time.monotonic() > self._ends


def checked_rules(hypergraph: Hypergraph, terms: Terms) -> Rules:
    """The terms applied to a hypergraph, or an `InputError` if no list can obey them."""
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

    `watch` is told of the progress. `stop` ends the search: the best list so far is taken, and gets
    no curve. `hurry` ends the explaining: soon after it, the reasons that are still missing are
    left out. By default, `stop` does both.
    """
    stop = stop or Stop()
    labels = rules.hypergraph.labels_of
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
    """The answer for a given list, less what takes a search: the stand-ins and the curve."""
    with ThreadPoolExecutor(workers, thread_name_prefix="hdpso-campaign") as pool:
        return _measured(Simulator(rules, random_seed), seeds, pool.map, lambda: False)[0]


def _without_useless(simulator: Simulator, seeds: Indices, overdue: Callable[[], bool]) -> Indices:
    """The list without those who add nothing, so that nobody is asked in vain."""
    affordable = int(_WORK_OF_TRIMMING / max(1, len(seeds)) / work_of_block(simulator, seeds))
    blocks = int(np.clip(affordable, 1, _MOST_BLOCKS))
    scenarios = Scenarios(simulator, len(seeds), blocks, FINAL_CHOICE)
    if not scenarios.exact and scenarios.blocks < _LEAST_BLOCKS_TO_TRIM:
        return seeds
    rules = simulator.rules
    # Those who were not on the earlier list are dropped first, and of them those in fewest groups.
    order = np.lexsort((rules.group_counts[seeds], np.isin(seeds, rules.named["earlier"])))
    loss = REACH_ROUNDING if scenarios.exact else _NEGLIGIBLE_REACH
    return without_spare(scenarios, seeds, seeds[order], loss, overdue)


def _measured(
    simulator: Simulator, seeds: Indices, parallel_map: ParallelMap, overdue: Callable[[], bool]
) -> tuple[Answer, Outcome, Reasons]:
    """Measure a list on scenarios that no search saw. The answer lacks stand-ins and the curve.

    What matters most is worked out first, in case the rest is `overdue`.
    """
    rules = simulator.rules
    affordable = _WORK_OF_REPORT / work_of_block(simulator, seeds)
    blocks = int(np.clip(affordable, _LEAST_BLOCKS, _MOST_BLOCKS))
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
        distribution=distribution.histogram(chance),
        by_column=by_column(rules, seeds, reported.chances),
        missed_groups=missed_groups(rules, seeds, reported.chances),
        curve=(),
        shorter=reasons.shorter(people, 2 * reported.standard_error + REACH_ROUNDING),
        all_or_nothing=distribution.two_endings(chance, rules.joined),
        joined=rules.joined,
    )
    rivals = Rivals(simulator, seeds)
    by_p = rivals.by_p(parallel_map, overdue)
    answer = replace(
        answer, by_p=by_p, rivals=rivals.measured(blocks, answer.take_off_line, parallel_map)
    )
    if fitted := simulator.fitted:
        rng = simulator.rng(LEARNING, LEARNING)  # Apart from the stream that learned p.
        explained = groups_explain(rules, rng)
        answer = replace(
            answer, learned=fitted.learned(), groups_explain=explained, poor_fit=fitted.poor
        )
    return answer, reported, reasons


@cache
def compile_campaign_kernels() -> None:
    """Compile every kernel that a campaign uses, by planning some tiny ones."""
    toy = Hypergraph.from_hyperedges([[1, 2, 3], [3, 4, 5], [6, 7], [8]])
    answer_to(checked_rules(toy, checked_terms(2, 0.5, decline=0.1)))  # Its curve anneals.
    after_wave = checked_rules(toy, checked_terms(2, went_first="1", joined="2"))
    Simulator(after_wave, 0).drawn_rule(1, REPORTING)
    one_place = Cover(
        parts=np.zeros((1, 1), dtype=np.int32),
        lacks=np.ones(1, dtype=np.int32),
        costs=np.ones(1),
        room=1,
        money=1.0,
    )
    search_locally(one_place, NOBODY)

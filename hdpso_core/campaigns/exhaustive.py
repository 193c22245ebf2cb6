"""Exact searches for campaigns so small that every scenario can be run."""

from itertools import chain, combinations
from math import comb

import numpy as np

from hdpso_core.campaigns.rules import indices
from hdpso_core.campaigns.scenarios import REACH_ROUNDING, Scenarios, work_of_block
from hdpso_core.campaigns.simulator import FINAL_CHOICE, Simulator
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.stop import Stop

# Past any of these limits, trying every list would take longer than the usual search.
_MOST_BLOCKS = 256
_MOST_BEGINNINGS = 5000  # Each costs a call from Python, which the work does not count.
_MOST_WORK = 6e8
_MOST_CHOSEN = 20  # With more to choose and to leave out, even counting the lists is slow.
_MOST_PASSES = 10  # Of `improved_by_swaps`, over the whole list.


def best_of_all(simulator: Simulator, first: Indices, stop: Stop) -> Indices | None:
    """The best list, by trying them all. None after a stop, or if there are too many.

    It is the allowed list `first` if none is better. A *beginning* is a list but for its last
    person, and one call of the engine tries all who could be that person.
    """
    rules = simulator.rules
    free, room = np.flatnonzero(rules.free), rules.most - len(rules.fixed)
    if room in (0, len(free)):
        return first
    # Asking more never reaches fewer, so only a budget can make a shorter list the best.
    lengths = range(0 if rules.terms.budget is not None else room - 1, room)
    if min(room, len(free) - room) > _MOST_CHOSEN or len(lengths) > _MOST_CHOSEN:
        return None
    blocks = simulator.exact_blocks(rules.most)
    if blocks is None or blocks > _MOST_BLOCKS:
        return None
    if sum(comb(len(free), length) for length in lengths) > _MOST_BEGINNINGS:
        return None
    lists = sum(comb(len(free), length + 1) for length in lengths)
    if lists * blocks * work_of_block(simulator, first) > _MOST_WORK:
        return None

    scenarios = Scenarios(simulator, rules.most, blocks, FINAL_CHOICE)
    best, highest = first, scenarios.mean(first)
    for chosen in chain.from_iterable(combinations(free.tolist(), length) for length in lengths):
        if stop.is_set():
            return None
        beginning = indices([*rules.fixed, *chosen])
        lasts = rules.additions(beginning)
        lasts = lasts[lasts > max(chosen, default=-1)]  # So that each list comes once.
        if not len(lasts):
            continue
        means = scenarios.with_each(beginning, lasts)
        if means.max() > highest + REACH_ROUNDING:
            best, highest = indices([*beginning, lasts[means.argmax()]]), means.max()
    return best


def improved_by_swaps(scenarios: Scenarios, seeds: Indices, stop: Stop) -> Indices:
    """Replace one person at a time while that raises the reach, if the scenarios are exact."""
    if not scenarios.exact:
        return seeds
    rules, outcome = scenarios.simulator.rules, scenarios.outcome(seeds)
    highest = outcome.mean
    work_a_pass = max(1, outcome.work * len(seeds) * int(rules.free.sum()))
    for _ in range(min(_MOST_PASSES, int(_MOST_WORK // work_a_pass))):
        before = highest
        for node in seeds[rules.free[seeds]]:
            rest = seeds[seeds != node]
            others = rules.additions(rest)
            means = scenarios.with_each(rest, others)
            if means.max(initial=0) > highest + REACH_ROUNDING:
                seeds, highest = indices([*rest, others[means.argmax()]]), means.max()
        if highest == before or stop.is_set():
            break
    return seeds

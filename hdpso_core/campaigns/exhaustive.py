"""Where every scenario can be run: trying every list, or else every swap."""

from itertools import combinations
from math import comb

import numpy as np

from hdpso_core.campaigns.rules import indices
from hdpso_core.campaigns.scenarios import Scenarios, work_of_block
from hdpso_core.campaigns.simulator import FINAL_CHOICE, Simulator
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.stop import Stop

_MOST_BLOCKS = 256
_MOST_BEGINNINGS = 5000
_MOST_WORK = 6e8


def best_of_all(simulator: Simulator, first: Indices, stop: Stop) -> Indices | None:
    """The optimum, which is `first` if that is one. None after a stop, or if lists are many."""
    rules = simulator.rules
    free, room = np.flatnonzero(rules.free), rules.most - len(rules.fixed)
    if room == 0 or len(free) == room:
        return first
    # Asking more never reaches fewer, so only a budget can make a shorter list the best.
    lengths = range(0 if rules.terms.budget is not None else room - 1, room)
    if min(room, len(free) - room) > 20 or len(lengths) > 20:
        return None
    blocks = simulator.exact_blocks(rules.most)
    if blocks is None or blocks > _MOST_BLOCKS:
        return None
    if sum(comb(len(free), n) for n in lengths) > _MOST_BEGINNINGS:
        return None
    lists = sum(comb(len(free), length + 1) for length in lengths)
    if lists * blocks * work_of_block(simulator, first) > _MOST_WORK:
        return None

    scenarios = Scenarios(simulator, rules.most, blocks, FINAL_CHOICE)
    best, highest = first, scenarios.mean(first)
    for length in lengths:
        for chosen in combinations(free.tolist(), length):
            if stop.is_set():
                return None
            beginning = indices([*rules.fixed, *chosen])
            endings = np.flatnonzero(rules.additions(beginning)).astype(np.int32)
            endings = endings[endings > max(chosen, default=-1)]
            if (
                len(endings)
                and (means := scenarios.with_each(beginning, endings)).max() > highest + 1e-8
            ):
                best, highest = indices([*beginning, endings[means.argmax()]]), means.max()
    return best


def improved_by_swaps(scenarios: Scenarios, seeds: Indices, stop: Stop) -> Indices:
    """The list after any swaps of one person that improve it exactly, while that is cheap."""
    rules, outcome = scenarios.simulator.rules, scenarios.outcome(seeds)
    highest, sweep = outcome.mean, outcome.work * len(seeds) * int(rules.free.sum())
    for _ in range(min(10, int(_MOST_WORK // max(1, sweep))) if scenarios.exact else 0):
        before = highest
        for node in seeds[rules.free[seeds]]:
            rest = seeds[seeds != node]
            others = np.flatnonzero(rules.additions(rest)).astype(np.int32)
            if (means := scenarios.with_each(rest, others)).max(initial=0) > highest + 1e-8:
                seeds, highest = indices([*rest, others[means.argmax()]]), means.max()
        if highest == before or stop.is_set():
            break
    return seeds

"""Searches for the list with the best expected reach.

Many lists are annealed side by side, in stages, at a falling temperature. One list's annealing in
one stage is a *turn*. After each stage the lists are compared on common scenarios, and only the
best go on.

Effort is counted in memberships visited, and every list has its own random numbers, so the answer
depends on neither the clock nor the number of cores.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hdpso_core.campaigns.answer import AS_WELL
from hdpso_core.campaigns.editing import Effort, annealed, filled
from hdpso_core.campaigns.exhaustive import best_of_all, improved_by_swaps
from hdpso_core.campaigns.feasible import allowed_list
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import Scenarios, work_of_block
from hdpso_core.campaigns.simulator import CHOOSING, FINAL_CHOICE, SEARCHING, ParallelMap, Simulator
from hdpso_core.campaigns.starts import start
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import MEMORY
from hdpso_core.methods.stop import Stop

_WORK = 2.4e9  # Of the whole search. It is about as long as someone at the page will wait.
# Where a visit takes longer, there are fewer of them, so that the time stays about the same.
_LOOSE_SLOWDOWN = 1.5  # Where needs and wins are drawn.
_CACHED_GROUPS = 2500  # With more groups, their counters outgrow the processor's caches.
_CACHE_EXPONENT, _MOST_CACHE_SLOWDOWN = 0.4, 4
_WORK_A_MEMBERSHIP = 4  # In a block whose cascades go everywhere.

# How many lists each stage anneals. If that would leave a turn too few blocks to get anywhere,
# there are fewer lists, with more work each.
_STAGES = (32, 20, 14, 10, 8, 8, 8, 8, 8, 8)
_FEW_STAGES = (9, 4, 4)
_LEAST_BLOCKS_A_TURN = 40
# Once so few lists are left, the worst two give way to copies of the best two after each stage.
_LISTS_AT_THE_END, _COPIED = 8, 2
# From the first stage to the last, the temperature falls, as a share of what the list gains. The
# most blocks for a comparison rise, as the differences that are left get smaller.
_HOT, _COLD = 0.02, 0.001
_FIRST_PATIENCE, _LAST_PATIENCE = 4, 40
_STAGES_SHARE = 0.95  # Of the progress shown. The final choice takes the rest.

# The blocks for the estimates that a progress bar shows, where no comparison has given one.
_BLOCKS_FOR_THE_FIRST, _BLOCKS_FOR_THE_OPTIMUM = 2, 24
# The blocks on which lists are compared after a turn. They get a tenth of a turn's work.
_LEAST_BLOCKS, _MOST_BLOCKS = 2, 16
# The same in the final choice, in which each list gets a hundredth of the whole work.
_LEAST_FINAL_BLOCKS, _MOST_FINAL_BLOCKS = 4, 128
_FINALISTS = 10
_FEW_FINALISTS, _BLOCKS_FOR_ALL_FINALISTS = 3, 24  # Where that pays for fewer blocks.


@dataclass(frozen=True, eq=False)
class Found:
    """A list that the search found, and the share of the search that is `done`.

    `estimate` is its reach on the scenarios that chose it. That flatters it, so it is not reported.
    """

    seeds: Indices
    estimate: float
    done: float = 0.0
    proven: bool = False


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A list that is being annealed. After its first turn, `began` is the list it started from."""

    found: Found
    memory: Indices
    began: Found | None = None


def search(simulator: Simulator, stop: Stop, parallel_map: ParallelMap) -> Iterator[Found]:
    """Yield the best list so far: one at once, one after each turn, and last the answer.

    Each of them obeys the terms.
    """
    rules = simulator.rules
    first = filled(rules, allowed_list(rules, rules.named["earlier"]))
    scenarios = Scenarios(simulator, rules.most, _BLOCKS_FOR_THE_FIRST, CHOOSING)
    yield Found(first, scenarios.mean(first))
    optimum = best_of_all(simulator, first, stop)
    if optimum is None:
        yield from _anneal_in_stages(simulator, first, stop, parallel_map)
    else:
        optimum = filled(rules, optimum)
        scenarios = Scenarios(simulator, rules.most, _BLOCKS_FOR_THE_OPTIMUM, CHOOSING)
        yield Found(optimum, scenarios.mean(optimum), done=1.0, proven=True)


def _anneal_in_stages(
    simulator: Simulator, first: Indices, stop: Stop, parallel_map: ParallelMap
) -> Iterator[Found]:
    rules = simulator.rules
    stages, work, blocks = _schedule(simulator, first)
    scenarios = Scenarios(simulator, rules.most, blocks, CHOOSING)
    best = Found(first, scenarios.mean(first))
    seen = {first.tobytes(): best}  # Every different list that was measured.
    turns = 0
    candidates: list[_Candidate | None] = [None] * stages[0]  # None has yet to be started.
    for stage, count in enumerate(stages):
        cooled = stage / (len(stages) - 1)
        turn = partial(_turn, scenarios, stop, work, stage, cooled)
        ended = []
        for candidate in filter(None, parallel_map(turn, enumerate(candidates[:count]))):
            ended.append(candidate)
            for found in filter(None, (candidate.began, candidate.found)):
                seen[found.seeds.tobytes()] = found
                if found.estimate > best.estimate:
                    best = found
            turns += 1
            yield replace(best, done=_STAGES_SHARE * turns / sum(stages))
        if stop.is_set() or best.estimate >= rules.audience.sum():
            break
        ended.sort(key=lambda candidate: -candidate.found.estimate)
        if count <= _LISTS_AT_THE_END:
            ended = ended[:-_COPIED] + ended[:_COPIED]
        candidates = list(ended)
    if not stop.is_set():
        yield _final_choice(simulator, list(seen.values()), stop, parallel_map)
    elif rules.terms.earlier:
        yield _nearest_to_earlier(rules, list(seen.values()))


def _schedule(simulator: Simulator, first: Indices) -> tuple[tuple[int, ...], float, int]:
    """The number of lists in each stage, the work of a turn, and the blocks for comparing lists."""
    wiring = simulator.wiring
    # The first list may hardly spread, and a good one will cost more to run.
    work_a_block = max(work_of_block(simulator, first), _WORK_A_MEMBERSHIP * len(wiring.edge_nodes))
    slowdown = (len(wiring.need) / _CACHED_GROUPS) ** _CACHE_EXPONENT
    work_in_all = _WORK / np.clip(slowdown, 1, _MOST_CACHE_SLOWDOWN)
    if simulator.rules.terms.loose:
        work_in_all /= _LOOSE_SLOWDOWN
    can_afford_all = work_in_all / sum(_STAGES) >= _LEAST_BLOCKS_A_TURN * work_a_block
    stages = _STAGES if can_afford_all else _FEW_STAGES
    work = work_in_all / sum(stages)
    return stages, work, int(np.clip(work / 10 / work_a_block, _LEAST_BLOCKS, _MOST_BLOCKS))


def _turn(
    scenarios: Scenarios,
    stop: Stop,
    work: float,
    stage: int,
    cooled: float,
    entry: tuple[int, _Candidate | None],
) -> _Candidate | None:
    """Anneal one list for one stage. After a stop it gives None.

    `cooled` runs from 0 in the first stage to 1 in the last. `entry` is the list with its place.
    """
    if stop.is_set():
        return None
    simulator, rules = scenarios.simulator, scenarios.simulator.rules
    place, candidate = entry

    def measured(seeds: Indices) -> Found:
        seeds = filled(rules, seeds)
        return Found(seeds, scenarios.mean(seeds))

    if candidate:
        began = None
        seeds, reach, memory = candidate.found.seeds, candidate.found.estimate, candidate.memory
    else:
        seeds = start(simulator, place, work, stop)
        began = measured(seeds)
        reach, memory = began.estimate, np.resize(began.seeds, MEMORY)
    temperature = (reach - rules.joined) * _HOT * (_COLD / _HOT) ** cooled
    patience = _FIRST_PATIENCE + int((_LAST_PATIENCE - _FIRST_PATIENCE) * cooled**2)
    effort = Effort(work, temperature, patience)
    rng = simulator.rng(SEARCHING, stage, place)
    seeds, memory = annealed(simulator, rules, seeds, memory, effort, rng, stop)
    return _Candidate(measured(seeds), memory, began)


def _final_choice(
    simulator: Simulator, seen: list[Found], stop: Stop, parallel_map: ParallelMap
) -> Found:
    """Compare the best lists on more scenarios, and with repairs of an earlier list."""
    rules = simulator.rules
    seen.sort(key=lambda found: -found.estimate)
    affordable = _WORK / 100 / work_of_block(simulator, seen[0].seeds)
    count = _FINALISTS if affordable >= _BLOCKS_FOR_ALL_FINALISTS else _FEW_FINALISTS
    blocks = int(np.clip(affordable, _LEAST_FINAL_BLOCKS, _MOST_FINAL_BLOCKS))
    scenarios = Scenarios(simulator, rules.most, blocks, FINAL_CHOICE)

    def measured(seeds: Indices) -> Found:
        return Found(seeds, scenarios.mean(seeds), done=1.0)

    finalists = list(parallel_map(measured, [found.seeds for found in seen[:count]]))
    winner = max(finalists, key=lambda found: found.estimate)
    chosen = measured(improved_by_swaps(scenarios, winner.seeds, stop))
    if not rules.terms.earlier:
        return chosen
    repaired = parallel_map(measured, _repaired_earlier_lists(simulator, chosen.seeds, stop))
    return _nearest_to_earlier(rules, [chosen, *repaired, *finalists])


def _nearest_to_earlier(rules: Rules, lists: list[Found]) -> Found:
    """Of the lists that are about as good as the best, the one that keeps most of the earlier."""
    highest, earlier = max(found.estimate for found in lists), rules.named["earlier"]
    enough = highest - (1 - AS_WELL) * (highest - rules.joined)
    good = [found for found in lists if found.estimate >= enough]
    return max(good, key=lambda found: (np.isin(found.seeds, earlier).sum(), found.estimate))


def _repaired_earlier_lists(simulator: Simulator, best: Indices, stop: Stop) -> list[Indices]:
    """The earlier list with only its gaps filled, and then with more and more of it changed."""
    rules, rng = simulator.rules, simulator.rng(FINAL_CHOICE, 0, 0)
    seeds = allowed_list(rules, rules.named["earlier"])
    keeping = rules.with_fixed(np.intersect1d(seeds, rules.named["earlier"]))
    memory, lists = np.resize(best, MEMORY), []
    # The later spells are short, so that each list differs only a little from the one before.
    for under, divisor in ((keeping, 50), (rules, 400), (rules, 400), (rules, 200), (rules, 100)):
        effort = Effort(_WORK / divisor, temperature=0.0, patience=16)
        seeds, memory = annealed(simulator, under, seeds, memory, effort, rng, stop)
        lists.append(filled(rules, seeds))
    return lists

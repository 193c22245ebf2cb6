"""The search for the list with the best expected reach.

Many lists are annealed side by side, in stages. After each stage they are compared on common
scenarios, and only the best go on.

Effort is counted in memberships visited, and every list has its own random numbers, so the answer
depends on neither the clock nor the number of cores.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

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

_WORK = 2.4e9
_LOOSE_COST = 1.5  # How much longer a visit takes where needs and wins are drawn.
# How many lists each stage anneals. Where a cascade is dear, there are fewer, with more work each.
_STAGES, _FEW_STAGES = (32, 20, 14, 10, 8, 8, 8, 8, 8, 8), (9, 4, 4)
_LEAST_BLOCKS_A_TURN = 40
_CACHED_EDGES = 2500
_FINISHERS = 8
_HOT, _COLD = 0.02, 0.001  # The temperature, as a share of what a list gains.
_FINALISTS, _FEW_FINALISTS = 10, 3
_BLOCKS_FOR_ALL_FINALISTS = 24
_AS_GOOD = 0.98


@dataclass(frozen=True, eq=False)
class Found:
    """The best so far. `estimate` is from scenarios that chose it, so it is not reported."""

    seeds: Indices
    estimate: float
    done: float = 0.0
    proven: bool = False


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A list as it is being annealed. `began` is where its first turn began."""

    found: Found
    memory: Indices
    began: Found | None = None


def search(simulator: Simulator, stop: Stop, parallel_map: ParallelMap) -> Iterator[Found]:
    """Yields at once, after each turn of a list, and last the answer. All obey the terms."""
    rules = simulator.rules
    first = filled(rules, allowed_list(rules, rules.named["earlier"]))
    yield Found(first, Scenarios(simulator, rules.most, 2, CHOOSING).mean(first))
    if (optimum := best_of_all(simulator, first, stop)) is not None:
        optimum = filled(rules, optimum)
        yield Found(
            optimum, Scenarios(simulator, rules.most, 24, CHOOSING).mean(optimum), 1.0, True
        )
        return

    # Until a list is known to spread, a cascade is taken to cost about one walk of everything.
    block = max(work_of_block(simulator, first), 4 * len(simulator.wiring.edge_nodes))
    # A visit takes longer once the counters outgrow the processor's caches.
    in_all = _WORK / np.clip((len(simulator.wiring.need) / _CACHED_EDGES) ** 0.4, 1, 4)
    if rules.terms.loose:
        in_all /= _LOOSE_COST
    roomy = in_all / sum(_STAGES) >= _LEAST_BLOCKS_A_TURN * block
    stages = _STAGES if roomy else _FEW_STAGES
    work = in_all / sum(stages)
    scenarios = Scenarios(simulator, rules.most, int(np.clip(work / 10 / block, 2, 16)), CHOOSING)
    best = Found(first, scenarios.mean(first))
    judged, turns = {first.tobytes(): best}, 0
    candidates: list[_Candidate | None] = [None] * stages[0]
    for stage, count in enumerate(stages):
        turn = partial(_turn, scenarios, stop, work, stage, stage / (len(stages) - 1))
        ended = []
        for candidate in filter(None, parallel_map(turn, enumerate(candidates[:count]))):
            ended.append(candidate)
            for found in filter(None, (candidate.began, candidate.found)):
                judged[found.seeds.tobytes()] = found
                best = found if found.estimate > best.estimate else best
            turns += 1
            yield replace(best, done=0.95 * turns / sum(stages))
        if stop.is_set() or best.estimate >= rules.audience.sum():
            break
        ended.sort(key=lambda candidate: -candidate.found.estimate)
        # At the end, the last two places go to copies of the leaders.
        candidates = [*ended[:-2], *ended[:2]] if count <= _FINISHERS else [*ended]
    if not stop.is_set():
        yield _final_choice(simulator, list(judged.values()), stop, parallel_map)
    elif rules.terms.earlier:
        yield _nearest_to_earlier(rules, list(judged.values()))


def _turn(
    scenarios: Scenarios,
    stop: Stop,
    work: float,
    stage: int,
    cooled: float,
    entry: tuple[int, _Candidate | None],
) -> _Candidate | None:
    """One list's spell of annealing. After a stop, one that has not begun does nothing."""
    if stop.is_set():
        return None
    simulator, rules, (place, candidate) = scenarios.simulator, scenarios.simulator.rules, entry

    def judged(seeds: Indices) -> Found:
        seeds = filled(rules, seeds)
        return Found(seeds, scenarios.mean(seeds))

    if candidate:
        seeds, memory, began, reach = (
            candidate.found.seeds,
            candidate.memory,
            None,
            candidate.found.estimate,
        )
    else:
        seeds = start(simulator, place, work, stop)
        began = judged(seeds)
        memory, reach = np.resize(began.seeds, MEMORY), began.estimate
    temperature = (reach - rules.joined) * _HOT * (_COLD / _HOT) ** cooled
    effort = Effort(work, temperature, patience=4 + int(36 * cooled**2))
    rng = simulator.rng(SEARCHING, stage, place)
    seeds, memory = annealed(simulator, rules, seeds, memory, effort, rng, stop)
    return _Candidate(judged(seeds), memory, began)


def _final_choice(
    simulator: Simulator, judged: list[Found], stop: Stop, parallel_map: ParallelMap
) -> Found:
    """Compare the best lists on more scenarios, and with mended versions of an earlier list."""
    rules = simulator.rules
    judged.sort(key=lambda found: -found.estimate)
    affordable = _WORK / 100 / work_of_block(simulator, judged[0].seeds)  # Blocks for each.
    count = _FINALISTS if affordable >= _BLOCKS_FOR_ALL_FINALISTS else _FEW_FINALISTS
    finalists = [found.seeds for found in judged[:count]]
    blocks = int(np.clip(affordable, 4, 128))
    scenarios = Scenarios(simulator, rules.most, blocks, FINAL_CHOICE)
    means = list(parallel_map(scenarios.mean, finalists))
    best = improved_by_swaps(scenarios, finalists[int(np.argmax(means))], stop)
    chosen = Found(best, scenarios.mean(best), 1.0)
    if not rules.terms.earlier:
        return chosen
    mended = _repaired_earlier_lists(simulator, best, stop)
    others = [
        *zip(mended, parallel_map(scenarios.mean, mended), strict=True),
        *zip(finalists, means, strict=True),
    ]
    return _nearest_to_earlier(
        rules, [chosen, *(Found(seeds, mean, 1.0) for seeds, mean in others)]
    )


def _nearest_to_earlier(rules: Rules, lists: list[Found]) -> Found:
    """Of the lists that are about as good as the best, the one that keeps most of the earlier."""
    highest, earlier = max(found.estimate for found in lists), rules.named["earlier"]
    enough = highest - (1 - _AS_GOOD) * (highest - rules.joined)
    good = [found for found in lists if found.estimate >= enough]
    return max(good, key=lambda found: (np.isin(found.seeds, earlier).sum(), found.estimate))


def _repaired_earlier_lists(simulator: Simulator, best: Indices, stop: Stop) -> list[Indices]:
    """The earlier list with only its gaps filled, and then with more and more of it changed."""
    rules, rng = simulator.rules, simulator.rng(FINAL_CHOICE, 0, 0)
    seeds = allowed_list(rules, rules.named["earlier"])
    holding = rules.with_fixed(np.intersect1d(seeds, rules.named["earlier"]))
    memory, lists = np.resize(best, MEMORY), []
    for under, share in ((holding, 50), (rules, 400), (rules, 400), (rules, 200), (rules, 100)):
        effort = Effort(_WORK / share, temperature=0.0, patience=16)
        seeds, memory = annealed(simulator, under, seeds, memory, effort, rng, stop)
        lists.append(filled(rules, seeds))
    return lists

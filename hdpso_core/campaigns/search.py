"""The search for the list with the best expected reach.

A few lists are annealed side by side in stages. After each stage they are compared on common
scenarios, and the worst make way for copies of the best. Some begin with more people than the terms
allow, since it is far easier to start a wave with too many and then shed some.

Effort is counted in memberships visited, and every list has its own random numbers, so the answer
depends on neither the clock nor the number of cores.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from hdpso_core.campaigns.editing import Effort, annealed, filled, shrunk
from hdpso_core.campaigns.exhaustive import best_of_all, polished
from hdpso_core.campaigns.feasible import allowed_list
from hdpso_core.campaigns.moves import MEMORY
from hdpso_core.campaigns.rules import Rules
from hdpso_core.campaigns.scenarios import (
    CHOOSING,
    FINAL_CHOICE,
    SEARCHING,
    STARTING,
    Model,
    Scenarios,
    work_of_block,
)
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso_plus import PlusParameters, hdpso_plus
from hdpso_core.methods.stop import Stop

Each = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]  # A `map`, on any threads.

_WORK = 2e9
_MOST_STAGES = 16
_HOT, _COLD = 0.02, 0.001  # The temperature, as a share of a list's reach.
_FINALISTS = 10
_PLAIN_EFFORT = 0.04
_AS_GOOD = 0.98
# Each list's start: where in the range of p HDPSO+ chooses it, and how far it exceeds the limits.
# At None it starts empty, and is built under the terms from its first person on.
_STARTS = (
    (1.0, 0.0), (1.5, 0.0), (None, 0.0),
    (1.0, 0.4), (1.5, 0.4), (1.0, 1.0), (None, 1.0), (0.5, 0.0),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Found:
    """The best so far. `estimate` is from scenarios that chose it, so it is not reported."""

    seeds: Indices
    estimate: float
    done: float = 0.0
    proven: bool = False


@dataclass(frozen=True, eq=False)
class _Chain:
    seeds: Indices
    memory: Indices
    excess: float
    estimate: float = 0.0


def search(model: Model, stop: Stop, each: Each) -> Iterator[Found]:
    """Yields at once, after each stage, and last the answer. Every list obeys the terms."""
    rules = model.rules
    first = filled(rules, allowed_list(rules, rules.named["earlier"]))
    best = Found(first, Scenarios(model, rules.most, 2, CHOOSING).mean(first))
    yield best
    if (optimum := best_of_all(model, first, stop)) is not None:
        optimum = filled(rules, optimum)
        yield Found(optimum, Scenarios(model, rules.most, 24, CHOOSING).mean(optimum), 1.0, True)
        return

    starts = list(each(partial(_start, model, stop), range(len(_STARTS))))
    memory = model.rng(STARTING).choice(np.concatenate([*starts, first]), MEMORY)
    chains = [
        _Chain(seeds, memory, excess) for seeds, (_, excess) in zip(starts, _STARTS, strict=True)
    ]
    block = max(work_of_block(model, seeds) for seeds in (first, *starts[:2]))
    stages = int(np.clip(_WORK / len(chains) / (60 * block), 4, _MOST_STAGES))
    work = _WORK / stages / len(chains)
    judge = Scenarios(model, rules.most, int(np.clip(work / 6 / block, 2, 24)), CHOOSING)
    allowed = [first, *(filled(rules, chain.seeds) for chain in chains if not chain.excess)]
    judged = {
        seeds.tobytes(): Found(seeds, mean)
        for seeds, mean in zip(allowed, each(judge.mean, allowed), strict=True)
    }

    for stage in range(stages + 1):
        best = max(judged.values(), key=lambda found: found.estimate)
        yield replace(best, done=(stage + 1) / (stages + 2))
        if stop.is_set() or stage == stages or best.estimate >= rules.audience.sum():
            break
        if not any(chain.excess for chain in chains):
            chains = _selected(chains, 1 + 2 * stage // stages)
        advance = partial(_advanced, judge, stop, work, stage, stages)
        chains = list(each(advance, enumerate(chains)))
        for chain in chains:
            if not chain.excess:
                judged[chain.seeds.tobytes()] = Found(chain.seeds, chain.estimate)
    if not stop.is_set():
        yield _final_choice(model, list(judged.values()), stop, each)


def _start(model: Model, stop: Stop, place: int) -> Indices:
    (height, excess), terms = _STARTS[place], model.rules.terms
    rules = _widened(model.rules, excess)
    if height is None or stop.is_set():
        return allowed_list(rules, rules.named["earlier"])
    p = min(1.0, terms.low + height * (terms.high - terms.low) + 0.05 * (height > 1))
    if terms.certain and terms.rounds is None and place == len(_STARTS) - 1:
        # The very run that `hdpso run` makes, so that on the paper's problem we never do worse.
        rng = np.random.default_rng(model.random_seed)
        return plain_list(rules, p, rng, stop, PlusParameters().effort)
    return plain_list(rules, p, model.rng(STARTING, place), stop)


def plain_list(
    rules: Rules, p: float, rng: np.random.Generator, stop: Stop, effort: float = _PLAIN_EFFORT
) -> Indices:
    """HDPSO+'s list for the paper's problem at this p, as far as the terms allow it."""
    k = rules.most
    if rules.terms.budget is not None:
        # HDPSO+ knows no costs, so it gets as many seeds as would fit if they were fairly cheap.
        usual = np.quantile(rules.costs[rules.free], 0.3)
        k = int(np.clip(rules.allowance / max(usual, 1e-9), 1, k))
    problem = Problem(rules.hypergraph, k, p)
    for step in hdpso_plus(problem, PlusParameters(effort=effort), rng, stop):
        seeds = step.seeds
        if stop.is_set():
            break
    return allowed_list(rules, seeds)


def _widened(rules: Rules, excess: float) -> Rules:
    if not excess:
        return rules
    k, budget = rules.terms.k, rules.terms.budget
    return rules.with_limit(k and round(k * (1 + excess)), budget and budget * (1 + excess))


def _advanced(
    judge: Scenarios, stop: Stop, work: float, stage: int, stages: int, entry: tuple[int, _Chain]
) -> _Chain:
    model, (place, chain) = judge.model, entry
    excess = _STARTS[place][1] * max(0.0, 1 - stage / max(1, round(stages * 0.4)))
    rules = _widened(model.rules, excess)
    own_judge = Scenarios(model, len(chain.seeds), 2, CHOOSING)
    seeds = shrunk(rules, chain.seeds, own_judge, work, stop)
    cooled = stage / (stages - 1)
    temperature = chain.estimate * _HOT * (_COLD / _HOT) ** cooled
    effort = Effort(work, temperature, patience=2 + int(14 * cooled**2))
    rng = model.rng(SEARCHING, stage, place)
    seeds, memory = annealed(model, rules, seeds, chain.memory, effort, rng, stop)
    seeds = filled(rules, seeds)
    if excess:
        return _Chain(seeds, memory, excess, Scenarios(model, len(seeds), 2, CHOOSING).mean(seeds))
    return _Chain(seeds, memory, 0.0, judge.mean(seeds))


def _selected(chains: list[_Chain], replaced: int) -> list[_Chain]:
    ranked = sorted(chains, key=lambda chain: -chain.estimate)
    return ranked[:-replaced] + ranked[:replaced]


def _final_choice(model: Model, judged: list[Found], stop: Stop, each: Each) -> Found:
    """On more scenarios. Of lists that are about as good, the one nearest to the earlier list."""
    rules = model.rules
    judged.sort(key=lambda found: -found.estimate)
    finalists = [found.seeds for found in judged[:_FINALISTS]]
    blocks = int(np.clip(_WORK / 100 / work_of_block(model, finalists[0]), 4, 128))
    judge = Scenarios(model, rules.most, blocks, FINAL_CHOICE)
    means = list(each(judge.mean, finalists))
    best = polished(judge, finalists[int(np.argmax(means))], stop)
    chosen = Found(best, judge.mean(best), 1.0)
    if len(earlier := rules.named["earlier"]):
        mended = _mended(model, best, stop)
        others = list(zip(mended, each(judge.mean, mended), strict=True))
        others += [(best, chosen.estimate), *zip(finalists, means, strict=True)]
        enough = _AS_GOOD * max(mean for _, mean in others)
        good = [Found(seeds, mean, 1.0) for seeds, mean in others if mean >= enough]
        chosen = max(good, key=lambda found: (np.isin(found.seeds, earlier).sum(), found.estimate))
    return chosen


def _mended(model: Model, best: Indices, stop: Stop) -> list[Indices]:
    """The earlier list with only its gaps filled, and then with more and more of it changed."""
    rules, rng = model.rules, model.rng(FINAL_CHOICE, 0, 0)
    seeds = allowed_list(rules, rules.named["earlier"])
    holding = rules.with_fixed(np.intersect1d(seeds, rules.named["earlier"]))
    memory, lists = np.resize(best, MEMORY), []
    for under, share in ((holding, 50), (rules, 400), (rules, 400), (rules, 200), (rules, 100)):
        effort = Effort(_WORK / share, temperature=0.0, patience=16)
        seeds, memory = annealed(model, under, seeds, memory, effort, rng, stop)
        lists.append(filled(rules, seeds))
    return lists

"""HDPSO+ under thresholds that are random, or that nodes have too: annealing from several starts.

Seed sets are annealed side by side, in stages. After each stage they are compared on common
scenarios, and only the best go on.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import ceil
from typing import NamedTuple, cast

import numpy as np

from hdpso_core.cascade.draws import EVERY_LANE
from hdpso_core.cascade.estimating import ScenarioMean
from hdpso_core.cascade.lanes import WORK
from hdpso_core.cascade.models.threshold import Threshold
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.annealing.moves import MEMORY, SIZE, TRIED, any_k, new_draft
from hdpso_core.methods.annealing.steps import Annealing, anneal
from hdpso_core.methods.chains.answers import best_seeds
from hdpso_core.methods.contract import Problem, Step, last_step
from hdpso_core.methods.pruning import Pruner
from hdpso_core.methods.rankings import filled_up
from hdpso_core.methods.sampled.search import SampledSearch

_STAGES = (10, 6, 4, 2, 2, 2, 2)  # How many seed sets each stage anneals.
_WORK_OF_ALL_STAGES = 6e8  # With more effort than this, the stages begin again.
_CACHED_HYPEREDGES = 2500
_HOT, _COLD = 0.02, 0.001  # The temperature, as a share of the spread.
_LEAST_PATIENCE, _MOST_PATIENCE = 4, 32
_MOVES_A_PLACE = 16
_STEPS_A_SWAP = 0.02
_FEWEST_BLOCKS, _MOST_BLOCKS = 2, 32
_CHAIN_EFFORT = 0.01
# A start is the best found for fixed thresholds that are moved by so much, with so large a share
# of k. A higher p leaves something to spare, and a shorter start leaves room for the annealing.
_STARTS = ((0.0, 1.0), (0.05, 1.0), (0.0, 0.7), (0.1, 1.0), (-0.05, 0.5), (0.05, 0.8), (-0.1, 1.0))


class _Candidate(NamedTuple):
    seeds: Indices
    estimate: float
    memory: Indices


class Annealer(SampledSearch):
    """The search. Its effort is counted in memberships visited, so that it repeats exactly."""

    @cached_property
    def _work(self) -> float:
        """That of one pass through all the stages."""
        # A visit takes longer once the counters outgrow the processor's caches.
        slowness = np.clip((self.hypergraph.hyperedge_count / _CACHED_HYPEREDGES) ** 0.3, 1, 3)
        return min(self.parameters.effort * 1e9, _WORK_OF_ALL_STAGES) / slowness

    @cached_property
    def _common_scenarios(self) -> ScenarioMean:
        """The common scenarios: as many as a tenth of a turn can run if everything spreads."""
        affordable = self._work / sum(_STAGES) / 10 / (4 * self.hypergraph.membership_count)
        blocks = int(np.clip(affordable, _FEWEST_BLOCKS, _MOST_BLOCKS))
        return ScenarioMean(self.hypergraph, self.model, blocks)

    def estimate(self, seeds: Indices) -> float:
        self.evaluations += 1
        return self._common_scenarios.spread(seeds)

    def steps(self, k: int) -> Iterator[Step]:
        best = self._estimated(self._filled([], k))
        yield Step(best.seeds, best.estimate, self.evaluations)
        work_each = self._work / sum(_STAGES)
        for repeat in range(ceil(self.parameters.effort * 1e9 / _WORK_OF_ALL_STAGES)):
            starts = self._starts(k, work_each)
            candidates = [best] if repeat else []
            for stage, count in enumerate(_STAGES):
                for place in range(count):
                    if best.estimate >= self.hypergraph.node_count:
                        return
                    if place == len(candidates):
                        candidates.append(self._estimated(next(starts)))
                    before = candidates[place]
                    candidates[place] = self._annealed(
                        before, k, work_each, stage / (len(_STAGES) - 1)
                    )
                    for candidate in (before, candidates[place]):
                        if len(candidate.seeds) == k and candidate.estimate > best.estimate:
                            best = candidate
                    yield Step(best.seeds, best.estimate, self.evaluations)
                candidates.sort(key=lambda candidate: -candidate.estimate)

    def improved(self, seeds: Indices, k: int, effort: float) -> Indices:
        work = effort * self._work / 2
        candidates = [self._estimated(seeds), self._estimated(next(self._starts(k, work)))]
        candidates += [self._annealed(candidate, k, work, 0.7) for candidate in candidates]
        whole = (candidate for candidate in candidates if len(candidate.seeds) == k)
        return max(whole, key=lambda candidate: candidate.estimate).seeds

    def ordered(self, seeds: Indices) -> Indices:
        """Those who are missed least go last. It asks again after each few, while work is left."""
        rough = ScenarioMean(self.hypergraph, self.model, _FEWEST_BLOCKS)
        tally, last = rough.simulator.lanes.tally, list[int]()
        rough.spread(seeds)
        affordable = self._work / sum(_STAGES) / max(1, tally[WORK])
        passes = int(2 * affordable / len(seeds))
        at_once = ceil(len(seeds) / max(1, passes))
        while passes and len(seeds) > 1 and not self.stop.is_set():
            without = [rough.spread(np.delete(seeds, place)) for place in range(len(seeds))]
            self.evaluations += len(seeds)
            least_missed = np.argsort(without, kind="stable")[-at_once:]
            seeds, last = np.delete(seeds, least_missed), seeds[least_missed].tolist() + last
        first = seeds[np.argsort(-self.hypergraph.hyperdegrees[seeds], kind="stable")]
        return np.array([*first, *last], dtype=np.int32)

    def _estimated(self, seeds: Indices, memory: Indices | None = None) -> _Candidate:
        if memory is None:
            memory = np.resize(np.append(seeds, np.int32(-1)), MEMORY)
        return _Candidate(seeds, self.estimate(seeds), memory)

    def _filled(self, seeds: Indices | list[int], k: int) -> Indices:
        return filled_up(Problem(self.hypergraph, k, self.model), seeds)

    def _starts(self, k: int, work: float) -> Iterator[Indices]:
        """Seed sets of at most k, each the answer to a simpler problem."""
        model = cast(Threshold, self.model).without_chance()
        yield from self._pruned(model, k, work) if model.node_share else self._chains(model, k)
        while True:
            yield self._filled([], k)[: self.rng.integers(k + 1)]

    def _chains(self, model: Threshold, k: int) -> Iterator[Indices]:
        effort = min(_CHAIN_EFFORT, self.parameters.effort / sum(_STAGES))
        settings = replace(self.parameters, effort=effort)
        for shift, length in _STARTS:
            moved = model.varied({"p": float(np.clip(model.p + shift, model.p / 2, 1))})
            problem = Problem(self.hypergraph, max(1, round(k * length)), moved)
            step = last_step(best_seeds(problem, settings, self.rng, self.stop), self.stop)
            self.evaluations += step.evaluations
            yield step.seeds

    def _pruned(self, model: Threshold, k: int, work: float) -> Iterator[Indices]:
        """Few seeds for one goal after another, halving the gap between what k can and cannot."""
        pruner = Pruner(self.hypergraph, model, self.rng, self.stop)
        reached, too_far = k, self.hypergraph.node_count + 1
        seeds = np.empty(0, dtype=np.int32)
        for _ in range(_STAGES[0] - 1):
            goal, before = (reached + too_far) // 2, pruner.evaluations
            seeds = pruner.fewer(pruner.reaching(seeds, goal), goal, 4 * work, enough=k)
            self.evaluations += pruner.evaluations - before
            if len(seeds) <= k:
                reached = pruner.spread(seeds)
                too_far = max(too_far, reached + 1)
            else:
                too_far = goal
            yield seeds if len(seeds) <= k else self.ordered(seeds)[:k]

    def _annealed(self, start: _Candidate, k: int, work: float, cooled: float) -> _Candidate:
        """After one turn of annealing. `cooled` goes from 0 in the first stage to 1 in the last."""
        nodes, simulator = self.hypergraph.node_count, self._common_scenarios.simulator
        draft = new_draft(any_k(nodes, k), start.seeds, start.memory)
        how = Annealing(
            willing=np.full(k + 2, EVERY_LANE, dtype=np.uint64),
            certain=not self.model.random,
            place_price=0.0,
            temperature=start.estimate * _HOT * (_COLD / _HOT) ** cooled,
            width=_MOVES_A_PLACE,
            patience=round(_LEAST_PATIENCE + (_MOST_PATIENCE - _LEAST_PATIENCE) * cooled**2),
            # A small problem has few swaps to try, and is done long before its work is spent.
            steps=30 + int(_STEPS_A_SWAP * k * nodes),
            work=int(work),
        )
        anneal(simulator.lanes, simulator.setup.rule, draft, how, self.rng, self.stop.flag)
        self.evaluations += int(draft.tally[TRIED])
        return self._estimated(self._filled(draft.asked[: draft.tally[SIZE]], k), draft.memory)

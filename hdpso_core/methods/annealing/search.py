"""HDPSO+ under thresholds that are random, or that nodes have too: annealing from several starts.

Seed sets are annealed side by side, in stages. After each stage they are compared on common
scenarios, and only the best go on.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import ceil
from typing import NamedTuple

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
# Past so many hyperedges the counters outgrow the processor's caches. A visit then takes longer,
# by this power of the excess, and at most so many times.
_CACHED_HYPEREDGES, _SLOWING_POWER, _MOST_SLOWING = 2500, 0.3, 3

# These go from the first stage to the last.
_HOT, _COLD = 0.02, 0.001  # The temperature, as a share of the spread.
_LEAST_PATIENCE, _MOST_PATIENCE = 4, 32  # The most blocks of scenarios for one comparison.
_COOLED_TO_IMPROVE = 0.7  # Seeds that are good already are annealed as in a late stage.

_MOVES_A_PLACE = 16
# A small problem has few swaps of a seed for a node to try, and is done long before its work is
# spent. So the steps are bounded as well.
_FEWEST_STEPS, _STEPS_A_SWAP = 30, 0.02

# The common scenarios take at most one of so many parts of the work of annealing one seed set.
_PARTS_FOR_COMPARING = 10
_WORK_OF_A_MEMBERSHIP = 4  # In one block in which everything spreads.
_FEWEST_BLOCKS, _MOST_BLOCKS = 2, 32

_CHAIN_EFFORT = 0.01  # For each start that is found by chains.
_PRUNING_VISITS = 4  # Pruning makes so many of its visits in the time of one here.
# A start is the best found for fixed thresholds that are moved by so much, with so large a share
# of k. A higher p leaves something to spare, and a shorter start leaves room for the annealing.
_STARTS = ((0.0, 1.0), (0.05, 1.0), (0.0, 0.7), (0.1, 1.0), (-0.05, 0.5), (0.05, 0.8), (-0.1, 1.0))


class _Candidate(NamedTuple):
    """A seed set, its mean spread on the common scenarios, and the `memory` of its draft."""

    seeds: Indices
    estimate: float
    memory: Indices


class Annealer(SampledSearch):
    """HDPSO+ by annealing. Effort is counted in memberships visited, so that a run repeats."""

    @cached_property
    def _work(self) -> float:
        """The work of one pass through all the stages."""
        excess = self.hypergraph.hyperedge_count / _CACHED_HYPEREDGES
        slowing = np.clip(excess**_SLOWING_POWER, 1, _MOST_SLOWING)
        return min(self.parameters.effort * 1e9, _WORK_OF_ALL_STAGES) / slowing

    @property
    def _work_each(self) -> float:
        """The work of annealing one seed set in one stage."""
        return self._work / sum(_STAGES)

    @cached_property
    def _common_scenarios(self) -> ScenarioMean:
        """The scenarios on which the seed sets are compared with each other."""
        work_of_a_block = _WORK_OF_A_MEMBERSHIP * self.hypergraph.membership_count
        affordable = self._work_each / _PARTS_FOR_COMPARING / work_of_a_block
        blocks = int(np.clip(affordable, _FEWEST_BLOCKS, _MOST_BLOCKS))
        return ScenarioMean(self.hypergraph, self.model, blocks)

    def estimate(self, seeds: Indices) -> float:
        self.evaluations += 1
        return self._common_scenarios.spread(seeds)

    def steps(self, k: int) -> Iterator[Step]:
        best = self._estimated(self._filled([], k))
        yield Step(best.seeds, best.estimate, self.evaluations)
        for repeat in range(ceil(self.parameters.effort * 1e9 / _WORK_OF_ALL_STAGES)):
            starts = self._starts(k, self._work_each)
            candidates = [best] if repeat else []
            for stage, count in enumerate(_STAGES):
                cooled = stage / (len(_STAGES) - 1)
                for place in range(count):
                    if best.estimate >= self.hypergraph.node_count:
                        return
                    if place == len(candidates):
                        candidates.append(self._estimated(next(starts)))
                    before = candidates[place]
                    candidates[place] = self._annealed(before, k, self._work_each, cooled)
                    for candidate in (before, candidates[place]):
                        if len(candidate.seeds) == k and candidate.estimate > best.estimate:
                            best = candidate
                    yield Step(best.seeds, best.estimate, self.evaluations)
                candidates.sort(key=lambda candidate: -candidate.estimate)

    def improved(self, seeds: Indices, k: int, effort: float) -> Indices:
        work = effort * self._work / 2
        candidates = [self._estimated(seeds), self._estimated(next(self._starts(k, work)))]
        candidates += [
            self._annealed(candidate, k, work, _COOLED_TO_IMPROVE) for candidate in candidates
        ]
        whole = (candidate for candidate in candidates if len(candidate.seeds) == k)
        return max(whole, key=lambda candidate: candidate.estimate).seeds

    def ordered(self, seeds: Indices) -> Indices:
        """The same seeds, with those last that are missed least.

        It takes the least missed out, a few at a time, in as many passes as the work allows.
        """
        rough = ScenarioMean(self.hypergraph, self.model, _FEWEST_BLOCKS)
        rough.spread(seeds)
        affordable = self._work_each / max(1, rough.simulator.lanes.tally[WORK])
        passes = int(2 * affordable / len(seeds))  # A pass has half of the seeds on average.
        at_once = ceil(len(seeds) / max(1, passes))
        last: list[int] = []
        while passes and len(seeds) > 1 and not self.stop.is_set():
            without = [rough.spread(np.delete(seeds, place)) for place in range(len(seeds))]
            self.evaluations += len(seeds)
            least_missed = np.argsort(without, kind="stable")[-at_once:]
            last = seeds[least_missed].tolist() + last
            seeds = np.delete(seeds, least_missed)
        first = seeds[np.argsort(-self.hypergraph.hyperdegrees[seeds], kind="stable")]
        return np.array([*first, *last], dtype=np.int32)

    def _estimated(self, seeds: Indices, memory: Indices | None = None) -> _Candidate:
        if memory is None:
            memory = np.resize(np.append(seeds, np.int32(-1)), MEMORY)
        return _Candidate(seeds, self.estimate(seeds), memory)

    def _filled(self, seeds: Indices | list[int], k: int) -> Indices:
        return filled_up(Problem(self.hypergraph, k, self.model), seeds)

    def _starts(self, k: int, work: float) -> Iterator[Indices]:
        """Seed sets of at most k to start from: answers to simpler problems, and then any."""
        if isinstance(self.model, Threshold):
            model = self.model.without_chance()
            yield from self._pruned(model, k, work) if model.node_share else self._chains(model, k)
        while True:
            yield self._filled([], k)[: self.rng.integers(k + 1)]

    def _chains(self, model: Threshold, k: int) -> Iterator[Indices]:
        """Starts from the search over chains, at fixed thresholds near the model's."""
        effort = min(_CHAIN_EFFORT, self.parameters.effort / sum(_STAGES))
        settings = replace(self.parameters, effort=effort)
        for shift, length in _STARTS:
            moved = model.varied({"p": float(np.clip(model.p + shift, model.p / 2, 1))})
            problem = Problem(self.hypergraph, max(1, round(k * length)), moved)
            step = last_step(best_seeds(problem, settings, self.rng, self.stop), self.stop)
            self.evaluations += step.evaluations
            yield step.seeds

    def _pruned(self, model: Threshold, k: int, work: float) -> Iterator[Indices]:
        """Starts from pruning, at goals that bisect between what k seeds do and do not reach."""
        pruner = Pruner(self.hypergraph, model, self.rng, self.stop)
        reached, too_far = k, self.hypergraph.node_count + 1
        seeds = np.empty(0, dtype=np.int32)
        for _ in range(_STAGES[0] - 1):
            goal, before = (reached + too_far) // 2, pruner.evaluations
            seeds = pruner.fewer(
                pruner.reaching(seeds, goal), goal, _PRUNING_VISITS * work, enough=k
            )
            self.evaluations += pruner.evaluations - before
            if len(seeds) <= k:
                reached = pruner.spread(seeds)
                too_far = max(too_far, reached + 1)
            else:
                too_far = goal
            yield seeds if len(seeds) <= k else self.ordered(seeds)[:k]

    def _annealed(self, start: _Candidate, k: int, work: float, cooled: float) -> _Candidate:
        """A candidate after annealing. `cooled` is 0 in the first stage, and 1 in the last."""
        nodes, simulator = self.hypergraph.node_count, self._common_scenarios.simulator
        draft = new_draft(any_k(nodes, k), start.seeds, start.memory)
        how = Annealing(
            willing=np.full(k + 2, EVERY_LANE, dtype=np.uint64),
            certain=not self.model.random,
            place_price=0.0,
            temperature=start.estimate * _HOT * (_COLD / _HOT) ** cooled,
            width=_MOVES_A_PLACE,
            patience=round(_LEAST_PATIENCE + (_MOST_PATIENCE - _LEAST_PATIENCE) * cooled**2),
            steps=_FEWEST_STEPS + int(_STEPS_A_SWAP * k * nodes),
            work=int(work),
        )
        anneal(simulator.lanes, simulator.setup.rule, draft, how, self.rng, self.stop.flag)
        self.evaluations += int(draft.tally[TRIED])
        return self._estimated(self._filled(draft.seeds[: draft.tally[SIZE]], k), draft.memory)

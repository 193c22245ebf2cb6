"""HDPSO+ under a submodular model: cover backward samples greedily, and then swap seeds.

Greedy cover reaches at least 1 − 1/e of the best on its samples (Nemhauser, Wolsey and Fisher).
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.cascade.backward import COVERED, WORK, Cover, draw_samples, toggle
from hdpso_core.cascade.estimating import Coverage
from hdpso_core.compiled import inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Step
from hdpso_core.methods.rankings import ranked
from hdpso_core.methods.sampled.search import SampledSearch

# What a billion of effort buys. Memory bounds the samples: an entry takes eight bytes.
_ENTRIES, _MOST_ENTRIES = 2.5e7, 4e7
_ENTRIES_A_NODE = 100_000  # A small hypergraph is known well long before.
_SWAPPING_WORK = 3e8  # What a billion of effort buys of swaps, in entries visited.
# That work is divided into so many generations, or more if those would be longer than this.
_GENERATIONS, _LONGEST_GENERATION = 20, 1e7
_MOST_SWAPPED = 3  # The seeds that one swap drops.
_SWAPS_A_SEED = 8  # In one generation. More would mostly repeat themselves.


class Coverer(SampledSearch):
    """HDPSO+ by greedy cover, on one set of backward samples, drawn when first needed."""

    @cached_property
    def _coverage(self) -> Coverage:
        an_effort = min(_ENTRIES, _ENTRIES_A_NODE * self.hypergraph.node_count)
        entries = int(min(self.parameters.effort * an_effort, _MOST_ENTRIES)) + 1
        samples = draw_samples(
            self.hypergraph, self.model, entries, self.rng, self.stop.flag, trust_a_hub=True
        )
        return Coverage(samples)

    @cached_property
    def _candidates(self) -> Indices:
        """All nodes, by falling hyperdegree, so that ties favour the well-connected."""
        return ranked(self.hypergraph.hyperdegrees)

    def steps(self, k: int) -> Iterator[Step]:
        seeds = self._filled(self._candidates[:0], k, self._candidates)
        yield Step(seeds, self.estimate(seeds), self.evaluations)
        work = self.parameters.effort * _SWAPPING_WORK
        generations = max(_GENERATIONS, int(work / _LONGEST_GENERATION))
        if k == self.hypergraph.node_count:
            return
        for _ in range(generations):
            seeds = self._swapped(seeds, work / generations)
            yield Step(seeds, self.estimate(seeds), self.evaluations)

    def improved(self, seeds: Indices, k: int, effort: float) -> Indices:
        work = effort * self.parameters.effort * _SWAPPING_WORK
        return self._swapped(self._filled(seeds, k, self._candidates), work)

    def ordered(self, seeds: Indices) -> Indices:
        return self._filled(seeds[:0], len(seeds), seeds)

    def estimate(self, seeds: Indices) -> float:
        return self._coverage.spread(seeds)

    def _filled(self, seeds: Indices, k: int, candidates: Indices) -> Indices:
        """These seeds, and then the candidates that greedy cover adds, up to k."""
        self._coverage.set_seeds(seeds)
        filled = np.concatenate((seeds, np.empty(k - len(seeds), dtype=np.int32)))
        self.evaluations += _fill(self._coverage.cover, candidates, filled[len(seeds) :], -1)
        self._coverage.set_seeds(filled)
        return filled

    def _swapped(self, seeds: Indices, work: float) -> Indices:
        """These seeds after so much work of swapping. They cover no less."""
        if len(seeds) == self.hypergraph.node_count:
            return seeds
        self._coverage.set_seeds(seeds)
        swapped, old = seeds.copy(), np.empty(_MOST_SWAPPED, dtype=np.int32)
        self.evaluations += _swap(
            self._coverage.cover,
            self._candidates,
            swapped,
            old,
            int(work),
            self.rng,
            self.stop.flag,
        )
        self._coverage.set_seeds(swapped)
        return swapped


@kernel
def _fill(cover: Cover, candidates: Indices, places: Indices, barred: int) -> int:
    """Seed the candidate that gains most, once for each of `places`. Returns how many it looked at.

    Gains only fall, so a candidate that equals the last gain is the best, and ends the look. The
    next look goes on from there. The node `barred` is never taken.
    """
    ceiling, at, looked = 2**31, 0, 0
    for place in range(len(places)):
        best, most = -1, -1
        for _ in range(len(candidates)):
            node = candidates[at]
            at = at + 1 if at + 1 < len(candidates) else 0
            looked += 1
            if cover.gain[node] > most and not cover.seeded[node] and node != barred:
                best, most = int64(node), int64(cover.gain[node])
                if most == ceiling:
                    break
        places[place], ceiling = best, most
        toggle(cover, best)
    cover.tally[WORK] += looked
    return looked


@inner_kernel
def _toggle_all(cover: Cover, nodes: Indices) -> None:
    for node in nodes:
        toggle(cover, int64(node))


@kernel
def _swap(
    cover: Cover,
    candidates: Indices,
    seeds: Indices,
    old: Indices,
    work: int,
    rng: Generator,
    halt: NDArray,
) -> int:
    """Drop a few seeds and refill greedily, again and again, keeping whatever covers no less.

    The cover holds `seeds` before and after. Returns how many candidates it looked at.
    """
    limit, looked = cover.tally[WORK] + work, 0
    for _ in range(_SWAPS_A_SEED * len(seeds)):
        if halt[0] or cover.tally[WORK] > limit:
            break
        count = 1 + int64(rng.random() * min(len(old), len(seeds)))
        for place in range(count):
            other = place + int64(rng.random() * (len(seeds) - place))
            seeds[place], seeds[other] = seeds[other], seeds[place]
            old[place] = seeds[place]
        before = cover.tally[COVERED]
        _toggle_all(cover, old[:count])
        # One is barred, or greedy would mostly take back just those that were dropped.
        looked += _fill(cover, candidates, seeds[:count], int64(old[0]))
        if cover.tally[COVERED] < before:
            _toggle_all(cover, seeds[:count])
            _toggle_all(cover, old[:count])
            for place in range(count):
                seeds[place] = old[place]
    return looked

"""Quick estimates of a spread on a fixed sample, for searches under models that are not `fixed`.

The sample depends on the hypergraph and the model alone. It is never the one that results are
measured on, as a search learns the luck of its sample.
"""

import threading
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Protocol, cast

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.backward import Samples, change_seeds, draw_samples, new_cover
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.simulating import NO_HALT, NOBODY, LaneSimulator
from hdpso_core.cascade.vectors import LANES
from hdpso_core.hypergraph import Hypergraph, Indices

FIRST_SEARCH_BLOCK = 2**32  # Far from the blocks that results are measured on.
_BLOCKS = 4
# The size of the shared backward sample: so many entries a node, within bounds.
_ENTRIES_A_NODE, _FEWEST_ENTRIES, _MOST_ENTRIES = 64, 1_000_000, 6_000_000
_MOST_ENTRIES_A_NODE = 30_000  # A tiny hypergraph is known well long before.


class Estimator(Protocol):
    """Estimates spreads on one fixed sample. It belongs to one thread."""

    def spread(self, seeds: Indices) -> float:
        """The estimated spread, in nodes."""

    def with_each(self, seeds: Indices, extras: Indices, halt: NDArray) -> NDArray[np.float64]:
        """The `spread` if that one of `extras` were a seed too. After a halt it may be too low."""


def estimator_for(
    hypergraph: Hypergraph, model: Model, halt: NDArray = NO_HALT, blocks: int = _BLOCKS
) -> Estimator:
    """An estimator: on backward samples under a submodular model, or else on `blocks` of scenarios.

    A halt while the backward samples are drawn leaves this one estimator with fewer.
    """
    if not model.submodular:
        return ScenarioMean(hypergraph, model, blocks)
    entries = int(np.clip(_ENTRIES_A_NODE * hypergraph.node_count, _FEWEST_ENTRIES, _MOST_ENTRIES))
    entries = min(entries, _MOST_ENTRIES_A_NODE * hypergraph.node_count)
    shared = _shared(hypergraph, model)
    with shared.lock:  # Runs that start together would all draw the same.
        rng = np.random.default_rng(0)
        samples = shared.samples or draw_samples(hypergraph, model, entries, rng, halt)
        if not halt[0]:
            shared.samples = samples
    return Coverage(samples)


@dataclass
class _Shared:
    """The backward samples that all runs on one hypergraph under one model use."""

    samples: Samples | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


@lru_cache(maxsize=4)
def _shared(hypergraph: Hypergraph, model: Model) -> _Shared:
    return _Shared()


class ScenarioMean:
    """An `Estimator`: the mean spread over some blocks of scenarios."""

    def __init__(self, hypergraph: Hypergraph, model: Model, blocks: int) -> None:
        self.simulator = cast(LaneSimulator, model.simulator(hypergraph))
        count = blocks if model.random else 1
        self.blocks = range(FIRST_SEARCH_BLOCK, FIRST_SEARCH_BLOCK + count)

    def spread(self, seeds: Indices) -> float:
        sums = self.simulator.add_up(seeds, np.array([len(seeds)], dtype=np.int32), self.blocks)
        return float(sums[0, 0] / (len(self.blocks) * LANES))

    def with_each(self, seeds: Indices, extras: Indices, halt: NDArray) -> NDArray[np.float64]:
        scenarios = len(self.blocks) * LANES
        means = self.simulator.with_each(seeds, extras, self.blocks, halt)
        return np.round(means * scenarios) / scenarios  # So that equal totals are equal floats.


class Coverage:
    """An `Estimator`: the share of backward samples that hold a seed, times the number of nodes."""

    def __init__(self, samples: Samples) -> None:
        self.cover, self._seeds = new_cover(samples), NOBODY
        self._scratch = np.zeros_like(self.cover.seeded)

    def in_nodes(self, covered: NDArray | int) -> NDArray[np.float64]:
        """The spread that so many covered samples stand for."""
        return np.asarray(covered, np.float64) * len(self.cover.gain) / len(self.cover.seeds_in)

    def set_seeds(self, seeds: Indices) -> int:
        """Make these the cover's seeds, and return how many samples they cover."""
        old, self._seeds = self._seeds, seeds.copy()
        return change_seeds(self.cover, old, self._seeds, self._scratch)

    def spread(self, seeds: Indices) -> float:
        return float(self.in_nodes(self.set_seeds(seeds)))

    def with_each(self, seeds: Indices, extras: Indices, halt: NDArray) -> NDArray[np.float64]:
        return self.in_nodes(self.set_seeds(seeds) + self.cover.gain[extras])

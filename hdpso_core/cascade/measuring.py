"""The spread of a seed set under any model: a count, or a mean with its standard error.

The scenarios depend on the hypergraph and the model alone, and no search sees them. So equal seed
sets get equal spreads in any study, two seed sets meet the same luck, and an import can be checked.
Stored results rest on the numbers below, which must therefore stay as they are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.full import add_seeds, new_cascade, spread_of
from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.cascade.vectors import LANES
from hdpso_core.hypergraph import Hypergraph, Indices

# The scenarios double until the error is below this share of the mean, or below so many nodes.
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 0.01, 0.5
# Fewer could miss a rare large cascade, and so understate the error.
_FEWEST_SCENARIOS, MOST_SCENARIOS = 1_024, 65_536
# Scenarios × spread is about what measuring costs. Past the first number there may be fewer
# scenarios than the fewest, and at the second they end, whatever the error.
_MANY_ACTIVATIONS, _MOST_ACTIVATIONS = 2e6, 3e7
_ROUGH_SCENARIOS = 256
_DECIMALS = 4


class Measured(NamedTuple):
    """A spread. Unless the model is random, it is a whole number and has no `standard_error`."""

    spread: float
    standard_error: float | None = None
    scenarios: int = 1


class Measurer:
    """Measures seed sets on one hypergraph under one model. It belongs to one thread."""

    def __init__(self, hypergraph: Hypergraph, p: Spreading) -> None:
        self.model = as_model(p)
        if self.model.fixed:
            self._cascade = new_cascade(hypergraph, self.model)
        else:
            self._simulator = self.model.simulator(hypergraph)

    def measure(self, seeds: Indices) -> Measured:
        """The spread of the nodes with these indices."""
        if self.model.fixed:
            return Measured(int(spread_of(self._cascade, seeds)))
        return self._sampled(seeds, np.array([len(seeds)]), MOST_SCENARIOS)[0]

    def roughly(self, seeds: Indices) -> float:
        """The spread on just the first few scenarios, for the steps on the way to an answer."""
        if self.model.fixed:
            return int(spread_of(self._cascade, seeds))
        return self._sampled(seeds, np.array([len(seeds)]), _ROUGH_SCENARIOS)[0].spread

    def along(self, seeds: Indices) -> list[Measured]:
        """What `measure` gives for the first seed, the first two, and so on."""
        if not self.model.fixed:
            return self._sampled(seeds, np.arange(1, len(seeds) + 1), MOST_SCENARIOS)
        spread_of(self._cascade, seeds[:0])
        spreads = np.empty_like(seeds)
        add_seeds(self._cascade, seeds, spreads)
        return [Measured(spread) for spread in spreads.tolist()]

    def chances(self, seeds: Indices) -> NDArray[np.float64]:
        """Each node's chance of ending up active. They add up to the spread."""
        scenarios = self.measure(seeds).scenarios
        if self.model.fixed:
            return self._cascade.active.astype(np.float64)
        return self._simulator.chances(seeds, range(max(1, scenarios // LANES)))

    def _sampled(self, seeds: Indices, ends: NDArray, most_scenarios: int) -> list[Measured]:
        """Measure `seeds[:end]` for each of the `ends`, each on as many scenarios as it needs."""
        sums = self._simulator.add_up(seeds, ends.astype(np.int32), range(1))
        if not self.model.random:
            return [Measured(int(total) // LANES) for total in sums[:, 0]]
        scenarios, blocks = np.full(len(ends), LANES), 1
        while True:
            means = sums[:, 0] / scenarios
            errors = np.sqrt(np.maximum(sums[:, 1] / scenarios - means**2, 0) / (scenarios - 1))
            precise = errors < np.maximum(_RELATIVE_ERROR * means, _ABSOLUTE_ERROR)
            enough = (scenarios >= _FEWEST_SCENARIOS) | (sums[:, 0] >= _MANY_ACTIVATIONS)
            at_limit = (scenarios >= most_scenarios) | (sums[:, 0] >= _MOST_ACTIVATIONS)
            going_on = ~(precise & enough | at_limit)
            if not going_on.any():
                break
            more = range(blocks, 2 * blocks)
            sums[going_on] += self._simulator.add_up(seeds, ends[going_on].astype(np.int32), more)
            scenarios[going_on] *= 2
            blocks *= 2
        means, errors = means.round(_DECIMALS), errors.round(_DECIMALS)
        return [
            Measured(float(mean), float(error), int(count))
            for mean, error, count in zip(means, errors, scenarios, strict=True)
        ]


def measure(hypergraph: Hypergraph, p: Spreading, seeds: Indices) -> Measured:
    """The spread of the nodes with these indices."""
    return Measurer(hypergraph, p).measure(seeds)

"""A campaign's groups as the scenario engine takes them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdpso_core.campaigns.rules import Rules
from hdpso_core.cascade.draws import Rule, new_rule
from hdpso_core.cascade.shares import WHOLE, needed
from hdpso_core.cascade.wiring import ordered_wiring


class EngineGroups:
    """A campaign's groups, less those that can bring nobody in at any p from `lowest` up.

    `wiring` has their members, `edges` each one's index in the hypergraph, and `thresholds` its p
    when the common p is at the middle of its range.
    """

    def __init__(self, rules: Rules, lowest: float) -> None:
        self._terms = rules.terms
        hypergraph = rules.hypergraph
        shares = np.round(np.where(rules.is_on, rules.thresholds, 1) * WHOLE).astype(np.int64)
        easiest = shares + round((lowest - rules.terms.middle - rules.terms.scatter) * WHOLE)
        can_join = hypergraph.sizes - rules.members_among(rules.named["never"])
        can_spread = rules.is_on & (needed(easiest, hypergraph.sizes) < can_join)
        self.wiring, self.edges = ordered_wiring(hypergraph, shares, can_spread)
        self.thresholds = rules.thresholds[self.edges]
        self._shares = shares[self.edges]

    def rule(self, ps: NDArray, follows: ArrayLike, **given: Any) -> Rule:
        """The scenarios in which the common p and follow have these values, by `[block, lane]`.

        Each group's own p moves by as much as the common one. `given` goes to `new_rule`.
        """
        shifts, scatter = ps - self._terms.middle, self._terms.scatter
        return new_rule(self._shares, shifts=shifts, scatter=scatter, follow=follows, **given)

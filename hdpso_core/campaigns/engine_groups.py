"""A campaign's groups as the scenario engine takes them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdpso_core.campaigns.rules import Rules
from hdpso_core.cascade.draws import Rule, new_rule
from hdpso_core.cascade.shares import WHOLE, needed
from hdpso_core.cascade.wiring import ordered_wiring


class EngineGroups:
    """The groups that can bring someone in, if the common p is `lowest` or more.

    `edges` has the hypergraph's index of each, and `thresholds` its p at the middle of the range.
    """

    def __init__(self, rules: Rules, lowest: float) -> None:
        self._terms, hypergraph = rules.terms, rules.hypergraph
        on = np.isfinite(rules.thresholds)
        shares = np.round(np.where(on, rules.thresholds, 1) * WHOLE).astype(np.int64)
        easiest = shares + round((lowest - rules.terms.middle - rules.terms.scatter) * WHOLE)
        can_join = hypergraph.sizes - rules.members_among(rules.named["never"])
        can_spread = on & (needed(easiest, hypergraph.sizes) < can_join)
        self.wiring, self.edges = ordered_wiring(hypergraph, shares, can_spread)
        self.thresholds = rules.thresholds[self.edges]
        self._shares = shares[self.edges]

    def rule(self, ps: NDArray, follows: ArrayLike, **given: Any) -> Rule:
        """The scenarios in which p and follow are these, by `[block, lane]`.

        A group keeps its distance from the middle of the range. `given` goes to `new_rule`.
        """
        shifts, scatter = ps - self._terms.middle, self._terms.scatter
        return new_rule(self._shares, shifts=shifts, scatter=scatter, follow=follows, **given)

"""The curve of spread against k, kept as a few *orders* of seeds.

An order such as (Ana, Bo, Cy) stands for three seed sets: its first one, two and three seeds.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdpso_core.hypergraph import Indices

Order = tuple[Indices, NDArray]  # Seeds, and the spread after each.


@dataclass(frozen=True, eq=False)
class Curve:
    """The best seeds found for each k, and their spread.

    Those for k are the first k of `orders[owners[k - 1]]`, and their spread is `spreads[k - 1]`.
    """

    spreads: NDArray
    orders: list[Indices]
    owners: Indices
    evaluations: int = 0

    @classmethod
    def of(cls, orders: Sequence[Order], evaluations: int = 0) -> "Curve":
        """The best of these at each k. It keeps no more of them than it needs."""
        length = max(len(seeds) for seeds, _ in orders)
        spreads, owners = np.zeros(length, orders[0][1].dtype), np.zeros(length, np.int32)
        for place, (_, reached) in enumerate(orders):
            better = np.flatnonzero(reached >= spreads[: len(reached)])
            spreads[better], owners[better] = reached[better], place
        used = np.unique(owners)
        kept = [orders[place][0][: np.flatnonzero(owners == place)[-1] + 1] for place in used]
        return cls(spreads, kept, used.searchsorted(owners).astype(np.int32), evaluations)

    def seeds(self, k: int) -> Indices:
        """The best k seeds."""
        return self.orders[self.owners[k - 1]][:k]

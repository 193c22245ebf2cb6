"""Quick answers for pages that have no campaign yet: where to start, and how brittle a list is."""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso_plus import PlusParameters, hdpso_plus
from hdpso_core.methods.stop import Stop

_THRESHOLDS = [step / 20 for step in range(1, 19)]
_MOST_SEARCHED = 30_000  # Memberships. Above that, the best connected stand in for a search.
_MOST_WORK = 2e8


@lru_cache(maxsize=8)
def starting_point(hypergraph: Hypergraph) -> tuple[int, float]:
    """A modest k, and a p just below the highest at which so many can still start a wide spread."""
    nodes = hypergraph.node_count
    k = int(np.clip(round(nodes / 40), min(5, max(1, round(nodes / 6))), 20))
    if not hypergraph.hyperedge_count:
        return k, 0.5
    hubs = np.argsort(-hypergraph.hyperdegrees, kind="stable")[:k].astype(np.int32)

    def spread(p: float) -> int:
        seeds = hubs
        if hypergraph.membership_count <= _MOST_SEARCHED:
            quick, rng = PlusParameters(effort=0.005), np.random.default_rng(0)
            *_, last = hdpso_plus(Problem(hypergraph, k, p), quick, rng, Stop())
            seeds = last.seeds
        return spread_of(new_cascade(hypergraph, p), seeds)

    wide = k + (spread(_THRESHOLDS[0]) - k) / 3
    failing = bisect_left(_THRESHOLDS, True, lo=1, key=lambda p: spread(p) < wide)
    return k, _THRESHOLDS[max(failing - 2, min(1, failing - 1))]


@lru_cache(maxsize=32)
def absences(hypergraph: Hypergraph, p: float, labels: tuple[str, ...]) -> dict[str, int]:
    """The spread without each seed in turn. It is empty where that would not be instant."""
    if len(labels) * hypergraph.membership_count > _MOST_WORK:
        return {}
    cascade, seeds = new_cascade(hypergraph, p), hypergraph.indices_of(labels)
    return {hypergraph.labels[node]: spread_of(cascade, seeds[seeds != node]) for node in seeds}

"""Quick answers for pages that have no campaign yet: where to start, and how brittle a list is."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.cascade.trace import NEVER, Trace, trace_cascade
from hdpso_core.hypergraph import Hypergraph

_THRESHOLDS = [step / 20 for step in range(1, 19)]
_MOST_SEARCHED = 30_000  # Memberships. Above that, the best connected stand in for a search.
_OPENINGS, _TRIES = 10, 5
_MOST_WORK = 2e8


@lru_cache(maxsize=8)
def starting_point(hypergraph: Hypergraph) -> tuple[int, float]:
    """A modest k, and a p just below the highest at which a greedy list still spreads widely.

    An upload waits for this, so it uses no kernel but the one that the first page has compiled.
    """
    nodes = hypergraph.node_count
    k = int(np.clip(round(nodes / 40), min(5, max(1, round(nodes / 6))), 20))
    if not hypergraph.hyperedge_count:
        return k, 0.5
    hubs = np.argsort(-hypergraph.hyperdegrees, kind="stable")[:k]

    def spreads(p: float) -> Iterator[int]:
        yield trace_cascade(hypergraph, p, hubs).spread
        if hypergraph.membership_count <= _MOST_SEARCHED:
            for trace in _completions(trace_cascade(hypergraph, p, []), k, _OPENINGS):
                while further := _completions(trace, k, _TRIES):
                    trace = max(further, key=lambda one: one.spread / len(one.seeds))
                yield trace.spread

    wide = k + (next(spreads(_THRESHOLDS[0])) - k) / 3
    failing = bisect_left(_THRESHOLDS, True, lo=1, key=lambda p: all(s < wide for s in spreads(p)))
    return k, _THRESHOLDS[max(failing - 2, min(1, failing - 1))]


def _completions(trace: Trace, k: int, most: int) -> list[Trace]:
    """The cascades after completing each of the hyperedges that promise most for what they lack."""
    h, idle = trace.hypergraph, trace.node_round == NEVER
    firsts, weight = h.edge_start[:-1], h.hyperdegrees * idle
    lack = trace.need - np.add.reduceat(1 - idle[h.edge_nodes], firsts)
    edges = np.flatnonzero((lack > 0) & (lack <= k - len(trace.seeds)) & (trace.need < h.sizes))
    promise = np.add.reduceat(weight[h.edge_nodes], firsts)[edges] / lack[edges] ** 2
    traces = []
    for edge in edges[np.argsort(-promise, kind="stable")[:most]].tolist():
        members = h.members(edge)
        added = members[np.argsort(-weight[members], kind="stable")[: lack[edge]]]
        traces.append(trace_cascade(h, trace.p, np.concatenate((trace.seeds, added))))
    return traces


@lru_cache(maxsize=32)
def absences(hypergraph: Hypergraph, p: float, labels: tuple[str, ...]) -> dict[str, int]:
    """The spread without each seed in turn. It is empty where that would not be instant."""
    if len(labels) * hypergraph.membership_count > _MOST_WORK:
        return {}
    cascade, seeds = new_cascade(hypergraph, p), hypergraph.indices_of(labels)
    return {hypergraph.labels[node]: spread_of(cascade, seeds[seeds != node]) for node in seeds}

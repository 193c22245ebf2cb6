"""Quick figures for pages that have no campaign: a first k and p, and what each absence costs."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from hdpso_core.campaigns.groups import sum_by_group
from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.cascade.trace import NEVER, Trace, trace_cascade
from hdpso_core.hypergraph import Hypergraph

_THRESHOLDS = [step / 20 for step in range(1, 19)]  # From 0.05 to 0.9.
# The first k is one in forty, from 5 to 20. In a very small hypergraph it is one in six.
_NODES_A_SEED, _NODES_A_SEED_IF_FEW = 40, 6
_LEAST_K, _MOST_K = 5, 20
# An upload waits for the greedy search, so it is small, and is left out on large data.
_MOST_MEMBERSHIPS_SEARCHED = 30_000
_FIRST_TRIES, _LATER_TRIES = 10, 5  # How many hyperedges it tries first, and at each later step.
_MOST_WORK = 2e8  # Of `absences`, for which a page waits too.


@lru_cache(maxsize=8)
def starting_point(hypergraph: Hypergraph) -> tuple[int, float]:
    """A k and a p to start from on new data, at which something spreads but not too easily.

    It finds the highest p at which k seeds still spread widely, and goes one step below that. An
    upload waits for this, so it uses no kernel but the one that the first page has compiled.
    """
    nodes = hypergraph.node_count
    least_k = min(_LEAST_K, max(1, round(nodes / _NODES_A_SEED_IF_FEW)))
    k = int(np.clip(round(nodes / _NODES_A_SEED), least_k, _MOST_K))
    if not hypergraph.hyperedge_count:
        return k, 0.5
    # A wide spread gains a third of what the easiest threshold does.
    wide = k + (next(_spreads(hypergraph, k, _THRESHOLDS[0])) - k) / 3

    def fails(p: float) -> bool:
        return all(spread < wide for spread in _spreads(hypergraph, k, p))

    highest = bisect_left(_THRESHOLDS, True, lo=1, key=fails) - 1
    # At the lowest threshold nearly anything spreads, so it is taken only if no other will do.
    return k, _THRESHOLDS[highest - 1 if highest > 1 else highest]


def _spreads(hypergraph: Hypergraph, k: int, p: float) -> Iterator[int]:
    """The spreads of some seed sets: first the k in most hyperedges, and then greedy ones."""
    hubs = np.argsort(-hypergraph.hyperdegrees, kind="stable")[:k]
    yield trace_cascade(hypergraph, p, hubs).spread
    if hypergraph.membership_count > _MOST_MEMBERSHIPS_SEARCHED:
        return
    for trace in _completions(trace_cascade(hypergraph, p, []), k, _FIRST_TRIES):
        while further := _completions(trace, k, _LATER_TRIES):
            trace = max(further, key=lambda one: one.spread / len(one.seeds))
        yield trace.spread


def _completions(trace: Trace, k: int, most: int) -> list[Trace]:
    """The cascades after seeding all that one hyperedge lacks, for the `most` that promise best.

    A hyperedge promises more if its inactive members are in many hyperedges, and if it lacks few.
    """
    hypergraph, inactive = trace.hypergraph, trace.node_round == NEVER
    weight = np.where(inactive, hypergraph.hyperdegrees, 0)
    lack = trace.need - sum_by_group(hypergraph, 1 - inactive)
    seeds_left = k - len(trace.seeds)
    edges = np.flatnonzero((lack > 0) & (lack <= seeds_left) & (trace.need < hypergraph.sizes))
    promise = sum_by_group(hypergraph, weight)[edges] / lack[edges] ** 2
    traces = []
    for edge in edges[np.argsort(-promise, kind="stable")[:most]].tolist():
        members = hypergraph.members(edge)
        added = members[np.argsort(-weight[members], kind="stable")[: lack[edge]]]
        traces.append(trace_cascade(hypergraph, trace.p, np.concatenate((trace.seeds, added))))
    return traces


@lru_cache(maxsize=32)
def absences(hypergraph: Hypergraph, p: float, labels: tuple[str, ...]) -> dict[str, int]:
    """The spread without each seed in turn. It is empty where that would not be instant."""
    if len(labels) * hypergraph.membership_count > _MOST_WORK:
        return {}
    cascade, seeds = new_cascade(hypergraph, p), hypergraph.indices_of(labels)
    return {hypergraph.labels[node]: spread_of(cascade, seeds[seeds != node]) for node in seeds}

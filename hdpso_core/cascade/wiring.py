"""A hypergraph and its thresholds as the flat arrays that kernels walk, called a *wiring*.

Take the hyperedges {0, 1, 2} and {2, 3}. `edge_nodes` lists their members one after the other, as
[0, 1, 2, 2, 3], and `edge_start` is [0, 3, 5]: hyperedge `e` has the members from `edge_start[e]`
up to `edge_start[e + 1]`. `node_edges` and `node_start` list each node's hyperedges in the same
way.

Most wirings leave out or reorder hyperedges, and so number them in their own way.
"""

from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.shares import needed
from hdpso_core.hypergraph import Hypergraph, Indices

_MANY_NEEDED = 3  # Hyperedges that need so many or more are not sorted by their need.


class Thresholds(Protocol):
    """A model in which each hyperedge has a threshold."""

    def needs(self, hypergraph: Hypergraph) -> Indices: ...

    def __hash__(self) -> int: ...


class Wiring(NamedTuple):
    """Who is in which hyperedge, and how many active members each hyperedge needs.

    Indices are unsigned, which spares Numba a test for negative ones at every look-up.
    """

    node_start: NDArray[np.uint32]
    node_edges: NDArray[np.uint32]
    edge_start: NDArray[np.uint32]
    edge_nodes: NDArray[np.uint32]
    need: Indices


@lru_cache(maxsize=8)
def whole_wiring(hypergraph: Hypergraph, model: Thresholds) -> Wiring:
    """Every hyperedge, under the hypergraph's own indices."""
    return Wiring(
        node_start=hypergraph.node_start.astype(np.uint32),
        node_edges=hypergraph.node_edges.astype(np.uint32),
        edge_start=hypergraph.edge_start.astype(np.uint32),
        edge_nodes=hypergraph.edge_nodes.astype(np.uint32),
        need=_needs(hypergraph, model),
    )


@lru_cache(maxsize=8)
def live_wiring(hypergraph: Hypergraph, model: Thresholds) -> Wiring:
    """Only the *live* hyperedges: they need fewer than all their members, so can activate a node.

    They are ordered by their members, so that no result depends on the order of a file's lines.
    """
    need = _needs(hypergraph, model)
    edges = _in_canonical_order(hypergraph, need)
    return _wiring_of(hypergraph, need, edges[need[edges] < hypergraph.sizes[edges]])


@lru_cache(maxsize=4)
def two_layer_wirings(hypergraph: Hypergraph, model: Thresholds, k: int) -> tuple[Wiring, Wiring]:
    """The hyperedges that k seeds can fire by themselves, and the live ones, each without repeats.

    Their order only serves speed. Those that need one or two come first, as a search for a nearly
    full one mostly finds them. Then they go by their member of highest hyperdegree, so that the
    counts of such a node lie together in memory.
    """
    need = _needs(hypergraph, model)
    # Of equal hyperedges, the one that needs least does all that the others could.
    by_need = np.argsort(need, kind="stable")
    _, firsts = np.unique(_member_hashes(hypergraph)[by_need], return_index=True)
    edges = by_need[firsts]

    ranks = np.argsort(np.argsort(hypergraph.hyperdegrees))
    top_rank = np.maximum.reduceat(ranks[hypergraph.edge_nodes], hypergraph.edge_start[:-1])
    edges = edges[np.lexsort((top_rank[edges], np.minimum(need[edges], _MANY_NEEDED)))]

    within_k = edges[need[edges] <= k]
    live = edges[need[edges] < hypergraph.sizes[edges]]
    return _wiring_of(hypergraph, need, within_k), _wiring_of(hypergraph, need, live)


def ordered_wiring(
    hypergraph: Hypergraph,
    shares: NDArray[np.int64] | None = None,
    kept: NDArray[np.bool_] | None = None,
) -> tuple[Wiring, NDArray]:
    """The `kept` hyperedges, and the index that each has in the hypergraph.

    They are ordered by their members and their `shares`, which are in billionths, so that no result
    depends on the order of a file's lines. Repeats stay. With no shares, each needs one.
    """
    if shares is None:
        shares = np.zeros(hypergraph.hyperedge_count, dtype=np.int64)
    edges = _in_canonical_order(hypergraph, shares)
    if kept is not None:
        edges = edges[kept[edges]]
    return _wiring_of(hypergraph, needed(shares, hypergraph.sizes), edges), edges


def _needs(hypergraph: Hypergraph, model: Thresholds) -> Indices:
    """The model's needs in the one type that the kernels are compiled for."""
    return np.asarray(model.needs(hypergraph), dtype=np.int32)


def _in_canonical_order(hypergraph: Hypergraph, thresholds: NDArray) -> NDArray:
    """All hyperedges: by their first member, by the hash of all members, and then by threshold."""
    first_members = hypergraph.edge_nodes[hypergraph.edge_start[:-1]]
    return np.lexsort((thresholds, _member_hashes(hypergraph), first_members))


def _member_hashes(hypergraph: Hypergraph) -> NDArray[np.uint64]:
    """A 64-bit hash of each hyperedge: the sum of a random number for each member."""
    of_nodes = np.random.PCG64(0).random_raw(hypergraph.node_count)
    return np.add.reduceat(of_nodes[hypergraph.edge_nodes], hypergraph.edge_start[:-1])


def _wiring_of(hypergraph: Hypergraph, need: Indices, edges: NDArray) -> Wiring:
    """The wiring of just these hyperedges, numbered in this order."""
    sizes = hypergraph.sizes[edges]
    edge_start = np.concatenate(([0], np.cumsum(sizes)))
    # For each membership, how much further on it lies in the hypergraph's own list.
    shift = np.repeat(hypergraph.edge_start[edges] - edge_start[:-1], sizes)
    edge_nodes = hypergraph.edge_nodes[np.arange(edge_start[-1]) + shift]
    hyperdegrees = np.bincount(edge_nodes, minlength=hypergraph.node_count)
    node_start = np.concatenate(([0], np.cumsum(hyperdegrees)))
    node_edges = np.repeat(np.arange(len(edges)), sizes)[np.argsort(edge_nodes, kind="stable")]
    return Wiring(
        node_start=node_start.astype(np.uint32),
        node_edges=node_edges.astype(np.uint32),
        edge_start=edge_start.astype(np.uint32),
        edge_nodes=edge_nodes.astype(np.uint32),
        need=need[edges],
    )

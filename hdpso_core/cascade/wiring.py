"""A hypergraph and its thresholds as the flat arrays that the kernels walk."""

from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.shares import needed
from hdpso_core.hypergraph import Hypergraph, Indices


class Thresholds(Protocol):
    """A model in which each hyperedge has a threshold."""

    def needs(self, hypergraph: Hypergraph) -> Indices: ...

    def __hash__(self) -> int: ...


class Wiring(NamedTuple):
    """Indices are unsigned, which spares Numba a test for negative ones at every look-up."""

    node_start: NDArray[np.uint32]
    node_edges: NDArray[np.uint32]
    edge_start: NDArray[np.uint32]
    edge_nodes: NDArray[np.uint32]
    need: Indices


@lru_cache(maxsize=8)
def whole_wiring(hypergraph: Hypergraph, model: Thresholds) -> Wiring:
    """Every hyperedge, under the hypergraph's own indices."""
    h = hypergraph
    return _wiring(model.needs(h), h.node_start, h.node_edges, h.edge_start, h.edge_nodes)


@lru_cache(maxsize=8)
def live_wiring(hypergraph: Hypergraph, model: Thresholds) -> Wiring:
    """Only the hyperedges that can activate a node: those that need fewer than all their members.

    They are ordered by their members, so that no result depends on the order of a file's lines.
    """
    h = hypergraph
    need = model.needs(h)
    live = np.flatnonzero(need < h.sizes)
    firsts = h.edge_nodes[h.edge_start[live]]
    return _wiring_of(h, need, live[np.lexsort((need[live], _member_hashes(h)[live], firsts))])


@lru_cache(maxsize=4)
def two_layer_wirings(hypergraph: Hypergraph, model: Thresholds, k: int) -> tuple[Wiring, Wiring]:
    """The hyperedges that k seeds can fire by themselves, and the live ones, each without repeats.

    Those that need one or two come first, as a search for a nearly full one mostly finds them.
    Then they go by their busiest member, so that a hub's counts lie together in memory.
    """
    h = hypergraph
    need = model.needs(h)
    # Of equal hyperedges, the one that needs least does all that the others could.
    by_need = np.argsort(need, kind="stable")
    distinct = by_need[np.unique(_member_hashes(h)[by_need], return_index=True)[1]]
    ranks = np.argsort(np.argsort(h.hyperdegrees))
    hubs = np.maximum.reduceat(ranks[h.edge_nodes], h.edge_start[:-1])
    distinct = distinct[np.lexsort((hubs[distinct], np.minimum(need[distinct], 3)))]
    first, live = distinct[need[distinct] <= k], distinct[need[distinct] < h.sizes[distinct]]
    return _wiring_of(h, need, first), _wiring_of(h, need, live)


def ordered_wiring(
    hypergraph: Hypergraph,
    shares: NDArray[np.int64] | None = None,
    kept: NDArray[np.bool_] | None = None,
) -> tuple[Wiring, NDArray]:
    """The `kept` hyperedges, and the index that each has in the hypergraph.

    They are ordered by their members and their `shares`, which are in billionths, so that no result
    depends on the order of a file's lines. Repeats stay. With no shares, each needs one.
    """
    h = hypergraph
    if shares is None:
        shares = np.zeros(h.hyperedge_count, dtype=np.int64)
    edges = np.lexsort((shares, _member_hashes(h), h.edge_nodes[h.edge_start[:-1]]))
    if kept is not None:
        edges = edges[kept[edges]]
    return _wiring_of(h, needed(shares, h.sizes), edges), edges


def _member_hashes(h: Hypergraph) -> NDArray[np.uint64]:
    """A 64-bit hash of each hyperedge's members."""
    hashes = np.random.PCG64(0).random_raw(h.node_count)
    return np.add.reduceat(hashes[h.edge_nodes], h.edge_start[:-1])


def _wiring_of(h: Hypergraph, need: Indices, edges: NDArray) -> Wiring:
    sizes = h.sizes[edges]
    edge_start = np.concatenate(([0], np.cumsum(sizes)))
    shift = np.repeat(h.edge_start[edges] - edge_start[:-1], sizes)
    edge_nodes = h.edge_nodes[np.arange(edge_start[-1]) + shift]
    node_start = np.concatenate(([0], np.cumsum(np.bincount(edge_nodes, minlength=h.node_count))))
    node_edges = np.repeat(np.arange(len(edges)), sizes)[np.argsort(edge_nodes, kind="stable")]
    return _wiring(need[edges], node_start, node_edges, edge_start, edge_nodes)


def _wiring(need: Indices, *arrays: NDArray) -> Wiring:
    node_start, node_edges, edge_start, edge_nodes = (array.astype(np.uint32) for array in arrays)
    return Wiring(node_start, node_edges, edge_start, edge_nodes, need)

"""Each node's degree, the number of its neighbours, without building the pairs of neighbours."""

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel

_SHARED_DEPTH = 4  # Nodes are sorted by so many of their largest hyperedges.


def count_neighbours(edge_start: NDArray, edge_nodes: NDArray, node_count: int) -> NDArray:
    """For each node, how many others share a hyperedge with it.

    That is the size of the union of its hyperedges, less itself. Nodes that have the same largest
    hyperedges are counted one after the other, so that a huge hyperedge is walked only once.
    """
    if len(edge_nodes) == 0:
        return np.zeros(node_count, dtype=np.int32)
    sizes = np.diff(edge_start)
    edges = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    # Node `v` is in the hyperedges `node_edges[start[v]:start[v + 1]]`, the largest first.
    node_edges = edges[np.lexsort((-sizes[edges], edge_nodes))]
    start = np.concatenate(([0], np.cumsum(np.bincount(edge_nodes, minlength=node_count))))
    keys = []
    for depth in reversed(range(_SHARED_DEPTH)):  # The last key is the first to sort by.
        places = start[:-1] + depth
        keys.append(np.where(places < start[1:], node_edges.take(places, mode="clip"), -1))
    return _count(edge_start.copy(), edge_nodes.copy(), start, node_edges, np.lexsort(keys))


@allocating_kernel
def _count(
    edge_start: NDArray, edge_nodes: NDArray, start: NDArray, node_edges: NDArray, order: NDArray
) -> NDArray:
    """Count in this `order`, keeping of each node's union what the next node shares.

    `union[:ends[d]]` holds the members of the previous node's first `d` hyperedges.
    """
    degrees = np.zeros(len(order), dtype=np.int32)
    in_union = np.zeros(len(order), dtype=np.bool_)
    union = np.empty(len(order), dtype=np.int32)
    ends = np.zeros(len(node_edges) + 1, dtype=np.int64)
    previous = node_edges[:0]
    for node in order:
        edges = node_edges[start[node] : start[node + 1]]
        shared = 0
        while shared < min(len(edges), len(previous)) and edges[shared] == previous[shared]:
            shared += 1
        size = ends[shared]
        for member in union[size : ends[len(previous)]]:
            in_union[member] = False
        for depth in range(shared, len(edges)):
            for member in edge_nodes[edge_start[edges[depth]] : edge_start[edges[depth] + 1]]:
                if not in_union[member]:
                    in_union[member] = True
                    union[size] = member
                    size += 1
            ends[depth + 1] = size
        degrees[node] = max(size - 1, 0)
        previous = edges
    return degrees

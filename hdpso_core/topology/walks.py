"""Compiled walks behind the costly measures. They follow memberships, and build no pairs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Hypergraph


class Incidence(NamedTuple):
    """A hypergraph's flat arrays of memberships, in a form that a kernel can take."""

    node_start: NDArray
    node_edges: NDArray
    edge_start: NDArray
    edge_nodes: NDArray


def incidence_of(graph: Hypergraph) -> Incidence:
    """The arrays that the kernels here work on."""
    return Incidence(graph.node_start, graph.node_edges, graph.edge_start, graph.edge_nodes)


@allocating_kernel
def distances(incidence: Incidence, sources: NDArray) -> NDArray:
    """A breadth-first search from each of the `sources`.

    Each gets a row of four numbers: how many other nodes it reaches, the sum of their distances,
    the longest distance, and a node that is so far away.
    """
    node_start, node_edges, edge_start, edge_nodes = incidence
    node_seen = np.full(len(node_start), -1, dtype=np.int32)
    edge_seen = np.full(len(edge_start), -1, dtype=np.int32)
    queue = np.empty(len(node_start), dtype=np.int32)
    found = np.zeros((len(sources), 4), dtype=np.int64)
    for turn in range(len(sources)):
        queue[0] = sources[turn]
        node_seen[queue[0]] = turn
        head, tail, level_end, depth = 0, 1, 1, 0
        while head < tail:
            if head == level_end:
                depth, level_end = depth + 1, tail
            found[turn, 1] += depth
            for link in range(node_start[queue[head]], node_start[queue[head] + 1]):
                edge = node_edges[link]
                if edge_seen[edge] != turn:
                    edge_seen[edge] = turn
                    for place in range(edge_start[edge], edge_start[edge + 1]):
                        if node_seen[edge_nodes[place]] != turn:
                            node_seen[edge_nodes[place]] = turn
                            queue[tail] = edge_nodes[place]
                            tail += 1
            head += 1
        found[turn, 0], found[turn, 2], found[turn, 3] = tail - 1, depth, queue[tail - 1]
    return found


@allocating_kernel
def exact_clustering(incidence: Incidence) -> float:
    """The mean over all nodes of the share of their neighbours' pairs that are neighbours."""
    count = len(incidence.node_start) - 1
    seen = np.full(count, -1, dtype=np.int32)
    around = np.empty(count, dtype=np.int32)
    start = np.zeros(count + 1, dtype=np.int64)
    for node in range(count):
        start[node + 1] = start[node] + _neighbours(incidence, node, node, seen, around)
    table = np.empty(start[count], dtype=np.int32)
    for node in range(count):
        _neighbours(incidence, node, count + node, seen, table[start[node] :])
    total = 0.0
    for node in range(count):
        degree, closed = start[node + 1] - start[node], 0
        for place in range(start[node], start[node + 1]):
            seen[table[place]] = node
        for place in range(start[node], start[node + 1]):
            for further in range(start[table[place]], start[table[place] + 1]):
                closed += seen[table[further]] == node
        total += closed / max(degree * (degree - 1), 1)
    return total / count


@allocating_kernel
def sampled_clustering(incidence: Incidence, nodes: NDArray, draws: NDArray) -> float:
    """The same mean over `nodes`. `draws[turn]` holds two uniform numbers for each pair to try."""
    node_start, node_edges = incidence.node_start, incidence.node_edges
    seen = np.full(len(node_start), -1, dtype=np.int32)
    around = np.empty(len(node_start), dtype=np.int32)
    closed = 0
    for turn in range(len(nodes)):
        degree = _neighbours(incidence, nodes[turn], turn, seen, around)
        for pair in range(draws.shape[1] if degree > 1 else 0):
            first = int(draws[turn, pair, 0] * degree)
            a = around[first]
            b = around[(first + 1 + int(draws[turn, pair, 1] * (degree - 1))) % degree]
            # Their hyperedges are in order, so one pass over both finds any that they share.
            at_a, at_b = node_start[a], node_start[b]
            while at_a < node_start[a + 1] and at_b < node_start[b + 1]:
                if node_edges[at_a] == node_edges[at_b]:
                    closed += 1
                    break
                if node_edges[at_a] < node_edges[at_b]:
                    at_a += 1
                else:
                    at_b += 1
    return closed / (len(nodes) * draws.shape[1])


@allocating_kernel
def _neighbours(incidence: Incidence, node: int, stamp: int, seen: NDArray, out: NDArray) -> int:
    """Lists the node's neighbours at the start of `out`, and returns how many there are.

    It leaves `stamp` in `seen` for the node and for them, so each call needs a new stamp.
    """
    node_start, node_edges, edge_start, edge_nodes = incidence
    seen[node] = stamp
    count = 0
    for link in range(node_start[node], node_start[node + 1]):
        for place in range(edge_start[node_edges[link]], edge_start[node_edges[link] + 1]):
            if seen[edge_nodes[place]] != stamp:
                seen[edge_nodes[place]] = stamp
                out[count] = edge_nodes[place]
                count += 1
    return count

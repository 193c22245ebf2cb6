"""The cascade round by round: when each node and hyperedge turned, and what turned it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hdpso_core.cascade.wiring import Wiring, whole_wiring
from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Hypergraph, Indices

NEVER = -1


@dataclass(frozen=True, eq=False)
class Trace:
    """Rounds and causes are `NEVER` for what stayed untouched. Seeds have round 0 and no cause.

    A hyperedge of round `r` was fired by its members of earlier rounds, and its other members turn
    in round `r`. A node's cause is the first such hyperedge that holds it.
    """

    hypergraph: Hypergraph
    p: float
    seeds: Indices
    need: Indices
    node_round: Indices
    node_cause: Indices
    edge_round: Indices

    @property
    def spread(self) -> int:
        return int(np.count_nonzero(self.node_round != NEVER))

    @property
    def active_by_round(self) -> list[int]:
        """Running totals from round 0 to the last round that adds a node."""
        turned = np.bincount(self.node_round[self.node_round != NEVER], minlength=1)
        return np.cumsum(turned).tolist()


def trace_cascade(hypergraph: Hypergraph, p: float, seeds: ArrayLike) -> Trace:
    """Trace the cascade of the nodes with these indices."""
    nodes = np.array(list(dict.fromkeys(np.asarray(seeds).tolist())), dtype=np.int32)
    if len(nodes) and not 0 <= nodes.min() <= nodes.max() < hypergraph.node_count:
        raise IndexError("a seed is not a node of the hypergraph")
    wiring = whole_wiring(hypergraph, p)
    return Trace(hypergraph, p, nodes, wiring.need, *_trace(wiring, nodes))


@allocating_kernel
def _trace(wiring: Wiring, seeds: Indices) -> tuple[Indices, Indices, Indices]:
    """Nodes leave the queue in order of round, so a hyperedge fires one round after its last."""
    nodes = len(wiring.node_start) - 1
    node_round = np.full(nodes, NEVER, dtype=np.int32)
    node_cause = np.full(nodes, NEVER, dtype=np.int32)
    edge_round = np.full(len(wiring.need), NEVER, dtype=np.int32)
    lack = wiring.need.copy()
    queue = np.empty(nodes, dtype=np.int32)
    head = size = 0
    for seed in seeds:
        node_round[seed] = 0
        queue[size] = seed
        size += 1
    while head < size:
        node = queue[head]
        head += 1
        for edge in wiring.node_edges[wiring.node_start[node] : wiring.node_start[node + 1]]:
            lack[edge] -= 1
            if lack[edge] != 0:
                continue
            edge_round[edge] = node_round[node] + 1
            for member in wiring.edge_nodes[wiring.edge_start[edge] : wiring.edge_start[edge + 1]]:
                if node_round[member] == NEVER:
                    node_round[member], node_cause[member] = edge_round[edge], edge
                    queue[size] = member
                    size += 1
                elif node_round[member] == edge_round[edge] and edge < node_cause[member]:
                    node_cause[member] = edge
    return node_round, node_cause, edge_round

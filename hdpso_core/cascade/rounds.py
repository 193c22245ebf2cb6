"""One scenario round by round: when each node and hyperedge turned, and what turned it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.wiring import Wiring
from hdpso_core.compiled import allocating_kernel
from hdpso_core.hypergraph import Indices

NEVER = -1
_ALL_SUCCEED = np.empty(0, dtype=np.bool_)
_ONE_WIN = np.empty(0, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Rounds:
    """When each node and hyperedge turned in one scenario, and why.

    Rounds and causes are `NEVER` for what stayed untouched. Seeds have round 0 and no cause.

    A hyperedge of round `r` had the `need` of active members before that round, and wins members in
    it. A node's cause is the first hyperedge that won it in the round in which it turned.

    Where a hyperedge can pass adoption on again and again, its round is the first, and
    `node_source` names the member who activated each node. Where a member may fail to count,
    `edge_source` names the one who fired each hyperedge.
    """

    need: Indices
    node_round: Indices
    node_cause: Indices
    edge_round: Indices
    node_source: Indices | None = field(default=None, kw_only=True)
    edge_source: Indices | None = field(default=None, kw_only=True)


def run_rounds(
    wiring: Wiring,
    seeds: Indices,
    wins_needed: Indices = _ONE_WIN,
    fires: NDArray[np.bool_] = _ALL_SUCCEED,
    follows: NDArray[np.bool_] = _ALL_SUCCEED,
) -> Rounds:
    """The cascade of distinct seeds. By default every try succeeds, and one win is enough.

    `fires` says for each of `node_edges` whether the node counts in that hyperedge, and `follows`
    for each of `edge_nodes` whether the hyperedge wins that member.
    """
    node_round, node_cause, edge_round, source = _run(wiring, seeds, wins_needed, fires, follows)
    edge_source = source if len(fires) else None
    return Rounds(wiring.need, node_round, node_cause, edge_round, edge_source=edge_source)


@allocating_kernel
def _run(
    wiring: Wiring, seeds: Indices, wins_needed: Indices, fires: NDArray, follows: NDArray
) -> tuple[Indices, Indices, Indices, Indices]:
    """The rounds and causes of `run_rounds`, by a breadth-first search.

    Nodes leave the queue in order of round, so a hyperedge fires one round after the last that it
    needs.
    """
    nodes = len(wiring.node_start) - 1
    node_round = np.full(nodes, NEVER, dtype=np.int32)
    node_cause = np.full(nodes, NEVER, dtype=np.int32)
    edge_round = np.full(len(wiring.need), NEVER, dtype=np.int32)
    edge_source = edge_round.copy()
    lack, wins_lacking = wiring.need.copy(), wins_needed.copy()
    queue = np.empty(nodes, dtype=np.int32)
    head = size = 0
    for seed in seeds:
        node_round[seed] = 0
        queue[size] = seed
        size += 1
    while head < size:
        node = queue[head]
        head += 1
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            edge = wiring.node_edges[at]
            if len(fires) and not fires[at]:
                continue
            lack[edge] -= 1
            if lack[edge] != 0:
                continue
            edge_round[edge], edge_source[edge] = node_round[node] + 1, node
            for place in range(wiring.edge_start[edge], wiring.edge_start[edge + 1]):
                member = wiring.edge_nodes[place]
                if len(follows) and not follows[place]:
                    continue
                if len(wins_lacking):
                    wins_lacking[member] -= 1
                    if wins_lacking[member] > 0:
                        continue
                if node_round[member] == NEVER:
                    node_round[member], node_cause[member] = edge_round[edge], edge
                    queue[size] = member
                    size += 1
                elif node_round[member] == edge_round[edge] and edge < node_cause[member]:
                    node_cause[member] = edge
    return node_round, node_cause, edge_round, edge_source

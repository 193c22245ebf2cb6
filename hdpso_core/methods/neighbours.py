"""The candidates of local search: each node's neighbours, as in Eqs. (4) and (5), in index order.

They are worked out when first asked for, and kept in one long array, the pool.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.models.threshold import Threshold
from hdpso_core.cascade.vectors import lowest_bit
from hdpso_core.cascade.wiring import Wiring, whole_wiring
from hdpso_core.compiled import inline_kernel, inner_kernel, uint32
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Problem

# A whole table can have billions of entries. A full pool is emptied and filled afresh.
POOL_SIZE = 4_000_000


class Neighbours(NamedTuple):
    """One run's lists of neighbours, and its scratch."""

    whole: Wiring
    pool: Indices
    used: NDArray[np.int64]  # One number: how much of the pool is filled.
    spans: Indices  # Where each node's neighbours begin and end in the pool, or -1.
    bits: NDArray[np.uint64]  # Scratch, with a bit for each node. Zero between calls.
    in_position: NDArray[np.uint8]  # 1 for the nodes of the position that is being searched.
    candidates: Indices


def new_neighbours(problem: Problem) -> Neighbours:
    """A table with an empty pool."""
    nodes = problem.hypergraph.node_count
    # Only the memberships matter here, so any thresholds will do.
    model = problem.model if problem.model.has_thresholds else Threshold()
    return Neighbours(
        whole_wiring(problem.hypergraph, model),
        pool=np.empty(min(POOL_SIZE, nodes * nodes) + nodes, dtype=np.int32),
        used=np.zeros(1, dtype=np.int64),
        spans=np.full((nodes, 2), -1, dtype=np.int32),
        bits=np.zeros(nodes // 64 + 1, dtype=np.uint64),
        in_position=np.zeros(nodes, dtype=np.uint8),
        candidates=np.empty(nodes, dtype=np.int32),
    )


@inner_kernel
def _list_neighbours(table: Neighbours, node: int) -> None:
    """Add a node's neighbours to the pool, by setting a bit for each and reading those in order."""
    whole, bits = table.whole, table.bits
    if table.used[0] + len(table.in_position) > len(table.pool):
        table.used[0] = 0
        for other in range(len(table.in_position)):
            table.spans[other, 0] = -1
    for edge in whole.node_edges[whole.node_start[node] : whole.node_start[node + 1]]:
        for member in whole.edge_nodes[whole.edge_start[edge] : whole.edge_start[edge + 1]]:
            bits[member // 64] |= np.uint64(1) << np.uint64(member % 64)
    end = table.used[0]
    for word in range(len(bits)):
        while bits[word]:
            member = word * 64 + lowest_bit(bits[word])
            bits[word] &= bits[word] - np.uint64(1)  # Clears that bit.
            if member != node:
                table.pool[end] = member
                end += 1
    table.spans[node, 0], table.spans[node, 1] = table.used[0], end
    table.used[0] = end


@inline_kernel
def list_candidates(table: Neighbours, node: int) -> int:
    """Put in `candidates` the node's neighbours that are not `in_position`. Returns how many."""
    if table.spans[node, 0] < 0:
        _list_neighbours(table, node)
    count = 0
    for other in table.pool[table.spans[node, 0] : table.spans[node, 1]]:
        # Always written and sometimes kept, which is faster than a branch.
        table.candidates[uint32(count)] = other
        count += 1 - table.in_position[uint32(other)]
    return count

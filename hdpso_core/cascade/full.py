"""The full cascade under fixed thresholds, compiled. Seeds can be added, and taken back again.

A hyperedge's *lack* is its need less its active members. One that needs 3 and has 1 lacks 2. When a
node turns active, the lack of each of its hyperedges falls by one, and a hyperedge fires when its
lack comes to 0. Nodes are logged as they turn, so an earlier state is a shorter log.

Between calls, `log[:tally[SIZE]]` lists the active nodes, and no further hyperedge can fire.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.cascade.wiring import Wiring, live_wiring
from hdpso_core.compiled import inline_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Hypergraph, Indices

# The places of `Cascade.tally`. SIZE counts the active nodes. WORK counts the memberships visited:
# a measure of effort that, unlike time, repeats.
SIZE, WORK = range(2)
ANY_WORK = 2**62  # As a bound on work, it is none.
_COPIES_PER_UNDO = 200  # Copying so many counts costs about as much as undoing one active node.


class Cascade(NamedTuple):
    """The state of one cascade. Kernels change its arrays in place."""

    wiring: Wiring  # Of the live hyperedges only.
    lack: Indices  # For each hyperedge. At 0 or below, it has fired.
    active: NDArray[np.uint8]  # For each node.
    log: NDArray[np.uint32]  # The active nodes, in the order in which they turned.
    tally: NDArray[np.int64]  # Single numbers, in an array so that kernels can change them.


def new_cascade(hypergraph: Hypergraph, p: Spreading) -> Cascade:
    """A cascade with no seeds. It belongs to one thread."""
    wiring, nodes = live_wiring(hypergraph, as_model(p)), hypergraph.node_count
    return Cascade(
        wiring,
        lack=wiring.need.copy(),
        active=np.zeros(nodes, dtype=np.uint8),
        log=np.zeros(nodes + 1, dtype=np.uint32),
        tally=np.zeros(2, dtype=np.int64),
    )


@inline_kernel
def log_members(cascade: Cascade, edge: int, size: int) -> int:
    """Activate a hyperedge's members, and log the new ones from `size` on. Returns the new size.

    Their cascade is not run yet.
    """
    wiring = cascade.wiring
    for at in range(wiring.edge_start[edge], wiring.edge_start[edge + 1]):
        member = wiring.edge_nodes[at]
        # Always written and sometimes kept: a branch here would be mispredicted half of the time.
        cascade.log[uint32(size)] = member
        size += 1 - cascade.active[member]
        cascade.active[member] = 1
    return size


@inline_kernel
def _settle(cascade: Cascade, size: int) -> int:
    """Run the cascade of the nodes in `log[tally[SIZE]:size]`. Returns how many turned in all."""
    wiring, lack = cascade.wiring, cascade.lack
    before = head = cascade.tally[SIZE]
    work = 0
    while head < size:
        node = cascade.log[uint32(head)]
        head += 1
        first, last = wiring.node_start[node], wiring.node_start[node + 1]
        work += 1 + int64(last) - int64(first)
        for at in range(first, last):
            edge = wiring.node_edges[at]
            lack[edge] -= 1
            if lack[edge] == 0:
                size = log_members(cascade, edge, size)
    cascade.tally[SIZE] = size
    cascade.tally[WORK] += work
    return size - before


@inline_kernel
def add_seed(cascade: Cascade, node: int) -> int:
    """Activate a node and all that follows from it. Returns how many turned."""
    if cascade.active[node]:
        return 0
    cascade.active[node] = 1
    cascade.log[cascade.tally[SIZE]] = node
    return _settle(cascade, cascade.tally[SIZE] + 1)


@inline_kernel
def fire(cascade: Cascade, edge: int) -> int:
    """Activate a whole hyperedge, as any seeds that complete it would. Returns how many turned."""
    return _settle(cascade, log_members(cascade, edge, cascade.tally[SIZE]))


@inline_kernel
def roll_back(cascade: Cascade, size: int) -> None:
    """Return to the earlier state in which `size` nodes were active."""
    wiring, lack = cascade.wiring, cascade.lack
    for place in range(size, cascade.tally[SIZE]):
        node = cascade.log[uint32(place)]
        cascade.active[node] = 0
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            lack[wiring.node_edges[at]] += 1
    cascade.tally[SIZE] = size


@inline_kernel
def clear(cascade: Cascade) -> None:
    """Return to no seeds, by undoing or by copying, whichever is less work."""
    if cascade.tally[SIZE] * _COPIES_PER_UNDO < len(cascade.lack) + len(cascade.active):
        roll_back(cascade, int64(0))
        return
    for edge in range(len(cascade.lack)):
        cascade.lack[edge] = cascade.wiring.need[edge]
    for node in range(len(cascade.active)):
        cascade.active[node] = 0
    cascade.tally[SIZE] = 0


@kernel
def spread_of(cascade: Cascade, seeds: Indices) -> int:
    """The spread of these seeds alone. Their cascade is left in place."""
    clear(cascade)
    for node in seeds:
        add_seed(cascade, int64(node))
    return cascade.tally[SIZE]


@kernel
def add_seeds(cascade: Cascade, seeds: Indices, spreads: Indices) -> None:
    """Add these seeds one after the other, and write the spread after each."""
    for place in range(len(seeds)):
        add_seed(cascade, int64(seeds[place]))
        spreads[place] = cascade.tally[SIZE]


@inline_kernel
def is_critical(cascade: Cascade, node: int) -> bool:
    """Whether the node is in a hyperedge that lacks one. If not, it would add only itself."""
    wiring = cascade.wiring
    for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
        if cascade.lack[wiring.node_edges[at]] == 1:
            return True
    return False


@kernel
def best_addition(
    cascade: Cascade,
    candidates: Indices,
    to_beat: int,
    beaten: NDArray,
    most_work: int,
    halt: NDArray,
) -> tuple[int, int]:
    """The candidate that is best as one more seed, and the spread with it.

    Of equals it takes the first. If none gives a spread above `to_beat`, it returns -1 and
    `to_beat`. It ends early at a halt, or once the cascade's work is past `most_work`.

    A node that an earlier candidate activates cannot beat that candidate, so it is not tried.
    `beaten` is scratch for that, one byte a node. The cascade is left as it was found.
    """
    size = cascade.tally[SIZE]
    best = -1
    for node in candidates:
        beaten[node] = cascade.active[node]
    for node in candidates:
        if beaten[node]:
            continue
        spread = size + 1
        if is_critical(cascade, node):
            if halt[0] or (best >= 0 and cascade.tally[WORK] > most_work):
                break
            spread = size + add_seed(cascade, int64(node))
            for place in range(size, spread):
                beaten[cascade.log[place]] = 1
            roll_back(cascade, size)
        if spread > to_beat:
            best, to_beat = node, spread
    return best, to_beat

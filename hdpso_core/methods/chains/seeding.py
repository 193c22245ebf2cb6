"""From a chain to seeds, from seeds to a chain, and dropping the seeds that are not needed."""

from numpy.typing import NDArray

from hdpso_core.cascade.full import SIZE, WORK, Cascade, add_seed, clear, roll_back
from hdpso_core.compiled import inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices

MOST_HALVINGS = 64  # No list can be halved more often.


@inner_kernel
def _seed(cascade: Cascade, node: int) -> int:
    """Add a seed, and count the work of undoing it as well. Returns how many nodes turned."""
    gain = add_seed(cascade, node)
    cascade.tally[WORK] += 2 * gain
    return gain


@kernel
def chain_to_seeds(
    cascade: Cascade, edges: Indices, singles: Indices, goal: int, seeds: Indices, spreads: Indices
) -> int:
    """Fill `seeds` so that they complete the chain, and then from `singles`, up to the goal.

    `spreads` gets the spread after each. Returns how many it took. Of a hyperedge's members it
    prefers those in many hyperedges, by a cutoff that falls in each pass, which spares sorting.
    """
    wiring, count = cascade.wiring, 0
    clear(cascade)
    for edge in edges:
        members = wiring.edge_nodes[wiring.edge_start[edge] : wiring.edge_start[edge + 1]]
        cutoff = len(cascade.lack) + 1
        while cascade.lack[edge] > 0:
            highest = 0
            for member in members:
                if cascade.active[member] or cascade.lack[edge] <= 0:
                    continue
                if count == len(seeds) or cascade.tally[SIZE] >= goal:
                    return count
                hyperdegree = int64(wiring.node_start[member + 1] - wiring.node_start[member])
                if hyperdegree < cutoff:
                    highest = max(highest, hyperdegree)
                    continue
                _seed(cascade, int64(member))
                seeds[count], spreads[count] = member, cascade.tally[SIZE]
                count += 1
            cutoff = highest - highest // 4
    for node in singles:
        if count == len(seeds) or cascade.tally[SIZE] >= goal:
            break
        if _seed(cascade, int64(node)):
            seeds[count], spreads[count] = node, cascade.tally[SIZE]
            count += 1
    return count


@kernel
def seeds_to_chain(cascade: Cascade, seeds: Indices, edges: Indices) -> int:
    """Fill `edges` from its end with those that the seeds fire, and return where they begin.

    Completed in this order, they cost no more than the seeds. The cascade is left empty.
    """
    wiring, first = cascade.wiring, len(edges)
    clear(cascade)
    for seed in seeds:
        _seed(cascade, int64(seed))
    for place in range(cascade.tally[SIZE] - 1, -1, -1):
        node = cascade.log[place]
        cascade.active[node] = 0
        for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
            edge = wiring.node_edges[at]
            if cascade.lack[edge] == 0:
                first -= 1
                edges[first] = edge
            cascade.lack[edge] += 1
    cascade.tally[SIZE] = 0
    return first


@inner_kernel
def level_to_redo(place: int, count: int) -> int:
    """The level of the largest block that begins at `place`, in a list of `count` that is halved.

    A block of level `n` has 2ⁿ places. The larger blocks are the same as for the place before.
    """
    level = 0
    while (place >> level) % 2 == 0 and (2 << level) < count:
        level += 1
    return level


@inner_kernel
def other_half(place: int, level: int) -> int:
    """Where the block begins that pairs with the one around `place` at this level."""
    return ((place >> level) ^ 1) << level


@kernel
def prune(
    cascade: Cascade, seeds: Indices, goal: int, sizes: NDArray, most_work: int, halt: NDArray
) -> None:
    """Replace by -1, from first to last, each seed without which the rest reach the goal.

    To judge the seeds 0 to 3 of eight, it adds 4 to 7 once. To judge 0 and 1 it adds 2 and 3 as
    well, and to judge 0 it adds 1. So each seed is added a logarithmic number of times. `sizes` is
    scratch for the spread before each halving.
    """
    clear(cascade)
    for place in range(len(seeds)):
        if halt[0] or cascade.tally[WORK] > most_work:
            return
        level = level_to_redo(place, len(seeds))
        if place:
            roll_back(cascade, sizes[level])
        while level >= 0:
            sizes[level] = cascade.tally[SIZE]
            first = other_half(place, level)
            for other in range(first, min(len(seeds), first + (1 << level))):
                if seeds[other] >= 0 and cascade.tally[SIZE] < goal:
                    _seed(cascade, int64(seeds[other]))
            level -= 1
        if cascade.tally[SIZE] >= goal:
            seeds[place] = -1

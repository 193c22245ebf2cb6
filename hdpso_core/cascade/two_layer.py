"""The two-layer fitness, incrementally: reference counts let any seed be added or removed.

Between calls, `lack1` counts down the seeds in each hyperedge and `lack2` the nodes of the first
layer. `trial1` and `trial2` equal them: the functions that only ask a question work on those.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.wiring import Wiring, lean_wirings, live_wiring, whole_wiring
from hdpso_core.compiled import inline_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Hypergraph, Indices

FITNESS, STAMP = 0, 1
# As plain ints, Numba would compile a function again for each.
ADD, REMOVE = int64(1), int64(-1)
# Copying this many counts costs about as much as undoing one membership, or one seed.
_COPIES_PER_UNDO, _COPIES_PER_SEED = 24, 2_000


class TwoLayer(NamedTuple):
    whole: Wiring
    live: Wiring  # The second layer can skip hyperedges that would add no node.
    counts: Indices  # The next eight arrays are parts of this one,
    empty: Indices  # and this is a copy of it with no seeds.
    lack1: Indices
    trial1: Indices
    lack2: Indices
    trial2: Indices
    in_first: Indices  # For each node, the hyperedges that put it in the first layer.
    reached: Indices  # For each node, the reasons for which it counts.
    critical: Indices  # For each node, its hyperedges that lack exactly one seed,
    critical_xor: Indices  # and their indices, XORed: this names a sole one.
    entered_at: NDArray[np.int64]  # The last question in which a node joined the first layer,
    counted_at: NDArray[np.int64]  # in which it was counted,
    tried_at: NDArray[np.int64]  # and in which a hyperedge was completed.
    log: NDArray[np.uint32]
    fired: NDArray[np.uint32]
    free: Indices  # For each live hyperedge, its members beyond those that it needs.
    tally: NDArray[np.int64]


def new_two_layer(hypergraph: Hypergraph, p: float, k: int | None = None) -> TwoLayer:
    """The state of no seeds. It belongs to one thread. One for at most `k` seeds is faster."""
    if k is None:
        whole, live = whole_wiring(hypergraph, p), live_wiring(hypergraph, p)
    else:
        whole, live = lean_wirings(hypergraph, p, k)
    nodes = hypergraph.node_count
    parts = [whole.need, whole.need, live.need, live.need, *[np.zeros(nodes, dtype=np.int32)] * 4]
    counts = np.concatenate(parts)
    stamps = (np.zeros(size, dtype=np.int64) for size in (nodes, nodes, len(whole.need)))
    state = TwoLayer._make(
        (
            *(whole, live, counts, np.empty_like(counts)),
            *np.split(counts, np.cumsum([len(part) for part in parts[:-1]])),
            *stamps,
            *(np.zeros(size + 1, dtype=np.uint32) for size in (nodes, len(live.need))),
            np.diff(live.edge_start).astype(np.int32) - live.need,
            np.zeros(2, dtype=np.int64),
        )
    )
    _note_critical_at_start(state)
    state.empty[:] = counts
    return state


@inline_kernel
def _note_critical(state: TwoLayer, edge: int, change: int) -> None:
    for at in range(state.whole.edge_start[edge], state.whole.edge_start[edge + 1]):
        state.critical[state.whole.edge_nodes[at]] += change
        state.critical_xor[state.whole.edge_nodes[at]] ^= edge


@kernel
def _note_critical_at_start(state: TwoLayer) -> None:
    for edge in range(len(state.lack1)):
        if state.lack1[edge] == 1:
            _note_critical(state, edge, 1)


@inline_kernel
def _reach(state: TwoLayer, node: int, change: int) -> int:
    """Returns the change in fitness."""
    before = state.reached[node]
    state.reached[node] = before + change
    return (before == 0) - (before + change == 0)


@inline_kernel
def _change_first_layer(state: TwoLayer, node: int, change: int) -> int:
    live = state.live
    gained = _reach(state, node, change)
    turning, turned = 0 if change > 0 else 1, 0
    for at in range(live.node_start[node], live.node_start[node + 1]):
        edge = live.node_edges[at]
        lack = state.lack2[edge] - change
        state.lack2[edge] = state.trial2[edge] = lack
        state.fired[uint32(turned)] = edge
        turned += lack == turning
    for edge in state.fired[:turned]:
        for place in range(live.edge_start[edge], live.edge_start[edge + 1]):
            gained += _reach(state, live.edge_nodes[place], change)
    return gained


@kernel
def change_seed(state: TwoLayer, node: int, change: int) -> int:
    """`ADD` a node that is no seed, or `REMOVE` a seed. Returns the new fitness."""
    whole, node = state.whole, uint32(node)
    gained = _reach(state, node, change)
    for at in range(whole.node_start[node], whole.node_start[node + 1]):
        edge = whole.node_edges[at]
        lack = state.lack1[edge] - change
        state.lack1[edge] = state.trial1[edge] = lack
        lack_with_seed = lack if change > 0 else lack - 1
        if lack_with_seed == 1:
            _note_critical(state, edge, change)
        elif lack_with_seed == 0:
            _note_critical(state, edge, -change)
            for place in range(whole.edge_start[edge], whole.edge_start[edge + 1]):
                member = whole.edge_nodes[place]
                state.in_first[member] += change
                if state.in_first[member] == (1 if change > 0 else 0):
                    gained += _change_first_layer(state, member, change)
    state.tally[FITNESS] += gained
    return state.tally[FITNESS]


@kernel
def remove_all(state: TwoLayer, seeds: Indices) -> None:
    """Return to no seeds, by copying where the hypergraph is small enough for that to be faster."""
    if len(state.counts) > _COPIES_PER_SEED * len(seeds):
        for node in seeds:
            change_seed(state, node, REMOVE)
        return
    for at in range(len(state.counts)):
        state.counts[at] = state.empty[at]
    state.tally[FITNESS] = 0


@inline_kernel
def _count(state: TwoLayer, node: int, stamp: int) -> int:
    new = (state.reached[node] == 0) & (state.counted_at[node] != stamp)
    state.counted_at[node] = stamp
    return int64(new)


@inline_kernel
def _log_entering(state: TwoLayer, edge: int, stamp: int, entered: int) -> int:
    for at in range(state.whole.edge_start[edge], state.whole.edge_start[edge + 1]):
        member = state.whole.edge_nodes[at]
        state.log[uint32(entered)] = member
        entered += (state.in_first[member] == 0) & (state.entered_at[member] != stamp)
        state.entered_at[member] = stamp
    return entered


@inline_kernel
def _restore(wiring: Wiring, trial: Indices, lack: Indices, nodes: NDArray, walked: int) -> None:
    if walked * _COPIES_PER_UNDO > len(lack):
        for edge in range(len(lack)):
            trial[edge] = lack[edge]
    else:
        for node in nodes:
            for at in range(wiring.node_start[node], wiring.node_start[node + 1]):
                trial[wiring.node_edges[at]] += 1


@inline_kernel
def _gain_of_entering(state: TwoLayer, entered: int, stamp: int, to_beat: int) -> int:
    """What it would add if `log[:entered]` joined the first layer, if that is above `to_beat`.

    The node in most hyperedges comes last, where it only has to read the counts. Fired hyperedges
    are listed without a branch, so that the processor can wait for many counts at once.
    """
    if entered == 0:
        return 0
    live, trial, starts = state.live, state.trial2, state.live.node_start
    last = state.log[0]
    walked = fired = int64(0)
    for place in range(1, entered):
        node = state.log[uint32(place)]
        if starts[node + 1] - starts[node] > starts[last + 1] - starts[last]:
            node, last = last, node
            state.log[uint32(place)], state.log[0] = node, last
        walked += int64(starts[node + 1]) - int64(starts[node])
        for at in range(starts[node], starts[node + 1]):
            edge = state.fired[uint32(fired)] = live.node_edges[at]
            lack = trial[edge] = trial[edge] - 1
            fired += lack == 0
    for at in range(starts[last], starts[last + 1]):
        edge = state.fired[uint32(fired)] = live.node_edges[at]
        fired += trial[edge] == 1
    _restore(live, trial, state.lack2, state.log[1:entered], walked)
    uncounted = gained = 0
    for edge in state.fired[:fired]:
        uncounted += state.free[edge]
    if entered + uncounted <= to_beat:
        return 0
    for node in state.log[:entered]:
        gained += _count(state, node, stamp)
    for edge in state.fired[:fired]:
        if gained + uncounted <= to_beat:
            break
        uncounted -= state.free[edge]
        for at in range(live.edge_start[edge], live.edge_start[edge + 1]):
            gained += _count(state, live.edge_nodes[at], stamp)
    return gained


@inline_kernel
def _next_stamp(state: TwoLayer) -> int:
    state.tally[STAMP] += 1
    return state.tally[STAMP]


@kernel
def fitness_with(state: TwoLayer, nodes: Indices) -> int:
    """The fitness if these distinct nodes were seeds as well. Nothing changes."""
    whole, trial = state.whole, state.trial1
    stamp = _next_stamp(state)
    gained = entered = walked = int64(0)
    for node in nodes:
        gained += _count(state, node, stamp)
        first, last = whole.node_start[node], whole.node_start[node + 1]
        walked += int64(last) - int64(first)
        for at in range(first, last):
            edge = whole.node_edges[at]
            trial[edge] -= 1
            if trial[edge] == 0:
                entered = _log_entering(state, edge, stamp, entered)
    _restore(whole, trial, state.lack1, nodes, walked)
    return state.tally[FITNESS] + gained + _gain_of_entering(state, entered, stamp, int64(-1))


@inline_kernel
def fittest_addition(state: TwoLayer, candidates: Indices, to_beat: int) -> int:
    """The first candidate, none a seed, that gives the highest fitness above `to_beat`, or -1."""
    whole = state.whole
    search = _next_stamp(state)
    best, best_gain = -1, to_beat - state.tally[FITNESS]
    if best_gain > 0:
        # Only a node that completes a hyperedge can add more than one. `candidates` is scratch.
        kept = 0
        for candidate in candidates:
            candidates[uint32(kept)] = candidate
            kept += state.critical[uint32(candidate)] > 0
        candidates = candidates[:kept]
    for candidate in candidates:
        node = uint32(candidate)
        critical = state.critical[node]
        if critical == 0:
            gained = int64(state.reached[node] == 0)
        else:
            stamp = _next_stamp(state)
            edge, entered = uint32(state.critical_xor[node]), int64(0)
            if critical == 1:
                # Whichever member completes a hyperedge, the gain is the same.
                if state.tried_at[edge] == search:
                    continue
                state.tried_at[edge] = search
            at = int64(whole.node_start[node])
            while critical > 1:
                other = whole.node_edges[uint32(at)]
                at += 1
                if state.lack1[other] == 1:
                    entered = _log_entering(state, other, stamp, entered)
                    edge, critical = uint32(edge ^ other), critical - 1
            entered = _log_entering(state, edge, stamp, entered)
            gained = _gain_of_entering(state, entered, stamp, best_gain)
        if gained > best_gain:
            best, best_gain = candidate, gained
    return best

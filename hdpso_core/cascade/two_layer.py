"""The two-layer fitness, incrementally: reference counts let any seed be added or removed.

Between calls, `lacks_seeds` counts down the seeds in each hyperedge and `lacks_first_layer` the nodes of the first
layer. `trial_lacks` equals `lacks_seeds`. A function that only asks a question leaves all counts as they were.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.cascade.wiring import Wiring, two_layer_wirings, live_wiring, whole_wiring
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
    counts: Indices  # The next seven arrays are parts of this one,
    empty: Indices  # and this is a copy of it with no seeds.
    lacks_seeds: Indices
    trial_lacks: Indices
    lacks_first_layer: Indices
    in_first: Indices  # For each node, the hyperedges that put it in the first layer.
    reached: Indices  # For each node, the reasons for which it counts.
    critical: Indices  # For each node, its hyperedges that lack exactly one seed,
    critical_xor: Indices  # and their indices, XORed: this names a sole one.
    counted_at: NDArray[np.int64]  # The last question in which a node was counted,
    tried_at: NDArray[np.int64]  # and in which a hyperedge was completed.
    entering: NDArray[np.uint32]
    fired: NDArray[np.uint32]
    spare: Indices  # For each live hyperedge, its members beyond those that it needs.
    tally: NDArray[np.int64]


def new_two_layer(hypergraph: Hypergraph, p: Spreading, k: int | None = None) -> TwoLayer:
    """The state of no seeds. It belongs to one thread. One for at most `k` seeds is faster."""
    model = as_model(p)
    if k is None:
        whole, live = whole_wiring(hypergraph, model), live_wiring(hypergraph, model)
    else:
        whole, live = two_layer_wirings(hypergraph, model, k)
    nodes = hypergraph.node_count
    parts = [whole.need, whole.need, live.need, *[np.zeros(nodes, dtype=np.int32)] * 4]
    counts = np.concatenate(parts)
    stamps = (np.zeros(size, dtype=np.int64) for size in (nodes, len(whole.need)))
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
    for edge in range(len(state.lacks_seeds)):
        if state.lacks_seeds[edge] == 1:
            _note_critical(state, uint32(edge), ADD)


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
        lack = state.lacks_first_layer[edge] - change
        state.lacks_first_layer[edge] = lack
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
        lack = state.lacks_seeds[edge] - change
        state.lacks_seeds[edge] = state.trial_lacks[edge] = lack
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
def _log_entering(state: TwoLayer, edge: int, entered: int) -> int:
    """Log the members that are new to the first layer, and mark them in `in_first`."""
    for at in range(state.whole.edge_start[edge], state.whole.edge_start[edge + 1]):
        member = state.whole.edge_nodes[at]
        state.entering[uint32(entered)] = member
        new = state.in_first[member] == 0
        state.in_first[member] += new
        entered += new
    return entered


@inline_kernel
def _list_fired(state: TwoLayer, entered: int) -> int:
    """Put in `fired` what `entering[:entered]` would fire, and return how many. It unmarks the nodes.

    No loop branches on a count, so the processor can wait for many at once. The node in most
    hyperedges only has to read them.
    """
    live, lack, starts = state.live, state.lacks_first_layer, state.live.node_start
    busiest = fired = int64(0)  # The first holds a hyperdegree above a place.
    for place in range(entered):
        node = state.entering[uint32(place)]
        state.in_first[node] = 0
        busiest = max(busiest, (int64(starts[node + 1]) - int64(starts[node])) << 32 | place)
    hub = state.entering[uint32(busiest)]
    state.entering[uint32(busiest)], state.entering[0] = state.entering[0], hub
    for node in state.entering[1:entered]:
        for at in range(starts[node], starts[node + 1]):
            lack[live.node_edges[at]] -= 1
    for at in range(starts[hub], starts[hub + 1]):
        edge = state.fired[uint32(fired)] = live.node_edges[at]
        fired += lack[edge] == 1
    for node in state.entering[1:entered]:
        for at in range(starts[node], starts[node + 1]):
            edge = state.fired[uint32(fired)] = live.node_edges[at]
            restored = lack[edge] = lack[edge] + 1
            fired += restored == 1
    return fired


@inline_kernel
def _gain_of_entering(state: TwoLayer, entered: int, stamp: int, to_beat: int) -> int:
    """What it would add if `entering[:entered]` joined the first layer, if that is above `to_beat`."""
    if entered == 0:
        return 0
    live, fired = state.live, _list_fired(state, entered)
    uncounted = gained = 0
    for edge in state.fired[:fired]:
        uncounted += state.spare[edge]
    if entered + uncounted <= to_beat:
        return 0
    for node in state.entering[:entered]:
        gained += _count(state, node, stamp)
    for edge in state.fired[:fired]:
        if gained + uncounted <= to_beat:
            break
        uncounted -= state.spare[edge]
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
    whole, trial = state.whole, state.trial_lacks
    stamp = _next_stamp(state)
    gained = entered = walked = int64(0)
    for node in nodes:
        gained += _count(state, uint32(node), stamp)
        first, last = whole.node_start[node], whole.node_start[node + 1]
        walked += int64(last) - int64(first)
        for at in range(first, last):
            edge = whole.node_edges[at]
            trial[edge] -= 1
            if trial[edge] == 0:
                entered = _log_entering(state, edge, entered)
    if walked * _COPIES_PER_UNDO > len(trial):
        for edge in range(len(trial)):
            trial[edge] = state.lacks_seeds[edge]
    else:
        for node in nodes:
            for at in range(whole.node_start[node], whole.node_start[node + 1]):
                trial[whole.node_edges[at]] += 1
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
                if state.lacks_seeds[other] == 1:
                    entered = _log_entering(state, other, entered)
                    edge, critical = uint32(edge ^ other), critical - 1
            entered = _log_entering(state, edge, entered)
            gained = _gain_of_entering(state, entered, stamp, best_gain)
        if gained > best_gain:
            best, best_gain = candidate, gained
    return best

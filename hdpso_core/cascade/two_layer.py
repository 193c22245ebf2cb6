"""The paper's two-layer fitness, Eqs. (10) to (13), kept up to date as seeds come and go.

The *first layer* is all members of the hyperedges that the seeds fire: Eq. (10). The *second* is
all members of those that the first layer fires: Eq. (11). The fitness counts the nodes that are
seeds or in a layer: Eqs. (12) and (13). `plain.py` says that in four lines.

Local search changes one seed at a time, so nothing is worked out from scratch here. Each node
counts its reasons for being in. Say that Cy is a seed and in the first layer: that is two reasons,
and Cy still counts when one of them goes.

A hyperedge that lacks exactly one seed is *critical*. A new seed in none of them adds at most
itself, and that settles most candidates at a glance.

A function that only asks a question leaves all counts as they were.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.cascade.wiring import Wiring, live_wiring, two_layer_wirings, whole_wiring
from hdpso_core.compiled import inline_kernel, int64, kernel, uint32
from hdpso_core.hypergraph import Hypergraph, Indices

# The places of `TwoLayer.tally`. Each question gets a new STAMP, a number with which it marks what
# it has seen. So marks never need clearing.
FITNESS, STAMP = range(2)
# As plain ints, Numba would compile a function again for each.
ADD, REMOVE = int64(1), int64(-1)
# Copying this many counts costs about as much as undoing one membership, or one seed.
_COPIES_PER_UNDO, _COPIES_PER_SEED = 24, 2_000


class TwoLayer(NamedTuple):
    """The state of one seed set. Kernels change its arrays in place."""

    whole: Wiring  # The hyperedges that can make the first layer.
    live: Wiring  # The second layer can skip hyperedges that would add no node.
    spare: Indices  # For each live hyperedge, its members beyond those that it needs.

    counts: Indices  # The next seven arrays are parts of this one, so one copy resets them all.
    lacks_seeds: Indices  # For each hyperedge of `whole`, its need less its seeds.
    trial_lacks: Indices  # The same between calls. `fitness_with` works on it.
    lacks_first_layer: Indices  # For each live one, its need less its nodes in the first layer.
    in_first: Indices  # For each node, the hyperedges that put it in the first layer.
    reached: Indices  # For each node, the reasons for which it counts.
    critical: Indices  # For each node, how many critical hyperedges it is in,
    critical_xor: Indices  # and their indices, XORed. If there is just one, this is its index.
    empty: Indices  # What `counts` is with no seeds.

    # Scratch for questions.
    counted_at: NDArray[np.int64]  # The last stamp with which each node was counted,
    tried_at: NDArray[np.int64]  # and with which each hyperedge was completed.
    entering: NDArray[np.uint32]  # The nodes that would enter the first layer,
    fired: NDArray[np.uint32]  # and the live hyperedges that they would fire.
    tally: NDArray[np.int64]


def new_two_layer(hypergraph: Hypergraph, p: Spreading, k: int | None = None) -> TwoLayer:
    """The state of no seeds. It belongs to one thread. One for at most `k` seeds is faster."""
    model = as_model(p)
    if k is None:
        whole, live = whole_wiring(hypergraph, model), live_wiring(hypergraph, model)
    else:
        whole, live = two_layer_wirings(hypergraph, model, k)
    nodes = hypergraph.node_count
    zeros = np.zeros(nodes, dtype=np.int32)
    parts = {
        "lacks_seeds": whole.need,
        "trial_lacks": whole.need,
        "lacks_first_layer": live.need,
        "in_first": zeros,
        "reached": zeros,
        "critical": zeros,
        "critical_xor": zeros,
    }
    counts = np.concatenate(list(parts.values()))
    ends = np.cumsum([len(part) for part in parts.values()])
    views = dict(zip(parts, np.split(counts, ends[:-1]), strict=True))
    state = TwoLayer(
        whole=whole,
        live=live,
        spare=np.diff(live.edge_start).astype(np.int32) - live.need,
        counts=counts,
        **views,
        empty=np.empty_like(counts),
        counted_at=np.zeros(nodes, dtype=np.int64),
        tried_at=np.zeros(len(whole.need), dtype=np.int64),
        entering=np.zeros(nodes + 1, dtype=np.uint32),
        fired=np.zeros(len(live.need) + 1, dtype=np.uint32),
        tally=np.zeros(2, dtype=np.int64),
    )
    _note_critical_at_start(state)
    state.empty[:] = counts
    return state


@inline_kernel
def _note_critical(state: TwoLayer, edge: int, change: int) -> None:
    """Tell a hyperedge's members that it has become critical, or with `REMOVE`, is so no more."""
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
    """Give a node one reason more to count, or one less. Returns the change in fitness."""
    before = state.reached[node]
    state.reached[node] = before + change
    return (before == 0) - (before + change == 0)


@inline_kernel
def _change_first_layer(state: TwoLayer, node: int, change: int) -> int:
    """Put a node in the first layer or take it out, and update the second. Returns the gain."""
    live = state.live
    gained = _reach(state, node, change)
    # A hyperedge begins to fire when its lack falls to 0, and ceases when that rises to 1.
    lack_at_change = 0 if change > 0 else 1
    changed = 0
    for at in range(live.node_start[node], live.node_start[node + 1]):
        edge = live.node_edges[at]
        lack = state.lacks_first_layer[edge] - change
        state.lacks_first_layer[edge] = lack
        # Always written and sometimes kept, here and below: a branch would often be mispredicted.
        state.fired[uint32(changed)] = edge
        changed += lack == lack_at_change
    for edge in state.fired[:changed]:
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
        if lack_with_seed == 1:  # The seed makes it critical.
            _note_critical(state, edge, change)
        elif lack_with_seed == 0:  # The seed fires it.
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
    """1 if a node does not count yet and this question has not met it before, or else 0."""
    new = (state.reached[node] == 0) & (state.counted_at[node] != stamp)
    state.counted_at[node] = stamp
    return int64(new)


@inline_kernel
def _list_entering(state: TwoLayer, edge: int, entered: int) -> int:
    """Add to `entering[:entered]` the members that the first layer lacks. Returns the new length.

    They are marked in `in_first`, so that none is listed twice. `_list_fired` takes the marks off.
    """
    for at in range(state.whole.edge_start[edge], state.whole.edge_start[edge + 1]):
        member = state.whole.edge_nodes[at]
        state.entering[uint32(entered)] = member
        new = state.in_first[member] == 0
        state.in_first[member] += new
        entered += new
    return entered


@inline_kernel
def _list_entering_with(state: TwoLayer, node: int) -> int:
    """List in `entering` what a new seed's critical hyperedges bring in. Returns how many."""
    whole = state.whole
    entered = int64(0)
    unseen, last = state.critical[node], uint32(state.critical_xor[node])
    at = int64(whole.node_start[node])
    # The last one need not be looked for: its index is what remains of the XOR.
    while unseen > 1:
        edge = whole.node_edges[uint32(at)]
        at += 1
        if state.lacks_seeds[edge] == 1:
            entered = _list_entering(state, edge, entered)
            last = uint32(last ^ edge)
            unseen -= 1
    return _list_entering(state, last, entered)


@inline_kernel
def _list_fired(state: TwoLayer, entered: int) -> int:
    """List in `fired` the live hyperedges that `entering[:entered]` would fire. Returns how many.

    It lowers their lacks, and sees which pass 0 as it raises them again. The node in most
    hyperedges is spared both: once the others have lowered theirs, it fires those that lack one.
    """
    live, lack, starts = state.live, state.lacks_first_layer, state.live.node_start
    # A hyperdegree goes in the upper 32 bits and a place in the lower, so `max` finds both at once.
    highest = int64(0)
    for place in range(entered):
        node = state.entering[uint32(place)]
        state.in_first[node] = 0
        hyperdegree = int64(starts[node + 1]) - int64(starts[node])
        highest = max(highest, hyperdegree << 32 | place)
    hub = state.entering[uint32(highest)]
    state.entering[uint32(highest)] = state.entering[0]
    state.entering[0] = hub
    others = state.entering[1:entered]

    fired = int64(0)
    for node in others:
        for at in range(starts[node], starts[node + 1]):
            lack[live.node_edges[at]] -= 1
    for at in range(starts[hub], starts[hub + 1]):
        edge = live.node_edges[at]
        state.fired[uint32(fired)] = edge
        fired += lack[edge] == 1
    for node in others:
        for at in range(starts[node], starts[node + 1]):
            edge = live.node_edges[at]
            restored = lack[edge] + 1
            lack[edge] = restored
            state.fired[uint32(fired)] = edge
            fired += restored == 1
    return fired


@inline_kernel
def _gain_of_entering(state: TwoLayer, entered: int, stamp: int, to_beat: int) -> int:
    """The fitness gained if `entering[:entered]` joined the first layer.

    A gain that is not above `to_beat` may come out too low, as counting ends once that is clear.
    """
    if entered == 0:
        return 0
    live = state.live
    fired = state.fired[: _list_fired(state, entered)]
    # A hyperedge that fires has its need in the first layer, so adds at most its spare members.
    still_possible = 0
    for edge in fired:
        still_possible += state.spare[edge]
    if entered + still_possible <= to_beat:
        return 0
    gained = 0
    for node in state.entering[:entered]:
        gained += _count(state, node, stamp)
    for edge in fired:
        if gained + still_possible <= to_beat:
            break
        still_possible -= state.spare[edge]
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
                entered = _list_entering(state, edge, entered)
    # Restore `trial_lacks`, by copying or by undoing, whichever is less work.
    if walked * _COPIES_PER_UNDO > len(trial):
        for edge in range(len(trial)):
            trial[edge] = state.lacks_seeds[edge]
    else:
        for node in nodes:
            for at in range(whole.node_start[node], whole.node_start[node + 1]):
                trial[whole.node_edges[at]] += 1
    return state.tally[FITNESS] + gained + _gain_of_entering(state, entered, stamp, int64(-1))


@inline_kernel
def fittest_addition(state: TwoLayer, candidates: Indices, to_beat: int) -> tuple[int, int]:
    """The candidate that is best as one more seed, and the fitness with it.

    Of equals it takes the first. If none gives a fitness above `to_beat`, it returns -1 and
    `to_beat`. No candidate may be a seed. `candidates` is overwritten.
    """
    search = _next_stamp(state)
    best, best_gain = -1, to_beat - state.tally[FITNESS]
    if best_gain > 0:
        # Only a node in a critical hyperedge can add more than one.
        kept = 0
        for candidate in candidates:
            candidates[uint32(kept)] = candidate
            kept += state.critical[uint32(candidate)] > 0
        candidates = candidates[:kept]
    for candidate in candidates:
        node = uint32(candidate)
        if state.critical[node] == 0:
            gained = int64(state.reached[node] == 0)
        else:
            if state.critical[node] == 1:
                # Whichever member completes a hyperedge, the gain is the same.
                edge = uint32(state.critical_xor[node])
                if state.tried_at[edge] == search:
                    continue
                state.tried_at[edge] = search
            entered = _list_entering_with(state, node)
            gained = _gain_of_entering(state, entered, _next_stamp(state), best_gain)
        if gained > best_gain:
            best, best_gain = candidate, gained
    return best, state.tally[FITNESS] + best_gain

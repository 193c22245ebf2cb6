"""Questions about one cascade: why a node turned, what each seed is worth, and what comes next.

`chain_to` and `active_members` hold under any model. The rest need one that is `fixed`, unless they
say otherwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hdpso_core.cascade.full import (
    WORK,
    best_addition,
    new_cascade,
    spread_of,
)
from hdpso_core.cascade.models.registry import threshold_in
from hdpso_core.cascade.simulating import NO_HALT
from hdpso_core.cascade.trace import NEVER, Trace, trace_cascade
from hdpso_core.hypergraph import Indices

# The memberships that one question may visit: a few seconds at worst. Unlike time, this repeats.
EFFORT = 30_000_000


@dataclass(frozen=True)
class Chain:
    """A path from a seed to a node: `nodes[r]` fired `edges[r]`, which turned `nodes[r + 1]`."""

    nodes: tuple[int, ...]
    edges: tuple[int, ...]


@dataclass(frozen=True)
class NextSeed:
    """The best node to add, and the spread that it adds.

    `proven` is false when the effort ran out before every node was tried.
    """

    node: int
    gain: int
    proven: bool


def active_members(trace: Trace) -> Indices:
    """The number of active nodes in each hyperedge, once the cascade has ended."""
    hypergraph, active = trace.hypergraph, trace.node_round != NEVER
    running = np.concatenate(([0], np.cumsum(active[hypergraph.edge_nodes])))
    return np.diff(running[hypergraph.edge_start]).astype(np.int32)


def chain_to(trace: Trace, node: int) -> Chain | None:
    """How the cascade got to a node, with one hyperedge a round. None if the node never turns."""
    if trace.node_round[node] == NEVER:
        return None
    nodes, edges = [node], []
    while (edge := int(trace.node_cause[nodes[-1]])) != NEVER:
        members = trace.hypergraph.members(edge)
        edges.append(edge)
        if trace.node_source is not None:
            nodes.append(int(trace.node_source[nodes[-1]]))
        elif trace.edge_source is not None:
            nodes.append(int(trace.edge_source[edge]))
        else:
            last_to_turn = trace.node_round[members] == trace.edge_round[edge] - 1
            nodes.append(int(members[last_to_turn.argmax()]))
    return Chain(tuple(reversed(nodes)), tuple(reversed(edges)))


def nearest_miss(trace: Trace, node: int) -> int | None:
    """Of an untouched node's hyperedges, the one that lacks fewest. None if none could turn it."""
    edges = trace.hypergraph.edges_of(node)
    edges = edges[trace.need[edges] < trace.hypergraph.sizes[edges]]
    if len(edges) == 0:
        return None
    return int(edges[np.argmin((trace.need - active_members(trace))[edges])])


def one_short(trace: Trace) -> Indices:
    """The hyperedges that one more seed would fire, turning some other node. Most turned first."""
    active = active_members(trace)
    waiting = trace.hypergraph.sizes - active
    edges = np.flatnonzero((trace.need - active == 1) & (waiting > 1))
    return edges[np.argsort(-waiting[edges], kind="stable")].astype(np.int32)


def seed_worth(trace: Trace, effort: int = EFFORT) -> dict[int, int]:
    """The spread lost without each seed, for as many seeds, in order, as the effort allows."""
    cascade = new_cascade(trace.hypergraph, trace.model)
    spread, worth = trace.spread, {}
    for place, seed in enumerate(trace.seeds.tolist()):
        worth[seed] = spread - spread_of(cascade, np.delete(trace.seeds, place))
        if cascade.tally[WORK] > effort:
            break
    return worth


def best_next_seed(
    trace: Trace, effort: int = EFFORT, barred: Sequence[int] = ()
) -> NextSeed | None:
    """The node that adds most; of equals, the one in most hyperedges. None if no node is left."""
    untouched = np.setdiff1d(np.flatnonzero(trace.node_round == NEVER), barred).astype(np.int32)
    if len(untouched) == 0:
        return None
    cascade = new_cascade(trace.hypergraph, trace.model)
    spread_of(cascade, trace.seeds)
    order = np.argsort(-trace.hypergraph.hyperdegrees[untouched], kind="stable")
    candidates, limit = untouched[order], cascade.tally[WORK] + effort
    beaten = np.empty_like(cascade.active)
    node, spread = best_addition(cascade, candidates, trace.spread, beaten, limit, NO_HALT)
    proven = bool(cascade.tally[WORK] <= limit)
    return NextSeed(int(node), int(spread) - trace.spread, proven)


def spread_by_p(trace: Trace, steps: int = 100) -> dict[float, int]:
    """The spread of the same seeds at p = 1/steps, 2/steps, … 1, and at the trace's own p.

    The model must have thresholds. Under a random one, these are all of the trace's scenario.
    """
    own = threshold_in(trace.model) or 1.0
    grid = sorted({round(step / steps, 9) for step in range(1, steps + 1)} | {own})

    def spread_at(place: int) -> int:
        model = trace.model.varied({"p": grid[place]})
        return trace_cascade(trace.hypergraph, model, trace.seeds, trace.scenario).spread

    # Spread never rises with p, so a stretch whose two ends agree is flat.
    known = {place: spread_at(place) for place in (0, len(grid) - 1)}
    stretches = [(0, len(grid) - 1)]
    while stretches:
        low, high = stretches.pop()
        if known[low] == known[high]:
            known |= dict.fromkeys(range(low, high), known[low])
        elif high - low > 1:
            middle = (low + high) // 2
            known[middle] = spread_at(middle)
            stretches += [(low, middle), (middle, high)]
    return {p: known[place] for place, p in enumerate(grid)}

"""Chooses the part of a hypergraph that is drawn, its excerpt. A small one is drawn whole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.explain import active_members
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.hypergraph import Hypergraph

Numbers = NDArray[np.integer]

# Up to these limits a hypergraph is drawn whole, and the browser still steps without a wait.
MOST_MARKS = 5000
MOST_MEMBERSHIPS = 100_000
# The budgets of a larger one. With a hyperedge for each node, they add up to about MOST_MARKS.
_ACTIVE_NODES = 1600
_WANTED_NODES = 400
_NEARLY_FIRING_EDGES = 200
_WAITING_NODES = 400
# A round's share of the active nodes grows with this power of its size, so small rounds show too.
_ROUND_SHARE_POWER = 0.75
# With no seeds, a patch of so many nodes is drawn. It follows only a few hyperedges of each node,
# and a few members of each of those, so that no single one fills it.
_PATCH_NODES = 400
_PATCH_EDGES_OF_A_NODE = 6
_PATCH_MEMBERS_OF_AN_EDGE = 50


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The nodes and hyperedges that a picture draws, and the memberships between them.

    `nodes` and `edges` are the hypergraph's indices. Identical hyperedges share a mark, and
    `copies` says how many each mark stands for.

    A link is a drawn membership. Link `i` joins `edges[link_edge[i]]` to `nodes[link_node[i]]`. The
    links are in order of hyperedge.
    """

    nodes: Numbers
    edges: Numbers
    copies: Numbers
    link_edge: Numbers
    link_node: Numbers

    def members(self) -> list[Numbers]:
        """For each drawn hyperedge, the places of its drawn members in `nodes`."""
        ends = np.cumsum(np.bincount(self.link_edge, minlength=len(self.edges)))
        return np.split(self.link_node, ends)[:-1]

    def only(self, kept: NDArray[np.bool_]) -> "Excerpt":
        """The same nodes, with the hyperedges that are flagged."""
        links = kept[self.link_edge]
        link_edge = (np.cumsum(kept) - 1)[self.link_edge[links]]
        return Excerpt(
            self.nodes, self.edges[kept], self.copies[kept], link_edge, self.link_node[links]
        )


def fits_whole(hypergraph: Hypergraph) -> bool:
    """Whether the hypergraph is small enough for all of it to be drawn."""
    marks = hypergraph.node_count + hypergraph.hyperedge_count
    return marks <= MOST_MARKS and hypergraph.membership_count <= MOST_MEMBERSHIPS


def choose_excerpt(traces: Sequence[Trace], wanted: Sequence[int] = ()) -> Excerpt:
    """One excerpt for all these cascades. It holds the `wanted` nodes and what turned them."""
    h = traces[0].hypergraph
    if fits_whole(h):
        return excerpt_of(h, np.arange(h.node_count), np.arange(h.hyperedge_count))
    shown_anyway = np.array(wanted[-_WANTED_NODES:], dtype=np.int64)
    nodes: list[Numbers] = [shown_anyway]
    edges: list[Numbers] = [traces[0].node_cause[shown_anyway]]
    for trace in traces:
        if len(trace.seeds):
            active = _share_of_each_round(trace, _ACTIVE_NODES // len(traces))
            near_nodes, near_edges = _nearest_to_firing(trace, len(traces))
            nodes += [active, near_nodes]
            edges += [trace.node_cause[active], near_edges]
    if not any(len(trace.seeds) for trace in traces):
        near_nodes, near_edges = _connected_patch(h)
        nodes.append(near_nodes)
        edges.append(near_edges)
    chosen = _distinct(np.concatenate(edges))
    return excerpt_of(h, np.unique(np.concatenate(nodes)), chosen[chosen != NEVER])


def memberships(hypergraph: Hypergraph, edges: Numbers) -> tuple[Numbers, Numbers]:
    """For every membership of these hyperedges: the place in `edges`, and the node."""
    sizes = hypergraph.sizes[edges]
    # From a membership's place in the result to its place in `edge_nodes`.
    starts_in_result = np.cumsum(sizes) - sizes
    shift = np.repeat(hypergraph.edge_start[edges] - starts_in_result, sizes)
    nodes = hypergraph.edge_nodes[np.arange(len(shift)) + shift]
    return np.repeat(np.arange(len(edges)), sizes), nodes


def excerpt_of(h: Hypergraph, nodes: Numbers, edges: Numbers) -> Excerpt:
    """The excerpt with these nodes and hyperedges.

    `edges` come most wanted first. Those past the budget of memberships are dropped.
    """
    owner, members = memberships(h, edges)
    _, first, counts = np.unique(_contents(h, edges), return_index=True, return_counts=True)
    copies = np.zeros(len(edges), dtype=np.int64)
    copies[first] = counts
    place = np.full(h.node_count, -1)
    place[nodes] = np.arange(len(nodes))
    drawn = place[members] >= 0
    every = Excerpt(nodes, edges, copies, owner[drawn], place[members[drawn]])
    links = np.bincount(every.link_edge, minlength=len(edges))
    links[copies == 0] = 0  # An identical hyperedge stands for it.
    return every.only((links > 0) & (np.cumsum(links) <= MOST_MEMBERSHIPS))


def marks_of(h: Hypergraph, excerpt: Excerpt) -> Numbers:
    """For each hyperedge, the identical one that is drawn in its place, or else itself."""
    every = np.arange(h.hyperedge_count)
    _, kinds = np.unique(_contents(h, every), return_inverse=True)
    drawn = np.full(h.hyperedge_count, NEVER)
    drawn[kinds[excerpt.edges]] = excerpt.edges
    return np.where(drawn[kinds] == NEVER, every, drawn[kinds])


def merged(trace: Trace, marks: Numbers) -> Trace:
    """The trace as the picture shows it, given the `marks` that `marks_of` returns.

    Outside the paper's model, identical hyperedges can differ in their needs and in their luck.
    Their mark has the least need, and fires with the first of them.
    """
    latest = np.iinfo(trace.edge_round.dtype).max
    rounds = np.where(trace.edge_round == NEVER, latest, trace.edge_round)
    needs = trace.need.copy()
    np.minimum.at(rounds, marks, rounds.copy())
    np.minimum.at(needs, marks, trace.need)
    return replace(
        trace,
        need=needs[marks],
        edge_round=np.where(rounds == latest, NEVER, rounds)[marks],
        node_cause=np.where(trace.node_cause == NEVER, NEVER, marks[trace.node_cause]),
    )


def _contents(h: Hypergraph, edges: Numbers) -> NDArray[np.uint64]:
    """A hash of each hyperedge's members."""
    owner, members = memberships(h, edges)
    contents = np.zeros(len(edges), dtype=np.uint64)
    node_hashes = np.random.PCG64(0).random_raw(h.node_count)
    np.add.at(contents, owner, node_hashes[members])
    return contents


def _share_of_each_round(trace: Trace, budget: int) -> Numbers:
    """At most `budget` active nodes: the seeds, then those of each round in most hyperedges."""
    active = np.flatnonzero(trace.node_round != NEVER)
    active = active[np.lexsort((-trace.hypergraph.hyperdegrees[active], trace.node_round[active]))]
    rounds = trace.node_round[active]
    counts = np.bincount(rounds)
    round_starts = np.cumsum(counts) - counts
    rank = np.arange(len(active)) - round_starts[rounds]
    order = rank / counts[rounds] ** _ROUND_SHARE_POWER
    order[(rounds == 0) & (rank < budget // 2)] = -1  # The seeds come first, up to half the budget.
    return active[np.argsort(order, kind="stable")[:budget]]


def _nearest_to_firing(trace: Trace, pictures: int) -> tuple[Numbers, Numbers]:
    """The untouched members of the hyperedges that are nearest to firing, and those hyperedges.

    So many `pictures` share the budget for them.
    """
    h, active = trace.hypergraph, active_members(trace)
    edges = np.flatnonzero((active > 0) & (trace.edge_round == NEVER))
    order = np.lexsort((-active[edges], (trace.need - active)[edges]))
    edges = edges[order[: _NEARLY_FIRING_EDGES // pictures]]
    _, members = memberships(h, edges)
    untouched = _distinct(members[trace.node_round[members] == NEVER])
    return untouched[: _WAITING_NODES // pictures], edges


def _connected_patch(h: Hypergraph) -> tuple[Numbers, Numbers]:
    """A connected patch, grown from the node in most hyperedges along each node's smallest ones."""
    nodes: dict[int, None] = {}
    edges: dict[int, None] = {}
    for root in np.argsort(-h.hyperdegrees, kind="stable")[:_PATCH_NODES].tolist():
        queue = [] if root in nodes else [root]
        for node in queue:
            if len(nodes) >= _PATCH_NODES:
                break
            nodes[node] = None
            own = h.edges_of(node)
            # A hyperedge of one member leads nowhere, and so comes last.
            smallest_first = own[np.lexsort((h.sizes[own], h.sizes[own] == 1))]
            for edge in smallest_first[:_PATCH_EDGES_OF_A_NODE].tolist():
                edges[edge] = None
                members = h.members(edge)[:_PATCH_MEMBERS_OF_AN_EDGE].tolist()
                met = [member for member in members if member not in nodes]
                nodes |= dict.fromkeys(met)
                queue += met
    return np.array(list(nodes), dtype=np.int64), np.array(list(edges), dtype=np.int64)


def _distinct(values: Numbers) -> Numbers:
    """The values without repeats, in the order in which they first occur."""
    _, firsts = np.unique(values, return_index=True)
    return values[np.sort(firsts)]

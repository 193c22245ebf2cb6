"""The part of a hypergraph that is drawn: all of it if it fits the budget of marks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.explain import active_members
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.hypergraph import Hypergraph

Numbers = NDArray[np.integer]

MOST_MARKS = 5000
MOST_MEMBERSHIPS = 100_000
_ACTIVE_NODES, _FRONTIER_NODES, _FRONTIER_EDGES, _HIGHLIGHTED = 1600, 400, 200, 400
_PLAIN_NODES, _BRANCHES = 400, 6


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The nodes and hyperedges that a picture draws, and the memberships between them.

    `nodes` and `edges` are the hypergraph's indices, and identical hyperedges are one mark.

    Membership `i` joins `edges[link_edge[i]]` to `nodes[link_node[i]]`, in order of hyperedge.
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
    forced = np.array(wanted[-_HIGHLIGHTED:], dtype=np.int64)
    nodes: list[Numbers] = [forced]
    edges: list[Numbers] = [traces[0].node_cause[forced]]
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
    shift = np.repeat(hypergraph.edge_start[edges] - (np.cumsum(sizes) - sizes), sizes)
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
    links = np.bincount(every.link_edge, minlength=len(edges)) * (copies > 0)
    return every.only((links > 0) & (np.cumsum(links) <= MOST_MEMBERSHIPS))


def marks_of(h: Hypergraph, excerpt: Excerpt) -> Numbers:
    """For each hyperedge, the identical one that is drawn in its place, or else itself."""
    every = np.arange(h.hyperedge_count)
    _, kinds = np.unique(_contents(h, every), return_inverse=True)
    drawn = np.full(h.hyperedge_count, NEVER)
    drawn[kinds[excerpt.edges]] = excerpt.edges
    return np.where(drawn[kinds] == NEVER, every, drawn[kinds])


def merged(trace: Trace, marks: Numbers) -> Trace:
    """The trace as these `marks_of` show it. Each mark fires with the first of its hyperedges.

    Outside the paper's model, identical hyperedges can differ in their needs and in their luck.
    """
    latest = np.iinfo(trace.edge_round.dtype).max
    rounds, needs = np.where(trace.edge_round == NEVER, latest, trace.edge_round), trace.need.copy()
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
    np.add.at(contents, owner, np.random.PCG64(0).random_raw(h.node_count)[members])
    return contents


def _share_of_each_round(trace: Trace, budget: int) -> Numbers:
    """The seeds, then the busiest nodes of each round. Larger rounds get more, but none all."""
    active = np.flatnonzero(trace.node_round != NEVER)
    active = active[np.lexsort((-trace.hypergraph.hyperdegrees[active], trace.node_round[active]))]
    rounds = trace.node_round[active]
    counts = np.bincount(rounds)
    rank = np.arange(len(active)) - (np.cumsum(counts) - counts)[rounds]
    turn = np.where((rounds == 0) & (rank < budget // 2), -1, rank / counts[rounds] ** 0.75)
    return active[np.argsort(turn, kind="stable")[:budget]]


def _nearest_to_firing(trace: Trace, sharers: int) -> tuple[Numbers, Numbers]:
    """The unfired hyperedges that are nearest to firing, and their untouched members."""
    h, active = trace.hypergraph, active_members(trace)
    edges = np.flatnonzero((active > 0) & (trace.edge_round == NEVER))
    order = np.lexsort((-active[edges], (trace.need - active)[edges]))
    edges = edges[order[: _FRONTIER_EDGES // sharers]]
    _, members = memberships(h, edges)
    untouched = _distinct(members[trace.node_round[members] == NEVER])
    return untouched[: _FRONTIER_NODES // sharers], edges


def _connected_patch(h: Hypergraph) -> tuple[Numbers, Numbers]:
    """A connected patch, grown from the node in most hyperedges along each node's smallest ones."""
    nodes: dict[int, None] = {}
    edges: dict[int, None] = {}
    for root in np.argsort(-h.hyperdegrees, kind="stable")[:_PLAIN_NODES].tolist():
        queue = [] if root in nodes else [root]
        for node in queue:
            if len(nodes) >= _PLAIN_NODES:
                break
            nodes[node] = None
            own = h.edges_of(node)
            for edge in own[np.lexsort((h.sizes[own], h.sizes[own] == 1))[:_BRANCHES]].tolist():
                edges[edge] = None
                met = [each for each in h.members(edge)[:50].tolist() if each not in nodes]
                nodes |= dict.fromkeys(met)
                queue += met
    return np.array(list(nodes), dtype=np.int64), np.array(list(edges), dtype=np.int64)


def _distinct(values: Numbers) -> Numbers:
    return values[np.sort(np.unique(values, return_index=True)[1])]

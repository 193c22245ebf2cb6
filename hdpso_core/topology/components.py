"""Connected components, found on the graph of memberships so that no pairs are built."""

from dataclasses import replace

import numpy as np

from hdpso_core.hypergraph import Hypergraph, Indices, from_memberships


def component_of_each_node(hypergraph: Hypergraph) -> Indices:
    """A number for each node's component. An isolated node is a component of its own."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    nodes = hypergraph.node_count
    # The graph's vertices are the nodes and then the hyperedges, which link to their members.
    vertices = nodes + hypergraph.hyperedge_count
    starts = np.concatenate((np.zeros(nodes, dtype=np.int32), hypergraph.edge_start))
    links = np.ones(hypergraph.membership_count, dtype=np.int8)
    graph = csr_array((links, hypergraph.edge_nodes, starts), shape=(vertices, vertices))
    return connected_components(graph, directed=False)[1][:nodes]


def largest_component(hypergraph: Hypergraph) -> Hypergraph:
    """The component with the most nodes; of equals, the one that holds the lowest index."""
    if hypergraph.node_count == 0:
        return hypergraph
    component = component_of_each_node(hypergraph)
    size_of_own = np.bincount(component)[component]
    kept = component == component[np.argmax(size_of_own)]
    if kept.all():
        return hypergraph
    inside = kept[hypergraph.edge_nodes]
    new_index = np.cumsum(kept) - 1
    cut = from_memberships(
        hypergraph.labels_of(np.flatnonzero(kept).tolist()),
        new_index[hypergraph.edge_nodes[inside]],
        np.repeat(np.arange(hypergraph.hyperedge_count), hypergraph.sizes)[inside],
        edge_names=hypergraph.edge_names,
        edge_attributes=hypergraph.edge_attributes,
        name=hypergraph.name,
    )
    known, origin = hypergraph.node_attributes, hypergraph.origin
    return replace(
        cut,
        node_attributes={label: known[label] for label in cut.labels if label in known},
        origin=origin and replace(origin, options={**origin.options, "largest_component": True}),
    )

"""To and from the field's Python libraries. None is imported just to recognise its objects."""

import math
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import Builder

_BOOKKEEPING = ("weight", "misc_properties")  # HyperNetX gives every node these.


def to_hypergraph(source: Any, name: str = "hypergraph") -> Hypergraph:
    """From HyperNetX, XGI, NetworkX, a SciPy sparse matrix, a list of lists or a dict of lists.

    A matrix has a row for each node, and its labels count from 0. In a NetworkX graph the
    hyperedges are the vertices whose attribute `bipartite` is 1.

    >>> to_hypergraph({"Chess": ["Ana", "Bo"], "Choir": ["Bo", 7]}).labels
    ('7', 'Ana', 'Bo')
    """
    if isinstance(source, Hypergraph):
        return source
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    attributes: Mapping[Any, Mapping[str, Any]] = {}
    if "hypernetx" in libraries:
        hyperedges, attributes = _from_hypernetx(source)
    elif "xgi" in libraries:
        hyperedges = source.edges.members(dtype=dict)
        attributes = {node: source.nodes[node] for node in source.nodes}
    elif "networkx" in libraries:
        hyperedges, attributes = _from_networkx(source)
    elif "scipy" in libraries and hasattr(source, "tocsc"):
        hyperedges, attributes = _from_sparse(source)
    elif libraries & {"numpy", "pandas"} and getattr(source, "ndim", 0) == 2:
        raise InputError(
            "A dense table could be a matrix or a list. Pass scipy.sparse.csr_array(table) for an "
            "incidence matrix, or a list of its rows for one hyperedge a row."
        )
    else:
        hyperedges = source
    return _build(hyperedges, attributes, name)


def to_hypernetx(hypergraph: Hypergraph) -> Any:
    """A HyperNetX hypergraph. That library leaves isolated nodes out.

    It also mixes up a node and a hyperedge with one id. So if any name of a hyperedge repeats or is
    a node's label, all hyperedges get new ids, and keep their name as the property `name`.
    """
    import hypernetx

    names = ids = [hypergraph.edge_name(edge) for edge in range(hypergraph.hyperedge_count)]
    prefix = ""
    while len(set(ids)) < len(ids) or not set(ids).isdisjoint(hypergraph.labels):
        prefix += "e"
        ids = [f"{prefix}{edge + 1}" for edge in range(len(names))]
    converted = hypernetx.Hypergraph(
        dict(zip(ids, hypergraph.hyperedges(), strict=True)) or None, name=hypergraph.name
    )
    if prefix and hypergraph.edge_names:
        for edge, name in zip(ids, names, strict=True):
            converted.edges[edge].name = name
    for node in np.flatnonzero(hypergraph.hyperdegrees):
        label = hypergraph.labels[node]
        for key, value in hypergraph.node_attributes.get(label, {}).items():
            converted.nodes.property_store.set_property(label, key, value)
    return converted


def _from_hypernetx(source: Any) -> tuple[Any, dict]:
    attributes = {}
    for node in source.nodes:
        properties = source.nodes.property_store.get_properties(node)
        attributes[node] = {key: properties[key] for key in properties if key not in _BOOKKEEPING}
    return source.incidence_dict, attributes


def _from_networkx(graph: Any) -> tuple[Any, dict]:
    side = dict(graph.nodes(data="bipartite"))
    if set(side.values()) - {0, 1} or any(side[a] == side[b] for a, b in graph.edges()):
        raise InputError(
            "The graph must be bipartite, with the attribute bipartite=0 on nodes and 1 on "
            "hyperedges. For an ordinary graph, pass list(graph.edges)."
        )
    links = graph.to_undirected(as_view=True)
    attributes = {
        node: {key: value for key, value in data.items() if key != "bipartite"}
        for node, data in graph.nodes(data=True)
        if side[node] == 0
    }
    return {edge: list(links[edge]) for edge in side if side[edge] == 1}, attributes


def _from_sparse(matrix: Any) -> tuple[Any, dict]:
    if matrix.ndim != 2:
        raise InputError("An incidence matrix has two dimensions: nodes, and hyperedges.")
    limits.check_nodes(matrix.shape[0])
    limits.check_memberships(matrix.shape[1], "hyperedges")
    columns = (matrix != 0).tocsc()
    members = np.split(columns.indices, columns.indptr[1:-1])
    return [part.tolist() for part in members], {row: {} for row in range(matrix.shape[0])}


def _is_padding(member: Any) -> bool:
    """None and NaN fill a table's short rows."""
    return member is None or (isinstance(member, float) and math.isnan(member))


def _build(hyperedges: Any, attributes: Mapping[Any, Mapping[str, Any]], name: str) -> Hypergraph:
    if isinstance(hyperedges, str | bytes) or not isinstance(hyperedges, Iterable):
        raise InputError(
            f"A {type(hyperedges).__name__} is not a hypergraph. Pass a list of lists, or a path."
        )
    builder = Builder()
    owners: dict[str, Any] = {}

    def label_of(node: Any) -> str:
        label = unicodedata.normalize("NFC", str(node))
        if (twin := owners.setdefault(label, node)) is not node and twin != node:
            raise InputError(f"The nodes {twin!a} and {node!a} would share a label. Rename one.")
        return label

    named = getattr(hyperedges, "items", None)
    for key, members in named() if named else enumerate(hyperedges):
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputError(f"A hyperedge is a list of its members, not {members!r}.")
        edge_name = unicodedata.normalize("NFC", str(key)) if named else None
        present = (node for node in members if not _is_padding(node))
        builder.add_hyperedge(list(map(label_of, present)), edge_name)
    builder.add_nodes(map(label_of, attributes))
    builder.attributes = {label_of(node): dict(own) for node, own in attributes.items() if own}
    return builder.build(name)

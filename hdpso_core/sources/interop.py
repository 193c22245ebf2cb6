"""Hypergraphs to and from the objects of other Python libraries, such as HyperNetX and XGI.

An object is recognised by its class's module, so no library is imported for that.
"""

import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from types import SimpleNamespace
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import DIRECTIONS_IGNORED, EXTRAS_IGNORED, Builder
from hdpso_core.sources.options import AUTOMATIC, ReadOptions
from hdpso_core.sources.outcome import Reading, finish
from hdpso_core.sources.parsing.headers import heading

_RECORDS = "Pass only the members of each hyperedge, or a dict from its name to its members."
_TWO_MODES = (
    "Each pair was read as a hyperedge of two nodes, though no first member is ever a second. If "
    "the pairs are a person and their group, pass node_column=0, edge_column=1."
)
_BOOKKEEPING = ("weight", "misc_properties")  # HyperNetX gives every node and hyperedge these.
_MOST_FIELDS = 3  # Of a record: its members, and perhaps a name and a weight.


def read_object(source: Any, options: ReadOptions = AUTOMATIC) -> Reading:
    """Reads an object of HyperNetX, XGI, hypergraphx or NetworkX, a matrix, or lists of members.

    A matrix has a row for each node, and its labels count from 0. In a NetworkX graph the
    hyperedges are the vertices whose attribute `bipartite` is 1.

    >>> read_object({"Chess": ["Ana", "Bo"], "Choir": ["Bo", 7]}).hypergraph.labels
    ('7', 'Ana', 'Bo')
    """
    libraries, builder = libraries_of(source), Builder(options)
    attributes: Mapping[Any, Mapping[str, Any]] = {}
    of_edges: Mapping[Any, Mapping[str, Any]] = {}
    if "hypernetx" in libraries:
        hyperedges = source.incidence_dict
        attributes, of_edges = _properties(source.nodes), _properties(source.edges)
    elif "xgi" in libraries:
        hyperedges = source.edges.members(dtype=dict)
        attributes = {node: source.nodes[node] for node in source.nodes}
        of_edges = {edge: source.edges[edge] for edge in source.edges}
    elif "hypergraphx" in libraries:
        hyperedges, attributes = _from_hypergraphx(source, builder)
    elif "networkx" in libraries:
        hyperedges, attributes = _from_networkx(source)
        of_edges = {edge: _without_mode(source.nodes[edge]) for edge in hyperedges}
    elif ("scipy" in libraries and hasattr(source, "tocsc")) or options.format == "matrix":
        hyperedges, attributes = _from_matrix(source, builder)
    else:
        hyperedges = _from_lists(source, sure=options.format == "list")
        if options.format is None and isinstance(hyperedges, list) and _two_modes(hyperedges):
            builder.notice(_TWO_MODES)
        keys = str(getattr(getattr(source, "index", None), "name", ""))  # Of a pandas Series.
        if heading(keys).role == "node" and not options.transpose:
            builder.notice(f"Each “{keys}” was read as a hyperedge, not a node (transpose=True).")
    _add(builder, hyperedges, attributes, of_edges)
    return finish(builder, "hypergraph", options.filled(format="list"), [])


def libraries_of(source: Any) -> set[str]:
    """The packages that define the object's class and its bases."""
    return {kind.__module__.partition(".")[0] for kind in type(source).__mro__}


def refuse_marks(rows: Sequence[Any], dense: bool = False) -> None:
    """Raises an error if rows of 0 and 1 are probably meant as a matrix, and not as lists.

    That is so if they are equally long, and either come from a `dense` array or repeat a value.
    """
    widths = {len(row) for row in rows}
    values = [value for row in rows for value in row if not _is_padding(value)]
    are_marks = all(isinstance(value, Real | np.bool_) and value in (0, 1) for value in values)
    if len(widths) == 1 and are_marks and (dense or any(len(set(row)) < len(row) for row in rows)):
        raise InputError(
            'These rows of 0 and 1 look like an incidence matrix. Pass format="matrix" if each '
            'row is a node, and transpose=True too if each is a hyperedge. Pass format="list" if '
            "0 and 1 are two nodes."
        )


def to_hypernetx(hypergraph: Hypergraph) -> Any:
    """The `hypergraph` as a `hypernetx.Hypergraph`, with its attributes as properties.

    That library leaves isolated nodes out. It also mixes up a node and a hyperedge with one id. So
    if any name of a hyperedge repeats or is a node's label, all hyperedges get new ids, and keep
    their name as the property `name`.

    >>> clubs = Hypergraph.from_hyperedges({"Chess": ["Ana", "Bo"], "Choir": ["Bo", "Cy"]})
    >>> sorted(to_hypernetx(clubs).edges["Choir"])
    ['Bo', 'Cy']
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
    for edge, own in zip(ids, hypergraph.edge_attributes, strict=False):
        for key, value in own.items():
            converted.edges.property_store.set_property(edge, key, value)
    for node in np.flatnonzero(hypergraph.hyperdegrees):
        label = hypergraph.labels[node]
        for key, value in hypergraph.node_attributes.get(label, {}).items():
            converted.nodes.property_store.set_property(label, key, value)
    return converted


def _properties(view: Any) -> dict[Any, dict[str, Any]]:
    """The attributes of HyperNetX's nodes, or of its hyperedges."""
    attributes = {}
    for item in view:
        properties = view.property_store.get_properties(item)
        attributes[item] = {key: properties[key] for key in properties if key not in _BOOKKEEPING}
    return attributes


def _from_networkx(graph: Any) -> tuple[Any, dict]:
    side = dict(graph.nodes(data="bipartite"))
    if set(side.values()) - {0, 1} or any(side[a] == side[b] for a, b in graph.edges()):
        raise InputError(
            "The graph must be bipartite, with the attribute bipartite=0 on nodes and 1 on "
            "hyperedges. For an ordinary graph, pass list(graph.edges)."
        )
    links = graph.to_undirected(as_view=True)
    attributes = {node: _without_mode(graph.nodes[node]) for node in side if side[node] == 0}
    return {edge: list(links[edge]) for edge in side if side[edge] == 1}, attributes


def _without_mode(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if key != "bipartite"}


def _from_hypergraphx(source: Any, builder: Builder) -> tuple[Any, dict]:
    kinds, edges = " ".join(kind.__name__ for kind in type(source).__mro__), source.get_edges()
    if "Directed" in kinds:
        builder.notice(DIRECTIONS_IGNORED)
        edges = [(*tail, *head) for tail, head in edges]
    elif "Temporal" in kinds or "Multiplex" in kinds:
        # Versions differ on whether the time or the layer comes first.
        edges = [next(part for part in edge if isinstance(part, tuple)) for edge in edges]
    if source.is_weighted() or "Temporal" in kinds or "Multiplex" in kinds:
        builder.notice(EXTRAS_IGNORED)
    return edges, source.get_nodes(metadata=True)


def _from_lists(source: Any, sure: bool) -> Any:
    """The hyperedges in a list of lists or a dict of lists.

    Rows that look like records or like a matrix are refused, unless the user is `sure`.
    """
    if isinstance(source, str | bytes) or not isinstance(source, Iterable):
        raise InputError(
            f"A {type(source).__name__} is not a hypergraph. Pass a list of lists, or a path."
        )
    named = getattr(source, "items", None)
    keys, rows = [], []
    for key, members in named() if named else enumerate(source):
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputError(f"A hyperedge is a list of its members, not {members!r:.60}.")
        inside = members.values() if isinstance(members, Mapping) else ()
        keys.append(key)
        rows.append(list(members))
        kinds = set(map(type, rows[-1])) | (set(map(type, inside)) - {dict})
        if any(issubclass(k, Iterable) and not issubclass(k, str | bytes | tuple) for k in kinds):
            raise InputError(f"{members!r:.60} is a record, not a list of members. {_RECORDS}")
    if not sure and rows:
        refuse_marks(rows)
        if _are_records(rows):
            raise InputError(
                f"{rows[0]!r:.60} looks like a record, with a name, a weight or a time beside the "
                f'members. {_RECORDS} If they are all members, pass format="list".'
            )
    # A pandas Series may repeat a key, which a dict would lose.
    return SimpleNamespace(items=lambda: zip(keys, rows, strict=True)) if named else rows


def _two_modes(rows: list[list[Any]]) -> bool:
    """Whether the rows are pairs that look like a person and their group."""
    if set(map(len, rows)) != {2}:
        return False
    first, second = ({str(row[at]) for row in rows} for at in (0, 1))
    return first.isdisjoint(second) and 1 < min(len(first), len(second)) < len(rows)


def _are_records(rows: list[list[Any]]) -> bool:
    """Whether the rows look like `(name, (members))`, or like members and then a weight."""
    shortest = min(map(len, rows))
    if shortest <= 1:
        return False
    shapes = {tuple(isinstance(member, tuple) for member in row) for row in rows}
    if len(shapes) == 1 and shortest <= _MOST_FIELDS and set(shapes.pop()) == {True, False}:
        return True
    ends = [row[-1] for row in rows if not _is_padding(row[-1])]
    rest = [member for row in rows for member in row[:-1] if not _is_padding(member)]
    if len(ends) < len(rows) or not all(isinstance(end, Real) for end in ends):
        return False
    ends_in_fractions = any(end % 1 for end in ends)
    if ends_in_fractions and not any(isinstance(member, float) for member in rest):
        return True
    return len(rows) > 1 and shortest > 2 and all(isinstance(member, str) for member in rest)


def _from_matrix(matrix: Any, builder: Builder) -> tuple[Any, dict]:
    from scipy.sparse import csc_array

    if not hasattr(matrix, "tocsc"):
        try:
            matrix = csc_array(np.asarray(matrix, dtype=float))
        except (TypeError, ValueError):
            raise InputError(
                "An incidence matrix has rows of numbers, all of one length."
            ) from None
    if matrix.ndim != 2:
        raise InputError("An incidence matrix has two dimensions: nodes, and hyperedges.")
    limits.check_nodes(matrix.shape[0])
    limits.check_memberships(matrix.shape[1], "hyperedges")
    columns = csc_array(matrix, copy=True)
    columns.sum_duplicates()
    missing = columns.data != columns.data  # Only NaN differs from itself.
    if missing.any():
        builder.notice("NaN was read as no membership.")
        columns.data[missing] = 0
    columns.eliminate_zeros()
    members = np.split(columns.indices, columns.indptr[1:-1])
    return [part.tolist() for part in members], {row: {} for row in range(matrix.shape[0])}


def _is_padding(member: Any) -> bool:
    """Whether it is None or NaN, which fill a table's short rows."""
    return member is None or (isinstance(member, float) and math.isnan(member))


def _add(
    builder: Builder,
    hyperedges: Any,
    attributes: Mapping[Any, Mapping[str, Any]],
    of_edges: Mapping[Any, Mapping[str, Any]],
) -> None:
    """Gives the builder these hyperedges and attributes, with each node as a text label."""
    owners: dict[str, Any] = {}

    def label_of(node: Any) -> str:
        label = unicodedata.normalize("NFC", str(node))
        if (owner := owners.setdefault(label, node)) is not node and owner != node:
            raise InputError(f"The nodes {owner!a} and {node!a} would share a label. Rename one.")
        return label

    named = getattr(hyperedges, "items", None)
    for key, members in named() if named else enumerate(hyperedges):
        # Transposed, a hyperedge becomes a node, and those count from 0 as a matrix's do.
        edge_name = unicodedata.normalize("NFC", str(key)) if named or builder.transposed else None
        present = (node for node in members if not _is_padding(node))
        builder.add_hyperedge(list(map(label_of, present)), edge_name, of_edges.get(key))
    builder.add_nodes(map(label_of, attributes))
    if not builder.transposed:
        builder.attributes = {label_of(node): dict(own) for node, own in attributes.items() if own}

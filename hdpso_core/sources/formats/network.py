"""What the readers of network files share.

A network of *two modes* has two kinds of vertex, such as people and clubs, which become nodes and
hyperedges. In a network of one mode, each link becomes a hyperedge of two nodes.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from types import MappingProxyType
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.parsing.spreadsheet import tidy

AS_PAIRS = "The network has one mode, so each link was read as a hyperedge of two nodes."

Vertices = Mapping[Any, Mapping[str, Any]]
Link = tuple[Any, Any]


def add_network(
    builder: Builder,
    vertices: Vertices,
    links: Iterable[Link],
    second_mode: Collection[Hashable] | None = None,
) -> None:
    """Gives the builder a network. `vertices` maps ids to attributes.

    Those of the `second_mode` are the hyperedges. Without it, the network has one mode.
    """
    modes = second_mode or ()
    nodes = _labels({key: own for key, own in vertices.items() if key not in modes}, builder)
    edges = _labels({key: own for key, own in vertices.items() if key in modes}, builder)
    builder.add_nodes(nodes.values())
    for name in edges.values():
        builder.add_members([], name)
    for key, label in (edges if builder.transposed else nodes).items():
        own = {name: value for name, value in vertices[key].items() if name != "label"}
        if (called := _label_of(vertices[key])) not in ("", label):
            own.setdefault("name", called)
        if own:
            builder.attributes[label] = own
    for key, name in (nodes if builder.transposed else edges).items():
        builder.edge_attributes[name] = {k: v for k, v in vertices[key].items() if k != "label"}
    if second_mode is None:
        builder.notice(AS_PAIRS)
        for one, other in links:
            builder.add_hyperedge([nodes[one], nodes[other]])
        return
    for link in links:
        node, edge = link[::-1] if link[0] in edges else link
        if node not in nodes or edge not in edges:
            one, other = ((nodes | edges)[end][:40] for end in link)
            raise InputError(
                f"The network has two modes, but links “{one}” and “{other}”, which are of the "
                "same one. Remove that link, or correct their modes."
            )
        builder.add_members([nodes[node]], edges[edge])


def blank_vertices(count: int) -> dict[int, Mapping[str, Any]]:
    """Vertices without attributes, numbered from 1. They share one record, to save memory."""
    return dict.fromkeys(range(1, count + 1), MappingProxyType({}))


def links_of_matrix(entries: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The links of an adjacency matrix, less its diagonal. In a symmetric one, each counts once."""
    links: dict[tuple[int, int], None] = {}
    for row, column in entries:
        if row != column:
            links[row, column] = None
            limits.check_memberships(len(links))
    if all((column, row) in links for row, column in links):
        return [(row, column) for row, column in links if row < column]
    return list(links)


def _labels(vertices: Vertices, builder: Builder) -> dict[Any, str]:
    """A vertex's `label` where all differ, and else its id."""
    ids = {key: tidy(str(key)) for key in vertices}
    given = {key: _label_of(own) or ids[key] for key, own in vertices.items()}
    if len(set(given.values())) == len(given):
        return given
    if len(set(ids.values())) < len(ids):
        raise InputError("Two vertices have the same id. Give each its own.")
    builder.notice("Some vertices have the same label, so their ids tell them apart.")
    return ids


def _label_of(attributes: Mapping[str, Any]) -> str:
    label = attributes.get("label")
    return "" if label is None else tidy(str(label))

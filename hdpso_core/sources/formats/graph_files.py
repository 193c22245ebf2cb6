"""GraphML, GEXF and GML, which NetworkX parses."""

import io
import re
import warnings
from collections import Counter
from typing import Any
from xml.parsers import expat

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import DIRECTIONS_IGNORED, WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.network import add_network
from hdpso_core.sources.options import FORMATS
from hdpso_core.sources.parsing.headers import heading
from hdpso_core.sources.parsing.spreadsheet import tidy

_PROLOGUE = r"\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*+)?>\s*+)*+"
OPENINGS = {
    "graphml": re.compile(rf"{_PROLOGUE}<graphml\b", re.DOTALL),
    "gexf": re.compile(rf"{_PROLOGUE}<gexf\b", re.DOTALL),
    "gml": re.compile(r"(?:\s*+(?!graph\s*+\[)[^\n]++){0,30}+\s*+graph\s*+\[\s"),
}
# Gephi 0.9 puts `www.` into the namespace of GEXF 1.3, and NetworkX knows it only without.
_GEPHI_NAMESPACE = re.compile(r"(=[\"']http://)www\.(?=gexf\.net/1\.3)")
_MODE_KEYS = ("bipartite", "type", "mode", "kind", "node_type", "nodetype")
_SECOND_MODE = ("1", "1.0", "true")


def read_graph(text: str, format: str, builder: Builder, *, as_pairs: bool = False) -> None:
    """Reads two modes as nodes and hyperedges, and one mode, or any `as_pairs`, as links."""
    if format != "gml":
        nodes, hyperedges = _inspect_xml(text)
        if hyperedges:
            builder.add_nodes(nodes)
            for members, name in hyperedges:
                builder.add_hyperedge(members, name)
            return
    graph = _parse(text, format)
    vertices = {
        key: {k: value for k, value in own.items() if isinstance(value, str | int | float)}
        for key, own in graph.nodes(data=True)
    }
    links = list(graph.edges())
    second_mode = None if as_pairs else _second_mode(vertices, links, builder)
    if graph.is_directed() and second_mode is None:
        builder.notice(DIRECTIONS_IGNORED)
    if any(own.get("weight", own.get("value", 1)) != 1 for *_, own in graph.edges(data=True)):
        builder.notice(WEIGHTS_IGNORED)
    add_network(builder, vertices, links, second_mode)


def _parse(text: str, format: str) -> Any:
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            if format == "gml":
                return networkx.parse_gml(_prepared_gml(text), label=None)
            if format == "graphml":
                return networkx.read_graphml(io.StringIO(text.lstrip()))
            return networkx.read_gexf(io.StringIO(_GEPHI_NAMESPACE.sub(r"\1", text.lstrip())))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # NetworkX raises all sorts for a damaged file.
        cause = str(error)[:200] if isinstance(error, networkx.NetworkXError) else "a part is amiss"
        raise InputError(
            f"The {FORMATS[format]} file cannot be read: {cause.rstrip('.')}. Export it again."
        ) from None


def _prepared_gml(text: str) -> str:
    """The text, declared a multigraph. NetworkX would refuse links that a file repeats."""
    limits.check_nodes(sum(1 for _ in re.finditer(r"\bnode\s*+\[", text)))
    limits.check_memberships(sum(1 for _ in re.finditer(r"\bedge\s*+\[", text)))
    opening = OPENINGS["gml"].match(text)
    if not opening:
        raise InputError("A GML file has “graph [” near its top. Choose another layout (--format).")
    end = opening.end()
    body = re.sub(r"(?m)^[ \t]*+multigraph \d$", "", text[end:].replace("\xa0", " "))
    return "\n" * text.count("\n", 0, end) + "graph [ multigraph 1 " + body


def _inspect_xml(text: str) -> tuple[list[str], list[tuple[list[str], str | None]]]:
    """Holds the file to the limits before a tree is built, and refuses entities.

    Gives GraphML's nodes and hyperedges if it has any of those, since NetworkX reads none.
    """
    counts: Counter[str] = Counter()
    nodes: list[str] = []
    hyperedges: list[tuple[list[str], str | None]] = []
    wanted = "<hyperedge" in text

    def start(tag: str, attributes: dict[str, str]) -> None:
        counts.update((tag, "open elements"))
        limits.check_nodes(counts["node"])
        limits.check_memberships(counts["edge"] + counts["endpoint"])
        if counts["open elements"] > limits.MAX_JSON_DEPTH:
            raise limits.LimitError(
                f"The XML is past the limit of {limits.MAX_JSON_DEPTH} levels of nesting."
            )
        if not wanted:
            return
        own = {key: tidy(value) for key, value in attributes.items()}
        ends = [own[key] for key in ("source", "target", "node") if own.get(key)]
        if tag == "node" and own.get("id"):
            nodes.append(own["id"])
        elif tag in ("edge", "hyperedge"):
            hyperedges.append((ends, own.get("id")))
        elif tag == "endpoint" and hyperedges:
            hyperedges[-1][0].extend(ends)

    def refuse_entity(*_: Any) -> None:
        raise InputError("The XML declares entities, which are never expanded. Remove its DOCTYPE.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    parser.EndElementHandler = lambda _: counts.subtract(["open elements"])
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(
            f"The XML is broken at line {error.lineno}: {expat.ErrorString(error.code)}. Mend it "
            "there, or get the file again if it was cut short."
        ) from None
    return nodes, hyperedges


def _second_mode(
    vertices: dict[Any, dict[str, Any]], links: list[tuple[Any, Any]], builder: Builder
) -> set[Any] | None:
    """The vertices that are hyperedges, or None for a graph of one mode.

    It takes an attribute that parts the vertices in two, so that every link joins the two parts.
    """
    keys = dict.fromkeys(key for own in vertices.values() for key in own)
    for key in (key for key in keys if key.casefold() in _MODE_KEYS):
        side = {vertex: str(own.get(key, "")).casefold() for vertex, own in vertices.items()}
        counts = Counter(side.values())
        if len(counts) != 2:
            continue
        if any(side[one] == side[other] for one, other in links):
            builder.notice(f"“{key}” does not mark two modes, as some links stay within one.")
            continue
        # The hyperedges' side goes by the value's meaning, and else is the smaller one.
        second = max(
            counts,
            key=lambda value: (
                value == "2",
                value in _SECOND_MODE,
                heading(value).role == "edge",
                heading(value).role != "node",
                -counts[value],
            ),
        )
        if key != "bipartite":
            builder.notice(
                f"Vertices whose “{key}” is “{second[:40]}” were read as the hyperedges "
                "(else --transpose, --format pairs)."
            )
        for own in vertices.values():
            own.pop(key, None)
        return {vertex for vertex, value in side.items() if value == second}
    return None

"""Builds a panel: one picture's marks, each with its place and the round in which it turns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers, marks_of, memberships, merged
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Layout, encloses_other, force_layout
from hdpso_core.figures.network.hulls import anchors, outlines
from hdpso_core.figures.network.labels import label_order, node_labels, shortened
from hdpso_core.figures.network.layers import BAND
from hdpso_core.figures.network.lines import Lines, choose_lines
from hdpso_core.figures.network.notes import advice, note
from hdpso_core.figures.network.rounds import rounds_excerpt, rounds_layout

# Plain JSON, as `assets/traces.js` reads it.
Panel = dict[str, Any]

LONGEST_TEXT = 200  # A name is cut to so many letters, which keeps a scene small.
_BLANK_SPACING = 60  # A close-up of the seeds alone has it, and so draws them at full size.
# The room around the outermost marks, as a share of the spacing. A hull needs more than a mark.
_MARGIN, _HULL_MARGIN = 0.1, 0.35


@dataclass(frozen=True)
class Highlight:
    """Nodes to ring. With `edges`, a line runs from each node through a hyperedge to the next."""

    title: str = ""
    nodes: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()


def blank_panel(trace: Trace) -> Panel:
    """A panel with the cascade's counts, and no marks."""
    none = np.empty(0, dtype=np.int64)
    nothing = Excerpt(nodes=none, edges=none, copies=none, link_edge=none, link_node=none)
    return build_panel(trace, nothing, "Hulls", Highlight()) | {"spacing": _BLANK_SPACING}


def build_panel(trace: Trace, excerpt: Excerpt, view: str, highlight: Highlight) -> Panel:
    """The excerpt's marks in this view, with all that the player needs to know of each.

    Within a panel, a mark is referred to by its place in the lists of `nodes` or of `edges`.
    """
    hypergraph = trace.hypergraph
    if isinstance(trace.p, Model) and len(excerpt.edges):
        marks = marks_of(hypergraph, excerpt)
        trace = merged(trace, marks)
        highlight = replace(highlight, edges=tuple(marks[list(highlight.edges)].tolist()))
    if view == "Rounds":
        excerpt = rounds_excerpt(excerpt, trace)
        layout = rounds_layout(excerpt, trace)
    else:
        layout = force_layout(excerpt)
    bounds = _bounds(layout, view)
    hulls, misleading = [], 0
    if view == "Hulls":
        hulls = outlines(excerpt, layout)
        layout = replace(layout, edges=anchors(hulls, layout.nodes))
        for hull, members in zip(hulls, excerpt.members(), strict=True):
            misleading += encloses_other(hull, members, layout.nodes)
    lines = choose_lines(trace, excerpt, layout, view)
    ringed = np.isin(excerpt.nodes, highlight.nodes)
    nodes = _nodes(trace, excerpt, layout)
    return {
        "nodes": nodes | node_labels(nodes["name"], nodes["round"], ringed, view),
        "edges": _edges(trace, excerpt, layout) | {"hull": [places(hull) for hull in hulls]},
        "lines": _links(excerpt, lines, lines.lasting)
        | {"distant": lines.distant.astype(int), "bend": lines.bend},
        "passing": _links(excerpt, lines, lines.passing),
        "ringed": np.flatnonzero(ringed),
        "path": _path(excerpt, layout, highlight),
        "labelOrder": label_order(nodes["round"], ringed, nodes["hyperdegree"]),
        "bounds": bounds,
        "spacing": layout.spacing,
        "shrink": layout.shrink,
        "ticks": layout.ticks,
        "shapes": [BAND | {"x0": left, "x1": right} for left, right in layout.bands],
        "active": trace.active_by_round,
        "note": note(trace, excerpt, view, lines, misleading),
        "advice": advice(lines, misleading),
    }


def _nodes(trace: Trace, excerpt: Excerpt, layout: Layout) -> dict[str, Any]:
    hypergraph = trace.hypergraph
    return {
        **places(layout.nodes),
        "id": excerpt.nodes,
        "round": trace.node_round[excerpt.nodes],
        "name": [name[:LONGEST_TEXT] for name in hypergraph.names_of(excerpt.nodes.tolist())],
        "hyperdegree": hypergraph.hyperdegrees[excerpt.nodes],
    }


def _edges(trace: Trace, excerpt: Excerpt, layout: Layout) -> dict[str, Any]:
    hypergraph = trace.hypergraph
    names = [hypergraph.edge_name(edge)[:LONGEST_TEXT] for edge in excerpt.edges.tolist()]
    return {
        **places(layout.edges),
        "id": excerpt.edges,
        "round": trace.edge_round[excerpt.edges],
        "name": names,
        # Hyperedges that are only numbered have no labels.
        "label": [] if hypergraph.edge_names is None else [shortened(name) for name in names],
        "size": hypergraph.sizes[excerpt.edges],
        "need": trace.need[excerpt.edges],
        "copies": excerpt.copies,
        # Lists, as many small arrays are slow to write as JSON.
        "members": [members.tolist() for members in excerpt.members()],
        "unseen": _unseen_members(trace, excerpt),
    }


def _links(excerpt: Excerpt, lines: Lines, chosen: Numbers) -> dict[str, Any]:
    return {
        "edge": excerpt.link_edge[chosen],
        "node": excerpt.link_node[chosen],
        "round": lines.rounds[chosen],
    }


def _bounds(layout: Layout, view: str) -> list[float]:
    """Left, bottom, right and top. They follow the layout alone, so that no seed shifts them."""
    if view == "Rounds" or len(layout.nodes) <= 1:
        return [0, 0, WIDTH, HEIGHT]
    marks = np.vstack((layout.nodes, layout.edges))
    margin = layout.spacing * (_HULL_MARGIN if view == "Hulls" else _MARGIN)
    return [*(marks.min(axis=0) - margin).round(1), *(marks.max(axis=0) + margin).round(1)]


def places(points: np.ndarray) -> dict[str, np.ndarray]:
    """Points as the player reads them: a rounded list for each axis."""
    return {"x": points[:, 0].round(2), "y": points[:, 1].round(2)}


def _unseen_members(trace: Trace, excerpt: Excerpt) -> dict[int, list[tuple[int, int]]]:
    """For a hyperedge with active members that are not drawn: how many turn in which round."""
    owner, nodes = memberships(trace.hypergraph, excerpt.edges)
    unseen = (trace.node_round[nodes] != NEVER) & ~np.isin(nodes, excerpt.nodes)
    # A hyperedge and a round are joined into one number, which is quick to count.
    span = int(trace.node_round.max(initial=0)) + 1
    codes, counts = np.unique(
        owner[unseen] * span + trace.node_round[nodes[unseen]], return_counts=True
    )
    turned: dict[int, list[tuple[int, int]]] = {}
    for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
        edge, turning_round = divmod(code, span)
        turned.setdefault(edge, []).append((turning_round, count))
    return turned


def _path(excerpt: Excerpt, layout: Layout, highlight: Highlight) -> dict[str, list]:
    """The line of a highlighted chain, through those of its marks that are drawn."""
    if not highlight.edges:
        return {"x": [], "y": []}
    node_at = dict(zip(excerpt.nodes.tolist(), layout.nodes.round(2).tolist(), strict=True))
    edge_at = dict(zip(excerpt.edges.tolist(), layout.edges.round(2).tolist(), strict=True))
    stops = [node_at.get(highlight.nodes[0])]
    for edge, node in zip(highlight.edges, highlight.nodes[1:], strict=True):
        stops += [edge_at.get(edge), node_at.get(node)]
    return {name: [stop[axis] for stop in stops if stop] for axis, name in enumerate("xy")}

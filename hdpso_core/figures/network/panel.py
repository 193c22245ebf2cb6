"""One picture of a scene: each mark has a place, and the round in which it turns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, marks_of, memberships, merged
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Layout, encloses_other, force_layout
from hdpso_core.figures.network.hulls import anchors, outlines
from hdpso_core.figures.network.labels import label_order, node_labels, shortened
from hdpso_core.figures.network.layers import BAND
from hdpso_core.figures.network.lines import choose_lines
from hdpso_core.figures.network.notes import advice, note
from hdpso_core.figures.network.rounds import rounds_excerpt, rounds_layout

# Plain JSON, as `assets/traces.js` reads it.
Panel = dict[str, Any]

LONGEST_TEXT = 200


@dataclass(frozen=True)
class Highlight:
    """Nodes to ring. With `edges`, a line runs from each node through a hyperedge to the next."""

    title: str = ""
    nodes: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()


def blank_panel(trace: Trace) -> Panel:
    """The cascade's counts, and no marks."""
    nothing = Excerpt(*[np.empty(0, dtype=np.int64)] * 5)
    return build_panel(trace, nothing, "Hulls", Highlight()) | {"spacing": 60}


def build_panel(trace: Trace, excerpt: Excerpt, view: str, highlight: Highlight) -> Panel:
    """The excerpt's marks in this view, with all that the player needs to know of each."""
    h, hulls = trace.hypergraph, []
    if isinstance(trace.p, Model) and len(excerpt.edges):
        marks = marks_of(h, excerpt)
        trace = merged(trace, marks)
        highlight = replace(highlight, edges=tuple(marks[list(highlight.edges)].tolist()))
    if view == "Rounds":
        excerpt = rounds_excerpt(excerpt, trace)
        layout = rounds_layout(excerpt, trace)
    else:
        layout = force_layout(excerpt)
    bounds = _bounds(layout, view)
    if view == "Hulls":
        hulls = outlines(excerpt, layout)
        layout = replace(layout, edges=anchors(hulls, layout.nodes))
    members, lines = excerpt.members(), choose_lines(trace, excerpt, layout, view)
    misleading = sum(
        encloses_other(hull, own, layout.nodes) for hull, own in zip(hulls, members, strict=False)
    )
    ringed = np.isin(excerpt.nodes, highlight.nodes)
    rounds = trace.node_round[excerpt.nodes]
    names = [name[:LONGEST_TEXT] for name in h.names_of(excerpt.nodes.tolist())]
    edge_names = [h.edge_name(edge)[:LONGEST_TEXT] for edge in excerpt.edges.tolist()]
    return {
        "nodes": {
            **places(layout.nodes),
            "id": excerpt.nodes,
            "round": rounds,
            "name": names,
            **node_labels(names, rounds, ringed, view),
            "hyperdegree": h.hyperdegrees[excerpt.nodes],
        },
        "edges": {
            **places(layout.edges),
            "id": excerpt.edges,
            "round": trace.edge_round[excerpt.edges],
            "name": edge_names,
            # Hyperedges that are only numbered have no labels.
            "label": [] if h.edge_names is None else [shortened(name) for name in edge_names],
            "size": h.sizes[excerpt.edges],
            "need": trace.need[excerpt.edges],
            "copies": excerpt.copies,
            "members": [own.tolist() for own in members],  # Many small arrays are slow as JSON.
            "unseen": _unseen_members(trace, excerpt),
            "hull": [places(hull) for hull in hulls],
        },
        "lines": {
            "edge": excerpt.link_edge[lines.lasting],
            "node": excerpt.link_node[lines.lasting],
            "round": lines.rounds[lines.lasting],
            "distant": lines.distant.astype(int),
            "bend": lines.bend,
        },
        "passing": {
            "edge": excerpt.link_edge[lines.passing],
            "node": excerpt.link_node[lines.passing],
            "round": lines.rounds[lines.passing],
        },
        "ringed": np.flatnonzero(ringed),
        "path": _path(excerpt, layout, highlight),
        "labelOrder": label_order(rounds, ringed, h.hyperdegrees[excerpt.nodes]),
        "bounds": bounds,
        "spacing": layout.spacing,
        "shrink": layout.shrink,
        "ticks": layout.ticks,
        "shapes": [BAND | {"x0": left, "x1": right} for left, right in layout.bands],
        "active": trace.active_by_round,
        "note": note(trace, excerpt, view, lines, misleading),
        "advice": advice(lines, misleading),
    }


def _bounds(layout: Layout, view: str) -> list[float]:
    """Left, bottom, right and top. They follow the layout alone, so that no seed shifts them."""
    if view == "Rounds" or len(layout.nodes) < 2:
        return [0, 0, WIDTH, HEIGHT]
    marks = np.vstack((layout.nodes, layout.edges))
    margin = layout.spacing * (0.35 if view == "Hulls" else 0.1)
    return [*(marks.min(axis=0) - margin).round(1), *(marks.max(axis=0) + margin).round(1)]


def places(points: np.ndarray) -> dict[str, np.ndarray]:
    """Points as the player reads them: a rounded list for each axis."""
    return {"x": points[:, 0].round(2), "y": points[:, 1].round(2)}


def _unseen_members(trace: Trace, excerpt: Excerpt) -> dict[int, list[tuple[int, int]]]:
    """For a hyperedge with active members that are not drawn: how many turn in which round."""
    owner, nodes = memberships(trace.hypergraph, excerpt.edges)
    unseen = (trace.node_round[nodes] != NEVER) & ~np.isin(nodes, excerpt.nodes)
    span = int(trace.node_round.max(initial=0)) + 1
    codes, counts = np.unique(
        owner[unseen] * span + trace.node_round[nodes[unseen]], return_counts=True
    )
    turned: dict[int, list[tuple[int, int]]] = {}
    for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
        turned.setdefault(code // span, []).append((code % span, count))
    return turned


def _path(excerpt: Excerpt, layout: Layout, highlight: Highlight) -> dict[str, list]:
    if not highlight.edges:
        return {"x": [], "y": []}
    node_at = dict(zip(excerpt.nodes.tolist(), layout.nodes.round(2).tolist(), strict=True))
    edge_at = dict(zip(excerpt.edges.tolist(), layout.edges.round(2).tolist(), strict=True))
    stops = [node_at.get(highlight.nodes[0])]
    for edge, node in zip(highlight.edges, highlight.nodes[1:], strict=True):
        stops += [edge_at.get(edge), node_at.get(node)]
    return {name: [stop[axis] for stop in stops if stop] for axis, name in enumerate("xy")}

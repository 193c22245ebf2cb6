"""All that a picture needs, sent once: each mark has a place and the round in which it turns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers, choose_excerpt, memberships
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Layout, encloses_other, force_layout
from hdpso_core.figures.network.hulls import anchors, hull_excerpt, hulls_are_legible, outlines
from hdpso_core.figures.network.layers import BAND, HUES, layers
from hdpso_core.figures.network.rounds import rounds_excerpt, rounds_layout

View = Literal["Hulls", "Stars", "Rounds"]
VIEWS: tuple[View, ...] = get_args(View)
# Plain JSON, as `assets/frame.js` reads it. A scene has a panel for each seed set.
Scene = dict[str, Any]
Panel = dict[str, Any]

MOST_LINES = 1200
WEBGL_FROM = 2000
_LEGIBLE_STARS, _FEW_EDGES, _LONGEST_TEXT = 900, 24, 200


@dataclass(frozen=True)
class Highlight:
    """Nodes to ring. With `edges`, a line runs from each node through a hyperedge to the next."""

    title: str = ""
    nodes: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()


def default_view(traces: Sequence[Trace]) -> View:
    """Hulls where they tell no lie, Stars while they are no hairball, and Rounds beyond."""
    excerpt, first = choose_excerpt(traces), traces[0]
    if hulls_are_legible(excerpt, first):
        return "Hulls"
    whole = len(excerpt.nodes) == first.hypergraph.node_count
    if len(traces) > 1 or len(first.seeds) == 0:
        return "Stars"
    return "Stars" if whole and len(excerpt.link_node) <= _LEGIBLE_STARS else "Rounds"


def build_scene(
    traces: Sequence[Trace],
    view: View | None = None,
    titles: Sequence[str] = (),
    highlight: Highlight | None = None,
) -> Scene:
    """A panel for each trace, all of one hypergraph. The highlight is for the first."""
    view, highlight = view or default_view(traces), highlight or Highlight()
    excerpt = choose_excerpt(traces, highlight.nodes)
    panels: list[Panel] = [
        _panel(trace, excerpt, view, highlight if place == 0 else Highlight())
        | {"title": titles[place] if titles else ""}
        for place, trace in enumerate(traces)
    ]
    seeded = any(len(trace.seeds) for trace in traces)
    strokes = max(len(panel["lines"]["edge"]) + len(panel["edges"]["hull"]) for panel in panels)
    return {
        "view": view,
        "nodeCount": traces[0].hypergraph.node_count,
        # One frame past the last round, in which everything has settled.
        "end": max(len(panel["active"]) for panel in panels) if seeded else 0,
        "layers": layers(view, strokes, seeded),
        "hues": () if seeded else HUES,
        "highlight": highlight.title,
        "panels": panels,
    }


def _panel(trace: Trace, excerpt: Excerpt, view: View, highlight: Highlight) -> Panel:
    h, hulls = trace.hypergraph, []
    if view == "Rounds":
        excerpt = rounds_excerpt(excerpt, trace)
        layout = rounds_layout(excerpt, trace)
    else:
        layout = force_layout(excerpt)
    bounds = _bounds(layout, view)
    if view == "Hulls":
        excerpt = hull_excerpt(excerpt, trace, highlight.edges)
        hulls = outlines(excerpt, layout)
        layout = replace(layout, edges=anchors(hulls, excerpt.members(), layout.nodes))
    members, (lines, helpers) = excerpt.members(), _lines(trace, excerpt, layout, view)
    misleading = sum(
        encloses_other(hull, held, layout.nodes) for hull, held in zip(hulls, members, strict=False)
    )
    ringed = np.isin(excerpt.nodes, highlight.nodes)
    rounds = trace.node_round[excerpt.nodes]
    return {
        "nodes": {
            **_places(layout.nodes),
            "id": excerpt.nodes,
            "round": rounds,
            "name": [label[:_LONGEST_TEXT] for label in h.labels_of(excerpt.nodes.tolist())],
            "hyperdegree": h.hyperdegrees[excerpt.nodes],
        },
        "edges": {
            **_places(layout.edges),
            "id": excerpt.edges,
            "round": trace.edge_round[excerpt.edges],
            "name": [h.edge_name(edge)[:_LONGEST_TEXT] for edge in excerpt.edges.tolist()],
            "size": h.sizes[excerpt.edges],
            "need": trace.need[excerpt.edges],
            "copies": excerpt.copies,
            "members": members,
            "unseen": _unseen_members(trace, excerpt),
            "hull": [_places(hull) for hull in hulls],
        },
        "lines": {"edge": excerpt.link_edge[lines], "node": excerpt.link_node[lines]},
        "helpers": {"edge": excerpt.link_edge[helpers], "node": excerpt.link_node[helpers]},
        "ringed": np.flatnonzero(ringed),
        "path": _path(excerpt, layout, highlight),
        "labelOrder": np.lexsort(
            (-h.hyperdegrees[excerpt.nodes], rounds == NEVER, rounds != 0, ~ringed)
        ),
        "fewEdges": len(excerpt.edges) <= _FEW_EDGES,
        "namedEdges": h.edge_names is not None,
        "webgl": len(excerpt.nodes) + len(excerpt.edges) >= WEBGL_FROM,
        "bounds": bounds,
        "spacing": layout.spacing,
        "shrink": layout.shrink,
        "ticks": layout.ticks,
        "shapes": [BAND | {"x0": left, "x1": right} for left, right in layout.bands],
        "active": trace.active_by_round,
        "note": _note(trace, excerpt, view, len(lines), misleading),
    }


def _bounds(layout: Layout, view: View) -> list[float]:
    """Left, bottom, right and top. They follow the layout alone, so that no seed shifts them."""
    if view == "Rounds" or len(layout.nodes) < 2:
        return [0, 0, WIDTH, HEIGHT]
    marks = np.vstack((layout.nodes, layout.edges))
    margin = layout.spacing * (0.35 if view == "Hulls" else 0.1)
    return [*(marks.min(axis=0) - margin).round(1), *(marks.max(axis=0) + margin).round(1)]


def _places(points: np.ndarray) -> dict[str, np.ndarray]:
    return {"x": points[:, 0].round(2), "y": points[:, 1].round(2)}


def _lines(trace: Trace, excerpt: Excerpt, layout: Layout, view: View) -> tuple[Numbers, Numbers]:
    """The memberships that are always drawn, and those drawn only as their hyperedge fires."""
    none = np.empty(0, dtype=np.int64)
    if view == "Hulls":
        return none, none
    nodes, edges = excerpt.nodes[excerpt.link_node], excerpt.edges[excerpt.link_edge]
    turning = trace.node_cause[nodes] == edges
    lead = (trace.edge_round[edges] - trace.node_round[nodes]) * np.isin(edges, edges[turning])
    carrying = turning | (lead == 1)
    if view == "Rounds":
        # Shuffled, so that every round gets its share however many lines are left out.
        order = np.random.default_rng(0).permutation(len(edges))
        lines = order[carrying[order]][:MOST_LINES]
    else:
        apart = layout.nodes[excerpt.link_node] - layout.edges[excerpt.link_edge]
        lines = np.lexsort((np.linalg.norm(apart, axis=1), ~carrying))[:MOST_LINES]
    return lines, np.setdiff1d(np.flatnonzero(lead > 1), lines)[: 2 * MOST_LINES]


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


def _note(trace: Trace, excerpt: Excerpt, view: View, lines: int, misleading: int) -> str:
    """What the picture leaves out, or may suggest wrongly."""
    h, said = trace.hypergraph, []
    nodes, edges = len(excerpt.nodes), int(excerpt.copies.sum())
    shown = f"{edges:,} of {h.hyperedge_count:,} hyperedges"
    if nodes < h.node_count:
        part = "the seeds, a share of each round and the frontier"
        part = part if len(trace.seeds) else "a patch around the node in most hyperedges"
        said.append(f"Drawn: {nodes:,} of {h.node_count:,} nodes and {shown}: {part}.")
        said += ["Counts cover everything."] if len(trace.seeds) else []
    elif edges < h.hyperedge_count and view == "Rounds":
        said.append(f"Drawn: the {shown} that turned a node or are one short.")
    elif edges < h.hyperedge_count:
        first = ", those that turned most nodes first" if trace.spread > len(trace.seeds) else ""
        said.append(f"Drawn: {shown}{first}.")
    if edges > len(excerpt.edges) and view != "Rounds":
        said.append("Identical hyperedges share a mark.")
    if misleading:
        said.append(f"Beware: non-members lie inside {misleading} of {len(excerpt.edges)} hulls.")
    if view == "Stars" and lines < len(excerpt.link_node):
        said.append(f"Lines show {lines:,} of {len(excerpt.link_node):,} memberships.")
    if view == "Rounds" and lines == MOST_LINES:
        said.append(f"Only {lines:,} lines are drawn.")
    if misleading or lines == MOST_LINES:
        said.append("Point at a hyperedge to see its members.")
    return " ".join(said)

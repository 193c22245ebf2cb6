"""The Hulls view: HyperNetX's rubber bands, around our own positions."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.excerpt import Excerpt, Numbers, fits_whole
from hdpso_core.figures.network.forces import (
    FEW_MARKS,
    HEIGHT,
    WIDTH,
    Layout,
    Points,
    count_misleading,
    force_layout,
)

MOST_HULLS = 200
_MOST_MEMBERS, _MOST_LEGIBLE, _ALL_UP_TO = 4000, 20, 60
_LEAST_RADIUS, _NODE_ROOM, _SHARING_COST = 5.0, 32.0, 14.0
# As shares of the layout's spacing.
_INNERMOST, _OUTERMOST, _BETWEEN = 0.17, 0.46, 0.065


def hulls_are_legible(excerpt: Excerpt, trace: Trace) -> bool:
    """Whether they are few, and none would enclose a node that it does not hold."""
    if not fits_whole(trace.hypergraph) or len(excerpt.edges) > _MOST_LEGIBLE:
        return False
    if len(excerpt.nodes) + len(excerpt.edges) > FEW_MARKS:
        return False
    layout = force_layout(excerpt)
    return count_misleading(layout.nodes, excerpt.members(), layout.spacing * 0.3) == 0


def hull_excerpt(excerpt: Excerpt, trace: Trace, wanted: Sequence[int]) -> Excerpt:
    """Of too many hyperedges, keeps the `wanted` ones, then those that turned most nodes."""
    sizes = np.bincount(excerpt.link_edge, minlength=len(excerpt.edges))
    turned = np.bincount(trace.node_cause + 1, minlength=len(trace.need) + 1)[excerpt.edges + 1]
    order = np.lexsort((-excerpt.copies, sizes == 1, -turned, ~np.isin(excerpt.edges, wanted)))
    order = order[sizes[order] <= _MOST_MEMBERS]
    if len(order) > _ALL_UP_TO:
        order = order[: np.clip(np.count_nonzero(turned), _MOST_LEGIBLE, MOST_HULLS)]
    order = order[np.cumsum(sizes[order]) <= _MOST_MEMBERS]
    return excerpt.only(np.isin(np.arange(len(sizes)), order))


def outlines(excerpt: Excerpt, layout: Layout) -> list[Points]:
    """A closed outline for each hyperedge."""
    if len(excerpt.edges) == 0:
        return []
    import hypernetx  # It takes seconds to import, and only this view needs it.
    from hypernetx.drawing.rubber_band import layout_hyper_edges

    # HyperNetX confuses a node and a hyperedge that have the same id.
    held = {f"e{edge}": [f"n{v}" for v in own] for edge, own in enumerate(excerpt.members())}
    positions = {f"n{node}": point for node, point in enumerate(layout.nodes)}
    drawn = hypernetx.Hypergraph(held)
    step = min(_BETWEEN, (_OUTERMOST - _INNERMOST) / np.bincount(excerpt.link_node).max())
    radii = dict.fromkeys(positions, max(_INNERMOST * layout.spacing, _LEAST_RADIUS))
    found = layout_hyper_edges(drawn, positions, radii, step * layout.spacing)
    by_name = dict(zip(drawn.edges, found, strict=True))
    return [np.vstack((by_name[name], by_name[name][:1])) for name in held]


def anchors(hulls: list[Points], members: list[Numbers], nodes: Points) -> Points:
    """Where each hull's name goes: among few, the clearest spot that fewest other hulls share."""
    if not 0 < len(hulls) <= _MOST_LEGIBLE:
        return np.reshape([nodes[held].mean(axis=0) for held in members], (-1, 2))
    grid = np.mgrid[0:WIDTH:7, 0:HEIGHT:7].reshape(2, -1).T
    spots = np.vstack((grid, [hull.mean(axis=0) for hull in hulls]))
    sides = (ConvexHull(hull[:: len(hull) // 40 + 1]).equations for hull in hulls)
    depth = np.array(
        [-(spots[:, :1] * a + spots[:, 1:] * b + c).max(axis=1) for a, b, c in (s.T for s in sides)]
    )
    clearance = np.minimum(abs(depth).min(axis=0), KDTree(nodes).query(spots)[0] - _NODE_ROOM)
    merit = clearance - _SHARING_COST * (depth > 0).sum(axis=0)
    return spots[np.where(depth > 0, merit, -np.inf).argmax(axis=1)]

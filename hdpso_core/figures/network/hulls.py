"""Hulls: HyperNetX's rubber bands, around our own positions."""

from collections import defaultdict
from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np
from scipy.spatial import ConvexHull, KDTree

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
from hdpso_core.hypergraph import Hypergraph

MOST_HULLS = 24
_MOST_MEMBERS, _MOST_LEGIBLE = 4000, 20
_LEAST_RADIUS, _NODE_ROOM, _SHARING_COST = 5.0, 32.0, 14.0
# As shares of the layout's spacing.
_INNERMOST, _OUTERMOST, _BETWEEN = 0.17, 0.46, 0.065


def hulls_fit(excerpt: Excerpt, hypergraph: Hypergraph) -> bool:
    """Whether a hull for every hyperedge would make anything but one blob."""
    few = len(excerpt.edges) <= MOST_HULLS and len(excerpt.link_node) <= _MOST_MEMBERS
    return few and fits_whole(hypergraph)


def hulls_are_legible(excerpt: Excerpt, hypergraph: Hypergraph) -> bool:
    """Whether they are few, and none would enclose a node that it does not hold."""
    if not fits_whole(hypergraph) or len(excerpt.edges) > _MOST_LEGIBLE:
        return False
    if len(excerpt.nodes) + len(excerpt.edges) > FEW_MARKS:
        return False
    layout = force_layout(excerpt)
    return count_misleading(layout.nodes, excerpt.members(), layout.spacing * 0.3) == 0


def outlines(excerpt: Excerpt, layout: Layout) -> list[Points]:
    """A closed outline for each hyperedge."""
    layers = np.bincount(excerpt.link_node).max(initial=1)
    step = min(_BETWEEN, (_OUTERMOST - _INNERMOST) / layers) * layout.spacing
    radius = max(_INNERMOST * layout.spacing, _LEAST_RADIUS)
    return rubber_bands(layout.nodes, excerpt.members(), radius, step)


def rubber_bands(
    nodes: Points, members: Sequence[Numbers], radius: float, step: float
) -> list[Points]:
    """Closed outlines, `radius` around their members, and a `step` apart where they share one."""
    if len(members) == 0:
        return []
    # It takes seconds to import, and only hulls need it.
    import hypernetx
    from hypernetx.drawing.rubber_band import layout_hyper_edges

    edges = {edge: own.tolist() for edge, own in enumerate(members)}
    radii = {node: radius for own in edges.values() for node in own}
    try:
        hulls = layout_hyper_edges(_stand_in(edges), nodes, radii, step)
    except (AttributeError, KeyError, TypeError):  # Another version may read more of a hypergraph.
        # HyperNetX takes a node and a hyperedge with the same id for one thing.
        real = hypernetx.Hypergraph({f"edge {edge}": own for edge, own in edges.items()})
        found = dict(zip(real.edges, layout_hyper_edges(real, nodes, radii, step), strict=True))
        hulls = [found[f"edge {edge}"] for edge in edges]
    return [np.vstack((hull, hull[:1])) for hull in hulls]


def _stand_in(edges: dict[int, list[int]]) -> SimpleNamespace:
    """Just what the layout reads of a `hypernetx.Hypergraph`, whose look-ups take milliseconds."""
    memberships = defaultdict(list)
    for edge, own in edges.items():
        for node in own:
            memberships[node].append(edge)
    return SimpleNamespace(edges=_Edges(edges), nodes=SimpleNamespace(memberships=memberships))


class _Edges(dict[int, list[int]]):
    """The stand-in for `hypernetx.Hypergraph.edges`."""

    @property
    def elements(self) -> "_Edges":
        return self


def anchors(hulls: list[Points], nodes: Points) -> Points:
    """Where each hull's name goes: the clearest spot that fewest other hulls share."""
    if not hulls:
        return np.empty((0, 2))
    grid = np.mgrid[0:WIDTH:7, 0:HEIGHT:7].reshape(2, -1).T
    spots = np.vstack((grid, [hull.mean(axis=0) for hull in hulls]))
    sides = (ConvexHull(hull[:: len(hull) // 40 + 1]).equations for hull in hulls)
    depth = np.array(
        [-(spots[:, :1] * a + spots[:, 1:] * b + c).max(axis=1) for a, b, c in (s.T for s in sides)]
    )
    clearance = np.minimum(abs(depth).min(axis=0), KDTree(nodes).query(spots)[0] - _NODE_ROOM)
    merit = clearance - _SHARING_COST * (depth > 0).sum(axis=0)
    return spots[np.where(depth > 0, merit, -np.inf).argmax(axis=1)]

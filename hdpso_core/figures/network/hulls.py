"""Hulls: an outline around the members of each hyperedge.

The outlines are HyperNetX's, which calls them rubber bands. The positions are our own.
"""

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

MOST_HULLS = 24  # More would cover each other.
_MOST_MEMBERSHIPS = 4000  # HyperNetX would take long over more.
_MOST_LEGIBLE = 20  # Up to so many hulls may be the default view.
# As shares of the layout's spacing: how far around a node its first hull and its last one run, the
# usual step between two, and how far an average one does.
_INNERMOST, _OUTERMOST, _BETWEEN, _AVERAGE = 0.17, 0.46, 0.065, 0.3
_LEAST_RADIUS = 5.0  # So that a hull clears even the smallest mark.

# A name's spot is sought on a grid, in the layout's units.
_GRID_STEP = 7
_NODE_ROOM = 32.0  # A node takes so much, with its own label.
_SHARING_COST = 14.0  # Lying in one more hull is as bad as having so much less room.
_ENOUGH_CORNERS = 40  # An outline has hundreds, and so many tell its inside well enough.


def hulls_fit(excerpt: Excerpt, hypergraph: Hypergraph) -> bool:
    """Whether the Hulls view is offered: the hypergraph is drawn whole, with few hyperedges."""
    few = len(excerpt.edges) <= MOST_HULLS and len(excerpt.link_node) <= _MOST_MEMBERSHIPS
    return few and fits_whole(hypergraph)


def hulls_are_legible(excerpt: Excerpt, hypergraph: Hypergraph) -> bool:
    """Whether hulls are so few that none would enclose a node that is not its member."""
    if not fits_whole(hypergraph) or len(excerpt.edges) > _MOST_LEGIBLE:
        return False
    if len(excerpt.nodes) + len(excerpt.edges) > FEW_MARKS:
        return False
    layout = force_layout(excerpt)
    return count_misleading(layout.nodes, excerpt.members(), layout.spacing * _AVERAGE) == 0


def outlines(excerpt: Excerpt, layout: Layout) -> list[Points]:
    """A closed outline for each hyperedge."""
    most_around_a_node = np.bincount(excerpt.link_node).max(initial=1)
    step = min(_BETWEEN, (_OUTERMOST - _INNERMOST) / most_around_a_node) * layout.spacing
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
    """Where each hull's name goes: inside it, far from lines and nodes, and in few other hulls."""
    if not hulls:
        return np.empty((0, 2))
    grid = np.mgrid[0:WIDTH:_GRID_STEP, 0:HEIGHT:_GRID_STEP].reshape(2, -1).T
    centres = [hull.mean(axis=0) for hull in hulls]  # A thin hull may hold no point of the grid.
    spots = np.vstack((grid, centres))
    depth = np.array([_depths(spots, hull) for hull in hulls])
    is_inside = depth > 0
    to_a_node, _ = KDTree(nodes).query(spots)
    clearance = np.minimum(abs(depth).min(axis=0), to_a_node - _NODE_ROOM)
    merit = clearance - _SHARING_COST * is_inside.sum(axis=0)
    return spots[np.where(is_inside, merit, -np.inf).argmax(axis=1)]


def _depths(spots: Points, hull: Points) -> Points:
    """How far inside the hull each spot lies. It is negative outside."""
    corners = hull[:: len(hull) // _ENOUGH_CORNERS + 1]
    normal_x, normal_y, offset = ConvexHull(corners).equations.T
    return -(spots[:, :1] * normal_x + spots[:, 1:] * normal_y + offset).max(axis=1)

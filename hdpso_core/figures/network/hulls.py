"""The Hulls view: HyperNetX's rubber bands, around our own positions."""

from collections.abc import Sequence

import numpy as np

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.excerpt import Excerpt, fits_whole
from hdpso_core.figures.network.forces import (
    FEW_MARKS,
    Layout,
    Points,
    count_misleading,
    force_layout,
)

MOST_HULLS = 60
_MOST_MEMBERS, _MOST_LEGIBLE = 3000, 20
# As shares of the layout's spacing.
_INNERMOST, _OUTERMOST, _BETWEEN = 0.16, 0.42, 0.075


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
    if len(order) > MOST_HULLS:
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
    radii = dict.fromkeys(positions, _INNERMOST * layout.spacing)
    found = layout_hyper_edges(drawn, positions, radii, step * layout.spacing)
    by_name = dict(zip(drawn.edges, found, strict=True))
    return [np.vstack((by_name[name], by_name[name][:1])) for name in held]

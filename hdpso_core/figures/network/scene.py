"""All that a player needs, sent once: a panel for each seed set, and how its marks look."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.close_up import close_up_panel
from hdpso_core.figures.network.excerpt import choose_excerpt, fits_whole
from hdpso_core.figures.network.hulls import hulls_are_legible, hulls_fit
from hdpso_core.figures.network.layers import HUES, layers
from hdpso_core.figures.network.panel import Highlight, build_panel
from hdpso_core.sources.samples import title_of

View = Literal["Hulls", "Network", "Rounds", "Close-up"]
VIEWS: tuple[View, ...] = get_args(View)
# Plain JSON, as `assets/player.js` reads it.
Scene = dict[str, Any]

_LEGIBLE_STARS = 900


def views_of(trace: Trace) -> tuple[View, ...]:
    """Hulls of many hyperedges are one blob, so there the Close-up stands in for them."""
    h = trace.hypergraph
    return VIEWS if fits_whole(h) and hulls_fit(choose_excerpt([trace]), h) else VIEWS[1:]


def default_view(traces: Sequence[Trace]) -> View:
    """Hulls where they tell no lie, Network while they are no hairball, and Rounds beyond."""
    excerpt, first = choose_excerpt(traces), traces[0]
    if hulls_are_legible(excerpt, first.hypergraph):
        return "Hulls"
    whole = len(excerpt.nodes) == first.hypergraph.node_count
    if len(traces) > 1 or len(first.seeds) == 0:
        return "Network"
    return "Network" if whole and len(excerpt.link_node) <= _LEGIBLE_STARS else "Rounds"


def build_scene(
    traces: Sequence[Trace],
    view: View | None = None,
    titles: Sequence[str] = (),
    highlight: Highlight | None = None,
) -> Scene:
    """A panel for each trace, all of one hypergraph. The highlight is for the first."""
    view, highlight = view or default_view(traces), highlight or Highlight()
    hypergraph, seeded = traces[0].hypergraph, any(len(trace.seeds) for trace in traces)
    if view == "Hulls" and view not in views_of(traces[0]):
        view = "Close-up"
    if view == "Close-up" and not seeded:
        view = "Network"
    if view == "Close-up":
        panels, highlight = [close_up_panel(trace) for trace in traces], Highlight("Tipped it")
    else:
        excerpt = choose_excerpt(traces, highlight.nodes)
        panels = [
            build_panel(trace, excerpt, view, highlight if place == 0 else Highlight())
            for place, trace in enumerate(traces)
        ]
    strokes = max(len(panel["lines"]["edge"]) for panel in panels)
    name = title_of(hypergraph.name)
    return {
        "view": view,
        "heading": f"Cascade on {name} at p = {traces[0].p:g}" if seeded else name,
        "nodeCount": hypergraph.node_count,
        # One frame past the last round, in which everything has settled.
        "end": max(len(panel["active"]) for panel in panels) if seeded else 0,
        "layers": layers(view, strokes, seeded),
        "hues": HUES,
        "highlight": highlight.title,
        "panels": [
            panel | {"title": titles[place] if titles else ""} for place, panel in enumerate(panels)
        ],
    }

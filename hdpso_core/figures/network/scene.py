"""All that a player needs, sent once: a panel for each seed set, and how its marks look."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.chances import chance_panels
from hdpso_core.figures.network.close_up import close_up_panel
from hdpso_core.figures.network.excerpt import choose_excerpt, fits_whole
from hdpso_core.figures.network.hulls import hulls_are_legible, hulls_fit
from hdpso_core.figures.network.layers import HUES, chance_layers, layers
from hdpso_core.figures.network.panel import Highlight, build_panel
from hdpso_core.sources.samples import title_of

View = Literal["Hulls", "Network", "Rounds", "Close-up", "Chances"]
VIEWS: tuple[View, ...] = get_args(View)
# Plain JSON, as `assets/player.js` reads it.
Scene = dict[str, Any]

_LEGIBLE_STARS = 900


def views_of(trace: Trace) -> tuple[View, ...]:
    """Those that have something true to show."""
    h, model = trace.hypergraph, trace.model
    offered: dict[View, bool] = {
        "Hulls": fits_whole(h) and hulls_fit(choose_excerpt([trace]), h),  # Many are one blob.
        "Network": True,
        "Rounds": True,
        "Close-up": model.fixed,  # It shows each firing as winning every member.
        "Chances": model.random,
    }
    return tuple(view for view in VIEWS if offered[view])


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
    if view not in views_of(traces[0]):
        view = "Close-up" if view == "Hulls" and traces[0].model.fixed else "Network"
    if view in ("Close-up", "Chances") and not seeded:
        view = "Network"
    if view == "Close-up":
        panels, highlight = [close_up_panel(trace) for trace in traces], Highlight("Tipped it")
    elif view == "Chances":
        panels, highlight = chance_panels(traces), Highlight()
    else:
        excerpt = choose_excerpt(traces, highlight.nodes)
        panels = [
            build_panel(trace, excerpt, view, highlight if place == 0 else Highlight())
            for place, trace in enumerate(traces)
        ]
    strokes = max(len(panel["lines"]["edge"]) for panel in panels)
    plays = seeded and view != "Chances"
    return {
        "view": view,
        "heading": _heading(traces[0], view) if seeded else title_of(hypergraph.name),
        "thresholds": traces[0].model.has_thresholds,
        "nodeCount": hypergraph.node_count,
        # One frame past the last round, in which everything has settled.
        "end": max(len(panel["active"]) for panel in panels) if plays else 0,
        "layers": chance_layers(strokes) if view == "Chances" else layers(view, strokes, seeded),
        "hues": HUES,
        "highlight": highlight.title,
        "panels": [
            panel | {"title": titles[place] if titles else ""} for place, panel in enumerate(panels)
        ],
    }


def _heading(trace: Trace, view: View) -> str:
    where = f"{title_of(trace.hypergraph.name)} {trace.model.condition}"
    if view == "Chances":
        return f"The chance of being reached in {where}"
    if trace.model.random:
        return f"Cascade on {where}, in scenario {trace.scenario + 1:,}"
    return f"Cascade on {where}"

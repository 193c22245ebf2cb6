"""Builds a scene: all that the player needs to show a cascade, in every round.

Start here to read this folder. A scene has a panel for each seed set (`panel.py`), and the layers
that say how marks look (`layers.py`). A panel draws an excerpt of the hypergraph (`excerpt.py`), at
the positions of a layout (`forces.py`, `rounds.py` or `arrangement.py`). `assets/player.js` plays a
scene, and `still.py` makes a figure of one frame.
"""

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

_MOST_LEGIBLE_LINES = 900  # Past so many memberships, the Network view is a tangle.


def views_of(trace: Trace) -> tuple[View, ...]:
    """The views that are offered for this cascade."""
    h, model = trace.hypergraph, trace.model
    offered: dict[View, bool] = {
        "Hulls": fits_whole(h) and hulls_fit(choose_excerpt([trace]), h),
        "Network": True,
        "Rounds": True,
        "Close-up": model.fixed,  # It shows each firing as winning every member.
        "Chances": model.random,
    }
    return tuple(view for view in VIEWS if offered[view])


def default_view(traces: Sequence[Trace]) -> View:
    """Hulls where none would mislead, Network while its lines can be followed, and else Rounds."""
    excerpt, first = choose_excerpt(traces), traces[0]
    if hulls_are_legible(excerpt, first.hypergraph):
        return "Hulls"
    whole = len(excerpt.nodes) == first.hypergraph.node_count
    if len(traces) > 1 or len(first.seeds) == 0:
        return "Network"
    return "Network" if whole and len(excerpt.link_node) <= _MOST_LEGIBLE_LINES else "Rounds"


def build_scene(
    traces: Sequence[Trace],
    view: View | None = None,
    titles: Sequence[str] = (),
    highlight: Highlight | None = None,
) -> Scene:
    """The scene of one cascade, or of two on the same hypergraph side by side.

    `titles` name their panels, and the `highlight` is for the first. A view that is not offered
    gives way to the nearest that is.
    """
    hypergraph = traces[0].hypergraph
    seeded = any(len(trace.seeds) for trace in traces)
    view = _nearest_offered(view or default_view(traces), traces[0], seeded)
    highlight = highlight or Highlight()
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
    lines = max(len(panel["lines"]["edge"]) for panel in panels)
    plays = seeded and view != "Chances"
    return {
        "view": view,
        "heading": _heading(traces[0], view) if seeded else title_of(hypergraph.name),
        "thresholds": traces[0].model.has_thresholds,
        "nodeCount": hypergraph.node_count,
        # One frame past the last round, in which everything has settled.
        "end": max(len(panel["active"]) for panel in panels) if plays else 0,
        "layers": chance_layers(lines) if view == "Chances" else layers(view, lines, seeded),
        "hues": HUES,
        "highlight": highlight.title,
        "panels": [
            panel | {"title": titles[place] if titles else ""} for place, panel in enumerate(panels)
        ],
    }


def _nearest_offered(view: View, trace: Trace, seeded: bool) -> View:
    if view not in views_of(trace):
        view = "Close-up" if view == "Hulls" and trace.model.fixed else "Network"
    needs_seeds = view in ("Close-up", "Chances")
    return "Network" if needs_seeds and not seeded else view


def _heading(trace: Trace, view: View) -> str:
    where = f"{title_of(trace.hypergraph.name)} {trace.model.condition}"
    if view == "Chances":
        return f"The chance of being reached in {where}"
    if trace.model.random:
        return f"Cascade on {where}, in scenario {trace.scenario + 1:,}"
    return f"Cascade on {where}"

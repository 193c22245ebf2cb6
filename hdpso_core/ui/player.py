"""The animated picture of a cascade, on a page."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import streamlit as st

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.offline import PLAYER_SCRIPTS, PLAYER_STYLE
from hdpso_core.figures.network.scene import Highlight, View, build_scene
from hdpso_core.figures.theme import to_json
from hdpso_core.ui.chart import UI_ASSETS, component_script, plotly_url

SEED_HINTS = ("Click to make it a seed", "Click to remove this seed")
# For Streamlit's caches, which would otherwise hash only a sample of a large array.
BY_CONTENT: dict[Any, Callable[[Any], Any]] = {
    Trace: lambda trace: (trace.hypergraph.digest, trace.p, trace.seeds.tobytes())
}


def cascade_player(
    trace: Trace,
    key: str,
    *,
    view: View | None = None,
    height: int = 430,
    beside: Trace | None = None,
    titles: Sequence[str] = (),
    highlight: Highlight | None = None,
    on_click: Callable[[str], None] | None = None,
    hints: tuple[str, str] = SEED_HINTS,
    steady: bool = False,
) -> None:
    """Opens on the end of the cascade. With no seeds, it is a plain picture of the hypergraph.

    `on_click` gets the label of a clicked node before the page reruns, and `hints` say what that
    does to an ordinary node and to a seed. A `steady` picture keeps the room for its counts even
    with no seeds, so that the first click moves nothing.
    """

    def clicked() -> None:
        # Quick clicks can overtake a rerun, so each message repeats the last few, numbered.
        last = f"{key} last click"
        for number, node in st.session_state[key].get("clicked") or ():
            if on_click and number > st.session_state.get(last, 0):
                st.session_state[last] = number
                if 0 <= node < trace.hypergraph.node_count:
                    on_click(trace.hypergraph.labels[node])

    traces = (trace,) if beside is None else (trace, beside)
    data = {
        "scene": _scene_json(traces, view, tuple(titles), highlight),
        "subject": trace.hypergraph.digest,
        "height": height,
        "hints": hints if on_click else None,
        "steady": steady,
        "plotly": plotly_url(),
    }
    _component()(data=data, key=key, on_clicked_change=clicked)


@st.cache_data(max_entries=128, hash_funcs=BY_CONTENT, show_spinner="Drawing…")
def _scene_json(
    traces: tuple[Trace, ...],
    view: View | None,
    titles: tuple[str, ...],
    highlight: Highlight | None,
) -> str:
    return to_json(build_scene(traces, view, titles, highlight))


@cache
def _component() -> Any:
    return st.components.v2.component(
        "hdpso_player",
        html='<div class="hdpso-player"></div>',
        css=PLAYER_STYLE.read_text("utf-8"),
        js=component_script(*PLAYER_SCRIPTS, UI_ASSETS / "player.js"),
        isolate_styles=False,
    )

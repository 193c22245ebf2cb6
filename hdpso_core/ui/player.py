"""The animated picture of a cascade or of a swarm, on a page."""

import threading
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

import streamlit as st

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.offline import PLAYER_STYLE, player_script
from hdpso_core.figures.network.panel import Highlight
from hdpso_core.figures.network.scene import View, build_scene
from hdpso_core.figures.theme import to_json
from hdpso_core.ui.chart import UI_ASSETS, component_script, plotly_url

SEED_HINTS = ("Click to make it a seed", "Click to remove this seed")
LEAST_FILL = 0.6  # In rem: the margin under a picture that fills the window.
# For Streamlit's caches, which would otherwise hash only a sample of a large array.
BY_CONTENT: dict[Any, Callable[[Any], Any]] = {
    Trace: lambda trace: (
        trace.hypergraph.digest,
        repr(trace.model),
        trace.scenario,
        trace.seeds.tobytes(),
    )
}


class Staging(NamedTuple):
    """How a lesson shows a picture: as high as the window, and with its answer kept back.

    Once the last frame has been seen, or else `answering_frame`, the page's body has `data-
    answered` set to the `question`. Until then a `locked` picture takes no clicks.
    """

    question: str
    opens: Literal["start", "play", "end"] = "start"
    locked: bool = True
    answering_frame: int | None = None

    def options(self) -> dict[str, Any]:
        """As `Player.show` in the browser takes them."""
        return self._asdict() | {"lean": True, "fill": LEAST_FILL}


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
    fill: float | None = None,
    lean: bool = False,
    staging: Staging | None = None,
) -> None:
    """Draws a cascade that can be played round by round.

    It opens on the end of the cascade. With no seeds, it is a plain picture of the hypergraph. A
    second cascade may stand `beside` it, and `titles` then name the two.

    `on_click` gets the label of a clicked node before the page reruns, and `hints` say what that
    does to an ordinary node and to a seed. A `steady` picture keeps the room for its counts even
    with no seeds, so that the first click moves nothing. With `fill`, it grows from `height` to
    that many rem above the foot of the window. A `lean` one has no legend or curve at its side.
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
        "scene": _scene_json(trace.hypergraph.name, traces, view, tuple(titles), highlight),
        "subject": trace.hypergraph.digest,
        "height": height,
        "hints": hints if on_click else None,
        "steady": steady,
        "fill": fill,
        "lean": lean,
    }
    _mount(key, data | (staging.options() if staging else {}), clicked)


@cache
def prepare_hulls() -> None:
    """Imports HyperNetX in the background, which takes seconds, before anyone asks for a hull."""
    # After a pause, so that the page's first picture is sent before.
    # The package and not a module in it: two threads that start from different ends can each get
    # a half-imported module.
    importing = threading.Timer(1, import_module, ("hypernetx",))
    importing.daemon = True
    importing.start()


def swarm_player(
    scene_json: str,
    key: str,
    height: int,
    staging: Staging | None = None,
    fill: float | None = None,
) -> None:
    """Plays a swarm's scene. `height`, `staging` and `fill` are as for `cascade_player`."""
    data = {"scene": scene_json, "subject": key, "height": height, "swarm": True, "fill": fill}
    shared = {"steady": True, "lean": True}
    _mount(key, data | shared | (staging.options() if staging else {}), lambda: None)


def _mount(key: str, data: dict[str, Any], clicked: Callable[[], None]) -> None:
    _component()(data=data | {"plotly": plotly_url()}, key=key, on_clicked_change=clicked)


@st.cache_data(max_entries=128, hash_funcs=BY_CONTENT, show_spinner="Drawing…")
def _scene_json(
    name: str,  # It is in the heading, and not in the hypergraph's digest.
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
        js=player_script() + component_script(UI_ASSETS / "player.js"),
        isolate_styles=False,
    )

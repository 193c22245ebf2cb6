"""Figures on a page. `st.plotly_chart` remounts on every change, and so flickers and loses zoom."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from hdpso_core.figures.theme import ASSETS, Figure, plotly_script, to_json

UI_ASSETS = Path(__file__).parent / "assets"


def plotly_url() -> str:
    """The address of plotly.js on our own server.

    Has the server offer plotly.js as a file, which is then no part of any rerun.
    """
    files = declare_component("plotly", path=plotly_script().parent)
    return f"component/{files.name}/{plotly_script().name}"


def component_script(file: Path) -> str:
    """A component's code, after the shared code that loads Plotly and draws with it."""
    shared = (ASSETS / "draw.js", UI_ASSETS / "mount.js")
    return "\n".join(each.read_text("utf-8") for each in (*shared, file))


@cache
def _component() -> Any:
    return st.components.v2.component(
        "hdpso_chart",
        html='<div class="hdpso-chart" role="figure"></div>',
        js=component_script(UI_ASSETS / "chart.js"),
        isolate_styles=False,
    )


@cache
def _preloader() -> Any:
    script = component_script(UI_ASSETS / "preload.js")
    return st.components.v2.component("hdpso_preloader", js=script, isolate_styles=False)


def preload_plotly() -> None:
    """Has the browser get ready for a chart that a click will soon ask for."""
    _preloader()(data={"plotly": plotly_url()}, key="preloader")


def chart(
    figure: Figure, key: str, description: str, clickable: bool = False, fill: float | None = None
) -> Any:
    """Draws a figure. Returns the `x`, `y` and `customdata` of a point just clicked, or None.

    With `fill`, it grows from its own height to that many rem above the foot of the window.
    """
    data = {
        "figure": to_json(figure),
        "height": figure["layout"]["height"],
        "description": description,
        "clickable": clickable,
        "fill": fill,
        "plotly": plotly_url(),
    }
    return _component()(data=data, key=key, on_clicked_change=lambda: None).clicked

"""The look that all figures share.

A figure is Plotly's own JSON: plain dictionaries are built many times as fast as `go.Figure`, which
matters in a live plot, and the tests have Plotly validate them. Text, grid and background colours
are left to `assets/draw.js`, which takes them from the page, so a figure suits light and dark.
"""

import html
import json
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from itertools import cycle
from math import log10
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.arguments import changed
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.statistics import Sample, margin

if TYPE_CHECKING:
    import plotly.graph_objects as go

Figure = dict[str, Any]

_MOST_WHOLE_TICKS = 24
ASSETS = Path(__file__).parent / "assets"

# After Okabe and Ito, and Paul Tol: distinct to colour-blind readers, on white and on black.
BLUE, VERMILION, GREEN, ORANGE = "#1f7fc4", "#d55e00", "#009e73", "#d99400"
PINK, SKY, GREY = "#cc79a7", "#45aae0", "#8a8f98"
_FIRST_COLOURS = (BLUE, VERMILION, GREEN, ORANGE, GREY, PINK, SKY, "#999933", "#aa4499")
_RARER_COLOURS = ("#7a6fe0", "#b0795a", "#44aa99", "#cc6677", "#668899", "#6b9e3f", "#b8608f")
_COLOURS = _FIRST_COLOURS + _RARER_COLOURS  # In the order of the registry of methods.
# For heat maps. It stays light enough for black numbers.
HEAT_SCALE = [[0, "#f2f7fb"], [0.5, "#a3cdec"], [1, "#3d92d1"]]
_MOST_CHANGES_NAMED = 2  # In a legend's entry. More are only counted.
# In pixels, for a figure outside our pages: the room for its title, and for its legend.
_TITLE_ROOM, _TOP_MARGIN = 100, 90
_LEGEND_ROOM, _LEGEND_ROW = 180, 22
_USUAL_HEIGHT = 380
_DASHES = ("dash", "dot", "dashdot", "longdash")
_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "triangle-down", "cross", "star")


def styles_of(runs: Iterable[Run]) -> dict[str, dict[str, Any]]:
    """The legend entry, line and marker of each method in these runs.

    A method that the user has given a title takes the look of its algorithm if no other run has
    that, and else a look that is unused.
    """
    firsts = {run.method: run for run in runs}
    looks = {name: name for name, run in firsts.items() if run.algorithm is None}
    for name, run in firsts.items():
        if run.algorithm in METHODS and run.algorithm not in looks.values():
            looks[name] = run.algorithm
    spare = cycle([name for name in reversed(METHODS) if name not in looks.values()] or METHODS)
    styles = {}
    for name, run in firsts.items():
        style = method_style(looks.get(name) or next(spare))
        styles[name] = style | {"name": literal(_legend_title(run)), "legendgroup": name}
    return styles


def _legend_title(run: Run) -> str:
    """A run's title, with the settings that differ from the defaults, as a figure may be shared
    alone.
    """
    if run.algorithm or run.method not in METHODS:
        return run.title
    declared = METHODS[run.method].parameters.declarations()
    unbounded = {"generations": MOST_GENERATIONS, "effort": MOST_EFFORT}  # Under an equal budget.
    changes = [
        f"{declared[name].symbol or name} = {value}"
        for name, value in changed(run.method, run.parameters).items()
        if unbounded.get(name) != value
    ]
    if len(changes) > _MOST_CHANGES_NAMED:
        return f"{run.title} ({len(changes)} settings changed)"
    return f"{run.title} ({', '.join(changes)})" if changes else run.title


def full_name(name: str) -> str:
    """What a method's abbreviation stands for, or else what the method does."""
    return METHODS[name].full_name or METHODS[name].description


def method_colour(name: str) -> str:
    """A method's colour, which is the same in every figure."""
    return _COLOURS[list(METHODS).index(name) % len(_COLOURS)]


def method_style(name: str) -> dict[str, Any]:
    """A method's legend entry, line and marker. It never rests on colour alone."""
    place, colour = list(METHODS).index(name), method_colour(name)
    dash = "solid" if METHODS[name].iterative else _DASHES[place % len(_DASHES)]
    return {
        "name": METHODS[name].title,
        "legendgroup": name,
        "line": {"color": colour, "dash": dash, "width": 2.5},
        "marker": {"color": colour, "symbol": _SYMBOLS[place % len(_SYMBOLS)], "size": 8},
    }


def end_marker(points: int) -> dict[str, Any]:
    """A marker on the last of a curve's points, and on no other."""
    return {"size": [0] * (points - 1) + [12], "opacity": 1, "line": {"width": 0}}


def banded(x: list[Any], samples: Sequence[Sample], style: dict[str, Any]) -> list[dict[str, Any]]:
    """The traces of a 95% confidence band, and of the samples' means in this style."""
    means = np.array([fmean(sample) for sample in samples])
    margins = np.array([margin(sample) for sample in samples])
    band = {
        "type": "scatter",
        "mode": "none",
        "x": x + x[::-1],
        "y": np.concatenate((means + margins, (means - margins)[::-1].clip(0))),
        "fill": "toself",
        "fillcolor": faded(style["line"]["color"], 0.18),
        "legendgroup": style["legendgroup"],
        "showlegend": False,
        "hoverinfo": "skip",
    }
    return [band, {"type": "scatter", "mode": "lines+markers", "x": x, "y": means, **style}]


def faded(colour: str, opacity: float) -> str:
    """A colour such as "#1f7fc4", made partly transparent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def literal(text: str) -> str:
    """Escapes users' text, so that Plotly shows it as typed."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def figure(
    traces: Iterable[dict[str, Any]],
    x: str = "",
    y: str = "",
    height: int = _USUAL_HEIGHT,
    **layout: Any,
) -> Figure:
    """A figure of these traces.

    `x` and `y` are the axes' titles. The zoom is kept for as long as `uirevision` is.
    """
    for axis, title in (("xaxis", x), ("yaxis", y)):
        layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
    return {"data": list(traces), "layout": {"height": height, "uirevision": f"{x}/{y}", **layout}}


def whole_ticks(count: float) -> dict[str, Any]:
    """An axis's setting for a tick at every whole number, if it has room for `count` of them."""
    return {"dtick": 1} if count <= _MOST_WHOLE_TICKS else {}


def guide(axis: str, value: float, text: str) -> dict[str, Any]:
    """The layout for a dashed line across the plot at this value of the axis, with its label."""
    other, end = ("y", 1) if axis == "x" else ("x", 0)
    line = {f"{axis}0": value, f"{axis}1": value, f"{other}0": 0, f"{other}1": 1}
    label = {axis: value, other: end, "text": text, "showarrow": False, "yanchor": "bottom"}
    return {
        "shapes": [
            {
                "type": "line",
                f"{other}ref": "paper",
                "line": {"dash": "dash", "color": GREY},
                **line,
            }
        ],
        "annotations": [{f"{other}ref": "paper", "xanchor": "left", **label}],
    }


def as_plotly(drawn: Figure, title: str, log: bool = False) -> "go.Figure":
    """Turns one of our figures into a Plotly Figure.

    For use outside our pages: with a title, on white, and tall enough for its legend.
    """
    import plotly.graph_objects as go

    made = go.Figure(json.loads(to_json(drawn)))
    entries = sum(trace.name is not None and trace.showlegend is not False for trace in made.data)
    made.update_layout(
        title={"text": literal(title)},
        template="plotly_white",
        height=max(
            (made.layout.height or _USUAL_HEIGHT) + _TITLE_ROOM,
            _LEGEND_ROOM + _LEGEND_ROW * entries,
        ),
        margin={"t": max(made.layout.margin.t or 0, _TOP_MARGIN)},
        legend={"tracegroupgap": 0},
    )
    made.update_xaxes(automargin=True).update_yaxes(automargin=True)
    measured = made.layout.yaxis.title.text and made.layout.yaxis.tickvals is None
    if log and measured:
        made.update_yaxes(type="log")
        made.layout.yaxis.autorangeoptions = None
        for note in made.layout.annotations:
            if note.yref != "paper" and note.y > 0:
                note.y = log10(note.y)  # On a log axis, Plotly takes the exponent.
    return made


def to_json(value: Any) -> str:
    """JSON that may hold NumPy values, and is safe inside a script element."""
    text = json.dumps(value, default=lambda each: np.asarray(each).tolist(), separators=(",", ":"))
    return text.replace("<", "\\u003c")


def plotly_script() -> Path:
    """plotly.js, as the installed package ships it, so that nothing is fetched."""
    spec = find_spec("plotly")
    assert spec is not None
    return Path(str(spec.origin)).parent / "package_data" / "plotly.min.js"

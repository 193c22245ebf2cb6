"""A still: one frame of a scene as an ordinary Plotly figure, for a report or a notebook.

It is made with no browser, so it cannot use `assets/traces.js`, which does the same for the player.
Both take the marks from the panel, and their looks from the layers.
"""

from textwrap import wrap
from typing import Any

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.layers import HUES, Layer
from hdpso_core.figures.network.lines import curve
from hdpso_core.figures.network.panel import Panel
from hdpso_core.figures.network.scene import View, build_scene
from hdpso_core.figures.network.still_text import Label, placed_labels, text_traces
from hdpso_core.figures.theme import Figure, faded, figure, literal
from hdpso_core.wording import counted

# In the layout's units, each of which is about a pixel.
_HEIGHT = 640
_PADDING_ACROSS, _PADDING_UP = 20, 25
# A node's size: a share of the room around it, within limits. `assets/viewport.js` has the same.
_NODE_SHARE, _SMALLEST_NODE, _LARGEST_NODE = 0.42, 3, 24
_NOTE_WIDTH = 95  # In letters.
_MOST_TICKS = 10
_CURVE_POINTS = np.linspace(0, 1, 25)
# The legend's words for the last frame, in which there is no "earlier".
_AT_THE_END = {
    "Active earlier": "Reached",
    "Untouched": "Not reached",
    "Fired earlier": "Hyperedge, fired",
    "Not fired": "Hyperedge, not fired",
}


def still(trace: Trace, view: View | None = None, frame: int | None = None) -> Figure:
    """A figure of the cascade in round `frame`, or else at its end.

    A close-up has no frame for the end, and shows round 1 instead.
    """
    scene = build_scene([trace], view)
    panel, end = scene["panels"][0], scene["end"]
    if "frames" in panel:
        frame = min(end - 1, 1 if frame is None else frame)
        if frame < len(panel["frames"]):
            panel |= panel["frames"][frame]
    elif frame is None:
        frame = end
    size = float(np.clip(panel["spacing"] * _NODE_SHARE, _SMALLEST_NODE, _LARGEST_NODE))
    traces = [each for layer in scene["layers"] for each in _traces(layer, panel, frame, end, size)]
    labels = placed_labels(panel, size)
    across, up = _axes(panel, labels)
    title = _title(trace, scene["heading"], frame, end)
    return figure(
        [each for each in traces if len(each["x"])] + text_traces(labels),
        height=_HEIGHT,
        title={"text": title, "x": 0.01, "font": {"size": 16}},
        xaxis=across,
        yaxis=up,
        legend={"itemsizing": "constant", "traceorder": "reversed"},
        margin={"l": 10, "r": 10, "t": 50, "b": 10},
        plot_bgcolor="rgba(0,0,0,0)",
        hovermode="closest",
        shapes=panel["shapes"],
    )


def _axes(panel: Panel, labels: list[Label]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The x and y axes, wide enough for the labels. The note stands as the x axis's title."""
    left, bottom, right, top = panel["bounds"]
    for label in labels:
        left, right = min(left, label.x - label.half_width), max(right, label.x + label.half_width)
        bottom, top = min(bottom, label.y), max(top, label.y)
    stride = len(panel["ticks"]) // _MOST_TICKS + 1
    ticks = panel["ticks"][:-1:stride] + panel["ticks"][-1:]
    note = "<br>".join(literal(line) for line in wrap(panel["note"], _NOTE_WIDTH))
    bare = {"showgrid": False, "zeroline": False}
    across = {
        **bare,
        "range": [left - _PADDING_ACROSS, right + _PADDING_ACROSS],
        "showticklabels": bool(ticks),
        "tickvals": [x for x, _ in ticks],
        "ticktext": [text for _, text in ticks],
        "title": {"text": note, "font": {"size": 12}},
    }
    up = {
        **bare,
        "range": [bottom - _PADDING_UP, top + _PADDING_UP],
        "showticklabels": False,
        "scaleanchor": None if ticks else "x",  # Only the Rounds view may be stretched.
    }
    return across, up


def _title(trace: Trace, heading: str, frame: int, end: int) -> str:
    if end == 0:
        return literal(heading)
    active, nodes = trace.active_by_round[min(frame, end - 1)], trace.hypergraph.node_count
    when = f"by round {frame}" if frame < end else f"from {counted(len(trace.seeds), 'seed')}"
    return f"{literal(heading)}: {active:,} of {counted(nodes, 'node')} active {when}"


def _states(rounds: np.ndarray, frame: int, end: int) -> np.ndarray:
    """The state, in this frame, of marks that turn in these rounds."""
    cases = [rounds == 0, (rounds == NEVER) | (rounds > frame), (rounds == frame) & (frame < end)]
    return np.select(cases, ["seed", "untouched", "new"], "earlier")


def _traces(layer: Layer, panel: Panel, frame: int, end: int, size: float) -> list[dict[str, Any]]:
    """The traces of one layer. `size` is a node's."""
    kind = layer["marks"]
    if kind == "path":
        return []
    trace = layer["trace"] | {"type": "scatter", "meta": f"{kind} {layer['state']}"}
    if frame == end and trace.get("name") in _AT_THE_END:
        trace["name"] = _AT_THE_END[trace["name"]]
    trace |= {"showlegend": bool(trace.get("name")), "hoverinfo": "skip"}
    if kind in ("lines", "passing"):
        return [trace | _lines(panel, layer, frame, end)]

    marks = panel["nodes" if kind in ("nodes", "ringed") else "edges"]
    if kind == "ringed":
        shown = np.asarray(panel["ringed"], dtype=int)
    else:
        shown = np.flatnonzero(_states(np.asarray(marks["round"]), frame, end) == layer["state"])
    if kind == "hulls":
        return [
            trace | marks["hull"][edge] | _hued(layer, edge, first=edge == shown[0])
            for edge in shown.tolist()
        ]
    sizes = size * np.where(np.asarray(marks["round"])[shown] == NEVER, panel["shrink"], 1)
    marker = {
        "size": np.maximum(layer["least"], layer["scale"] * sizes),
        "opacity": 1,
        "line": {"width": 0 if layer["state"] == "seed" else 1.5},
    }
    points = {
        "x": marks["x"][shown],
        "y": marks["y"][shown],
        "marker": trace["marker"] | marker,
        "hovertext": [literal(marks["name"][mark]) for mark in shown],
        "hoverinfo": "text",
    }
    return [trace | points]


def _hued(layer: Layer, edge: int, first: bool) -> dict[str, Any]:
    """The look of one hull. The `first` of a layer stands for them all in the legend."""
    hue, trace = HUES[edge % len(HUES)], layer["trace"]
    return {
        "line": trace["line"] | {"color": hue},
        "fillcolor": faded(hue, 0.13) if layer.get("hued") else trace["fillcolor"],
        "showlegend": bool(first and trace["name"]),
    }


def _lines(panel: Panel, layer: Layer, frame: int, end: int) -> dict[str, list]:
    """The points of a layer's lines, from hyperedge to node, with a None after each line."""
    lines, nodes, edges = panel[layer["marks"]], panel["nodes"], panel["edges"]
    in_state = _states(lines["round"], frame, end) == layer["state"]
    in_layer = in_state & (lines.get("distant", 0) == layer.get("distant", 0))
    x, y = [], []
    for line in np.flatnonzero(in_layer):
        edge, node = lines["edge"][line], lines["node"][line]
        path = np.array(
            [(edges["x"][edge], edges["y"][edge]), (nodes["x"][node], nodes["y"][node])]
        )
        if "bend" in lines and lines["bend"][line]:
            path = curve(path[0], path[1], lines["bend"][line], _CURVE_POINTS).round(1)
        x += [*path[:, 0].tolist(), None]
        y += [*path[:, 1].tolist(), None]
    return {"x": x, "y": y}

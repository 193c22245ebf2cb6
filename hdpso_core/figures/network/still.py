"""One frame of a scene as an ordinary figure. `assets/frame.js` does the same in the browser."""

from typing import Any, NamedTuple

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.layers import Layer
from hdpso_core.figures.network.scene import Panel, View, build_scene
from hdpso_core.figures.theme import Figure, figure, literal

_FONT, _LONGEST_LABEL, _MOST_LABELS, _MOST_NAMED_NODES, _PAD = 13, 22, 40, 120, 20


class Label(NamedTuple):
    x: float
    y: float
    half_width: float
    name: str


def still(trace: Trace, view: View | None = None, frame: int | None = None) -> Figure:
    """The state in round `frame`, or else at the end. A unit of the layout is about a pixel."""
    scene = build_scene([trace], view)
    panel, frame = scene["panels"][0], scene["end"] if frame is None else frame
    size = float(np.clip(panel["spacing"] * 0.42, 3, 24))
    traces = [_trace(layer, panel, frame, scene["end"], size) for layer in scene["layers"]]
    left, bottom, right, top = panel["bounds"]
    labels = _labels(panel, size)
    left = min([left, *(label.x - label.half_width for label in labels)])
    right = max([right, *(label.x + label.half_width for label in labels)])
    bare = {"showgrid": False, "showticklabels": False}
    ticks = panel["ticks"][:-1][:: len(panel["ticks"]) // 10 + 1] + panel["ticks"][-1:]
    across = {"tickvals": [x for x, _ in ticks], "ticktext": [text for _, text in ticks]}
    return figure(
        [*(each for each in traces if len(each["x"])), _text(labels)],
        x=literal(panel["note"]).replace(". ", ".<br>"),
        height=640,
        xaxis=bare | across | {"showticklabels": bool(ticks), "range": [left - _PAD, right + _PAD]},
        yaxis=bare | {"range": [bottom - 25, top + 25], "scaleanchor": None if ticks else "x"},
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "itemsizing": "constant"},
        hovermode="closest",
        shapes=panel["shapes"],
    )


def _states(rounds: np.ndarray, frame: int, end: int) -> np.ndarray:
    cases = [rounds == 0, (rounds == NEVER) | (rounds > frame), (rounds == frame) & (frame < end)]
    return np.select(cases, ["seed", "untouched", "new"], "earlier")


def _trace(layer: Layer, panel: Panel, frame: int, end: int, size: float) -> dict[str, Any]:
    kind, nodes, edges = layer["marks"], panel["nodes"], panel["edges"]
    if kind in ("path", "ringed"):
        return {"x": []}
    marks = nodes if kind == "nodes" else edges
    shown = np.flatnonzero(_states(marks["round"], frame, end) == layer["state"])
    trace = layer["trace"] | {"type": "scatter", "meta": f"{kind} {layer['state']}"}
    trace |= {"showlegend": "name" in trace, "hoverinfo": "skip"}
    if kind in ("lines", "helpers"):
        lines = np.isin(panel[kind]["edge"], shown)
        pairs = list(zip(panel[kind]["edge"][lines], panel[kind]["node"][lines], strict=True))
        return trace | {
            axis: [
                at for edge, node in pairs for at in (edges[axis][edge], nodes[axis][node], None)
            ]
            for axis in "xy"
        }
    if kind == "hulls":
        outlines = [edges["hull"][edge] for edge in shown]
        return trace | {
            axis: [at for one in outlines for at in (*one[axis], None)] for axis in "xy"
        }
    sizes = size * np.where(marks["round"][shown] == NEVER, panel["shrink"], 1)
    return trace | {
        "x": marks["x"][shown],
        "y": marks["y"][shown],
        "marker": trace["marker"] | {"size": np.maximum(layer["least"], layer["scale"] * sizes)},
        "hovertext": [literal(marks["name"][mark]) for mark in shown],
        "hoverinfo": "text",
    }


def _labels(panel: Panel, size: float) -> list[Label]:
    """Names beside their nodes, the seeds' first, wherever one covers no other name or node."""
    nodes, rounds_view = panel["nodes"], bool(panel["ticks"])
    placed: list[Label] = []
    for node in panel["labelOrder"][:_MOST_NAMED_NODES]:
        name, seed = nodes["name"][node], nodes["round"][node] == 0
        name = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
        half = _FONT * sum(0.3 if letter.isascii() else 0.5 for letter in name) + 2
        x, y, clear = nodes["x"][node], nodes["y"][node], max(size * 0.7, 7)
        x, y = (x - clear - half, y) if seed and rounds_view else (x, y + clear + _FONT * 0.6)
        covers = (abs(nodes["x"] - x) < half + size / 2) & (
            abs(nodes["y"] - y) < (_FONT + size) / 2
        )
        clashes = any(abs(x - u) < half + w and abs(y - v) < _FONT * 1.3 for u, v, w, _ in placed)
        welcome = seed or (len(nodes["x"]) <= _MOST_NAMED_NODES and not covers.any())
        if welcome and not clashes and len(placed) < _MOST_LABELS:
            placed.append(Label(x, y, half, name))
    return placed


def _text(labels: list[Label]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "text",
        "meta": "labels",
        "x": [label.x for label in labels],
        "y": [label.y for label in labels],
        "text": [literal(label.name) for label in labels],
        "textfont": {"size": _FONT, "shadow": "auto"},
        "showlegend": False,
        "hoverinfo": "skip",
    }

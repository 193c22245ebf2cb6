"""One frame of a scene as an ordinary figure. `assets/frame.js` does the same in the browser."""

from typing import Any

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.layers import Layer
from hdpso_core.figures.network.scene import Panel, View, build_scene
from hdpso_core.figures.theme import Figure, figure, literal

_FONT, _LONGEST_LABEL, _MOST_LABELS, _PAD = 13, 22, 40, 45


def still(trace: Trace, view: View | None = None, frame: int | None = None) -> Figure:
    """The state in round `frame`, or else at the end. A unit of the layout is about a pixel."""
    scene = build_scene([trace], view)
    panel, frame = scene["panels"][0], scene["end"] if frame is None else frame
    size = float(np.clip(panel["spacing"] * 0.42, 3, 24))
    traces = [_trace(layer, panel, frame, scene["end"], size) for layer in scene["layers"]]
    left, bottom, right, top = panel["bounds"]
    bare = {"showgrid": False, "showticklabels": False}
    ticks = panel["ticks"][:-1][:: len(panel["ticks"]) // 10 + 1] + panel["ticks"][-1:]
    across = {"tickvals": [x for x, _ in ticks], "ticktext": [text for _, text in ticks]}
    return figure(
        [*(each for each in traces if len(each["x"])), _labels(panel, size)],
        x=literal(panel["note"]).replace(". ", ".<br>"),
        height=640,
        xaxis=bare | across | {"showticklabels": bool(ticks), "range": [left - _PAD, right + _PAD]},
        yaxis=bare | {"range": [bottom - 25, top + 25], "scaleanchor": None if ticks else "x"},
        legend={"orientation": "h", "y": 1, "yanchor": "bottom", "itemsizing": "constant"},
        hovermode="closest",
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
    return trace | {
        "x": marks["x"][shown],
        "y": marks["y"][shown],
        "marker": trace["marker"] | {"size": max(layer["least"], layer["scale"] * size)},
        "hovertext": [literal(marks["name"][mark]) for mark in shown],
        "hoverinfo": "text",
    }


def _labels(panel: Panel, size: float) -> dict[str, Any]:
    """Names above their nodes, the seeds' first, wherever one covers no other name or node."""
    nodes, texts = panel["nodes"], []
    boxes: list[tuple[float, float, float]] = []
    for node in panel["labelOrder"][: 5 * _MOST_LABELS]:
        name = nodes["name"][node]
        name = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
        half = _FONT * sum(0.3 if letter.isascii() else 0.5 for letter in name) + 2
        x, y = nodes["x"][node], nodes["y"][node] + size * 0.7 + _FONT * 0.6
        covers = (abs(nodes["x"] - x) < half + size / 2) & (
            abs(nodes["y"] - y) < _FONT / 2 + size / 2
        )
        clashes = any(abs(x - u) < half + w and abs(y - v) < _FONT * 1.3 for u, v, w in boxes)
        if (
            not clashes
            and len(boxes) < _MOST_LABELS
            and (nodes["round"][node] == 0 or not covers.any())
        ):
            boxes.append((x, y, half))
            texts.append(literal(name))
    return {
        "type": "scatter",
        "mode": "text",
        "meta": "labels",
        "x": [box[0] for box in boxes],
        "y": [box[1] for box in boxes],
        "text": texts,
        "textfont": {"size": _FONT, "shadow": "auto"},
        "showlegend": False,
        "hoverinfo": "skip",
    }

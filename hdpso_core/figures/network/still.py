"""One frame of a scene as an ordinary figure. `assets/traces.js` does the same in the browser."""

from textwrap import wrap
from typing import Any

import numpy as np

from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.layers import HUES, Layer
from hdpso_core.figures.network.lines import curve
from hdpso_core.figures.network.panel import Panel
from hdpso_core.figures.network.scene import View, build_scene
from hdpso_core.figures.network.still_text import placed_labels, text_traces
from hdpso_core.figures.theme import Figure, faded, figure, literal
from hdpso_core.wording import counted

_PAD = 20
_NOTE_WIDTH, _ALONG, _CLEAR = 95, np.linspace(0, 1, 25), "rgba(0,0,0,0)"
_AT_THE_END = {
    "Active earlier": "Reached",
    "Untouched": "Not reached",
    "Fired earlier": "Hyperedge, fired",
    "Not fired": "Hyperedge, not fired",
}


def still(trace: Trace, view: View | None = None, frame: int | None = None) -> Figure:
    """A cascade as an ordinary figure, for a report or a notebook.

    The state in round `frame`, or else at the end. A unit of the layout is about a pixel.
    """
    scene = build_scene([trace], view)
    panel, end = scene["panels"][0], scene["end"]
    if "frames" in panel:
        frame = min(end - 1, 1 if frame is None else frame)
        panel |= panel["frames"][frame] if frame < len(panel["frames"]) else {}
    frame = end if frame is None else frame
    size = float(np.clip(panel["spacing"] * 0.42, 3, 24))
    traces = [each for layer in scene["layers"] for each in _traces(layer, panel, frame, end, size)]
    left, bottom, right, top = panel["bounds"]
    labels = placed_labels(panel, size)
    left = min([left, *(label.x - label.half_width for label in labels)])
    right = max([right, *(label.x + label.half_width for label in labels)])
    bottom = min([bottom, *(label.y for label in labels)])
    top = max([top, *(label.y for label in labels)])
    bare = {"showgrid": False, "zeroline": False, "showticklabels": False}
    ticks = panel["ticks"][:-1][:: len(panel["ticks"]) // 10 + 1] + panel["ticks"][-1:]
    across: dict[str, Any] = {
        "tickvals": [x for x, _ in ticks],
        "ticktext": [text for _, text in ticks],
    }
    note = {
        "text": "<br>".join(map(literal, wrap(panel["note"], _NOTE_WIDTH))),
        "font": {"size": 12},
    }
    across |= {"showticklabels": bool(ticks), "range": [left - _PAD, right + _PAD], "title": note}
    return figure(
        [*(each for each in traces if len(each["x"])), *text_traces(labels)],
        height=640,
        title={
            "text": _title(trace, scene["heading"], frame, end),
            "x": 0.01,
            "font": {"size": 16},
        },
        xaxis=bare | across,
        yaxis=bare | {"range": [bottom - 25, top + 25], "scaleanchor": None if ticks else "x"},
        legend={"itemsizing": "constant", "traceorder": "reversed"},
        margin={"l": 10, "r": 10, "t": 50, "b": 10},
        plot_bgcolor=_CLEAR,
        hovermode="closest",
        shapes=panel["shapes"],
    )


def _title(trace: Trace, heading: str, frame: int, end: int) -> str:
    if end == 0:
        return literal(heading)
    active, nodes = trace.active_by_round[min(frame, end - 1)], trace.hypergraph.node_count
    when = f"by round {frame}" if frame < end else f"from {counted(len(trace.seeds), 'seed')}"
    return f"{literal(heading)}: {active:,} of {counted(nodes, 'node')} active {when}"


def _states(rounds: np.ndarray, frame: int, end: int) -> np.ndarray:
    cases = [rounds == 0, (rounds == NEVER) | (rounds > frame), (rounds == frame) & (frame < end)]
    return np.select(cases, ["seed", "untouched", "new"], "earlier")


def _traces(layer: Layer, panel: Panel, frame: int, end: int, size: float) -> list[dict[str, Any]]:
    kind = layer["marks"]
    if kind == "path":
        return []
    marks = panel["nodes" if kind in ("nodes", "ringed") else "edges"]
    rounds = np.asarray(marks["round"])
    shown = np.flatnonzero(_states(rounds, frame, end) == layer["state"])
    shown = np.asarray(panel["ringed"], dtype=int) if kind == "ringed" else shown
    trace = layer["trace"] | {"type": "scatter", "meta": f"{kind} {layer['state']}"}
    if frame == end and trace.get("name") in _AT_THE_END:
        trace["name"] = _AT_THE_END[trace["name"]]
    trace |= {"showlegend": bool(trace.get("name")), "hoverinfo": "skip"}
    if kind in ("lines", "passing"):
        return [trace | _lines(panel, layer, frame, end)]
    if kind == "hulls":
        return [
            trace | marks["hull"][edge] | _hued(layer, edge, first=edge == shown[0])
            for edge in shown.tolist()
        ]
    sizes = size * np.where(rounds[shown] == NEVER, panel["shrink"], 1)
    marker = {"size": np.maximum(layer["least"], layer["scale"] * sizes), "opacity": 1}
    points = {
        "x": marks["x"][shown],
        "y": marks["y"][shown],
        "marker": trace["marker"] | marker | {"line": {"width": 1.5 * (layer["state"] != "seed")}},
        "hovertext": [literal(marks["name"][mark]) for mark in shown],
        "hoverinfo": "text",
    }
    return [trace | points]


def _hued(layer: Layer, edge: int, first: bool) -> dict[str, Any]:
    hue, trace = HUES[edge % len(HUES)], layer["trace"]
    return {
        "line": trace["line"] | {"color": hue},
        "fillcolor": faded(hue, 0.13) if layer.get("hued") else trace["fillcolor"],
        "showlegend": bool(first and trace["name"]),
    }


def _lines(panel: Panel, layer: Layer, frame: int, end: int) -> dict[str, list]:
    lines, distant = panel[layer["marks"]], layer.get("distant", 0)
    in_state = _states(lines["round"], frame, end) == layer["state"]
    bends = lines.get("bend", np.zeros(len(lines["edge"])))
    chosen = np.flatnonzero(in_state & (lines.get("distant", 0) == distant))
    starts, ends = (
        np.column_stack((panel[marks]["x"], panel[marks]["y"]))[lines[side][chosen]]
        for marks, side in (("edges", "edge"), ("nodes", "node"))
    )
    paths = [
        curve(start, end, bend, _ALONG).round(1) if bend else np.array([start, end])
        for start, end, bend in zip(starts, ends, bends[chosen], strict=True)
    ]
    return {
        name: [at for path in paths for at in (*path[:, axis].tolist(), None)]
        for axis, name in enumerate("xy")
    }

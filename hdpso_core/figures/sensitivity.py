"""The figures of sweeps, screenings and searches for the fewest seeds."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from hdpso_core.figures.theme import BLUE, GREY, VERMILION, Figure, banded, figure, method_style
from hdpso_core.studies.kinds.screening import Effect
from hdpso_core.studies.kinds.sweep import Cell, Sweep, axes_of
from hdpso_core.studies.runs import Run

MEASURES = {"spread": "Mean spread", "fitness": "Mean fitness", "seconds": "Seconds a run"}
_MOST_LABELLED_CELLS = 150
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}


def sweep_figure(plan: Sweep, cells: Sequence[Cell], measure: str = "spread") -> Figure:
    """A curve for one axis, and a heat map for two. A point's `customdata` is its cell's place."""
    names = [axes_of(plan.method)[axis].title for axis in plan.axes]
    if len(names) == 1:
        return figure(
            _curve(plan, cells, measure),
            names[0],
            f"{MEASURES[measure]}, with 95% band",
            legend=_LEGEND,
        )
    across, up = (
        {"type": "category", "showgrid": False, "range": [-0.5, len(values) - 0.5]}
        for values in plan.axes.values()
    )
    traces = _heat_map(plan, cells, measure)
    return figure(traces, names[0], names[1], 440, xaxis=across, yaxis=up, legend=_LEGEND)


def _frozen(x: list[Any], y: list[Any], **marker: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Frozen swarm (c₁ + c₂ ≤ τ)",
        "showlegend": bool(x),
        "x": x,
        "y": y,
        "hoverinfo": "skip",
        "marker": {
            "symbol": "x-thin",
            "size": 16,
            "line": {"width": 2, "color": VERMILION},
            **marker,
        },
    }


def _curve(plan: Sweep, cells: Sequence[Cell], measure: str) -> list[dict[str, Any]]:
    (axis,) = plan.axes
    filled = {place: cell for place, cell in enumerate(cells) if cell.runs}
    style = {**method_style(plan.method), "customdata": list(filled)}
    x, samples = (
        [c.values[axis] for c in filled.values()],
        [c.sample(measure) for c in filled.values()],
    )
    frozen = [cell for cell in filled.values() if cell.frozen]
    marks = _frozen([c.values[axis] for c in frozen], [fmean(c.sample(measure)) for c in frozen])
    return [*banded(x, samples, style), marks]


def _heat_map(plan: Sweep, cells: Sequence[Cell], measure: str) -> list[dict[str, Any]]:
    (across, xs), (up, ys) = plan.axes.items()
    places = [list(range(row, len(cells), len(ys))) for row in range(len(ys))]
    means = [fmean(cell.sample(measure)) if cell.runs else None for cell in cells]
    small = max(filter(None, means), default=0) < 100
    digits = ".2g" if measure == "seconds" else ".1f" if small else ".0f"
    heat = {
        "type": "heatmap",
        "x": [str(x) for x in xs],
        "y": [str(y) for y in ys],
        "z": [[means[place] for place in row] for row in places],
        "customdata": places,
        "hovertext": [[str(len(cells[place].runs)) for place in row] for row in places],
        "colorscale": [[0, "#f2f7fb"], [0.5, "#a3cdec"], [1, "#3d92d1"]],
        "colorbar": {"title": {"text": MEASURES[measure], "side": "right"}, "thickness": 14},
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": f"{plan.symbol(across)} = %{{x}}, {plan.symbol(up)} = %{{y}}<br>"
        f"{MEASURES[measure]}: %{{z:{digits}}} (%{{hovertext}} runs)<extra></extra>",
    }
    frozen = [cell.values for cell in cells if cell.frozen]
    if len(cells) <= _MOST_LABELLED_CELLS:
        # A cross would hide its cell's number.
        texts = [
            "" if mean is None or cell.frozen else format(mean, digits)
            for cell, mean in zip(cells, means, strict=True)
        ]
        heat["text"] = [[texts[place] for place in row] for row in places]
        heat |= {"texttemplate": "%{text}", "textfont": {"color": "#111"}}
    return [heat, _frozen([str(v[across]) for v in frozen], [str(v[up]) for v in frozen], size=11)]


def effects_figure(effects: Sequence[Effect], noise: float | None) -> Figure:
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [effect.title + ("" if effect.real else " (noise)") for effect in effects],
        "x": [effect.nodes for effect in effects],
        "marker": {"color": [BLUE if effect.real else GREY for effect in effects]},
        "error_x": {
            "array": [effect.high - effect.nodes for effect in effects],
            "arrayminus": [effect.nodes - effect.low for effect in effects],
            "color": VERMILION,
        },
        "hovertemplate": "%{y}: %{x:.1f} nodes<extra></extra>",
    }
    layout = {} if noise is None else _guide("x", noise, "Standard deviation between runs")
    title = "How much it can change the spread (nodes, 95% interval)"
    return figure([bars], title, height=320, yaxis={"autorange": "reversed"}, **layout)


def target_figure(runs: Sequence[Run], nodes: int) -> Figure:
    tried = sorted(runs, key=lambda run: run.k)
    curve = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [run.k for run in tried],
        "y": [run.spread for run in tried],
        **method_style(tried[0].method),
    }
    ticks = {"dtick": 1} if tried[-1].k < 25 else {}
    return figure([curve], "Seeds k", "Spread", 320, xaxis=ticks, **_guide("y", nodes, "Target"))


def _guide(axis: str, value: float, text: str) -> dict[str, Any]:
    """A dashed line across the plot at this value of the axis, and its label."""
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

"""The figures of sweeps, screenings and searches for the fewest seeds."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from hdpso_core.figures.theme import (
    BLUE,
    GREY,
    VERMILION,
    Figure,
    banded,
    figure,
    guide,
    literal,
    method_style,
    styles_of,
)
from hdpso_core.studies.axes import axes_of
from hdpso_core.studies.kinds.screening import Effect
from hdpso_core.studies.kinds.sweep import Cell, Sweep
from hdpso_core.wording import counted

MEASURES = {"spread": "Mean spread", "fitness": "Mean fitness", "seconds": "Seconds a run"}
_MOST_LABELLED_CELLS, _MOST_TICKS = 150, 20
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}


def sweep_figure(plan: Sweep, cells: Sequence[Cell], measure: str = "spread") -> Figure:
    """A curve for one axis, and a heat map for two. A point's `customdata` is its cell's place."""
    names = [axes_of(plan.searcher, plan.model)[axis].title for axis in plan.axes]
    if len(names) == 1:
        return figure(
            _curve(plan, cells, measure),
            names[0],
            f"{MEASURES[measure]}, with 95% band",
            legend=_LEGEND,
        )
    across, up = (
        {
            "showgrid": False,
            "range": [-0.5, len(values) - 0.5],
            "tickvals": list(range(len(values)))[:: len(values) // _MOST_TICKS + 1],
            "ticktext": list(map(str, values))[:: len(values) // _MOST_TICKS + 1],
        }
        for values in plan.axes.values()
    )
    traces = _heat_map(plan, cells, measure)
    return figure(traces, names[0], names[1], 440, xaxis=across, yaxis=up, legend=_LEGEND)


def _frozen(x: list[Any], y: list[Any], **marker: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Frozen: no push moves a particle (c₁ + c₂ ≤ τ)",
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
    styles = styles_of(cell.runs[0] for cell in filled.values())
    style = styles.get(plan.method) or method_style("hdpso")
    style |= {"name": literal(plan.searcher.title), "customdata": list(filled)}
    x, samples = (
        [c.values[axis] for c in filled.values()],
        [c.sample(measure) for c in filled.values()],
    )
    frozen = [cell for cell in filled.values() if cell.frozen]
    marks = _frozen([c.values[axis] for c in frozen], [fmean(c.sample(measure)) for c in frozen])
    return [*banded(x, samples, style), marks]


def _heat_map(plan: Sweep, cells: Sequence[Cell], measure: str) -> list[dict[str, Any]]:
    _, ys = plan.axes.values()
    places = [list(range(row, len(cells), len(ys))) for row in range(len(ys))]
    means = [fmean(cell.sample(measure)) if cell.runs else None for cell in cells]
    small = max(filter(None, means), default=0) < 100
    digits = ".2g" if measure == "seconds" else ".1f" if small else ".0f"
    heat = {
        "type": "heatmap",
        "z": [[means[place] for place in row] for row in places],
        "customdata": places,
        "hovertext": [[_about(plan, cells[place]) for place in row] for row in places],
        "colorscale": [[0, "#f2f7fb"], [0.5, "#a3cdec"], [1, "#3d92d1"]],
        "colorbar": {"title": {"text": MEASURES[measure], "side": "right"}, "thickness": 14},
        "xgap": 1,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": f"%{{hovertext}}<br>{MEASURES[measure]}: %{{z:{digits}}}<extra></extra>",
    }
    if len(cells) <= _MOST_LABELLED_CELLS:
        texts = ["" if mean is None else format(mean, digits) for mean in means]
        heat["text"] = [[texts[place] for place in row] for row in places]
        heat |= {"texttemplate": "%{text}", "textfont": {"color": "#111"}}
    return [heat, _frozen_corners(cells, len(ys))]


def _about(plan: Sweep, cell: Cell) -> str:
    runs = counted(len(cell.runs), "run")
    return f"{plan.described(cell.values)} ({runs}{', frozen' if cell.frozen else ''})"


def _frozen_corners(cells: Sequence[Cell], rows: int) -> dict[str, Any]:
    """A mark in the corner of each frozen cell, where it hides no number."""
    places = [divmod(place, rows) for place, cell in enumerate(cells) if cell.frozen]
    x, y = [column + 0.38 for column, _ in places], [row + 0.3 for _, row in places]
    return _frozen(x, y, size=7)


def effects_figure(effects: Sequence[Effect], noise: float | None) -> Figure:
    """A bar for each parameter's effect, and a line at the `noise` between runs."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [effect.title + ("" if effect.real else " (not clear)") for effect in effects],
        "x": [effect.nodes for effect in effects],
        "marker": {"color": [BLUE if effect.real else GREY for effect in effects]},
        "error_x": {
            "array": [effect.high - effect.nodes for effect in effects],
            "arrayminus": [effect.nodes - effect.low for effect in effects],
            "color": VERMILION,
        },
        "hovertemplate": "%{y}: %{x:.1f} nodes<extra></extra>",
    }
    layout = {} if noise is None else guide("x", noise, "Standard deviation between runs")
    title = "How much it can change the spread (nodes, 95% interval)"
    return figure([bars], title, height=320, yaxis={"autorange": "reversed"}, **layout)

"""The figures of sweeps and screenings, which show how parameters matter."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from hdpso_core.figures.theme import (
    BLUE,
    GREY,
    HEAT_SCALE,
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
_MOST_LABELLED_CELLS = 150  # Up to so many, a heat map's cells have room for their numbers.
_MOST_TICKS = 20
_WHOLE_FROM = 100  # Means as large as this are written with no decimals.
_CORNER_ACROSS, _CORNER_UP = 0.38, 0.3  # From a cell's middle, in cells.
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}


def sweep_figure(plan: Sweep, cells: Sequence[Cell], measure: str = "spread") -> Figure:
    """A sweep's means: a curve for one axis, and a heat map for two.

    A point's `customdata` is its cell's place.
    """
    names = [axes_of(plan.searcher, plan.model)[axis].title for axis in plan.axes]
    if len(names) == 1:
        return figure(
            _curve(plan, cells, measure),
            names[0],
            f"{MEASURES[measure]}, with 95% band",
            legend=_LEGEND,
        )
    across, up = (_cell_axis(values) for values in plan.axes.values())
    traces = _heat_map(plan, cells, measure)
    return figure(traces, names[0], names[1], height=440, xaxis=across, yaxis=up, legend=_LEGEND)


def _cell_axis(values: Sequence[Any]) -> dict[str, Any]:
    """A heat map's axis, with a cell of the same size for each value."""
    places = range(0, len(values), len(values) // _MOST_TICKS + 1)
    return {
        "showgrid": False,
        "range": [-0.5, len(values) - 0.5],
        "tickvals": list(places),
        "ticktext": [str(values[place]) for place in places],
    }


def _frozen(x: list[Any], y: list[Any], **marker: Any) -> dict[str, Any]:
    """Crosses on the settings under which no particle can be pushed."""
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
    x = [cell.values[axis] for cell in filled.values()]
    samples = [cell.sample(measure) for cell in filled.values()]
    frozen = [cell for cell in filled.values() if cell.frozen]
    frozen_means = [fmean(cell.sample(measure)) for cell in frozen]
    marks = _frozen([cell.values[axis] for cell in frozen], frozen_means)
    return [*banded(x, samples, style), marks]


def _heat_map(plan: Sweep, cells: Sequence[Cell], measure: str) -> list[dict[str, Any]]:
    _, ys = plan.axes.values()
    places = [list(range(row, len(cells), len(ys))) for row in range(len(ys))]
    means = [fmean(cell.sample(measure)) if cell.runs else None for cell in cells]
    digits = _number_format(measure, largest=max(filter(None, means), default=0))
    heat = {
        "type": "heatmap",
        "z": [[means[place] for place in row] for row in places],
        "customdata": places,
        "hovertext": [[_about(plan, cells[place]) for place in row] for row in places],
        "colorscale": HEAT_SCALE,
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


def _number_format(measure: str, largest: float) -> str:
    if measure == "seconds":
        return ".2g"
    return ".1f" if largest < _WHOLE_FROM else ".0f"


def _about(plan: Sweep, cell: Cell) -> str:
    runs = counted(len(cell.runs), "run")
    return f"{plan.described(cell.values)} ({runs}{', frozen' if cell.frozen else ''})"


def _frozen_corners(cells: Sequence[Cell], rows: int) -> dict[str, Any]:
    """A mark in the corner of each frozen cell, where it hides no number."""
    places = [divmod(place, rows) for place, cell in enumerate(cells) if cell.frozen]
    x = [column + _CORNER_ACROSS for column, _ in places]
    y = [row + _CORNER_UP for _, row in places]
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

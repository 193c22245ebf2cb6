"""The figures of spread against k: a search for the fewest seeds, and whole curves."""

from collections.abc import Sequence
from typing import Any

from hdpso_core.figures.theme import (
    HEAT_SCALE,
    Figure,
    figure,
    guide,
    literal,
    method_style,
    whole_ticks,
)
from hdpso_core.studies.model_axis import model_axis
from hdpso_core.studies.runs.curve_runs import METHOD, spreads_of
from hdpso_core.studies.runs.run import Point, Run

_MOST_MARKERS = 60  # On one line. More would merge.
# Up to this size, a heat map's cells have room for their numbers.
_MOST_LABELLED_COLUMNS, _MOST_LABELLED_ROWS = 30, 12


def _line(x: Sequence[float], y: Sequence[float], method: str, **more: Any) -> dict[str, Any]:
    mode = "lines+markers" if len(x) <= _MOST_MARKERS else "lines"
    return {"type": "scatter", "mode": mode, "x": x, "y": y, **method_style(method), **more}


def target_figure(runs: Sequence[Run], nodes: int) -> Figure:
    """The best spread found for each k, and a line at the number of `nodes` to reach."""
    tried: dict[int, float] = {run.k: run.spread for run in sorted(runs, key=lambda run: run.k)}
    if runs[0].details:  # One run that holds a whole curve.
        tried = dict(enumerate(spreads_of(runs[0]), start=1))
    line = _line(list(tried), list(tried.values()), runs[0].method)
    layout = {"xaxis": whole_ticks(max(tried)), **guide("y", nodes, "Target")}
    return figure([line], "Seeds k", "Spread", height=320, **layout)


def improving_figure(points: Sequence[Point]) -> Figure:
    """The fewest seeds found so far, which is the points' fitness, against time."""
    ks = [point.fitness for point in points]
    line = _line([point.seconds for point in points], ks, METHOD, mode="lines")
    line["line"] |= {"shape": "hv"}
    # This axis is about half as long as a horizontal one, and so has room for half the ticks.
    ticks = {"tickformat": ",d", **whole_ticks(2 * (ks[0] - ks[-1]))}
    return figure([line], "Seconds", "Seeds needed", height=320, yaxis=ticks)


def curves_figure(runs: Sequence[Run]) -> Figure:
    """The best spread against k: a line for one model, and a heat map for several.

    A point's `customdata` is its run's place and its k.
    """
    ks = list(range(1, runs[0].k + 1))
    places = [[[row, k] for k in ks] for row in range(len(runs))]
    across = whole_ticks(len(ks))
    if len(runs) == 1:
        line = _line(ks, spreads_of(runs[0]), METHOD, customdata=places[0])
        return figure([line], "Seeds k", "Best spread found", height=440, xaxis=across)
    axis = model_axis([run.spreading for run in runs])
    heat = {
        "type": "heatmap",
        "x": ks,
        "y": list(map(literal, axis.labels)),
        "z": [spreads_of(run) for run in runs],
        "customdata": places,
        "colorscale": HEAT_SCALE,
        "colorbar": {"title": {"text": "Best spread found", "side": "right"}, "thickness": 14},
        "ygap": 1,
        "hovertemplate": f"k = %{{x}}<br>{axis.title}: %{{y}}<br>Spread: %{{z:,}}<extra></extra>",
    }
    if len(ks) <= _MOST_LABELLED_COLUMNS and len(runs) <= _MOST_LABELLED_ROWS:
        heat |= {"texttemplate": "%{z:.0f}", "textfont": {"color": "#111"}, "xgap": 1}
    axes = {"xaxis": across | {"showgrid": False}, "yaxis": {"type": "category", "showgrid": False}}
    return figure([heat], "Seeds k", axis.title, height=440, **axes)

"""The figures of one race."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from hdpso_core.figures.theme import Figure, end_marker, figure, method_style
from hdpso_core.methods.registry import METHODS, titles
from hdpso_core.studies.kinds.race import overlaps
from hdpso_core.studies.runs import Point, Run
from hdpso_core.wording import listed

MEASURES = {"spread": "Spread of the fittest set (nodes)", "fitness": "Best fitness so far"}
AXES = {"generation": "Generation", "seconds": "Seconds"}
_MOST_POINTS = 400


def points_of(run: Run) -> list[Point]:
    return list(map(Point, run.history, run.spread_history, run.time_history))


def convergence(
    curves: Mapping[str, Sequence[Point]],
    measure: str = "spread",
    axis: str = "generation",
    share: float = 1,
) -> Figure:
    """A search is a curve that ends in a marker. A one-shot method is a level line.

    A replay draws only the first `share` of the horizontal axis.
    """
    curves = {name: points[:] for name, points in curves.items() if points}
    ends = [
        len(points) - 1 if axis == "generation" else points[-1].seconds
        for points in curves.values()
    ]
    end = max(ends, default=0) or 1
    traces = []
    for name, whole in curves.items():
        points = (
            whole
            if share >= 1
            else [
                point
                for step, point in enumerate(whole)
                if step == 0 or (step if axis == "generation" else point.seconds) <= share * end
            ]
        )
        values = [getattr(point, measure) for point in points]
        trace: dict[str, Any] = {"type": "scatter", "uid": name, **method_style(name)}
        trace["name"] += f" · {values[-1]:,}"
        trace["hovertemplate"] = f"{METHODS[name].title}: %{{y}}<extra></extra>"
        if METHODS[name].iterative:
            kept = _telling_steps(values)
            trace["x"] = kept if axis == "generation" else [points[step].seconds for step in kept]
            trace["y"] = [values[step] for step in kept]
            trace["mode"] = "lines+markers"
            trace["line"] |= {"shape": "hv", "width": 3}
            trace["marker"] |= end_marker(len(kept))
            trace["zorder"] = 2 if name == "hdpso" else 1
        else:
            trace |= {"x": [0, end], "y": values * 2, "mode": "lines"}
            trace["line"]["width"] = 1.8
        trace["legendrank"] = 10**9 - values[-1]
        traces.append(trace)
    return figure(
        traces,
        AXES[axis],
        MEASURES[measure],
        310,
        showlegend=True,
        xaxis={"rangemode": "tozero", "autorangeoptions": {"include": end}},
        yaxis={"rangemode": "tozero"},
    )


def falls(spreads: Iterable[int]) -> bool:
    return any(after < before for before, after in pairwise(spreads))


def fallen_among(runs: Iterable[Run]) -> list[str]:
    """The titles of the methods that fitness steers, where a run's spread went down."""
    ours = (run for run in runs if (run.algorithm or run.method) in METHODS)
    return list(dict.fromkeys(run.title for run in ours if falls(run.spread_history)))


def why_it_falls(fallen: Sequence[str]) -> str:
    if not fallen:
        return ""
    return (
        f"The spread of {listed(fallen)} falls at times: the search keeps the set with the best "
        "fitness, an estimate from two rounds, and a fitter set can spread less."
    )


def _telling_steps(values: Sequence[int]) -> list[int]:
    """Every change, and enough steps between for hovering, however long the run."""
    stride = len(values) // _MOST_POINTS + 1
    return [
        step
        for step, value in enumerate(values)
        if step % stride == 0 or value != values[step - 1] or step == len(values) - 1
    ]


def overlap(runs: Sequence[Run]) -> Figure:
    names = titles(run.method for run in runs)
    heat = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": overlaps(runs),
        "zmin": 0,
        "zmax": runs[0].k,
        "colorscale": [[0, "#eef5fb"], [1, "#5aa5dc"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "texttemplate": "%{z}",
        "textfont": {"color": "#111"},
        "hovertemplate": "%{y} and %{x} share %{z} seeds<extra></extra>",
    }
    axis = {"showgrid": False, "dtick": 1}
    return figure(
        [heat],
        height=110 + 32 * len(runs),
        xaxis={**axis, "tickangle": -45},
        yaxis={**axis, "autorange": "reversed"},
    )

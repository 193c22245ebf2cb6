"""The figures of one race."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from hdpso_core.figures.end_labels import EndLabel, end_labels, margin_for
from hdpso_core.figures.theme import (
    Figure,
    end_marker,
    faded,
    figure,
    full_name,
    literal,
    method_colour,
    method_style,
)
from hdpso_core.methods.registry import METHODS, titles
from hdpso_core.studies.kinds.race import overlaps
from hdpso_core.studies.runs.run import Point, Run
from hdpso_core.wording import listed, spread_text

MEASURES = {"spread": "Spread of the fittest set (nodes)", "fitness": "Best fitness so far"}
AXES = {"generation": "Generation", "evaluations": "Evaluations", "seconds": "Seconds"}
_MOST_POINTS = 400  # Of one curve, beside those at which it changes.
# In pixels: the whole figure, and the margins around its plot. Where the axes do not fit these,
# Plotly widens them and draws everything a second time.
_HEIGHT, _ABOVE, _BELOW = 380, 26, 55
_AXIS_TITLE_WIDTH, _DIGIT_WIDTH = 36, 7
# The share of the values' range that is left free above and below them.
_PADDING = 0.06
# How far the horizontal axis goes beyond the last point: a share, or on a log axis a factor.
_ROOM_FOR_A_MARKER, _LOG_ROOM = 0.025, 1.3

# The points of a search that are worth drawing, each with its generation.
Steps = Sequence[tuple[int, Point]]


class EarlierRun(NamedTuple):
    """A run of HDPSO at other settings. `label` names them briefly, and `about` in full."""

    label: str
    about: str
    steps: Steps


def points_of(run: Run) -> list[Point]:
    """A finished run's history, in the form in which a live one is watched."""
    evaluations = run.evaluation_history or [0] * len(run.history)  # Early versions kept none.
    return list(map(Point, run.history, run.spread_history, run.time_history, evaluations))


def telling_steps(points: Sequence[Point], between: int = _MOST_POINTS) -> Steps:
    """The points worth drawing: both ends, every change, and up to `between` more to point at."""
    stride = len(points) // between + 1
    return [
        (step, point)
        for step, point in enumerate(points)
        if step % stride == 0
        or step == len(points) - 1
        or (point.fitness, point.spread) != (points[step - 1].fitness, points[step - 1].spread)
    ]


def convergence(
    curves: Mapping[str, Sequence[Point]],
    measure: str = "spread",
    axis: str = "generation",
    share: float = 1,
    earlier: Sequence[EarlierRun] = (),
) -> Figure:
    """The plot of a race: each method's `measure` against one of the `AXES`.

    A search is a curve that ends in a marker, and a one-shot method a thin level line. Each is
    named at the right edge. A replay draws only the first `share` of the horizontal axis.
    """
    # A copy of each list, as a live run adds to it meanwhile.
    lines = {
        name: _line(telling_steps(points[:]), measure, axis)
        for name, points in curves.items()
        if points
    }
    earlier_lines = [_line(run.steps, measure, axis) for run in earlier]
    every_line = [*lines.values(), *earlier_lines]
    across = _horizontal_axis(every_line, axis, share)
    low, high = _padded_range([value for line in every_line for value in line.y])

    traces, labels = [], []
    for run, line in zip(earlier, earlier_lines, strict=True):
        colour = faded(method_colour("hdpso"), 0.4)
        traces += [_earlier_trace(run, line, colour), _continued(line, across.right, colour)]
        text = f"{run.label} · {spread_text(line.y[-1])}"
        labels.append(EndLabel(text, run.about, line.y[-1], colour, faint=True))
    for name, whole in lines.items():
        line = whole.up_to(across.shown_up_to) if share < 1 else whole
        colour = method_colour(name)
        if METHODS[name].iterative:
            traces += [
                _search_trace(name, line),
                _continued(line, across.right, faded(colour, 0.6)),
            ]
        else:
            traces.append(_level_trace(name, line.y[-1], across.left, across.right))
        text = f"{METHODS[name].title} · {spread_text(line.y[-1])}"
        labels.append(EndLabel(text, full_name(name), line.y[-1], colour, bold=name == "hdpso"))
    # Before the first point, the axes would show made-up numbers.
    look = {"showgrid": False, "showticklabels": bool(traces)}
    return figure(
        traces,
        AXES[axis],
        MEASURES[measure],
        _HEIGHT,
        showlegend=False,
        annotations=end_labels(labels, low, high, _HEIGHT - _ABOVE - _BELOW),
        margin={"t": _ABOVE, "b": _BELOW, "l": _left_margin(high), "r": margin_for(labels)},
        # A fixed range would undo the user's zoom whenever a live curve grows.
        xaxis={**across.layout, **look},
        yaxis={"autorangeoptions": {"minallowed": low, "maxallowed": high}, **look},
    )


class _Line(NamedTuple):
    """The corners of a curve."""

    x: list[float]
    y: list[float]

    def up_to(self, last: float) -> "_Line":
        """Its start, and all that is not beyond `last`."""
        count = max(1, sum(x <= last for x in self.x))
        return _Line(self.x[:count], self.y[:count])


def _line(steps: Steps, measure: str, axis: str) -> _Line:
    x = [step if axis == "generation" else getattr(point, axis) for step, point in steps]
    if axis == "evaluations":
        x = [max(count, 1) for count in x]  # A log axis has no 0.
    return _Line(x, [getattr(point, measure) for _, point in steps])


class _Axis(NamedTuple):
    """The horizontal axis: its ends, how far a replay has come, and Plotly's settings for it."""

    left: float
    right: float
    shown_up_to: float
    layout: dict[str, Any]


def _horizontal_axis(lines: Sequence[_Line], axis: str, share: float) -> _Axis:
    end = max((line.x[-1] for line in lines), default=0) or 1
    if axis != "evaluations":
        right = end * (1 + _ROOM_FOR_A_MARKER)
        limits = {"minallowed": 0, "maxallowed": right}
        return _Axis(0.0, right, share * end, {"autorangeoptions": limits})
    # A log axis, as one method may use a hundred times as many evaluations as another.
    left = min((line.x[0] for line in lines if line.x[-1] > 1), default=1)
    right = max(end, 2 * left) * _LOG_ROOM
    return _Axis(left, right, left * (end / left) ** share, {"type": "log", "dtick": 1})


def _padded_range(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values, default=0), max(values, default=1)
    padding = _PADDING * (high - low) or 1
    return low - padding, high + padding


def _left_margin(highest: float) -> int:
    """The pixels that the vertical axis needs for its title and its longest number."""
    return _AXIS_TITLE_WIDTH + _DIGIT_WIDTH * len(f"{highest:.0f}")


def _method_trace(name: str) -> dict[str, Any]:
    pointing = f"{METHODS[name].title}: %{{y:,.5~r}}<extra></extra>"
    return {"type": "scatter", "uid": name, "hovertemplate": pointing, **method_style(name)}


def _search_trace(name: str, line: _Line) -> dict[str, Any]:
    trace = _method_trace(name)
    trace |= {"x": line.x, "y": line.y, "mode": "lines+markers"}
    trace["line"] |= {"shape": "hv", "width": 3.5 if name == "hdpso" else 2}
    trace["marker"] |= end_marker(len(line.x))
    trace["zorder"] = 2 if name == "hdpso" else 1
    return trace


def _level_trace(name: str, value: float, left: float, right: float) -> dict[str, Any]:
    trace = _method_trace(name)
    trace |= {"x": [left, right], "y": [value, value], "mode": "lines"}
    trace["line"] |= {"width": 1, "dash": "dash"}
    return trace


def _earlier_trace(run: EarlierRun, line: _Line, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": literal(run.label),
        "hovertemplate": f"{literal(run.about)}: %{{y:,.5~r}}<extra></extra>",
        "line": {"color": colour, "width": 2, "shape": "hv"},
        **line._asdict(),
    }


def _continued(line: _Line, end: float, colour: str) -> dict[str, Any]:
    """Dots from where a search ended to its label."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [line.x[-1], end],
        "y": [line.y[-1], line.y[-1]],
        "line": {"color": colour, "width": 1.5, "dash": "dot"},
        "hoverinfo": "skip",
    }


def falls(spreads: Iterable[float]) -> bool:
    """Whether a spread is ever lower than the one before."""
    return any(after < before for before, after in pairwise(spreads))


def fallen_among(runs: Iterable[Run]) -> list[str]:
    """The titles of the methods that fitness steers, where a run's spread went down."""
    ours = (run for run in runs if (run.algorithm or run.method) in METHODS)
    return list(dict.fromkeys(run.title for run in ours if falls(run.spread_history)))


def why_it_falls(fallen: Sequence[str]) -> str:
    """Explains why the curves of the methods with these titles go down. Empty if there are none."""
    if not fallen:
        return ""
    return (
        f"The spread of {listed(fallen)} falls at times: the search keeps the set with the best "
        "fitness, which only estimates the spread, and a fitter set can spread less."
    )


def overlap(runs: Sequence[Run]) -> Figure:
    """A heat map of how many seeds each two runs share."""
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

"""The figures of a comparison, each for one hypergraph."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from hdpso_core.figures.theme import (
    Figure,
    banded,
    end_marker,
    faded,
    figure,
    literal,
    styles_of,
    whole_ticks,
)
from hdpso_core.studies.model_axis import model_axis
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import by_case

# The runs of each method, by its name.
Methods = Mapping[str, Sequence[Run]]
AXES = ("generation", "evaluations", "seconds")
_MOST_POINTS = 200  # Of one curve. More would not show.
_LEAST_COST = 1e-6  # A log axis must end above 0.
_MEAN_SPREAD = "Mean spread, with 95% band"


def spread_against_k(runs: Sequence[Run]) -> Figure:
    """Each method's mean spread, for the runs of one hypergraph and model."""
    cases = dict(sorted((case.k, methods) for case, methods in by_case(runs).items()))
    ticks = whole_ticks(len(cases))
    return figure(_mean_curves(runs, cases), "Seeds k", _MEAN_SPREAD, xaxis=ticks)


def spread_against_model(runs: Sequence[Run]) -> Figure:
    """Each method's mean spread against p, or else each model, for one hypergraph and k."""
    groups = by_case(runs)
    axis = model_axis([case.p for case in groups])
    places = axis.values if axis.setting else list(map(literal, axis.labels))
    cases = dict(zip(places, groups.values(), strict=True))
    ordered = dict(sorted(cases.items())) if axis.setting else cases
    return figure(_mean_curves(runs, ordered), axis.title, _MEAN_SPREAD)


def _mean_curves(runs: Sequence[Run], cases: Mapping[Any, Methods]) -> list[dict[str, Any]]:
    """A curve with its band for each method. The keys of `cases` are the places on the x axis."""
    traces = []
    for name, style in styles_of(runs).items():
        own = {x: methods[name] for x, methods in cases.items() if name in methods}
        samples = [[run.spread for run in each] for each in own.values()]
        traces += banded(list(own), samples, style)
    return traces


def _styles(methods: Methods) -> dict[str, dict[str, Any]]:
    return styles_of(runs[0] for runs in methods.values())


def boxes(methods: Methods) -> Figure:
    """A box for each method, with a dot for each of its runs."""
    styles = _styles(methods)
    traces = [
        {
            "type": "box",
            "name": styles[name]["name"],
            "y": [run.spread for run in runs],
            "boxpoints": "all",
            "pointpos": 0,
            "jitter": 0.6,
            "fillcolor": faded(styles[name]["line"]["color"], 0.15),
            "marker": {"color": styles[name]["line"]["color"], "size": 5},
        }
        for name, runs in methods.items()
    ]
    return figure(traces, "", "Spread of each run", showlegend=False, xaxis={"type": "category"})


def convergence(methods: Methods, axis: str = "generation") -> Figure:
    """The mean spread of each method's fittest seed set, against one of the `AXES`."""
    return mean_convergence(methods) if axis == "generation" else spread_against_cost(methods, axis)


def axes_for(methods: Methods) -> list[str]:
    """Those of the `AXES` that these runs have figures for."""
    counted = any(any(run.evaluation_history) for runs in methods.values() for run in runs)
    return [axis for axis in AXES if counted or axis != "evaluations"]


def mean_convergence(methods: Methods) -> Figure:
    """Each method's mean spread by generation, with its 95% band.

    A run that ended early keeps its last value. A one-shot method is a level line.
    """
    last = max(len(run.history) for runs in methods.values() for run in runs) - 1
    styles = _styles(methods)
    traces: list[dict[str, Any]] = []
    for name, runs in methods.items():
        own_last = max(len(run.history) for run in runs) - 1
        if own_last == 0:
            steps = [0, max(last, 1)]
        else:
            steps = np.unique(np.linspace(0, own_last, _MOST_POINTS).round().astype(int)).tolist()
        samples = [
            [run.spread_history[min(step, len(run.history) - 1)] for run in runs] for step in steps
        ]
        traces += banded(steps, samples, {**styles[name], "mode": "lines"})
    return figure(traces, "Generation", "Mean spread of the fittest set, with 95% band")


def spread_against_cost(methods: Methods, axis: str = "seconds") -> Figure:
    """Each method's mean spread against the seconds or evaluations that it has used.

    A curve starts when all its runs have an answer. A method that counts no evaluations is a level
    line.
    """
    costs = {name: [_costs(run, axis) for run in runs] for name, runs in methods.items()}
    spent = [cost for own in costs.values() for each in own for cost in (each[0], each[-1])]
    lowest = min((cost for cost in spent if cost > 0), default=1)
    highest = max(*spent, _LEAST_COST)
    traces = []
    for name, runs in methods.items():
        trace: dict[str, Any] = {"type": "scatter", "mode": "lines+markers"}
        trace |= _styles(methods)[name]
        ends = [each[-1] for each in costs[name]]
        mean = fmean(run.spread for run in runs)
        if not any(ends):
            trace |= {"x": [lowest, highest], "y": [mean, mean], "mode": "lines"}
        elif all(len(run.history) == 1 for run in runs):
            trace |= {"x": [fmean(ends)], "y": [mean]}
        else:
            first = max(lowest, *(each[0] for each in costs[name]))
            x = np.geomspace(first, max(ends), _MOST_POINTS // 2)
            spreads = [_spreads_at(run, _costs(run, axis), x) for run in runs]
            trace |= {"x": x, "y": np.mean(spreads, axis=0)}
        trace["marker"] |= end_marker(len(trace["x"]))
        traces.append(trace)
    across = {"type": "log", "dtick": 1, "exponentformat": "none"}
    return figure(traces, axis.capitalize(), "Mean spread of the fittest set", xaxis=across)


def _costs(run: Run, axis: str) -> Sequence[float]:
    """What the run had spent at each of its steps."""
    if axis == "seconds":
        return run.time_history
    return run.evaluation_history or [0] * len(run.history)


def _spreads_at(run: Run, costs: Sequence[float], wanted: np.ndarray) -> np.ndarray:
    """The run's spread by the time that it had spent each of the `wanted` costs."""
    # The factor keeps rounding from putting the last point just before the last step.
    steps = np.searchsorted(costs, wanted * 1.000001, "right") - 1
    return np.array(run.spread_history)[steps]

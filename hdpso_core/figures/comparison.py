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
    styles_of,
)
from hdpso_core.studies.runs import Run
from hdpso_core.studies.standings import grouped

Methods = Mapping[str, Sequence[Run]]
AXES = ("generation", "seconds")
_MOST_POINTS = 200


def spread_against_k(runs: Sequence[Run]) -> Figure:
    cases = sorted((case.k, methods) for case, methods in grouped(runs).items())
    traces = []
    for name, style in styles_of(runs).items():
        samples = {
            k: [run.spread for run in methods[name]] for k, methods in cases if name in methods
        }
        traces += banded(list(samples), list(samples.values()), style)
    ticks = {"dtick": 1} if len(cases) < 25 else {}
    return figure(traces, "Seeds k", "Mean spread, with 95% band", xaxis=ticks)


def _styles(methods: Methods) -> dict[str, dict[str, Any]]:
    return styles_of(runs[0] for runs in methods.values())


def boxes(methods: Methods) -> Figure:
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
    return mean_convergence(methods) if axis == "generation" else spread_against_time(methods)


def mean_convergence(methods: Methods) -> Figure:
    """A run that ended early keeps its last value. A one-shot method is a level line."""
    last = max(len(run.history) for runs in methods.values() for run in runs) - 1
    traces: list[dict[str, Any]] = []
    for name, runs in methods.items():
        own_last = max(len(run.history) for run in runs) - 1
        steps = np.unique(
            np.linspace(0, own_last or last or 1, _MOST_POINTS if own_last else 2)
            .round()
            .astype(int)
        )
        samples = [
            [run.spread_history[min(step, len(run.history) - 1)] for run in runs] for step in steps
        ]
        traces += banded(steps.tolist(), samples, {**_styles(methods)[name], "mode": "lines"})
    return figure(traces, "Generation", "Mean spread of the fittest set, with 95% band")


def spread_against_time(methods: Methods) -> Figure:
    """Each curve starts when all its runs have an answer, and ends in a marker."""
    traces = []
    for name, runs in methods.items():
        if any(len(run.history) > 1 for run in runs):
            first = max(run.time_history[0] for run in runs)
            times = np.geomspace(
                max(first, 1e-6), max(run.seconds for run in runs), _MOST_POINTS // 2
            )
            spreads = np.mean(
                [
                    np.array(run.spread_history)[
                        np.searchsorted(run.time_history, times * 1.000001, "right") - 1
                    ]
                    for run in runs
                ],
                axis=0,
            )
        else:
            times = np.array([fmean(run.seconds for run in runs)])
            spreads = np.array([fmean(run.spread for run in runs)])
        trace = {
            "type": "scatter",
            "x": times,
            "y": spreads,
            "mode": "lines+markers",
            **_styles(methods)[name],
        }
        trace["marker"] |= end_marker(len(times))
        traces.append(trace)
    return figure(
        traces,
        "Seconds",
        "Mean spread of the fittest set",
        xaxis={"type": "log", "dtick": 1, "exponentformat": "none"},
    )

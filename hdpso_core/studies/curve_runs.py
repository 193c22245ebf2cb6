"""A search for a whole curve, as one run. Its `details` hold the seeds for every k."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from hdpso_core.cascade.full import spreads_along
from hdpso_core.methods.chains.curve import Curve
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.registry import METHODS
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.memory import memory_guarded
from hdpso_core.studies.plan import Study, Task, Watch
from hdpso_core.studies.runs import Point, Run, compile_kernels
from hdpso_core.studies.verifying import check_results

METHOD = "hdpso-plus"
Curves = Callable[[Problem, Any, np.random.Generator, Stop], Iterator[Curve]]


def run_curve(search: Curves, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
    """The run is that of the curve's last k. A watched `Point` has that k as its fitness."""
    problem, method = study.problem(task), METHODS[METHOD]
    hypergraph, rng = problem.hypergraph, np.random.default_rng(task.random_seed)
    compile_kernels(METHOD)
    began, points = time.perf_counter(), []
    with memory_guarded(problem, method, task.parameters), stop.or_after(task.time_limit) as halt:
        for curve in search(problem, task.parameters, rng, halt):
            seconds = round(time.perf_counter() - began, 6)
            points.append(Point(len(curve.spreads), int(curve.spreads[-1]), seconds))
            if watch:
                watch(points[-1])
            if halt.is_set():
                break
        cut = halt.is_set()
    ks, spreads, times = zip(*points, strict=True)
    return Run(
        *(task.hypergraph, ks[-1], problem.p, METHOD, task.random_seed),
        parameters=asdict(task.parameters),
        time_limit=task.time_limit,
        seeds=hypergraph.labels_of(np.sort(curve.seeds(ks[-1]))),
        spread=spreads[-1],
        fitness=spreads[-1],
        evaluations=curve.evaluations,
        seconds=times[-1],
        ended=("stopped" if stop.is_set() else "time limit") if cut else "finished",
        proven_optimal=spreads[-1] == hypergraph.node_count,
        history=spreads,
        spread_history=spreads,
        time_history=times,
        revision=method.revision,
        details={
            "k_history": list(ks),
            "spreads": curve.spreads.tolist(),
            "orders": [list(hypergraph.labels_of(order)) for order in curve.orders],
            "owners": curve.owners.tolist(),
        },
    )


def spreads_of(run: Run) -> Sequence[int]:
    """The best spread found for each k from 1."""
    return run.details["spreads"]


def seeds_at(run: Run, k: int) -> tuple[str, ...]:
    return tuple(run.details["orders"][run.details["owners"][k - 1]][:k])


def check_curve(problem: Problem, run: Run) -> None:
    """Raise a `ValueError` unless every spread of the curve follows from its seeds."""
    check_results(problem, run)
    hypergraph, orders, owners = problem.hypergraph, run.details["orders"], run.details["owners"]
    counts = [*owners, *spreads_of(run), *run.details["k_history"]]
    if (
        run.method != METHOD
        or not all(type(count) is int and 0 <= count <= hypergraph.node_count for count in counts)
        or not all(type(order) is list and {*map(type, order)} == {str} for order in orders)
        or (len(owners), len(run.details["k_history"])) != (run.k, len(run.history))
        or len(orders) > run.k
    ):
        raise ValueError("a curve is garbled")
    reached = [spreads_along(hypergraph, run.p, hypergraph.indices_of(order)) for order in orders]
    if any(len(spreads) != len(order) for spreads, order in zip(reached, orders, strict=True)):
        raise ValueError("a curve names a seed twice")
    true = [reached[owner][at] for at, owner in enumerate(owners)]
    if true != list(spreads_of(run)) or true[-1] != run.spread:
        raise ValueError("a curve claims spreads that its seeds do not reach")

"""A search for a whole curve, as one run. Its `details` hold the seeds for every k."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from hdpso_core.cascade.measuring import Measurer
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.orders import Curve
from hdpso_core.methods.registry import METHODS
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.plan import Study, Task, Watch
from hdpso_core.studies.runs.memory import memory_guarded
from hdpso_core.studies.runs.run import Bounds, Point, Run, new_run
from hdpso_core.studies.runs.searching import compile_kernels, ending
from hdpso_core.studies.storage.verifying import check_results

METHOD = "hdpso-plus"
Curves = Callable[[Problem, Any, np.random.Generator, Stop], Iterator[Curve]]


def run_curve(search: Curves, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
    """Carry out a search for a curve, and give the run of its last k.

    A `Point` that `watch` is told of has that k in place of a fitness.
    """
    problem, method = study.problem(task), METHODS[METHOD]
    hypergraph, rng = problem.hypergraph, np.random.default_rng(task.random_seed)
    compile_kernels(METHOD, p=problem.model)
    began, points, ks = time.perf_counter(), [], []
    with memory_guarded(problem, method, task.parameters), stop.or_after(task.time_limit) as halt:
        for curve in search(problem, task.parameters, rng, halt):
            seconds, spread = round(time.perf_counter() - began, 6), curve.spreads[-1].item()
            points.append(Point(spread, spread, seconds, curve.evaluations))
            ks.append(len(curve.spreads))
            if watch:
                watch(points[-1]._replace(fitness=ks[-1]))
            if halt.is_set():
                break
        ended = ending(halt, stop)
    seeds = curve.seeds(ks[-1])
    return new_run(
        problem,
        method,
        task.parameters,
        task.random_seed,
        Bounds(task.time_limit),
        seeds=seeds,
        measured=Measurer(hypergraph, problem.model).measure(seeds),
        points=points,
        seconds=seconds,
        evaluations=curve.evaluations,
        ended=ended,
        details={
            "k_history": ks,
            "spreads": curve.spreads.tolist(),
            "orders": [list(hypergraph.labels_of(order)) for order in curve.orders],
            "owners": curve.owners.tolist(),
        },
    )


def spreads_of(run: Run) -> Sequence[float]:
    """The best spread found for each k from 1."""
    return run.details["spreads"]


def seeds_at(run: Run, k: int) -> tuple[str, ...]:
    """The labels of the best k seeds that a curve's run found."""
    return tuple(run.details["orders"][run.details["owners"][k - 1]][:k])


def check_curve(problem: Problem, run: Run) -> None:
    """Raise a `ValueError` unless every spread of the curve follows from its seeds."""
    check_results(problem, run)
    hypergraph, orders, owners = problem.hypergraph, run.details["orders"], run.details["owners"]
    counts = [*owners, *run.details["k_history"]]
    if (
        run.method != METHOD
        or not all(type(count) is int and 0 <= count <= hypergraph.node_count for count in counts)
        or not all(type(order) is list and {*map(type, order)} == {str} for order in orders)
        or (len(owners), len(run.details["k_history"])) != (run.k, len(run.history))
        or len(orders) > run.k
    ):
        raise ValueError("a curve is garbled")
    measurer = Measurer(hypergraph, problem.model)
    reached = [measurer.along(hypergraph.indices_of(order)) for order in orders]
    if any(len(spreads) != len(order) for spreads, order in zip(reached, orders, strict=True)):
        raise ValueError("a curve names a seed twice")
    true = [reached[owner][at].spread for at, owner in enumerate(owners)]
    if true != list(spreads_of(run)) or true[-1] != run.spread:
        raise ValueError("a curve claims spreads that its seeds do not reach")

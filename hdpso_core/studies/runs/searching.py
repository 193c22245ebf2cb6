"""Running one method on one problem, step by step, until it ends or a limit or Stop ends it."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, Literal

import numpy as np

from hdpso_core.cascade.measuring import Measured, Measurer
from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Method, Problem, Step
from hdpso_core.methods.registry import METHODS, check_applies, method_named
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters, Value
from hdpso_core.studies.runs.evaluating import Calls, counted_in
from hdpso_core.studies.runs.memory import memory_guarded
from hdpso_core.studies.runs.run import RANDOM_SEED, TIME_LIMIT, Bounds, Point, Run, new_run

# A search that evaluates nothing for so many steps will never use up its evaluations.
_IDLE_STEPS = 1_000
_FITNESS_DECIMALS = 4


def ending(halt: Stop, stop: Stop) -> Literal["finished", "stopped", "time limit"]:
    """How a run ended, from its own signal `halt` and the user's `stop`."""
    if not halt.is_set():
        return "finished"
    return "stopped" if stop.is_set() else "time limit"


def run_method(
    problem: Problem,
    chosen: str | Method,
    values: Mapping[str, Value] | None = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    stop: Stop | None = None,
    watch: Callable[[Point], None] | None = None,
    most_evaluations: int | None = None,
) -> Run:
    """Run one of our methods by name, or a user's own, to its end, a limit or the stop.

    `watch` is told of every step.
    """
    method = chosen if isinstance(chosen, Method) else method_named(chosen)
    check_applies(method, problem.model)
    parameters = method.configured(values or {})
    random_seed = int(RANDOM_SEED.checked("seed", random_seed))
    if time_limit is not None:
        TIME_LIMIT.checked("seconds", time_limit)
    if isinstance(chosen, Method):
        # For scoring. A user's function sees the real problem alone.
        compile_kernels("random" if problem.model.fixed else "greedy", p=problem.model)
    else:
        compile_kernels(chosen, getattr(parameters, "fitness", "two-layer"), problem.model)
    bounds = Bounds(time_limit, most_evaluations)
    with memory_guarded(problem, method, parameters):
        run = _run(problem, method, parameters, random_seed, bounds, stop or Stop(), watch)
    own = isinstance(chosen, Method)
    return replace(run, method=method.title, algorithm=method.name) if own else run


def _run(
    problem: Problem,
    method: Method,
    parameters: Parameters,
    random_seed: int,
    bounds: Bounds,
    stop: Stop,
    watch: Callable[[Point], None] | None,
) -> Run:
    # Runs share its wiring, so none is charged for it.
    measurer = Measurer(problem.hypergraph, problem.model)
    two_layer = cache(lambda: new_two_layer(problem.hypergraph, problem.model))
    began = time.perf_counter()
    points: list[Point] = []
    seeds, found_at = np.empty(0, dtype=np.int32), 0
    calls = Calls()
    with stop.or_after(bounds.time_limit) as halt, counted_in(calls):
        steps = method.search(problem, parameters, np.random.default_rng(random_seed), halt)
        if bounds.most_evaluations:
            steps = _within(steps, bounds.most_evaluations, calls, method)
        for step in steps:
            if not np.array_equal(step.seeds, seeds):
                seeds, found_at = step.seeds.copy(), len(points)
                spread = measurer.roughly(seeds)
            fitness = step.fitness
            if fitness is None:
                fitness = (
                    fitness_with(two_layer(), seeds) if problem.model.has_thresholds else spread
                )
            seconds = round(time.perf_counter() - began, 6)
            points.append(
                Point(_plain(fitness), spread, seconds, int(step.evaluations) + calls.count)
            )
            if watch:
                watch(points[-1])
            if halt.is_set():
                break
        # Not only at a step: a search that hears the signal may end without another.
        ended = ending(halt, stop)
    seconds = round(time.perf_counter() - began, 6)

    measured = Measured(spread)
    if problem.model.random:
        measured = measurer.measure(seeds)
        exact = {"spread": measured.spread}
        if step.fitness is None and not problem.model.has_thresholds:
            exact["fitness"] = measured.spread
        points[found_at:] = [point._replace(**exact) for point in points[found_at:]]  # type: ignore[arg-type]
    return new_run(
        problem,
        method,
        parameters,
        random_seed,
        bounds,
        seeds=seeds,
        measured=measured,
        points=points,
        seconds=seconds,
        evaluations=int(step.evaluations) + calls.count,
        ended=ended,
        proven=bool(step.proven),
    )


def _plain(fitness: float) -> float:
    """As one of Python's own numbers, which JSON can hold."""
    return round(float(fitness), _FITNESS_DECIMALS) if isinstance(fitness, float) else int(fitness)


def _within(
    steps: Iterator[Step], most_evaluations: int, calls: Calls, method: Method
) -> Iterator[Step]:
    """The steps up to the first one past so many evaluations."""
    evaluations = idle = 0
    for step in steps:
        yield step
        idle = idle + 1 if step.evaluations + calls.count == evaluations else 0
        evaluations = step.evaluations + calls.count
        if evaluations > most_evaluations or idle == _IDLE_STEPS:
            break
    if calls.count == 0 and method.name not in METHODS:
        raise InputError(
            f"The function “{method.title}” counts no evaluations, so it cannot be given equal "
            "ones. Let it score its seed sets with hd.evaluator, or compare in equal time."
        )


COMPILING = threading.Lock()
_compiled: set[tuple[Any, ...]] = set()
TOY = Hypergraph.from_hyperedges([[1, 2, 3], [3, 4, 5], [6, 7], [8]])
_TOY_SETTINGS: dict[str, Value] = {"particles": 2, "generations": 2, "pl": 1, "slot_probability": 1}


def compile_kernels(name: str, fitness: str = "two-layer", p: Spreading = 0.5) -> None:
    """Run a method on a toy, so that compiling counts against no run's clock or time limit.

    One method at a time: Numba would interleave them, and then none is ready until all are.
    """
    model = as_model(p)
    # Which kernels run depends on which numbers are set, and not on their values.
    numbers = {key: value for key, value in model.changed().items() if key in model.axes()}
    key = (name, fitness, model.name, *numbers)
    if key in _compiled:
        return
    method = method_named(name)
    values = {**_TOY_SETTINGS, "fitness": fitness}
    if not model.fixed:
        values["effort"] = 1e-4
    parameters = method.configured(method.pick(values))
    problem = Problem(TOY, 2, 0.5 if model.fixed else model.configured(numbers))
    # Whoever waits for this method goes on as soon as it is ready, and not after the others too.
    while key not in _compiled:
        if COMPILING.acquire(timeout=0.05):
            try:
                _run(problem, method, parameters, 0, Bounds(), Stop(), None)
                _compiled.add(key)
            finally:
                COMPILING.release()


def is_compiling() -> bool:
    """Whether a run would have to wait for the compiler just now."""
    return COMPILING.locked()

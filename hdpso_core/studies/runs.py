"""One run of one method: the stream that live plots, stopping and time limits all consume."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from hdpso_core.cascade.measuring import Measured, Measurer
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p, threshold_in
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.display import card
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.methods.contract import Method, Problem, Step
from hdpso_core.methods.registry import METHODS, check_applies, method_named
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Declaration, Parameters, Value
from hdpso_core.studies.evaluating import Calls, counted_in
from hdpso_core.studies.memory import memory_guarded

RANDOM_SEED = Declaration(0, "Random seed", "The same seed gives the same result.", high=2**53 - 1)
TIME_LIMIT = Declaration(
    1.0, "Time limit", "Seconds, after which the best so far is kept.", high=1e6, above_low=True
)
EVALUATIONS = Declaration(
    100_000, "Evaluations", "A search ends at its first step past so many.", low=1, high=10**15
)
# The fields that JSON has only where they are not at their defaults.
_ONLY_WHEN_SET: dict[str, Any] = {
    "algorithm": None,
    "details": {},
    "proof_claimed": False,
    "model": None,
    "standard_error": None,
    "most_evaluations": None,
    "evaluation_history": (),
}
# A search that evaluates nothing for so many steps will never use up its evaluations.
_IDLE_STEPS = 1_000
_FITNESS_DECIMALS = 4


@dataclass(frozen=True)
class Run:
    """What one run found, and the settings that repeat it.

    `seeds` are the chosen labels, and `spread` is the number of nodes that they activate.
    `fitness` is the score that steered the search, and `evaluations` the candidates that it
    considered. `ended` says whether it finished or was cut short. The three histories have an entry
    for each step: the best fitness so far, the spread of those seeds, and the seconds since the
    start. `revision` is raised whenever a release changes the method's answers.

    `model` is None under the paper's model, and `p` is None under one that has no threshold. Under
    a random model `spread` is a mean with a `standard_error`, and the steps before the last are
    measured more roughly. `evaluation_history` has the evaluations up to each step, and
    `most_evaluations` is the limit that a comparison set on them.

    Where `method` is a title of your own, `algorithm` is what ran under it: the name of a method,
    "function" or "list". `proof_claimed` is true if `proven_optimal` is only the word of an
    imported file.

    >>> import hdpso_core as hd
    >>> hd.run(hd.load("tiny"), k=12, p=0.5, method="hhd").spread
    12
    """

    hypergraph: str
    k: int
    p: float | None
    method: str
    random_seed: int
    parameters: Mapping[str, Value]
    time_limit: float | None
    seeds: tuple[str, ...]
    spread: float
    fitness: float
    evaluations: int
    seconds: float
    ended: Literal["finished", "stopped", "time limit"]
    proven_optimal: bool
    history: tuple[float, ...] = field(repr=False)
    spread_history: tuple[float, ...] = field(repr=False)
    time_history: tuple[float, ...] = field(repr=False)
    revision: int = field(default=1, repr=False)
    algorithm: str | None = field(default=None, repr=False)
    # What a kind of study keeps besides, as JSON values.
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    proof_claimed: bool = field(default=False, repr=False, compare=False)
    model: Model | None = field(default=None, repr=False)
    standard_error: float | None = field(default=None, repr=False)
    most_evaluations: int | None = field(default=None, repr=False)
    evaluation_history: tuple[int, ...] = field(default=(), repr=False, compare=False)

    @property
    def spreading(self) -> Spreading:
        """What to give as `p` to repeat this run: its model, or the paper's bare threshold."""
        return self.model or as_p(self.p)

    @property
    def title(self) -> str:
        """The method's name for people."""
        known = self.algorithm is None and self.method in METHODS
        return METHODS[self.method].title if known else self.method

    @property
    def whole(self) -> bool:
        """Whether it was not stopped, and so need not be done again."""
        return self.ended != "stopped"

    @property
    def proven(self) -> bool:
        """Whether it is known to be optimal, and not only said to be."""
        return self.proven_optimal and not self.proof_claimed

    def to_json(self) -> dict[str, Any]:
        """The run as JSON values, as the command line prints it. The random seed is `seed`."""
        record = run_record(self)
        if self.most_evaluations is None:
            record.pop("evaluation_history", None)
        return record

    def _repr_html_(self) -> str:
        reach = (
            f"{self.spread:,.1f} nodes on average"
            if self.standard_error
            else f"{self.spread:,} nodes"
        )
        sentence = f"{self.title} reaches {reach} of {self.hypergraph}"
        sentence += ", which is proven optimal." if self.proven else "."
        model = as_model(self.spreading).phrase
        columns = ("k", "Model", "Random seed", "Seconds", "Ended", "Seeds")
        row = (self.k, model, self.random_seed, self.seconds, self.ended, ", ".join(self.seeds))
        return card(sentence, {"": (columns, [row])})

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> "Run":
        """The run that `to_json` or `run_record` wrote."""
        values: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value for key, value in record.items()
        }
        if "model" in values:
            values["model"] = as_model(values["model"])
        return cls(random_seed=values.pop("seed"), **values)


def run_record(run: Run) -> dict[str, Any]:
    """All of a run as JSON values, as it is stored."""
    record = {
        "seed" if key == "random_seed" else key: value
        for key, value in vars(run).items()
        if key not in _ONLY_WHEN_SET or value != _ONLY_WHEN_SET[key]
    }
    if run.model:
        record["model"] = run.model.to_json()
    return record


RUN_KEYS = [
    "seed" if each.name == "random_seed" else each.name
    for each in fields(Run)
    if each.name not in _ONLY_WHEN_SET
]


class Point(NamedTuple):
    """The best so far after one step."""

    fitness: float
    spread: float
    seconds: float
    evaluations: int = 0


@dataclass(frozen=True)
class Bounds:
    """What may end a run before its method does: a time in seconds, or a number of evaluations."""

    time_limit: float | None = None
    most_evaluations: int | None = None


def new_run(
    problem: Problem,
    method: Method,
    parameters: Parameters,
    random_seed: int,
    bounds: Bounds,
    *,
    seeds: Indices,
    measured: Measured,
    points: list[Point],
    seconds: float,
    evaluations: int,
    ended: Literal["finished", "stopped", "time limit"],
    proven: bool = False,
    details: Mapping[str, Any] | None = None,
) -> Run:
    """The `Run` of a search that went through these `points` to these `seeds`."""
    hypergraph, model = problem.hypergraph, problem.model
    history, spread_history, time_history, evaluation_history = zip(*points, strict=True)
    reaches_all = not model.random and measured.spread == hypergraph.node_count
    return Run(
        hypergraph=hypergraph.name,
        k=len(seeds),
        p=threshold_in(model),
        method=method.name,
        random_seed=random_seed,
        parameters=asdict(parameters),
        time_limit=bounds.time_limit,
        # A swarm's slots have no order worth keeping. A ranking's do.
        seeds=hypergraph.labels_of(np.sort(seeds) if method.stochastic else seeds),
        spread=measured.spread,
        fitness=history[-1],
        evaluations=evaluations,
        seconds=seconds,
        ended=ended,
        proven_optimal=proven or reaches_all,
        history=history,
        spread_history=spread_history,
        time_history=time_history,
        revision=method.revision,
        details=details or {},
        model=model if isinstance(problem.p, Model) else None,
        standard_error=measured.standard_error,
        most_evaluations=bounds.most_evaluations,
        evaluation_history=evaluation_history,
    )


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

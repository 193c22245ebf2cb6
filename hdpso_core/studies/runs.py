"""One run of one method: the stream that live plots, stopping and time limits all consume."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from hdpso_core.cascade.full import new_cascade, spread_of
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.display import card
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Method, Problem
from hdpso_core.methods.parameters import Declaration, Parameters, Value
from hdpso_core.methods.registry import METHODS, method_named
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.memory import memory_guarded

RANDOM_SEED = Declaration(0, "Random seed", "The same seed gives the same result.", high=2**53 - 1)
TIME_LIMIT = Declaration(
    1.0, "Time limit", "Seconds, after which the best so far is kept.", high=1e6, above_low=True
)
_ONLY_WHEN_SET = ("algorithm", "details", "proof_claimed")


@dataclass(frozen=True)
class Run:
    """What one run found, and the settings that repeat it.

    `seeds` are the chosen labels, and `spread` is the number of nodes that they activate.
    `fitness` is the score that steered the search, and `evaluations` the candidates that it
    considered. `ended` says whether it finished or was cut short. The three histories have an entry
    for each step: the best fitness so far, the spread of those seeds, and the seconds since the
    start. `revision` is raised whenever a release changes the method's answers.

    Where `method` is a title of your own, `algorithm` is what ran under it: the name of a method,
    "function" or "list". `proof_claimed` is true if `proven_optimal` is only the word of an
    imported file.

    >>> import hdpso_core as hd
    >>> hd.run(hd.load("tiny"), k=12, p=0.5, method="hhd").spread
    12
    """

    hypergraph: str
    k: int
    p: float
    method: str
    random_seed: int
    parameters: Mapping[str, Value]
    time_limit: float | None
    seeds: tuple[str, ...]
    spread: int
    fitness: int
    evaluations: int
    seconds: float
    ended: Literal["finished", "stopped", "time limit"]
    proven_optimal: bool
    history: tuple[int, ...] = field(repr=False)
    spread_history: tuple[int, ...] = field(repr=False)
    time_history: tuple[float, ...] = field(repr=False)
    revision: int = field(default=1, repr=False)
    algorithm: str | None = field(default=None, repr=False)
    # What a kind of study keeps besides, as JSON values.
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    proof_claimed: bool = field(default=False, repr=False, compare=False)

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
        """As the command line prints it, where the random seed is `seed`."""
        return {
            "seed" if key == "random_seed" else key: value
            for key, value in vars(self).items()
            if value or key not in _ONLY_WHEN_SET
        }

    def _repr_html_(self) -> str:
        sentence = f"{self.title} reaches {self.spread:,} nodes of {self.hypergraph}"
        sentence += ", which is proven optimal." if self.proven else "."
        columns = ("k", "p", "Random seed", "Seconds", "Ended", "Seeds")
        row = (self.k, self.p, self.random_seed, self.seconds, self.ended, ", ".join(self.seeds))
        return card(sentence, {"": (columns, [row])})

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> "Run":
        values: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value for key, value in record.items()
        }
        return cls(random_seed=values.pop("seed"), **values)


RUN_KEYS = [
    "seed" if each.name == "random_seed" else each.name
    for each in fields(Run)
    if each.name not in _ONLY_WHEN_SET
]


class Point(NamedTuple):
    """The best so far after one step."""

    fitness: int
    spread: int
    seconds: float


def run_method(
    problem: Problem,
    chosen: str | Method,
    values: Mapping[str, Value] | None = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    stop: Stop | None = None,
    watch: Callable[[Point], None] | None = None,
) -> Run:
    """Run one of our methods by name, or a user's own, to its end, its time limit or the stop.

    `watch` is told of every step.
    """
    method = chosen if isinstance(chosen, Method) else method_named(chosen)
    parameters = method.configured(values or {})
    random_seed = int(RANDOM_SEED.checked("seed", random_seed))
    if time_limit is not None:
        TIME_LIMIT.checked("seconds", time_limit)
    if isinstance(chosen, Method):
        compile_kernels("random")  # For scoring. A user's function sees the real problem alone.
    else:
        compile_kernels(chosen, getattr(parameters, "fitness", "two-layer"))
    with memory_guarded(problem, method, parameters):
        run = _run(problem, method, parameters, random_seed, time_limit, stop or Stop(), watch)
    own = isinstance(chosen, Method)
    return replace(run, method=method.title, algorithm=method.name) if own else run


def _run(
    problem: Problem,
    method: Method,
    parameters: Parameters,
    random_seed: int,
    time_limit: float | None,
    stop: Stop,
    watch: Callable[[Point], None] | None,
) -> Run:
    hypergraph = problem.hypergraph
    # Runs share its wiring, so none is charged for it.
    cascade = new_cascade(hypergraph, problem.p)
    began = time.perf_counter()
    points: list[Point] = []
    seeds = np.empty(0, dtype=np.int32)
    with stop.or_after(time_limit) as halt:
        for step in method.search(problem, parameters, np.random.default_rng(random_seed), halt):
            if not np.array_equal(step.seeds, seeds):
                seeds = step.seeds.copy()
                spread = int(spread_of(cascade, seeds))
            fitness = step.fitness or fitness_with(new_two_layer(hypergraph, problem.p), seeds)
            points.append(Point(int(fitness), spread, round(time.perf_counter() - began, 6)))
            if watch:
                watch(points[-1])
            if halt.is_set():
                break
        # Not only at a step: a search that hears the signal may end without another.
        cut = halt.is_set()
    history, spread_history, time_history = zip(*points, strict=True)
    return Run(
        hypergraph=hypergraph.name,
        k=problem.k,
        p=problem.p,
        method=method.name,
        random_seed=random_seed,
        parameters=asdict(parameters),
        time_limit=time_limit,
        # A swarm's slots have no order worth keeping. A ranking's do.
        seeds=hypergraph.labels_of(np.sort(seeds) if method.stochastic else seeds),
        spread=spread,
        fitness=history[-1],
        evaluations=int(step.evaluations),
        seconds=time_history[-1],
        ended=("stopped" if stop.is_set() else "time limit") if cut else "finished",
        proven_optimal=bool(step.proven) or spread == hypergraph.node_count,
        history=history,
        spread_history=spread_history,
        time_history=time_history,
        revision=method.revision,
    )


_COMPILING = threading.Lock()
_compiled: set[tuple[str, str]] = set()


def compile_kernels(name: str, fitness: str = "two-layer") -> None:
    """Run a method on a toy, so that compiling counts against no run's clock or time limit.

    One method at a time: Numba would interleave them, and then none is ready until all are.
    """
    if (name, fitness) in _compiled:
        return
    method = method_named(name)
    values: dict[str, Value] = {"particles": 2, "generations": 1, "pl": 1, "slot_probability": 1}
    parameters = method.configured(method.pick({**values, "fitness": fitness}))
    toy = Hypergraph.from_hyperedges([[1, 2, 3], [3, 4, 5], [6, 7], [8]])
    # Whoever waits for this method goes on as soon as it is ready, and not after the others too.
    while (name, fitness) not in _compiled:
        if _COMPILING.acquire(timeout=0.05):
            try:
                _run(Problem(toy, 2, 0.5), method, parameters, 0, None, Stop(), None)
                _compiled.add((name, fitness))
            finally:
                _COMPILING.release()


def is_compiling() -> bool:
    return _COMPILING.locked()

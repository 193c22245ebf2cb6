"""The record of one run: what it found, and the settings that repeat it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, NamedTuple

import numpy as np

from hdpso_core.cascade.measuring import Measured
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p, threshold_in
from hdpso_core.display import card
from hdpso_core.hypergraph import Indices
from hdpso_core.methods.contract import Method, Problem
from hdpso_core.methods.registry import METHODS
from hdpso_core.parameters import Declaration, Parameters, Value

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

"""A study of the best spread for every k up to a bound. It makes one search for each p."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.hdpso_plus import spread_curve
from hdpso_core.methods.registry import METHODS
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Values
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    checked_hypergraph,
    parameters_by_method,
    resolved,
    several_models,
)
from hdpso_core.studies.axes import MOST_VALUES, checked_axis
from hdpso_core.studies.plan import Call, Plan, Study, Task, Watch
from hdpso_core.studies.runs.curve_runs import METHOD, check_curve, run_curve, spreads_of
from hdpso_core.studies.runs.run import Run
from hdpso_core.wording import counted, spread_text


@dataclass(frozen=True)
class Curves(Plan):
    """One search for the curve of spread against k, under each model of `thresholds`."""

    kind = "curve"

    hypergraph: str
    k: int
    thresholds: Sequence[Spreading]
    values: Values
    random_seed: int = 0

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        k: int,
        p: Spreading | Iterable[Spreading],
        values: Values,
        on_stray: OnStray = None,
        *,
        random_seed: int = 0,
    ) -> Study:
        """The study, with `values` as the parameters of HDPSO+."""
        name = checked_hypergraph(hypergraph).name
        own = parameters_by_method(values, [METHOD], on_stray)[METHOD]
        return Study.on(cls(name, k, several_models(p), own, random_seed), hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.set_checked("k", checked_axis(METHOD, "k", [self.k])[0])
        self.set_checked("thresholds", list(dict.fromkeys(several_models(self.thresholds))))
        self.set_checked("values", resolved(METHOD, self.values))
        if self.k > MOST_VALUES:
            raise InputError(
                f"A curve lists the seeds for every k, and goes up to {MOST_VALUES:,} at most, not "
                f"{self.k:,}. For more, ask how many seeds reach a share of the nodes."
            )
        if not 1 <= len(self.thresholds) <= MOST_VALUES:
            raise InputError(f"Give from 1 to {MOST_VALUES:,} values of the threshold p.")

    def settings(self) -> list[Task]:
        parameters = METHODS[METHOD].configured(self.values)
        return [
            Task(self.hypergraph, self.k, p, METHOD, parameters, self.random_seed)
            for p in self.thresholds
        ]

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        return run_curve(spread_curve, study, task, stop, watch)

    def verify(self, study: Study, run: Run) -> None:
        check_curve(study.problem(run), run)

    def calls(self) -> list[Call]:
        options = {"k": self.k, "p": list(self.thresholds), "random_seed": self.random_seed}
        return [Call("curve", [self.hypergraph], options | changed(METHOD, self.values))]

    @property
    def question(self) -> str:
        where, first = self.where, self.thresholds[0]
        if isinstance(first, Model):
            where += f" {first.condition}"
            if others := len(self.thresholds) - 1:
                where += f" and {counted(others, 'other setting')}"
        return f"How far does each number of seeds up to {self.k} spread in {where}?"


class _Step(NamedTuple):
    """What one more seed does: from `k` seeds to `k + 1`, the spread goes `before` to `after`."""

    run: Run
    k: int
    before: float
    after: float


def verdict(runs: Sequence[Run], node_count: int) -> str:
    """In words: what the largest k reaches, and which one seed adds most."""
    # Of two equal spreads, the one at the lower p counts as higher, as it would usually be.
    low = min(runs, key=_spread_then_ease)
    high = max(runs, key=_spread_then_ease)
    reach = f"{spread_text(high.spread)} of {node_count:,} nodes {_condition(high)}"
    if low is not high:
        reach += f", and {spread_text(low.spread)} {_condition(low)}"
    sentence = f"With {counted(high.k, 'seed')}, the best found is {reach}."
    step = _largest_step(runs)
    # Under a submodular model each seed adds less than the one before, so there is no jump.
    if step is None or step.after - step.before <= 1 or as_model(high.spreading).submodular:
        return sentence
    where = f" {_condition(step.run)}" if len(runs) > 1 else ""
    return (
        f"{sentence} The largest step is from k = {step.k} to {step.k + 1}{where}, where the "
        f"spread goes from {spread_text(step.before)} to {spread_text(step.after)}."
    )


def _spread_then_ease(run: Run) -> tuple[float, float]:
    return run.spread, -(run.p or 0)


def _largest_step(runs: Sequence[Run]) -> _Step | None:
    """Of equal steps, it is the one with the fewest seeds, the highest p, and the last run."""
    steps = [
        _Step(run, k, before, after)
        for run in reversed(runs)
        for k, (before, after) in enumerate(pairwise(spreads_of(run)), start=1)
    ]
    return max(steps, key=lambda s: (s.after - s.before, -s.k, s.run.p or 0), default=None)


def _condition(run: Run) -> str:
    return as_model(run.spreading).condition

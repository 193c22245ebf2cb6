"""The best spread for every k up to a bound, from one search for each p."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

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
        name, own = (
            checked_hypergraph(hypergraph).name,
            parameters_by_method(values, [METHOD], on_stray),
        )
        return Study.on(cls(name, k, several_models(p), own[METHOD], random_seed), hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.set_checked("k", *checked_axis(METHOD, "k", [self.k]))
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


def verdict(runs: Sequence[Run], node_count: int) -> str:
    """What the most seeds reach, and which seed adds most, in words."""
    low, high = (pick(runs, key=lambda run: (run.spread, -(run.p or 0))) for pick in (min, max))
    reach = f"{spread_text(high.spread)} of {node_count:,} nodes {_condition(high)}"
    if low is not high:
        reach += f", and {spread_text(low.spread)} {_condition(low)}"
    sentence = f"With {counted(high.k, 'seed')}, the best found is {reach}."
    steps = [
        (after - before, -k, run.p or 0, place, before, after)
        for place, run in enumerate(runs)
        for k, (before, after) in enumerate(pairwise(spreads_of(run)), start=1)
    ]
    # Under a submodular model each seed adds less than the one before, and nothing tips.
    if not steps or max(steps)[0] <= 1 or as_model(high.spreading).submodular:
        return sentence
    _, k, _, place, before, after = max(steps)
    where = f" {_condition(runs[place])}" if len(runs) > 1 else ""
    return (
        f"{sentence} The largest step is from k = {-k} to {1 - k}{where}, where the spread goes "
        f"from {spread_text(before)} to {spread_text(after)}."
    )


def _condition(run: Run) -> str:
    return as_model(run.spreading).condition

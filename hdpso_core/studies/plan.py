"""A study is a plan and the hypergraphs that it names. A plan says which runs it wants."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem, check_room
from hdpso_core.methods.parameters import Declaration, Parameters, Value
from hdpso_core.methods.registry import method_named
from hdpso_core.studies.runs import RANDOM_SEED, TIME_LIMIT, Run

Values = Mapping[str, Value]

MOST_RUNS = 1_000_000
RUNS = Declaration(
    30, "Runs", "How often to repeat, on successive random seeds.", low=1, high=10_000
)


@dataclass(frozen=True)
class Task:
    """The settings of one run. A run is found again by these, and not by its place in a list."""

    hypergraph: str
    k: int
    p: float
    method: str
    parameters: Parameters
    random_seed: int
    time_limit: float | None = None

    @classmethod
    def of(cls, run: Run) -> Task:
        parameters = method_named(run.method).configured(run.parameters)
        return cls(
            run.hypergraph, run.k, run.p, run.method, parameters, run.random_seed, run.time_limit
        )


Done = Mapping[Task, Run]


class Plan:
    """Each kind is a frozen dataclass of JSON values, which are what is saved of it."""

    kind: ClassVar[str]
    random_seed: int

    def settings(self) -> list[Task]:
        """The first run of each setting that is planned from the start."""
        raise NotImplementedError

    def tasks(self, done: Done) -> list[Task]:
        """The runs wanted. One of every setting comes first, so the whole picture appears early.

        A plan that adapts wants more once it has seen what is `done`.
        """
        firsts = [(task, self.repeats(task.method)) for task in self.settings()]
        return [
            Task(
                t.hypergraph, t.k, t.p, t.method, t.parameters, t.random_seed + repeat, t.time_limit
            )
            for repeat in range(max(repeats for _, repeats in firsts))
            for t, repeats in firsts
            if repeat < repeats
        ]

    def repeats(self, method: str) -> int:
        """How often each setting of this method runs."""
        return 1

    def size(self) -> int:
        """How many runs there will be, at most."""
        return sum(self.repeats(task.method) for task in self.settings())

    @property
    def question(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Study:
    """Making one checks every run of it, so that bad input is refused before any work."""

    plan: Plan
    hypergraphs: Mapping[str, Hypergraph]
    size: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", self.plan.size())
        RANDOM_SEED.checked("seed", self.plan.random_seed)
        for task in self.plan.settings():
            check_room(self.problem(task), getattr(task.parameters, "particles", 1))
            if task.time_limit is not None:
                TIME_LIMIT.checked("seconds", task.time_limit)

    @classmethod
    def on(cls, plan: Plan, *hypergraphs: Hypergraph) -> Study:
        return cls(plan, {hypergraph.name: hypergraph for hypergraph in hypergraphs})

    def problem(self, task: Task | Run) -> Problem:
        return Problem(self.hypergraphs[task.hypergraph], task.k, task.p)

    def remaining(self, done: Done) -> list[Task]:
        return [task for task in self.plan.tasks(done) if task not in done]

    def runs(self, done: Done) -> list[Run]:
        """The finished runs in the plan's order, whichever worker came first."""
        return [done[task] for task in self.plan.tasks(done) if task in done]


def by_task(runs: Iterable[Run]) -> dict[Task, Run]:
    return {Task.of(run): run for run in runs}


def check_size(runs: int, per_repeat: int) -> None:
    RUNS.checked("runs", runs)
    if per_repeat == 0:
        raise InputError("There is nothing to run. Choose one method and one hypergraph at least.")
    if runs * per_repeat > MOST_RUNS:
        raise InputError(
            f"That is {runs * per_repeat:,} runs, and a study holds at most {MOST_RUNS:,}."
        )

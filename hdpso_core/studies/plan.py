"""What a study is made of.

A `Plan` says which runs are wanted, each as a `Task`. A `Study` is a plan with its hypergraphs.
Performing a task gives a `Run`, and `Done` maps the tasks so far to their runs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, is_dataclass, replace
from typing import Any, ClassVar, NamedTuple

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Method, Problem, check_room
from hdpso_core.methods.registry import METHODS, check_applies
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Declaration, Parameters
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.runs.outside import FUNCTION, Function, from_function, titled
from hdpso_core.studies.runs.run import RANDOM_SEED, TIME_LIMIT, Point, Run
from hdpso_core.studies.runs.searching import compile_kernels, run_method
from hdpso_core.studies.storage.verifying import check_results

Watch = Callable[[Point], None]  # Is called at each step of a run.

MOST_RUNS = 1_000_000  # All of a study's runs are kept in memory.
RUNS = Declaration(
    30, "Runs", "How often to repeat, on successive random seeds.", low=1, high=10_000
)
# The fields that many plans have: what a refusal calls each, and its declaration.
_COMMON_FIELDS = {
    "random_seed": ("seed", RANDOM_SEED),
    "runs": ("runs", RUNS),
    "time_limit": ("seconds", TIME_LIMIT),
}


@dataclass(frozen=True)
class Task:
    """All the settings of one run. A stored run is found again by these, not by its position.

    `method` is a method's name, or else a title that the user gave, and then `algorithm` says what
    runs under it.
    """

    hypergraph: str
    k: int
    p: Spreading
    method: str
    parameters: Parameters
    random_seed: int
    time_limit: float | None = None
    algorithm: str | None = None
    most_evaluations: int | None = None


Done = Mapping[Task, Run]


class Call(NamedTuple):
    """A call of the public function `name`. The command of that name takes the same options."""

    name: str
    hypergraphs: list[str]
    options: dict[str, Any]


class Plan:
    """What a study is to run. Each kind of study is a frozen dataclass on this base.

    Its fields are all that is saved. Its class method `checked` takes what a user asks for, and
    gives a `Study`. Limits belong in `__post_init__` and `check`, so that they hold for a plan from
    a file too.
    """

    kind: ClassVar[str]
    # A live study is watched step by step, and keeps its best so far when it is stopped.
    live: ClassVar[bool] = False
    random_seed: int

    def __post_init__(self) -> None:
        for name, (shown, declared) in _COMMON_FIELDS.items():
            if name not in vars(self):
                continue
            value = getattr(self, name)
            if value is not None or name != "time_limit":
                self.set_checked(name, declared.checked(shown, value))

    def set_checked(self, name: str, value: Any) -> None:
        """Replace a field by its checked form, although the plan is frozen. For `__post_init__`."""
        object.__setattr__(self, name, value)

    def check(self, study: Study) -> None:
        """Refuse what does not suit the hypergraphs."""
        for task in self.settings():
            check_room(study.problem(task), getattr(task.parameters, "particles", 1))
            if (name := task.algorithm or task.method) in METHODS:
                check_applies(METHODS[name], task.p)

    def record(self) -> dict[str, Any]:
        """Its fields as JSON values, which its constructor takes back."""
        return _recorded(self)

    def settings(self) -> list[Task]:
        """One task for each combination of settings, with the first random seed.

        A plan that adapts lists only those that it knows from the start.
        """
        raise NotImplementedError

    def tasks(self, done: Done) -> list[Task]:
        """All the runs wanted. One of every setting comes first, so that a rough result is early.

        A plan that adapts wants more once it has seen what is `done`.
        """
        # `dataclasses.replace` would be slower, and there may be a million tasks.
        firsts = [(task, self.repeats(task.method)) for task in self.settings()]
        return [
            Task(**{**vars(task), "random_seed": task.random_seed + repeat})
            for repeat in range(max(repeats for _, repeats in firsts))
            for task, repeats in firsts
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
        """What the study asks, in one sentence, which is also its first title."""
        raise NotImplementedError

    @property
    def where(self) -> str:
        """The name of the plan's one `hypergraph`, as the pages show it."""
        return title_of(vars(self)["hypergraph"])

    def calls(self) -> list[Call]:
        """The calls of public functions that repeat the study."""
        raise NotImplementedError

    def news(self, live: Mapping[Task, Sequence[Point]]) -> str | None:
        """A sentence on how far a live study has come, from the steps of its unfinished runs."""
        return None

    def options(self, *names: str) -> dict[str, Any]:
        """These fields, by name."""
        return {name: getattr(self, name) for name in names}

    # A kind whose runs are not those of a method, such as a campaign, overrides the rest.

    def compile(self, task: Task) -> None:
        """Compile the kernels that a task needs, before any clock starts."""
        if (name := task.algorithm or task.method) in METHODS:
            compile_kernels(name, getattr(task.parameters, "fitness", "two-layer"), task.p)

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        """Carry out one task."""
        method: str | Method = task.algorithm or task.method
        if task.algorithm == FUNCTION:
            method = from_function(task.method, study.functions[task.method])
        run = run_method(
            study.problem(task),
            method,
            asdict(task.parameters),
            task.random_seed,
            task.time_limit,
            stop,
            watch,
            task.most_evaluations,
        )
        return replace(run, method=task.method, algorithm=task.algorithm)

    def task_of(self, run: Run) -> Task:
        """The task that a stored run answers."""
        parameters = titled(run.method, run.algorithm).configured(run.parameters)
        return Task(
            run.hypergraph,
            run.k,
            run.spreading,
            run.method,
            parameters,
            run.random_seed,
            run.time_limit,
            run.algorithm,
            run.most_evaluations,
        )

    def revision(self, run: Run) -> int:
        """The revision that this run would have if it were made today."""
        return titled(run.method, run.algorithm).revision

    def verify(self, study: Study, run: Run) -> None:
        """Raise a `ValueError` unless the results of a run from a file follow from its seeds."""
        check_results(study.problem(run), run)


def _recorded(value: Any) -> Any:
    if isinstance(value, Model):
        return value.to_json()
    if is_dataclass(value):
        return {each.name: _recorded(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, Mapping):
        return {key: _recorded(each) for key, each in value.items()}
    return [_recorded(each) for each in value] if isinstance(value, list | tuple) else value


@dataclass(frozen=True, eq=False)
class Study:
    """A plan with its hypergraphs. Making one checks every run, so bad input is refused at once.

    `functions` holds the user's own competitors by title. They are never stored.
    """

    plan: Plan
    hypergraphs: Mapping[str, Hypergraph]
    functions: Mapping[str, Function] = field(default_factory=dict)
    size: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", self.plan.size())
        self.plan.check(self)

    @classmethod
    def on(cls, plan: Plan, *hypergraphs: Hypergraph) -> Study:
        """The study of a plan on these hypergraphs."""
        return cls(plan, {hypergraph.name: hypergraph for hypergraph in hypergraphs})

    def problem(self, task: Task | Run) -> Problem:
        """The problem that a task poses, or that a run solved."""
        p = task.spreading if isinstance(task, Run) else task.p
        return Problem(self.hypergraphs[task.hypergraph], task.k, p)

    def perform(self, task: Task, stop: Stop, watch: Watch | None = None) -> Run:
        """Carry out one task, until it ends or `stop` is set."""
        return self.plan.perform(self, task, stop, watch)

    def by_task(self, runs: Iterable[Run]) -> dict[Task, Run]:
        """The runs by their tasks. Where a task has two, one that was stopped gives way."""
        return {self.plan.task_of(run): run for run in sorted(runs, key=lambda run: run.whole)}

    def remaining(self, done: Done) -> list[Task]:
        """The tasks that have no run yet, or only one that was stopped."""
        return [task for task in self.plan.tasks(done) if not (task in done and done[task].whole)]

    def runs(self, done: Done) -> list[Run]:
        """The finished runs in the plan's order, whichever worker came first."""
        return [done[task] for task in self.plan.tasks(done) if task in done]

    def warnings(self) -> dict[str, Parameters]:
        """The warnings that hold for all runs of a method, each with parameters that cause it.

        Others are left out, since a sweep may cross such settings on purpose.
        """
        found: dict[str, dict[str | None, Parameters]] = {}
        for task in self.plan.settings():
            found.setdefault(task.method, {})[task.parameters.warning()] = task.parameters
        shared = (warnings.popitem() for warnings in found.values() if len(warnings) == 1)
        return {warning: parameters for warning, parameters in shared if warning}

    def outdated(self, done: Done) -> dict[Task, Run]:
        """The runs of methods whose answers have changed since."""
        return {task: run for task, run in done.items() if run.revision != self.plan.revision(run)}


def check_size(runs: int, settings: int) -> None:
    """Refuse a study of `runs` runs at each of `settings` settings, if that is none or too many."""
    if settings == 0:
        raise InputError("There is nothing to run. Choose one method and one hypergraph at least.")
    if runs * settings > MOST_RUNS:
        raise InputError(
            f"That is {runs * settings:,} runs, and a study holds at most {MOST_RUNS:,}."
        )

"""A comparison, which asks which method spreads furthest, over many runs and problems."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Method
from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS
from hdpso_core.methods.registry import DEFAULT_METHODS, applicable
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Values
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    parameters_by_method,
    several,
    several_models,
    with_unique_names,
)
from hdpso_core.studies.axes import checked_axis
from hdpso_core.studies.competitors import Competitors, competitors_from
from hdpso_core.studies.plan import RUNS, Call, Plan, Study, Task, Watch, check_size
from hdpso_core.studies.runs import outside
from hdpso_core.studies.runs.outside import FUNCTION, LIST
from hdpso_core.studies.runs.run import EVALUATIONS, TIME_LIMIT, Run
from hdpso_core.studies.runs.searching import run_method
from hdpso_core.wording import counted, listed

_MOST_NAMED = 3  # Hypergraphs in the question. More are only counted.


@dataclass(frozen=True)
class Comparison(Plan):
    """Several competitors, run many times on each hypergraph and at each k.

    `thresholds` gives each hypergraph's p or model. With one hypergraph, `p_axis` may list several,
    of which `thresholds` has the first. `methods` gives each competitor's parameters. One under a
    title of the user's has its entry in `algorithms`, and a fixed list also in `lists`.

    With `equal_time`, every search gets that many seconds a run, and no other bound. With
    `equal_evaluations` it gets that many evaluations, and the time limit. `fewer_runs` caps the
    runs of costly methods.
    """

    kind = "comparison"

    thresholds: Mapping[str, Spreading]
    ks: Sequence[int]
    methods: Mapping[str, Values]
    runs: int = 30
    random_seed: int = 0
    time_limit: float | None = None
    equal_time: float | None = None
    fewer_runs: Mapping[str, int] = field(default_factory=dict)
    algorithms: Mapping[str, str] = field(default_factory=dict)
    lists: Mapping[str, Sequence[str]] = field(default_factory=dict)
    p_axis: Sequence[Spreading] = ()
    equal_evaluations: int | None = None

    @classmethod
    def checked(
        cls,
        hypergraphs: Hypergraph | Iterable[Hypergraph],
        k: int | Iterable[int],
        p: Spreading | Sequence[Spreading],
        methods: Any,
        shared: Values | None = None,
        on_stray: OnStray = None,
        *,
        parameters: Mapping[str, Values] | None = None,
        **repeating: Any,
    ) -> Study:
        """The study. `shared` values go to each method that has them, and `parameters` to one.

        `repeating` takes the plan's fields that say how often and how long each method runs.
        """
        unique, ps = with_unique_names(several(hypergraphs)), several_models(p)
        p_axis = list(dict.fromkeys(ps)) if len(unique) == 1 else []
        if len(ps) not in (1, len(unique)) and not p_axis:
            raise InputError(
                f"There are {len(ps)} values of p for {len(unique)} hypergraphs. "
                "Give one for all, or one for each."
            )
        thresholds = {each.name: ps[place % len(ps)] for place, each in enumerate(unique)}
        if methods is DEFAULT_METHODS:  # Nobody asked for those that the model would refuse.
            for each in ps:
                methods = applicable(methods, each)
        competitors = competitors_from(methods)
        plan = cls(
            thresholds,
            several(k),
            _parameters_of(competitors, shared or {}, parameters or {}, on_stray),
            algorithms=competitors.algorithms,
            lists=competitors.lists,
            p_axis=p_axis if len(p_axis) > 1 else (),
            **repeating,
        )
        return Study(plan, {each.name: each for each in unique}, competitors.functions)

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_among((*self.fewer_runs, *self.algorithms, *self.lists), self.methods)
        self.set_checked("ks", checked_axis("hdpso", "k", self.ks))
        fewer = {name: RUNS.checked("runs", count) for name, count in self.fewer_runs.items()}
        self.set_checked("fewer_runs", fewer)
        configured = {name: self.method(name).configured(own) for name, own in self.methods.items()}
        self.set_checked("methods", {name: dict(vars(own)) for name, own in configured.items()})
        if self.equal_time is not None:
            self.set_checked("equal_time", TIME_LIMIT.checked("seconds", self.equal_time))
        if self.equal_evaluations is not None:
            most = EVALUATIONS.checked("equal_evaluations", self.equal_evaluations)
            self.set_checked("equal_evaluations", most)
            if self.equal_time is not None:
                raise InputError("Give equal time or equal evaluations, not both.")
        self.set_checked("thresholds", {name: as_p(p) for name, p in self.thresholds.items()})
        self.set_checked("p_axis", list(dict.fromkeys(map(as_p, self.p_axis))))
        if self.p_axis and list(self.thresholds.values()) != self.p_axis[:1]:
            raise InputError("Several values of p are an axis only for one hypergraph.")

    def cases(self) -> list[tuple[str, Spreading]]:
        """Each hypergraph with each of its models."""
        return [(name, p) for name, own in self.thresholds.items() for p in self.p_axis or [own]]

    def check(self, study: Study) -> None:
        super().check(study)
        for task in self.settings():
            if task.algorithm == LIST:
                who = f"The list “{task.method}” has"
                outside.checked_seeds(study.problem(task), self.lists[task.method], who)

    def method(self, name: str) -> Method:
        """The method that runs under this title."""
        return outside.titled(name, self.algorithms.get(name))

    def settings(self) -> list[Task]:
        check_size(self.runs, len(self.cases()) * len(self.ks) * len(self.methods))
        limits = {name: self._limits_of(name) for name in self.methods}
        return [
            Task(
                hypergraph,
                k,
                p,
                name,
                random_seed=self.random_seed,
                algorithm=self.algorithms.get(name),
                **limits[name],
            )
            for hypergraph, p in self.cases()
            for k in self.ks
            for name in self.methods
        ]

    def repeats(self, method: str) -> int:
        runs = min(self.runs, self.fewer_runs.get(method, self.runs))
        return runs if self.method(method).stochastic else 1

    def _limits_of(self, name: str) -> dict[str, Any]:
        """The fields of a competitor's tasks that say when its runs end."""
        method, values = self.method(name), self.methods[name]
        searches = method.iterative or method.name == FUNCTION
        if not searches or not (self.equal_time or self.equal_evaluations):
            return {"parameters": method.configured(values), "time_limit": self.time_limit}
        unbounded = method.pick({"generations": MOST_GENERATIONS, "effort": MOST_EFFORT})
        return {
            "parameters": method.configured({**values, **unbounded}),
            "time_limit": self.equal_time or self.time_limit,
            "most_evaluations": self.equal_evaluations,
        }

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        if task.algorithm != LIST:
            return super().perform(study, task, stop, watch)
        own = outside.from_list(task.method, self.lists[task.method])
        return run_method(study.problem(task), own, {}, task.random_seed, task.time_limit, stop)

    def verify(self, study: Study, run: Run) -> None:
        super().verify(study, run)
        if run.algorithm == LIST and set(run.seeds) != set(self.lists[run.method]):
            raise ValueError(f"the run of “{run.method}” has other seeds than that list")

    def calls(self) -> list[Call]:
        names = {title: self.method(title).name for title in self.methods}
        methods: Any = list(names)
        if self.algorithms:
            methods = {title: self.lists.get(title, name) for title, name in names.items()}
        changes = {title: changed(names[title], own) for title, own in self.methods.items() if own}
        options = {
            "k": list(self.ks),
            "p": [p for _, p in self.cases()],
            "methods": methods,
            "parameters": {title: own for title, own in changes.items() if own} or None,
            **self.options("runs", "random_seed", "time_limit", "equal_time", "equal_evaluations"),
            "fewer_runs": self.fewer_runs or None,
        }
        return [Call("compare", list(self.thresholds), options)]

    @property
    def question(self) -> str:
        names = list(map(title_of, self.thresholds))
        where = listed(names) if len(names) <= _MOST_NAMED else f"{len(names)} hypergraphs"
        ks = f"{self.ks[0]}…{self.ks[-1]}" if len(self.ks) > 1 else self.ks[0]
        equally = ""
        if self.equal_time or self.equal_evaluations:
            equally = " in equal time" if self.equal_time else " with equal evaluations"
        under = self._model_clause()
        return f"Which method spreads furthest{equally} in {where}, at k = {ks}{under}?"

    def _model_clause(self) -> str:
        """The end of the question, which names the model unless it is the paper's with one p."""
        models = list(dict.fromkeys(p for _, p in self.cases()))
        first = as_model(models[0]).condition
        if self.p_axis:
            return f", {first} and {counted(len(models) - 1, 'other setting')}"
        if not any(isinstance(p, Model) for p in models):
            return ""
        return f", {first}" if len(models) == 1 else ", under several models"


def _parameters_of(
    competitors: Competitors, shared: Values, by_title: Mapping[str, Values], on_stray: OnStray
) -> dict[str, Values]:
    """Each competitor's parameters. Its own override the `shared`, and `by_title` override both."""
    _check_among(by_title, competitors.values)
    names = {title: competitors.algorithms.get(title, title) for title in competitors.values}
    registered = [name for name in names.values() if name not in (FUNCTION, LIST)]
    picked = parameters_by_method(shared, registered, on_stray)
    return {
        title: {**picked.get(names[title], {}), **own, **by_title.get(title, {})}
        for title, own in competitors.values.items()
    }


def _check_among(names: Iterable[str], methods: Mapping[str, object]) -> None:
    if stray := [name for name in names if name not in methods]:
        raise InputError(f"There are settings for {stray[0]}, which is not among the methods.")

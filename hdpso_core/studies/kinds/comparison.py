"""Competitors × runs × k × hypergraphs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Method
from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS, Parameters
from hdpso_core.methods.stop import Stop
from hdpso_core.sources.samples import title_of
from hdpso_core.studies import outside
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    named_apart,
    several,
    shared_out,
)
from hdpso_core.studies.axes import checked_axis
from hdpso_core.studies.competitors import entered
from hdpso_core.studies.outside import FUNCTION, LIST
from hdpso_core.studies.plan import RUNS, Call, Plan, Study, Task, Values, Watch, check_size
from hdpso_core.studies.runs import TIME_LIMIT, Run, run_method
from hdpso_core.wording import listed


@dataclass(frozen=True)
class Comparison(Plan):
    """`thresholds` gives each hypergraph's p, and `methods` each competitor's parameters.

    With `equal_time`, every search method gets that many seconds a run, and no other bound.
    `fewer_runs` caps the runs of costly methods. A competitor under a title of the user's has its
    entry in `algorithms`, and a fixed list also in `lists`.
    """

    kind = "comparison"

    thresholds: Mapping[str, float]
    ks: Sequence[int]
    methods: Mapping[str, Values]
    runs: int = 30
    random_seed: int = 0
    time_limit: float | None = None
    equal_time: float | None = None
    fewer_runs: Mapping[str, int] = field(default_factory=dict)
    algorithms: Mapping[str, str] = field(default_factory=dict)
    lists: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @classmethod
    def checked(
        cls,
        hypergraphs: Hypergraph | Iterable[Hypergraph],
        k: int | Iterable[int],
        p: float | Sequence[float],
        methods: Any,
        shared: Values | None = None,
        on_stray: OnStray = None,
        *,
        parameters: Mapping[str, Values] | None = None,
        **repeating: Any,
    ) -> Study:
        """`shared` values go to each method that has them, and `parameters` to one by its title."""
        held, ps, given = named_apart(several(hypergraphs)), several(p), parameters or {}
        if len(ps) not in (1, len(held)):
            raise InputError(
                f"There are {len(ps)} values of p for {len(held)} hypergraphs. "
                "Give one for all, or one for each."
            )
        thresholds = {each.name: ps[place % len(ps)] for place, each in enumerate(held)}
        entries = entered(methods)
        _check_among(given, entries.values)
        ours = {title: entries.algorithms.get(title, title) for title in entries.values}
        ours = {title: name for title, name in ours.items() if name not in (FUNCTION, LIST)}
        picked = shared_out(shared or {}, ours.values(), on_stray)
        chosen = {
            title: {**picked.get(ours.get(title, ""), {}), **own, **given.get(title, {})}
            for title, own in entries.values.items()
        }
        plan = cls(
            thresholds,
            several(k),
            chosen,
            algorithms=entries.algorithms,
            lists=entries.lists,
            **repeating,
        )
        return Study(plan, {each.name: each for each in held}, entries.functions)

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_among((*self.fewer_runs, *self.algorithms, *self.lists), self.methods)
        self.settle("ks", checked_axis("hdpso", "k", self.ks))
        fewer = {name: RUNS.checked("runs", count) for name, count in self.fewer_runs.items()}
        self.settle("fewer_runs", fewer)
        configured = {name: self.method(name).configured(own) for name, own in self.methods.items()}
        self.settle("methods", {name: dict(vars(own)) for name, own in configured.items()})
        if self.equal_time is not None:
            self.settle("equal_time", TIME_LIMIT.checked("seconds", self.equal_time))

    def check(self, study: Study) -> None:
        super().check(study)
        for task in self.settings():
            if task.algorithm == LIST:
                who = f"The list “{task.method}” has"
                outside.checked_seeds(study.problem(task), self.lists[task.method], who)

    def method(self, name: str) -> Method:
        return outside.titled(name, self.algorithms.get(name))

    def settings(self) -> list[Task]:
        check_size(self.runs, len(self.thresholds) * len(self.ks) * len(self.methods))
        chosen = {name: self._configured(name) for name in self.methods}
        return [
            Task(hypergraph, k, p, name, own, self.random_seed, limit, self.algorithms.get(name))
            for hypergraph, p in self.thresholds.items()
            for k in self.ks
            for name, (own, limit) in chosen.items()
        ]

    def repeats(self, method: str) -> int:
        runs = min(self.runs, self.fewer_runs.get(method, self.runs))
        return runs if self.method(method).stochastic else 1

    def _configured(self, name: str) -> tuple[Parameters, float | None]:
        method = self.method(name)
        if self.equal_time is None or not (method.iterative or method.name == FUNCTION):
            return method.configured(self.methods[name]), self.time_limit
        unbounded = method.pick({"generations": MOST_GENERATIONS, "effort": MOST_EFFORT})
        return method.configured({**self.methods[name], **unbounded}), self.equal_time

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        if task.algorithm == FUNCTION:
            own = outside.from_function(task.method, study.functions[task.method])
        elif task.algorithm == LIST:
            own = outside.from_list(task.method, self.lists[task.method])
        else:
            return super().perform(study, task, stop, watch)
        return run_method(study.problem(task), own, {}, task.random_seed, task.time_limit, stop)

    def verify(self, study: Study, run: Run) -> None:
        super().verify(study, run)
        if run.algorithm == LIST and set(run.seeds) != set(self.lists[run.method]):
            raise ValueError(f"the run of “{run.method}” has other seeds than that list")

    def calls(self) -> list[Call]:
        ours = {name: self.method(name).name for name in self.methods}
        own = {name: changed(ours[name], each) for name, each in self.methods.items() if each}
        options = {
            "k": list(self.ks),
            "p": list(self.thresholds.values()),
            "methods": {name: self.lists.get(name, each) for name, each in ours.items()}
            if self.algorithms
            else list(ours),
            "parameters": {name: each for name, each in own.items() if each} or None,
            **self.options("runs", "random_seed", "time_limit", "equal_time"),
            "fewer_runs": self.fewer_runs or None,
        }
        return [Call("compare", list(self.thresholds), options)]

    @property
    def question(self) -> str:
        names = list(map(title_of, self.thresholds))
        where = listed(names) if len(names) < 4 else f"{len(names)} hypergraphs"
        ks = f"{self.ks[0]}…{self.ks[-1]}" if len(self.ks) > 1 else self.ks[0]
        timed = " in equal time" if self.equal_time else ""
        return f"Which method spreads furthest{timed} in {where}, at k = {ks}?"


def _check_among(names: Iterable[str], methods: Mapping[str, object]) -> None:
    if stray := [name for name in names if name not in methods]:
        raise InputError(f"There are settings for {stray[0]}, which is not among the methods.")

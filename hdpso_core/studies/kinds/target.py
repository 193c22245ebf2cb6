"""A study of the fewest seeds that reach a given number of nodes. `reach` uses it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from numpy.random import Generator

from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso_plus import fewest_seeds
from hdpso_core.methods.orders import Curve
from hdpso_core.methods.plus_parameters import PlusParameters
from hdpso_core.methods.registry import METHODS, method_named
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Values
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    checked_hypergraph,
    nodes_for,
    parameters_by_method,
    resolved,
)
from hdpso_core.studies.plan import Call, Done, Plan, Study, Task, Watch
from hdpso_core.studies.runs.curve_runs import METHOD, check_curve, run_curve, spreads_of
from hdpso_core.studies.runs.run import Point, Run
from hdpso_core.wording import counted, spread_text


@dataclass(frozen=True)
class Target(Plan):
    """The fewest seeds that reach so many `nodes`.

    HDPSO+ looks for them directly, in one run whose task has k = 1 and whose `details` hold a
    curve. Any other method runs at one k after another: it doubles k until the goal is met, and
    then halves the gap. Stored runs of HDPSO+'s revision 1 were made that way too, and have no
    `details`.
    """

    kind = "target"

    hypergraph: str
    p: Spreading
    nodes: int
    method: str
    values: Values
    random_seed: int = 0

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        p: Spreading,
        method: str,
        values: Values,
        on_stray: OnStray = None,
        *,
        share: float = 0.5,
        nodes: int | None = None,
        random_seed: int = 0,
    ) -> Study:
        """The study, whose goal is `nodes` if that is given, and else a `share` of all."""
        wanted = nodes_for(checked_hypergraph(hypergraph), share, nodes)
        own = parameters_by_method(values, [method], on_stray)[method]
        return Study.on(cls(hypergraph.name, p, wanted, method, own, random_seed), hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.set_checked("p", as_p(self.p))
        self.set_checked("values", resolved(self.method, self.values))

    @property
    def live(self) -> bool:  # type: ignore[override]
        """Only HDPSO+ has an answer before it ends."""
        return self.method == METHOD

    def check(self, study: Study) -> None:
        hypergraph = study.hypergraphs[self.hypergraph]
        goal = nodes_for(hypergraph, share=1, nodes=self.nodes)
        if goal == hypergraph.node_count and as_model(self.p).random:
            raise InputError(
                "Under a random model the mean spread cannot be counted on to reach every node. "
                "Ask for a share below 1, such as 0.9."
            )
        super().check(study)

    def calls(self) -> list[Call]:
        options = self.options("p", "nodes", "method", "random_seed")
        return [Call("reach", [self.hypergraph], options | changed(self.method, self.values))]

    def tasks(self, done: Done) -> list[Task]:
        parameters = method_named(self.method).configured(self.values)
        if self.method == METHOD and all(run.details for run in done.values()):
            return [Task(self.hypergraph, 1, self.p, METHOD, parameters, self.random_seed)]
        tasks: list[Task] = []
        too_few, enough = 0, None
        while enough is None or enough - too_few > 1:
            doubled = min(self.nodes, max(1, 2 * too_few))
            k = doubled if enough is None else (too_few + enough) // 2
            tasks.append(
                Task(self.hypergraph, k, self.p, self.method, parameters, self.random_seed)
            )
            if tasks[-1] not in done:
                break
            if done[tasks[-1]].spread >= self.nodes:
                enough = k
            else:
                too_few = k
        return tasks

    def settings(self) -> list[Task]:
        return self.tasks({})

    def size(self) -> int:
        # Doubling and halving each take a run for each binary digit.
        return 1 if self.method == METHOD else 2 * self.nodes.bit_length() + 1

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        if self.method != METHOD:
            return super().perform(study, task, stop, watch)
        return run_curve(self._search, study, task, stop, watch)

    def _search(
        self, problem: Problem, parameters: PlusParameters, rng: Generator, stop: Stop
    ) -> Iterator[Curve]:
        return fewest_seeds(problem.hypergraph, problem.model, self.nodes, parameters, rng, stop)

    def task_of(self, run: Run) -> Task:
        task = super().task_of(run)
        return replace(task, k=1) if run.details else task

    def verify(self, study: Study, run: Run) -> None:
        if not run.details:
            return super().verify(study, run)
        if run.spread < self.nodes:
            raise ValueError("its answer does not reach its target")
        check_curve(study.problem(run), run)

    def news(self, live: Mapping[Task, Sequence[Point]]) -> str | None:
        if not (points := next(iter(live.values()), None)):
            return None
        return f"So far, {counted(int(points[-1].fitness), 'seed')} will do."

    def smallest(self, done: Done) -> Run | None:
        """The run with the fewest seeds that reaches the target."""
        enough = [run for run in done.values() if run.spread >= self.nodes]
        return min(enough, key=lambda run: run.k, default=None)

    @property
    def question(self) -> str:
        condition = as_model(self.p).condition
        return f"How many seeds reach {self.nodes:,} nodes of {self.where} {condition}?"


def verdict(plan: Target, done: Done, node_count: int) -> str:
    """The fewest seeds found, and what is known about one fewer, in words."""
    run = plan.smallest(done)
    if run is None:
        return f"No seed set tried so far reaches {plan.nodes:,} nodes."
    on_average = " on average" if as_model(plan.p).random else ""
    sentence = (
        f"With {counted(run.k, 'seed')} you reach {spread_text(run.spread)} of {node_count:,} "
        f"nodes ({run.spread / node_count:.0%}){on_average}."
    )
    if run.k == 1:
        return sentence
    fewer = next((other for other in done.values() if other.k == run.k - 1), None)
    if fewer and fewer.proven:
        return f"{sentence} It is proven that {fewer.k} reach only {fewer.spread:,}."
    if run.ended != "finished" or not (fewer or run.details):
        return f"{sentence} Fewer may be enough."
    reached = fewer.spread if fewer else spreads_of(run)[-2]
    return (
        f"{sentence} That is the fewest that {METHODS[plan.method].title} found: "
        f"with {run.k - 1:,} it reached {spread_text(reached)}."
    )

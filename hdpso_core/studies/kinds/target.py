"""How many seeds does it take to reach a share of the nodes?"""

from dataclasses import dataclass

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import METHODS, method_named
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    checked_hypergraph,
    nodes_for,
    resolved,
    shared_out,
)
from hdpso_core.studies.plan import Call, Done, Plan, Study, Task, Values
from hdpso_core.studies.runs import Run
from hdpso_core.wording import counted


@dataclass(frozen=True)
class Target(Plan):
    """Doubles k until `nodes` nodes are reached, and then halves the gap."""

    kind = "target"

    hypergraph: str
    p: float
    nodes: int
    method: str
    values: Values
    random_seed: int = 0

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        p: float,
        method: str,
        values: Values,
        on_stray: OnStray = None,
        *,
        share: float = 0.5,
        nodes: int | None = None,
        random_seed: int = 0,
    ) -> Study:
        wanted = nodes_for(checked_hypergraph(hypergraph), share, nodes)
        own = shared_out(values, [method], on_stray)[method]
        return Study.on(cls(hypergraph.name, p, wanted, method, own, random_seed), hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.settle("values", resolved(self.method, self.values))

    def check(self, study: Study) -> None:
        nodes_for(study.hypergraphs[self.hypergraph], 1, self.nodes)
        super().check(study)

    def calls(self) -> list[Call]:
        options = self.options("p", "nodes", "method", "random_seed")
        return [Call("reach", [self.hypergraph], options | changed(self.method, self.values))]

    def tasks(self, done: Done) -> list[Task]:
        parameters = method_named(self.method).configured(self.values)
        tasks: list[Task] = []
        too_few, enough = 0, None
        while enough is None or enough - too_few > 1:
            k = min(self.nodes, 2 * too_few or 1) if enough is None else (too_few + enough) // 2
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
        return 2 * self.nodes.bit_length() + 1

    def smallest(self, done: Done) -> Run | None:
        """The run with the fewest seeds that reaches the target."""
        enough = [run for run in done.values() if run.spread >= self.nodes]
        return min(enough, key=lambda run: run.k, default=None)

    @property
    def question(self) -> str:
        return f"How many seeds reach {self.nodes:,} nodes of {self.hypergraph} at p = {self.p:g}?"


def verdict(plan: Target, done: Done, node_count: int) -> str:
    run = plan.smallest(done)
    if run is None:
        return f"No seed set tried so far reaches {plan.nodes:,} nodes."
    sentence = (
        f"With {counted(run.k, 'seed')} you reach {run.spread:,} of {node_count:,} nodes "
        f"({run.spread / node_count:.0%})."
    )
    fewer = next((other for other in done.values() if other.k == run.k - 1), None)
    if fewer is None:
        return sentence if run.k == 1 else f"{sentence} Fewer may be enough."
    if fewer.proven:
        return f"{sentence} It is proven that {fewer.k} reach only {fewer.spread:,}."
    return (
        f"{sentence} That is the fewest that {METHODS[plan.method].title} found: "
        f"with {fewer.k} it reached {fewer.spread:,}."
    )

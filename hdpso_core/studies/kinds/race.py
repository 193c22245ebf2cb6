"""A race, which runs some methods side by side on one problem. Optimize and `hdpso run` use it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import method_named
from hdpso_core.parameters import Values
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    checked_hypergraph,
    parameters_by_method,
    resolved,
)
from hdpso_core.studies.plan import Call, Plan, Study, Task, check_size
from hdpso_core.studies.runs.run import Run


@dataclass(frozen=True)
class Race(Plan):
    """Some methods, each with its parameters, on one problem."""

    kind = "race"
    live = True

    hypergraph: str
    k: int
    p: Spreading
    methods: Mapping[str, Values]
    random_seed: int = 0
    runs: int = 1
    time_limit: float | None = None

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        k: int,
        p: Spreading,
        methods: Mapping[str, Values],
        shared: Values | None = None,
        on_stray: OnStray = None,
        **repeating: Any,
    ) -> Study:
        """The study. `shared` parameters go to each method that has them.

        `repeating` takes `runs`, `random_seed` and `time_limit`.
        """
        picked = parameters_by_method(shared or {}, methods, on_stray)
        chosen = {name: {**picked[name], **own} for name, own in methods.items()}
        name = checked_hypergraph(hypergraph).name
        return Study.on(cls(name, k, p, chosen, **repeating), hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.set_checked("p", as_p(self.p))
        self.set_checked(
            "methods", {name: resolved(name, own) for name, own in self.methods.items()}
        )

    def calls(self) -> list[Call]:
        problem = self.options("k", "p")
        run = self.options("random_seed", "time_limit")
        run["runs"] = self.runs if self.runs > 1 else None
        return [
            Call("run", [self.hypergraph], {**problem, "method": name, **run, **changed(name, own)})
            for name, own in self.methods.items()
        ]

    def settings(self) -> list[Task]:
        check_size(self.runs, len(self.methods))
        return [
            Task(
                self.hypergraph,
                self.k,
                self.p,
                name,
                method_named(name).configured(values),
                self.random_seed,
                self.time_limit,
            )
            for name, values in self.methods.items()
        ]

    def repeats(self, method: str) -> int:
        return self.runs

    @property
    def question(self) -> str:
        condition = as_model(self.p).condition
        return f"Which {self.k} seeds spread furthest in {self.where} {condition}?"


def ranking(runs: Sequence[Run]) -> list[Run]:
    """Each method's best run, from the highest spread down."""
    best: dict[str, Run] = {}
    for run in sorted(runs, key=lambda run: -run.spread):
        best.setdefault(run.method, run)
    return list(best.values())


def proof_of(spread: float, runs: Sequence[Run]) -> Run | None:
    """A run of any method that proves this spread optimal, or else one that claims to."""
    proofs = [run for run in runs if run.proven_optimal and run.spread == spread]
    return min(proofs, key=lambda run: run.proof_claimed, default=None)


def overlaps(runs: Sequence[Run]) -> list[list[int]]:
    """How many seeds each two runs share."""
    sets = [set(run.seeds) for run in runs]
    return [[len(one & other) for other in sets] for one in sets]


def remark(run: Run, runs: Sequence[Run]) -> str:
    """A few words on how a run ended, and on whether its spread is proven optimal."""
    notes = [] if run.ended == "finished" else [f"cut short ({run.ended})"]
    if proof := proof_of(run.spread, runs):
        notes.append("proven optimal" if proof.proven else "optimal, says the file")
    elif run.method == "exact":
        notes.append("not proven")
    return ", ".join(notes)

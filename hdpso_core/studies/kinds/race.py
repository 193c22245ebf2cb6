"""Methods side by side on one problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hdpso_core.methods.registry import method_named, titles
from hdpso_core.studies.plan import Plan, Task, Values, check_size
from hdpso_core.studies.runs import Run
from hdpso_core.wording import listed


@dataclass(frozen=True)
class Race(Plan):
    kind = "race"

    hypergraph: str
    k: int
    p: float
    methods: Mapping[str, Values]
    random_seed: int = 0
    runs: int = 1
    time_limit: float | None = None

    def settings(self) -> list[Task]:
        check_size(self.runs, len(self.methods))
        problem, run = (self.hypergraph, self.k, self.p), (self.random_seed, self.time_limit)
        return [
            Task(*problem, name, method_named(name).configured(values), *run)
            for name, values in self.methods.items()
        ]

    def repeats(self, method: str) -> int:
        return self.runs

    @property
    def question(self) -> str:
        return f"Which {self.k} seeds spread furthest in {self.hypergraph} at p = {self.p:g}?"


def ranking(runs: Sequence[Run]) -> list[Run]:
    """Each method's best run, from the highest spread down."""
    best: dict[str, Run] = {}
    for run in sorted(runs, key=lambda run: -run.spread):
        best.setdefault(run.method, run)
    return list(best.values())


def proven_optimum(runs: Sequence[Run]) -> int | None:
    """One method's proof holds for every method that reaches the same spread."""
    return next((run.spread for run in runs if run.proven_optimal), None)


def verdict(runs: Sequence[Run], nodes: int) -> str:
    """Who won, and by how much."""
    ranked = ranking(runs)
    top = ranked[0].spread
    winners = titles(run.method for run in ranked if run.spread == top)
    reach = f"{top:,} of {nodes:,} nodes"
    if len(ranked) == 1:
        sentence = f"{winners[0]} reaches {reach}"
    elif len(winners) == len(ranked):
        sentence = f"All {len(ranked)} methods tie: each reaches {reach}"
    else:
        second = ranked[len(winners)]
        behind = titles(run.method for run in ranked if run.spread == second.spread)
        won = "wins, reaching" if len(winners) == 1 else "tie for first, reaching"
        sentence = (
            f"{listed(winners)} {won} {reach}: {top - second.spread:,} more than {listed(behind)}"
        )
    return sentence + (". That is proven optimal." if proven_optimum(runs) == top else ".")


def overlaps(runs: Sequence[Run]) -> list[list[int]]:
    """How many seeds each two runs share."""
    sets = [set(run.seeds) for run in runs]
    return [[len(one & other) for other in sets] for one in sets]


def remark(run: Run, optimum: int | None) -> str:
    notes = [] if run.ended == "finished" else [f"cut short ({run.ended})"]
    if run.spread == optimum:
        notes.append("proven optimal")
    elif run.method == "exact":
        notes.append("not proven")
    return ", ".join(notes)

"""The lessons' and puzzles' problems, and what the product's own methods make of them."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from hdpso_core.cascade.plain import PlainModel
from hdpso_core.cascade.trace import Trace, trace_cascade
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.runs.searching import run_method

Labels = tuple[str, ...]


@dataclass(frozen=True)
class Case:
    """The problem of a lesson or a puzzle, and the seeds with which it opens."""

    problem: Problem
    title: str
    hint: str
    start: Labels

    @property
    def node_count(self) -> int:
        """How many nodes its hypergraph has."""
        return self.problem.hypergraph.node_count

    def trace(self, seeds: Labels, p: float | None = None) -> Trace:
        """The cascade of these seeds, at the case's own threshold or at `p`."""
        hypergraph = self.problem.hypergraph
        return trace_cascade(hypergraph, p or self.problem.p, hypergraph.indices_of(seeds))


class Scored(NamedTuple):
    """A seed set with its two-layer estimate and its real spread."""

    seeds: Labels
    estimate: int
    spread: int


def _case(title: str, facts: dict[str, Any]) -> Case:
    """A case from its entry in `cases.toml`."""
    if "sample" in facts:
        hypergraph = SAMPLES[facts["sample"]].load()
    else:
        hypergraph = Hypergraph.from_hyperedges(facts["hyperedges"], name=facts["title"])
    if facts.get("first_names"):
        names = {label: {"name": label.split()[0]} for label in hypergraph.labels}
        hypergraph = replace(hypergraph, node_attributes=names)
    problem = Problem(hypergraph, facts["k"], facts["p"])
    return Case(problem, title, facts.get("hint", ""), tuple(facts.get("start", ())))


_CASES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
SCHOOL, TEAMWORK, FUSE, SWARM = (
    _case(name, _CASES["lessons"][name]) for name in ("school", "teamwork", "fuse", "swarm")
)
PUZZLES = tuple(_case(facts["title"], facts) for facts in _CASES["puzzles"])


@cache
def answer(case: Case, method: str) -> Run:
    """A method's answer to a case: one run at its defaults, which the whole class shares."""
    return run_method(case.problem, method)


@cache
def every_seed_set(case: Case) -> tuple[Scored, ...]:
    """All the sets of k seeds, scored by the plain model."""
    hypergraph = case.problem.hypergraph
    model = PlainModel(hypergraph, case.problem.p)
    return tuple(
        Scored(hypergraph.labels_of(seeds), model.two_layer(seeds), model.spread(seeds))
        for seeds in combinations(range(hypergraph.node_count), case.problem.k)
    )


def counted_by_estimate(trace: Trace) -> tuple[int, ...]:
    """The nodes that the two-layer fitness counts: the seeds and both layers."""
    model, seeds = PlainModel(trace.hypergraph, trace.p), set(trace.seeds.tolist())
    first = model.union(model.fired_by(seeds))
    return tuple(sorted(seeds | first | model.union(model.fired_by(first))))

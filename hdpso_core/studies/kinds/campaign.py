"""Whom to ask under a campaign's terms. It has one run, whose `details` are the answer."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from math import isclose
from typing import Any, cast

from hdpso_core.campaigns.answer import (
    REVISION,
    Answer,
    answer_to,
    checked_rules,
    compile_campaign_kernels,
)
from hdpso_core.campaigns.terms import PEOPLE_TERMS, Terms, checked_terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.parameters import Parameters
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.arguments import checked_hypergraph
from hdpso_core.studies.plan import Call, Done, Plan, Study, Task, Watch
from hdpso_core.studies.runs import Run
from hdpso_core.studies.workers import threads_for_a_run

_FROM_THE_LIST_ALONE = ("cost", "audience", "expected", "standard_error", "low", "high", "exact")


@dataclass(frozen=True, kw_only=True)
class Campaign(Terms, Plan):
    kind = "campaign"
    live = True

    hypergraph: str
    random_seed: int = 0
    time_limit: float | None = None

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        k: int | None,
        p: Any,
        *,
        random_seed: int = 0,
        time_limit: float | None = None,
        **terms: Any,
    ) -> Study:
        plan = cls(
            hypergraph=checked_hypergraph(hypergraph).name,
            random_seed=random_seed,
            time_limit=time_limit,
            **vars(checked_terms(k, p, **terms)),
        )
        return Study.on(plan, hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        given = {each.name: getattr(self, each.name) for each in fields(Terms)}
        given |= {"p": (given.pop("low"), given.pop("high")), "seeds": self.seeds or None}
        for name, value in vars(checked_terms(**given)).items():
            self.settle(name, value)

    def check(self, study: Study) -> None:
        checked_rules(study.hypergraphs[self.hypergraph], self)

    def settings(self) -> list[Task]:
        run = (Parameters(), self.random_seed, self.time_limit)
        return [Task(self.hypergraph, self.k or 1, self.middle, self.kind, *run)]

    @property
    def question(self) -> str:
        if self.seeds:
            return f"How far does my own list reach in {self.where}?"
        whom = f"Which {self.k:,} should we ask" if self.k else "Whom should we ask"
        within = "" if self.budget is None else f", on a budget of {self.budget:,.10g}"
        return f"{whom} in {self.where}{within}?"

    def calls(self) -> list[Call]:
        p = self.low if self.low == self.high else f"{self.low}:{self.high}"
        options = self.options("k", "budget", "cost") | {"p": p, "decline": self.decline or None}
        if self.budget is not None and self.budget.is_integer():
            options["budget"] = int(self.budget)
        options |= self.options("rounds") | {
            term: getattr(self, term) or None for term in PEOPLE_TERMS
        }
        options["quota"] = tuple(f"{column}={n}" for column, n in self.quota.items()) or None
        return [
            Call("campaign", [self.hypergraph], options | self.options("random_seed", "time_limit"))
        ]

    def compile(self, task: Task) -> None:
        compile_campaign_kernels()

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        """`watch` hears of the search's `Progress`, where a method would give it a `Point`."""
        began, rules = time.perf_counter(), checked_rules(study.hypergraphs[self.hypergraph], self)
        told = cast(Any, watch or (lambda progress: None))
        with stop.or_after(self.time_limit) as halt:
            answer = answer_to(rules, self.random_seed, threads_for_a_run(), halt, told)
            cut = halt.is_set() and not self.seeds
        seconds, reach = round(time.perf_counter() - began, 6), round(answer.expected)
        return Run(
            hypergraph=self.hypergraph,
            k=len(answer.seeds),
            p=task.p,
            method=self.kind,
            random_seed=self.random_seed,
            parameters={},
            time_limit=self.time_limit,
            seeds=answer.seeds,
            spread=reach,
            fitness=reach,
            evaluations=answer.scenarios,
            seconds=seconds,
            ended=("stopped" if stop.is_set() else "time limit") if cut else "finished",
            proven_optimal=answer.proven_optimal,
            history=(reach,),
            spread_history=(reach,),
            time_history=(seconds,),
            revision=REVISION,
            details=answer.to_json(),
        )

    def news(self, live: Mapping[Task, Sequence[Any]]) -> str | None:
        if not (steps := next(iter(live.values()), None)) or self.seeds:
            return None
        if steps[-1].explaining:
            return "Measuring the list, and working out the reasons."
        return f"Searching: {int(steps[-1].done * 5) * 20}% done."

    def task_of(self, run: Run) -> Task:
        Answer.from_json(run.details)  # So that a damaged one is found when it is read.
        return replace(self.settings()[0], hypergraph=run.hypergraph, random_seed=run.random_seed)

    def revision(self, run: Run) -> int:
        return REVISION

    def verify(self, study: Study, run: Run) -> None:
        """The list is judged again. Its stand-ins and its curve would take a search to check."""
        hypergraph, claimed = study.hypergraphs[self.hypergraph], Answer.from_json(run.details)
        if not run.seeds or not run.seeds == claimed.seeds == hypergraph.labels_of(
            sorted(hypergraph.indices_of(run.seeds))
        ):
            raise ValueError("a campaign's list is garbled")
        rules = checked_rules(hypergraph, replace(self, seeds=run.seeds))
        found = answer_to(rules, self.random_seed, threads_for_a_run())
        if run.revision != REVISION:
            # Its scenarios may have been others, so the figures agree only within their errors.
            error = 5 * (found.standard_error + claimed.standard_error) + 1e-5
            same = abs(found.expected - claimed.expected) <= error
        else:
            same = _alike(_checkable(found), _checkable(claimed))
        reach = round(claimed.expected)
        said = (run.method, run.k, run.p, run.time_limit, run.spread, run.fitness)
        meant = (self.kind, len(run.seeds), self.middle, self.time_limit, reach, reach)
        if not same or said != meant or not run.history == run.spread_history == (reach,):
            raise ValueError("a campaign's figures do not follow from its list")
        for person in claimed.people:
            if len(hypergraph.indices_of(person.substitutes)) != len(person.substitute_reach):
                raise ValueError("a campaign's stand-ins are garbled")
        reaches = [reach for person in claimed.people for reach in person.substitute_reach]
        limits = [0, *(size.limit for size in claimed.curve)]
        if sorted(set(limits)) != limits or not all(
            0 <= reach <= found.audience
            for reach in (*reaches, *(s.expected for s in claimed.curve))
        ):
            raise ValueError("a campaign claims an impossible reach")


def answer_in(done: Done) -> Answer | None:
    """A proof that is only the word of an imported file does not count."""
    run = next(iter(done.values()), None)
    return replace(Answer.from_json(run.details), proven_optimal=run.proven) if run else None


def _checkable(answer: Answer) -> dict[str, Any]:
    record = answer.to_json()
    people = {
        person.label: [person.name, person.worth, list(person.groups), person.cost]
        for person in answer.people
    }
    keys = (*_FROM_THE_LIST_ALONE, "scenarios", "distribution", "by_column", "missed_groups")
    return {"people": people, **{key: record[key] for key in keys}}


def _alike(one: Any, other: Any) -> bool:
    """Equal, but for the last digits of a sum, which may differ between machines."""
    if isinstance(one, Mapping):
        return one.keys() == other.keys() and all(_alike(one[key], other[key]) for key in one)
    if isinstance(one, list):
        return len(one) == len(other) and all(map(_alike, one, other))
    return isclose(one, other, abs_tol=1e-4) if isinstance(one, float) else one == other

"""A campaign as a kind of study, so that it is run, stopped, saved and exported like any other.

It has one run, whose `details` are the `Answer`.
"""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, cast

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.checking import check_answer
from hdpso_core.campaigns.json_values import to_plain
from hdpso_core.campaigns.planning import (
    REVISION,
    answer_to,
    checked_rules,
    compile_campaign_kernels,
)
from hdpso_core.campaigns.terms import TERMS, TITLES, Terms, checked_terms
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.stop import Stop
from hdpso_core.parameters import Parameters
from hdpso_core.studies.arguments import checked_hypergraph
from hdpso_core.studies.executing.workers import threads_for_a_run
from hdpso_core.studies.plan import Call, Done, Plan, Study, Task, Watch
from hdpso_core.studies.runs.run import Run

_SECONDS_TO_EXPLAIN = 12  # After a time limit, before the reasons that are missing are left out.


@dataclass(frozen=True, kw_only=True)
class Campaign(Terms, Plan):
    """A campaign's terms, and the hypergraph and the random seed that they are planned with."""

    kind = "campaign"
    live = True

    hypergraph: str
    random_seed: int = 0
    time_limit: float | None = None

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        k: int | None = None,
        p: Any = None,
        *,
        random_seed: int = 0,
        time_limit: float | None = None,
        **terms: Any,
    ) -> Study:
        """The study of these terms, each of which is given as `checked_terms` takes it."""
        plan = cls(
            hypergraph=checked_hypergraph(hypergraph).name,
            random_seed=random_seed,
            time_limit=time_limit,
            **vars(checked_terms(k, p, **terms)),
        )
        return Study.on(plan, hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        given = {name: getattr(self, name) for name in TERMS}
        given["seeds"] = self.seeds or None
        for name, value in vars(checked_terms(**given)).items():
            # A person may give a term in many forms, but a file holds only the checked one.
            if to_plain(value) != to_plain(getattr(self, name)):
                raise InputError(f"{TITLES.get(name, name)} is of the wrong type.")
            self.set_checked(name, value)

    def check(self, study: Study) -> None:
        checked_rules(study.hypergraphs[self.hypergraph], self)

    def settings(self) -> list[Task]:
        return [
            Task(
                self.hypergraph,
                self.k or 1,
                self.middle,
                self.kind,
                Parameters(),
                self.random_seed,
                self.time_limit,
            )
        ]

    @property
    def question(self) -> str:
        if self.title:
            return self.title
        if self.seeds:
            return f"How far does my own list reach in {self.where}?"
        whom = f"Which {self.k:,} should we ask" if self.k else "Whom should we ask"
        whom += " next" if self.after_wave else ""
        within = "" if self.budget is None else f", on a budget of {self.budget:,.10g}"
        return f"{whom} in {self.where}{within}?"

    def calls(self) -> list[Call]:
        options = {name: _as_typed(name, value) for name, value in self.stated().items()}
        options |= self.options("random_seed", "time_limit")
        return [Call("campaign", [self.hypergraph], options)]

    def compile(self, task: Task) -> None:
        compile_campaign_kernels()

    def perform(self, study: Study, task: Task, stop: Stop, watch: Watch | None) -> Run:
        """Plan the campaign. `watch` gets a `SearchProgress` in place of a `Point`."""
        began = time.perf_counter()
        rules = checked_rules(study.hypergraphs[self.hypergraph], self)
        on_progress = cast(Any, watch or (lambda progress: None))
        longest = self.time_limit and self.time_limit + _SECONDS_TO_EXPLAIN
        with stop.or_after(self.time_limit) as halt, stop.or_after(longest) as hurry:
            answer = answer_to(
                rules, self.random_seed, threads_for_a_run(), halt, on_progress, hurry
            )
            # A user's own list has no search, so only its reasons can be cut short.
            is_cut = hurry.is_set() if self.seeds else halt.is_set()
        cut_by: Literal["stopped", "time limit"] = "stopped" if stop.is_set() else "time limit"
        seconds, reach = round(time.perf_counter() - began, 6), round(answer.expected)
        return Run(
            hypergraph=self.hypergraph,
            k=len(answer.seeds),
            p=self.middle,
            method=self.kind,
            random_seed=self.random_seed,
            parameters={},
            time_limit=self.time_limit,
            seeds=answer.seeds,
            spread=reach,
            fitness=reach,
            evaluations=answer.scenarios,
            seconds=seconds,
            ended=cut_by if is_cut else "finished",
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
        fifths = int(steps[-1].done * 5)  # A terminal prints a line each time that this changes.
        return f"Searching: {20 * fifths}% done."

    def task_of(self, run: Run) -> Task:
        Answer.from_json(run.details)  # So that a damaged one is found when it is read.
        return replace(self.settings()[0], hypergraph=run.hypergraph, random_seed=run.random_seed)

    def revision(self, run: Run) -> int:
        return REVISION

    def verify(self, study: Study, run: Run) -> None:
        """Measure an imported list again, and raise a `ValueError` if its figures are wrong."""
        claimed = Answer.from_json(run.details)
        reach = round(claimed.expected)
        agrees = (
            (run.method, run.p, run.time_limit) == (self.kind, self.middle, self.time_limit)
            and (run.seeds, run.k) == (claimed.seeds, len(claimed.seeds))
            and run.spread == run.fitness == reach
            and run.history == run.spread_history == (reach,)
        )
        if not agrees:
            raise ValueError("a campaign's figures do not follow from its list")
        rules = checked_rules(study.hypergraphs[self.hypergraph], self)
        check_answer(
            rules, claimed, run.revision == REVISION, self.random_seed, threads_for_a_run()
        )


def _as_typed(name: str, value: Any) -> Any:
    """A term in the form that both its flag and its argument take. A tuple is a repeated flag."""
    if name in ("p", "follow"):
        return value[0] if value[0] == value[1] else f"{value[0]}:{value[1]}"
    if name == "quota":
        return tuple(f"{column}={least}" for column, least in value.items())
    if name == "p_for":
        return tuple(f"{which}:{share}" for which, share in value)
    return int(value) if name == "budget" and value.is_integer() else value


def answer_in(done: Done) -> Answer | None:
    """A campaign's answer, if it has one yet. A proof that a file only claims does not count."""
    run = next(iter(done.values()), None)
    return replace(Answer.from_json(run.details), proven_optimal=run.proven) if run else None

"""The brief: one printed page that needs no network, no script and no knowledge of the app."""

from math import floor, log10
from pathlib import Path
from typing import NamedTuple

from jinja2 import Template

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.curve import jump_in
from hdpso_core.figures.campaign import limit_title, own_limit
from hdpso_core.results.brief import words
from hdpso_core.results.repeating import command_lines, how_to_get, needed_exports
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.kinds.campaign import Campaign, answer_in
from hdpso_core.studies.records import SavedStudy

_TEMPLATE = Path(__file__).parent / "brief.html"
# What one page holds: with every reason, and in two columns with the first of each.
_MOST_IN_FULL, _MOST_LISTED = 24, 48


class Axis(NamedTuple):
    """From 0 to `top`, drawn from `start` to `end` of the picture."""

    top: float
    start: float
    end: float

    def at(self, value: float) -> float:
        return round(self.start + (self.end - self.start) * value / self.top, 1)

    def ticks(self, most: int) -> list[float]:
        unit = 10 ** floor(log10(self.top / most))
        step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= self.top / most)
        return [round(step * count, 10) for count in range(int(self.top / step + 1e-9) + 1)]


def _telling_columns(answer: Answer, plan: Campaign) -> list[str]:
    """Those of the quotas, and the first others. Costs and opt-outs are no kinds of people."""
    fair = [name.casefold() for name in plan.quota]
    spent = {"cost", (plan.cost or "").casefold()}
    spent |= {text.partition("=")[0].strip().casefold() for text in plan.exclude}
    columns = [name for name in answer.by_column if name.casefold() not in spent - set(fair)]
    return sorted(columns, key=lambda name: name.casefold() not in fair)[:2]


def brief_html(saved: SavedStudy) -> str:
    study, plan, answer = saved.study, saved.study.plan, answer_in(saved.done)
    assert isinstance(plan, Campaign)
    assert answer is not None
    hypergraph = study.hypergraphs[plan.hypergraph]
    return Template(_TEMPLATE.read_text("utf-8"), autoescape=True, trim_blocks=True).render(
        words=words,
        answer=answer,
        plan=plan,
        hypergraph=hypergraph,
        source=title_of(hypergraph.name),
        title="Whom to ask" if saved.title == plan.question else saved.title,
        cut=any(run.ended != "finished" for run in saved.done.values()),
        shown=answer.people[:_MOST_LISTED],
        in_full=len(answer.people) <= _MOST_IN_FULL,
        columns=_telling_columns(answer, plan),
        Axis=Axis,
        jump=jump_in(answer.curve),
        limit_title=limit_title(plan),
        own_limit=own_limit(answer, plan) if answer.curve else None,
        command=command_lines(study),
        exports=list(map(how_to_get, needed_exports(study))),
        version=saved.version,
    )

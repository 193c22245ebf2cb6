"""Writes the *brief*: one printed page that needs no network, no script and no app.

It is passed around, so it names those on the list and their stand-ins, and nobody else.
"""

import re
from datetime import date
from functools import partial
from math import floor, log10
from pathlib import Path
from typing import NamedTuple

from jinja2 import Template

from hdpso_core.campaigns.people import by_value, who
from hdpso_core.figures.campaign import lines_by_p
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import conditions, outlook, verdict, words
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.kinds.campaign import Campaign, answer_in
from hdpso_core.studies.storage.records import SavedStudy
from hdpso_core.wording import people

_TEMPLATE = Path(__file__).parent / "brief.html"
# What one page has room for.
_MOST_IN_FULL = 20  # People with all their reasons.
_MOST_LISTED = 40  # People in two columns, with the first reason of each.
_MOST_COLUMNS = 2  # Of the user's own.
_LONGEST_TITLE, _LONGEST_SOURCE = 100, 60  # Letters.
_FONT_SIZES = (12.5, 12, 11.5, 11, 10.5, 10, 9.5, 9, 8.5, 8)
# Heights on paper in pixels, measured in Chromium with a wide font.
_SHEET = 905  # What the picture leaves of the sheet.
_HEADINGS, _ROW = 19, 1.6  # All the headings, and a table's row, over the font's size.
_LETTER = 0.00135  # One letter's share of a paragraph, over the square of the font's size.


class Axis(NamedTuple):
    """An axis of the brief's picture: the values `bottom` to `top`, drawn from `start` to `end`."""

    bottom: float
    top: float
    start: float
    end: float

    def at(self, value: float) -> float:
        """Where the value is drawn. One beyond the axis is drawn at its end."""
        share = (value - self.bottom) / (self.top - self.bottom)
        return round(self.start + (self.end - self.start) * min(1, max(0, share)), 1)

    def ticks(self, most: int) -> list[int]:
        """Round whole numbers from 0 up, in at most so many steps."""
        unit = 10 ** max(0, floor(log10(self.top / most)))
        step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= self.top / most)
        return list(range(0, int(self.top) + 1, step))


def _columns(plan: Campaign, hypergraph: Hypergraph) -> list[str]:
    """A column or two of the user's, but none that says who was left out, or that names them."""
    left_out = who(hypergraph, (*plan.exclude, *plan.never), "")
    private = {*hypergraph.names_of(left_out), *hypergraph.labels_of(left_out)}
    private = {name for name in private if not name.isdecimal()}
    barring = words.barring_columns(plan) - {name.casefold() for name in plan.quota}
    return [
        column
        for column in words.columns_to_show(plan, hypergraph)
        if column.casefold() not in barring and private.isdisjoint(by_value(hypergraph, column))
    ][:_MOST_COLUMNS]


def brief_html(saved: SavedStudy) -> str:
    """The brief of a campaign that has an answer, dated today."""
    plan, answer = saved.study.plan, answer_in(saved.done)
    today = date.today()
    assert isinstance(plan, Campaign)
    assert answer is not None
    hypergraph = saved.study.hypergraphs[plan.hypergraph]
    usual_title = "Whom to ask next" if plan.after_wave else "Whom to ask"
    renamed = saved.title != plan.question
    template = Template(_TEMPLATE.read_text("utf-8"), autoescape=True, trim_blocks=True)
    render = partial(
        template.render,
        words=words,
        people=people,
        verdict=verdict,
        outlook=outlook,
        conditions=conditions,
        answer=answer,
        plan=plan,
        hypergraph=hypergraph,
        source=words.clipped(title_of(hypergraph.name), _LONGEST_SOURCE),
        title=words.clipped(saved.title if renamed else plan.title or usual_title, _LONGEST_TITLE),
        date=f"{today.day} {today:%B %Y}",
        cut=any(run.ended != "finished" for run in saved.done.values()),
        shown=answer.people[:_MOST_LISTED],
        in_full=len(answer.people) <= _MOST_IN_FULL,
        columns=_columns(plan, hypergraph),
        lines=lines_by_p(answer),
        failing=outlook.where_it_fails(answer, plan),
        Axis=Axis,
        version=words.clipped(saved.version),
    )
    draft = render(font_size=0)
    return render(font_size=_fitting_font(draft))


def _fitting_font(page: str) -> float:
    """The largest type, in pixels, at which this page fits on one sheet of A4 or Letter.

    The sheet is shared by the table's rows, which are as high as the type, and the paragraphs,
    whose area grows with its square.
    """
    body = page.partition("</style>")[2]
    rows = max((table.count("<tr>") for table in body.split("<table>")), default=0)
    prose = re.sub(r"<table>.*?</table>|<svg.*?</svg>|<[^>]*>", "", body, flags=re.DOTALL)
    letters = len(" ".join(prose.split()))
    for size in _FONT_SIZES:
        if (_HEADINGS + rows * _ROW) * size + letters * _LETTER * size**2 <= _SHEET:
            break
    return size

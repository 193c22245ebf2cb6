"""Writes a study's *report*: one HTML page that stands alone, and needs no network."""

from pathlib import Path

from jinja2 import Template

from hdpso_core.figures.race import fallen_among, why_it_falls
from hdpso_core.figures.theme import ASSETS, plotly_script, to_json
from hdpso_core.results.findings import figures_of, findings, revision_notice, tables_of
from hdpso_core.results.model_words import how_it_spreads
from hdpso_core.results.overviews import settings_table
from hdpso_core.results.repeating import command_lines, how_to_get, needed_exports, python_lines
from hdpso_core.sources import catalogue
from hdpso_core.sources.loading import is_known
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies.plan import Study
from hdpso_core.studies.seed_lists import SEED_COLUMNS
from hdpso_core.studies.storage.records import SavedStudy

_TEMPLATE = Path(__file__).parent / "assets/report.html"
_WITH_CURVES = ("race", "comparison")  # The kinds whose figures show a search's progress.


def report_html(saved: SavedStudy) -> str:
    """The question, answer, figures, tables, settings and credits of a study, as one page."""
    study, done = saved.study, saved.done
    found, figures = findings(study, done), figures_of(study, done)
    tables = {**tables_of(found), "Settings": settings_table(study.plan)}
    # Who the seeds are is the answer itself, so it comes before the figures.
    first = {name: each for name, each in tables.items() if each.columns[0] == SEED_COLUMNS[0]}
    return Template(_TEMPLATE.read_text("utf-8"), autoescape=True).render(
        saved=saved,
        question=study.plan.question,
        answer=found.answer,
        how_it_spreads=how_it_spreads(study.plan),
        due=len(study.remaining(done)),
        notice=revision_notice(study, done),
        first=first,
        rest={name: each for name, each in tables.items() if name not in first},
        headings=list(figures),
        falling=why_it_falls(fallen_among(found.runs)) if study.plan.kind in _WITH_CURVES else "",
        exports=list(map(how_to_get, needed_exports(study))),
        commands=command_lines(study),
        python=python_lines(study),
        has_hci=any((run.algorithm or run.method) in ("hci1", "hci2") for run in found.runs),
        credits=_credits(study),
        plotly=plotly_script().read_text("utf-8"),
        draw=(ASSETS / "draw.js").read_text("utf-8"),
        figures=to_json(list(figures.values())),
    )


def _credits(study: Study) -> list[str]:
    lines = []
    for name, hypergraph in study.hypergraphs.items():
        size = f"{name}: {hypergraph.node_count:,} nodes"
        size += f" and {hypergraph.hyperedge_count:,} hyperedges."
        if name in SAMPLES and is_known(hypergraph):
            size += f" {SAMPLES[name].source}"
        elif (entry := catalogue.find(name)) and is_known(hypergraph):
            size += f" {entry.credits}. {entry.terms}"
        lines.append(size)
    return lines

"""A study as one HTML page that stands alone, and needs no network."""

from html import escape
from pathlib import Path
from string import Template

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures import comparison, race, sensitivity
from hdpso_core.figures.network.still import still
from hdpso_core.figures.theme import ASSETS, Figure, plotly_script, to_json
from hdpso_core.methods.registry import METHODS
from hdpso_core.results.findings import findings, tables_of
from hdpso_core.results.overviews import settings_table
from hdpso_core.results.repeating import command_lines, python_lines, source_of
from hdpso_core.results.table import Table
from hdpso_core.sources import catalogue
from hdpso_core.sources.loading import is_known
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies.kinds import screening
from hdpso_core.studies.kinds.comparison import Comparison, grouped
from hdpso_core.studies.kinds.race import Race, ranking
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.records import SavedStudy

_EXPORT_NOTE = "<p>{} is the hypergraph as HIF. The dashboard offers it under this result.</p>"


def report_html(saved: SavedStudy) -> str:
    study, plan = saved.study, saved.study.plan
    found = findings(study, saved.done)
    figures = study_figures(study, saved.done) if found.runs else {}
    sections = [f'<h2>{escape(heading)}</h2><div class="figure"></div>' for heading in figures]
    tables = {**tables_of(found), "Settings": settings_table(plan)}
    for heading, table in tables.items():
        # Who the seeds are is the answer itself, so it comes before the figures.
        place = 0 if table.columns == ("Seed",) else len(sections)
        sections.insert(place, f"<h2>{escape(heading)}</h2>{_table(table)}")
    exports = [source_of(each) for each in study.hypergraphs.values() if not is_known(each)]
    left = len(study.remaining(saved.done))
    return Template((Path(__file__).parent / "assets/report.html").read_text("utf-8")).substitute(
        title=escape(saved.title),
        question=escape(plan.question) if saved.title != plan.question else "",
        answer=escape(
            found.answer
            + (f" The study is unfinished: {left:,} more runs are due." if left else "")
        ),
        sections="\n".join(sections),
        exports="".join(_EXPORT_NOTE.format(escape(name)) for name in exports),
        commands=escape(command_lines(study)),
        python=escape(python_lines(study)),
        credits="".join(f"<li>{escape(line)}</li>" for line in _credits(study)),
        version=escape(saved.version),
        plotly=plotly_script().read_text("utf-8"),
        draw=(ASSETS / "draw.js").read_text("utf-8"),
        figures=to_json(list(figures.values())),
    )


def study_figures(study: Study, done: Done) -> dict[str, Figure]:
    """By heading. The study has one run at least."""
    plan, runs = study.plan, study.runs(done)
    match plan:
        case Race():
            ranked, hypergraph = ranking(runs), study.hypergraphs[plan.hypergraph]
            trace = trace_cascade(hypergraph, plan.p, hypergraph.indices_of(ranked[0].seeds))
            return {
                "The search": race.convergence({run.method: race.points_of(run) for run in ranked}),
                f"The cascade of {METHODS[ranked[0].method].title}": still(trace),
            }
        case Comparison():
            figures = {}
            for (name, k), methods in grouped(runs).items():
                if len(plan.ks) == 1:
                    figures[f"{name}: runs at k = {k}"] = comparison.boxes(methods)
                elif k == plan.ks[0]:
                    own = [run for run in runs if run.hypergraph == name]
                    figures[f"{name}: spread against k"] = comparison.spread_against_k(own)
                if k == plan.ks[len(plan.ks) // 2]:
                    figures[f"{name}: convergence at k = {k}"] = comparison.mean_convergence(
                        methods
                    )
            return figures
        case Sweep():
            return {"Spread": sensitivity.sweep_figure(plan, plan.cells(done))}
        case screening.Screening():
            spreads = plan.spreads(done)
            effects = screening.effects(plan.points, spreads)
            return {"Effects": sensitivity.effects_figure(effects, screening.noise(spreads))}
        case Target():
            return {"The seed sets tried": sensitivity.target_figure(runs, plan.nodes)}
    raise TypeError(plan)


def _table(table: Table) -> str:
    head = "".join(f"<th>{escape(column)}</th>" for column in table.columns)
    rows = ("".join(f"<td>{escape(entry)}</td>" for entry in row) for row in table.shown())
    return f"<div class=wide><table><tr>{head}</tr><tr>{'</tr><tr>'.join(rows)}</tr></table></div>"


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

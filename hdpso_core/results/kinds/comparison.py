"""How a comparison is told."""

from collections.abc import Container, Sequence
from dataclasses import asdict, replace
from functools import partial

from hdpso_core.figures import comparison as drawn
from hdpso_core.figures.theme import Figure
from hdpso_core.results.paper_table import paper_table
from hdpso_core.results.presentation import Presentation, Told
from hdpso_core.results.table import Table
from hdpso_core.sources.loading import is_known
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.published import published_spread
from hdpso_core.studies.standings import Standing, Summary, grouped, standings, summarize, verdict


def tell(plan: Comparison, study: Study, done: Done, reference: str | None = None) -> Told:
    """The methods are tested against `reference`, which by default is the first."""
    runs, reference = study.runs(done), reference or next(iter(plan.methods))
    rows, overall = summarize(runs, reference), standings(runs, reference)
    known = {name for name, each in study.hypergraphs.items() if is_known(each)}
    typeset = partial(paper_table, plan, runs, reference)
    tables = {"Results": replace(_results_table(plan, rows, known), typeset=typeset)}
    if overall and len(plan.thresholds) > 1:
        tables["Over all hypergraphs"] = _standings_table(plan, overall)
    return Told(verdict(runs, overall, rows, reference), [asdict(row) for row in rows], tables)


def figures(plan: Comparison, study: Study, done: Done) -> dict[str, Figure]:
    runs, found = study.runs(done), {}
    for (name, k), methods in grouped(runs).items():
        if len(plan.ks) == 1:
            found[f"{name}: runs at k = {k}"] = drawn.boxes(methods)
        elif k == plan.ks[0]:
            own = [run for run in runs if run.hypergraph == name]
            found[f"{name}: spread against k"] = drawn.spread_against_k(own)
        if k == plan.ks[len(plan.ks) // 2]:
            found[f"{name}: convergence at k = {k}"] = drawn.mean_convergence(methods)
    return found


def _results_table(plan: Comparison, rows: Sequence[Summary], known: Container[str]) -> Table:
    """The paper's own figure stands beside ours, where it has one for a `known` hypergraph."""
    papers = [
        published_spread(row.hypergraph, row.k, row.p, row.method)
        if row.hypergraph in known and row.method not in plan.algorithms
        else None
        for row in rows
    ]
    columns = ["Hypergraph", "k", "p", "Method", "Runs", "Mean ± std", "Best", "Mark"]
    columns += ["p-value", "Holm p", "A12", "Seconds", *["Paper"] * any(papers), "Mean", "Std"]
    entries = [
        (
            *(row.hypergraph, row.k, row.p, plan.method(row.method).title, row.runs),
            *(_plus_minus(row.mean, row.std), row.best, row.mark),
            *((row.p_value, row.p_holm) if row.tested else (None, None)),
            *(row.a12, round(row.seconds, 4)),
            *[_plus_minus(*paper) if paper else None] * any(papers),
            *(row.mean, row.std),
        )
        for row, paper in zip(rows, papers, strict=True)
    ]
    return Table(columns, entries, csv_only=("Mean", "Std"))


def _plus_minus(mean: float, std: float) -> str:
    return f"{mean:.2f} ± {std:.2f}"


def _standings_table(plan: Comparison, overall: Sequence[Standing]) -> Table:
    return Table(
        ("Method", "Marks +/=/−", "Average mean", "Average best", "Mean rank", "Best rank"),
        [
            (
                plan.method(each.method).title,
                "/".join(map(str, each.marks)) if any(each.marks) else "reference",
                *(each.mean, each.best, each.mean_rank, each.best_rank),
            )
            for each in overall
        ],
    )


PRESENTATION = Presentation(tell, figures)

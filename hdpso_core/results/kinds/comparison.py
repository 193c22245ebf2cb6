"""Presents a comparison."""

from collections.abc import Sequence
from functools import partial

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.results import comparison_notes as notes
from hdpso_core.results.changes import changed_conditions, changed_parameters
from hdpso_core.results.comparison_verdict import verdict
from hdpso_core.results.paper_table import paper_table
from hdpso_core.results.presentation import Figures, Presentation, Told
from hdpso_core.results.table import Entry, Table
from hdpso_core.sources.loading import is_known
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.published import published_spread
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import (
    Case,
    Standing,
    Summary,
    by_case,
    by_setting,
    standings,
    summarize,
)
from hdpso_core.studies.statistics import LEVEL

Record = dict[str, Entry]

# How the reference fares, by the paper's mark. Its own row has none.
_OUTCOMES = {"+": "ahead", "−": "behind", "=": "unclear", None: None}


def tell(plan: Comparison, study: Study, done: Done, reference: str | None = None) -> Told:
    """The verdict, the table of results, and over several settings their summary.

    The methods are tested against `reference`, which by default is the first.
    """
    runs, reference = study.runs(done), reference or next(iter(plan.methods))
    rows, overall = summarize(runs, reference), standings(runs, reference)
    tables = {"Results": _results_table(plan, study, runs, rows, reference)}
    if overall and len({row.setting for row in rows}) > 1:
        heading = "Over all settings" if plan.p_axis else "Over all hypergraphs"
        tables[heading] = _standings_table(plan, overall, reference)
    answer = verdict(runs, overall, rows, reference)
    for title, own in changed_parameters(plan).items():
        if title not in plan.algorithms:  # A title of the user's own says that it is a variant.
            answer += f" {title} ran with {', '.join(own)}."
    return Told(answer, [row.to_json() for row in rows], tables)


def figures(plan: Comparison, study: Study, done: Done) -> Figures:
    """For each setting: its runs or its curve over k, and the convergence at the middle k."""
    from hdpso_core.figures import comparison as drawn

    runs, found = study.runs(done), {}
    middle = plan.ks[len(plan.ks) // 2]
    at_middle = [run for run in runs if run.k == middle]
    if plan.p_axis and at_middle:
        heading = f"{at_middle[0].hypergraph}: spread in each setting at k = {middle}"
        found[heading] = drawn.spread_against_model(at_middle)
    for (name, p), own in by_setting(runs).items():
        where = f"{name} {as_model(p).condition}" if plan.p_axis else name
        if len(plan.ks) > 1:
            found[f"{where}: spread against k"] = drawn.spread_against_k(own)
        if methods := by_case(own).get(Case(name, middle, p)):
            if len(plan.ks) == 1:
                found[f"{where}: runs at k = {middle}"] = drawn.boxes(methods)
            axis = "evaluations" if plan.equal_evaluations else "generation"
            found[f"{where}: convergence at k = {middle}"] = drawn.convergence(methods, axis)
    return found


def _results_table(
    plan: Comparison, study: Study, runs: Sequence[Run], rows: Sequence[Summary], reference: str
) -> Table:
    papers, paper_notes = _papers(plan, study, rows)
    changes, conditions = changed_parameters(plan), changed_conditions(plan)
    reference_title = plan.method(reference).title
    references = {(row.setting, row.k): row for row in rows if row.method == reference}
    for_people, for_programs = [], []
    for row, paper in zip(rows, papers, strict=True):
        title = plan.method(row.method).title
        own = changes.get(title, [])
        outcome = _outcome(row, references.get((row.setting, row.k)))
        against: Record = {f"{reference_title} is": outcome}
        for_people.append(_for_people(row, title, against, paper, ", ".join(own)))
        for_programs.append(_for_programs(row, title, paper, "; ".join([*own, *conditions])))
    unused = set() if any(papers) else {"Paper"}
    not_for_people = set() if changes else {"Changed settings"}
    if any(row.model for row in rows):
        not_for_people.add("Threshold p")  # The model's phrase has it.
    else:
        unused |= {"Model", "Standard error"}
    table = _from_records(for_people, unused | not_for_people)
    return Table(
        table.columns,
        table.rows,
        notes=[
            *notes.what_was_run(plan),
            notes.key_to_columns(reference_title),
            *notes.single_results(runs, reference),
            *notes.about_measuring(runs),
            *paper_notes,
            *notes.unequal_budgets(plan, runs),
            *notes.about_methods(plan),
            *notes.full_names(plan),
        ],
        for_programs=_from_records(for_programs, unused),
        typeset=partial(paper_table, plan, runs, reference),
    )


def _papers(
    plan: Comparison, study: Study, rows: Sequence[Summary]
) -> tuple[list[str | None], list[str]]:
    """The paper's figure for each row that has the paper's very settings, and the notes on them."""
    known = {name for name, each in study.hypergraphs.items() if is_known(each)}
    changes = changed_parameters(plan)
    is_limited = plan.time_limit or plan.equal_time or plan.equal_evaluations
    papers: list[str | None] = []
    shown, withheld = [], []
    for row in rows:
        paper = None
        if row.hypergraph in known and row.method not in plan.algorithms:
            paper = published_spread(row.hypergraph, row.k, row.setting.p, row.method)
        method = plan.method(row.method)
        if paper and (method.title in changes or (is_limited and method.iterative)):
            paper = None
            withheld.append(row.method)
        if paper:
            shown.append(row.method)
        papers.append(_plus_minus(*paper) if paper else None)
    return papers, notes.about_the_paper(shown, list(dict.fromkeys(withheld)))


def _outcome(row: Summary, reference: Summary | None) -> str | None:
    """How the reference fares against this row. Only the same spread in every run is "equal"."""
    if row.mark and reference and row.mean == reference.mean and row.std == reference.std == 0:
        return "equal"
    if row.within_error:
        return "too close"
    if row.tested and row.mark != "=" and (row.p_holm or 0) >= LEVEL:
        return f"{_OUTCOMES[row.mark]}, not by Holm"
    return _OUTCOMES[row.mark]


def _for_people(
    row: Summary, title: str, outcome: Record, paper: str | None, changes: str
) -> Record:
    """A row as a page or a terminal shows it."""
    return {
        "Hypergraph": row.hypergraph,
        "k": row.k,
        "Threshold p": row.p,
        "Model": as_model(row.setting.p).phrase,
        "Method": title,
        "Changed settings": changes,
        "Runs": row.runs,
        "Mean ± std": _plus_minus(row.mean, row.std) if row.runs > 1 else f"{row.mean:.2f}",
        "Paper": paper,
        "Best": row.best,
        **outcome,
        "p-value": row.p_value if row.tested else None,
        "Holm p-value": row.p_holm if row.tested else None,
        "A12": row.a12,
        "Evaluations": round(row.evaluations) or None,
        "Seconds": round(row.seconds, 4),
    }


def _for_programs(row: Summary, title: str, paper: str | None, changes: str) -> Record:
    """A row of the CSV. Its columns keep their names and their order, so a new one goes last."""
    return {
        "Hypergraph": row.hypergraph,
        "k": row.k,
        "p": row.p,
        "Method": title,
        "Runs": row.runs,
        "Mean ± std": _plus_minus(row.mean, row.std),
        "Best": row.best,
        "Mark": row.mark,
        "p-value": row.p_value if row.tested else None,
        "Holm p": row.p_holm if row.tested else None,
        "A12": row.a12,
        "Seconds": round(row.seconds, 4),
        "Paper": paper,
        "Mean": row.mean,
        "Std": row.std,
        "Evaluations": row.evaluations,
        "Changed settings": changes,
        "Model": as_model(row.setting.p).phrase,
        "Standard error": row.standard_error,
    }


def _from_records(records: Sequence[Record], left_out: set[str]) -> Table:
    columns = [name for name in records[0] if name not in left_out]
    return Table(columns, [[record[name] for name in columns] for record in records])


def _plus_minus(mean: float, std: float) -> str:
    return f"{mean:.2f} ± {std:.2f}"


def _standings_table(plan: Comparison, overall: Sequence[Standing], reference: str) -> Table:
    title = plan.method(reference).title
    count = max(sum(each.marks) for each in overall)
    what = "settings" if plan.p_axis else "hypergraphs"
    note = (
        f"The second column counts, of the {count} {what}, those where {title} is ahead of "
        "a method, not clearly either, or behind it."
    )
    if len(plan.ks) > 1:
        note += (
            " Here each run is first averaged over k, so one mark stands for the "
            f"{len(plan.ks)} that the results have, one for each k."
        )
    figures = ("Average mean", "Average best", "Mean rank", "Best rank")
    rows = [
        (
            plan.method(each.method).title,
            "/".join(map(str, each.marks)) if any(each.marks) else "reference",
            each.mean,
            each.best,
            each.mean_rank,
            each.best_rank,
        )
        for each in overall
    ]
    for_programs = Table(("Method", "Marks +/=/−", *figures), rows)
    return Table(("Method", f"{title} ahead/unclear/behind", *figures), rows, [note], for_programs)


PRESENTATION = Presentation(tell, figures)

"""Presents the curves of spread against k."""

from typing import Any

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.results.presentation import Figures, Presentation, Told
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.curves import Curves, verdict
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.runs.curve_runs import seeds_at, spreads_of
from hdpso_core.studies.runs.run import Run


def tell(plan: Curves, study: Study, done: Done) -> Told:
    """A row for each k, and a column for each model."""
    runs = study.runs(done)
    summary = [_record(run, k) for run in runs for k in range(1, len(spreads_of(run)) + 1)]
    table = Table(
        ("k", *(f"Spread {as_model(run.spreading).condition}" for run in runs)),
        list(zip(range(1, plan.k + 1), *map(spreads_of, runs), strict=True)),
    )
    answer = verdict(runs, study.hypergraphs[plan.hypergraph].node_count)
    return Told(answer, summary, {"Best spreads found": table})


def figures(plan: Curves, study: Study, done: Done) -> Figures:
    """One curve, or a heat map of several."""
    from hdpso_core.figures.target import curves_figure

    return {f"The best spread found in {plan.hypergraph}": curves_figure(study.runs(done))}


def _record(run: Run, k: int) -> dict[str, Any]:
    record = {"p": run.p, "k": k, "spread": spreads_of(run)[k - 1], "seeds": seeds_at(run, k)}
    return record | {"model": run.model.to_json()} if run.model else record


PRESENTATION = Presentation(tell, figures)

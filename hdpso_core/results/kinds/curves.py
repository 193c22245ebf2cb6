"""How whole curves of spread against k are told."""

from hdpso_core.figures.target import curves_figure
from hdpso_core.figures.theme import Figure
from hdpso_core.results.presentation import Presentation, Told
from hdpso_core.results.table import Table
from hdpso_core.studies.curve_runs import seeds_at, spreads_of
from hdpso_core.studies.kinds.curves import Curves, verdict
from hdpso_core.studies.plan import Done, Study


def tell(plan: Curves, study: Study, done: Done) -> Told:
    runs = study.runs(done)
    summary = [
        {"p": run.p, "k": k, "spread": spread, "seeds": seeds_at(run, k)}
        for run in runs
        for k, spread in enumerate(spreads_of(run), start=1)
    ]
    table = Table(
        ("k", *(f"Spread at p = {run.p:g}" for run in runs)),
        list(zip(range(1, plan.k + 1), *map(spreads_of, runs), strict=True)),
    )
    answer = verdict(runs, study.hypergraphs[plan.hypergraph].node_count)
    return Told(answer, summary, {"Best spreads found": table})


def figures(plan: Curves, study: Study, done: Done) -> dict[str, Figure]:
    return {f"The best spread found in {plan.hypergraph}": curves_figure(study.runs(done))}


PRESENTATION = Presentation(tell, figures)

"""Presents a search for the fewest seeds."""

from typing import Any

from hdpso_core.results.overviews import seeds_table
from hdpso_core.results.presentation import Figures, Presentation, Told
from hdpso_core.studies.kinds.target import Target, verdict
from hdpso_core.studies.plan import Done, Study


def tell(plan: Target, study: Study, done: Done) -> Told:
    """The fewest seeds found that reach the goal, and who they are."""
    hypergraph = study.hypergraphs[plan.hypergraph]
    answer = verdict(plan, done, hypergraph.node_count)
    if not (run := plan.smallest(done)):
        return Told(answer, [], {})
    summary: dict[str, Any] = {"k": run.k, "spread": run.spread, "seeds": run.seeds}
    if run.model:
        summary |= {"model": run.model.to_json(), "standard_error": run.standard_error}
    return Told(answer, [summary], {"Seeds": seeds_table(run.seeds, hypergraph)})


def figures(plan: Target, study: Study, done: Done) -> Figures:
    """The spread at each k that was tried."""
    from hdpso_core.figures.target import target_figure

    return {"The best spread found for each k": target_figure(study.runs(done), plan.nodes)}


PRESENTATION = Presentation(tell, figures)

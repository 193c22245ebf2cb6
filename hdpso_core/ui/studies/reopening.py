"""Bringing saved studies and their settings back to the pages."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from hdpso_core.ui.campaign import draft as campaign_draft
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.studies import (
    comparison_view,
    curve_panel,
    race_view,
    screening_panel,
    target_panel,
)
from hdpso_core.ui.workspace import workspace

# For each kind of study: what sets the controls as its plan has them, and gives its page and panel.
# It is also told the names that the study's hypergraphs have in the workspace.
RESTORERS: dict[str, Callable[[Any, Mapping[str, str]], tuple[str, str]]] = {
    "race": race_view.restore,
    "comparison": comparison_view.restore,
    "sweep": curve_panel.restore,
    "curve": curve_panel.restore,
    "screening": screening_panel.restore,
    "target": target_panel.restore,
    "campaign": campaign_draft.restore,
}


def running_job(study_id: int) -> Job | None:
    """The job of this study if it is running, even if the tab that started it has closed."""
    return next((job for job in workspace().running if job.execution.study_id == study_id), None)


def reopen(study_id: int, resume: bool) -> NoReturn:
    """Shows the study on its page, with the controls set as they were."""
    space = workspace()
    job = running_job(study_id) or Job.reopened(space.store, study_id)
    names = {name: space.add(hypergraph) for name, hypergraph in job.study.hypergraphs.items()}
    page, panel = RESTORERS[job.study.plan.kind](job.study.plan, names)
    if page == "sensitivity":
        space.choices["sensitivity.question"] = panel
    if resume and not job.running:
        space.resume(panel, job)
    else:
        space.show(panel, job)
    go_to(page)

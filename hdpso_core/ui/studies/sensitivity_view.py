"""The Sensitivity page's questions, and the frame around their results."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from hdpso_core.cascade.models.model import Model
from hdpso_core.results.findings import tables_of
from hdpso_core.studies.plan import Study
from hdpso_core.studies.seed_lists import SEED_COLUMNS
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import (
    curve_panel,
    screening_panel,
    study_panel,
    sweep_panel,
    target_panel,
)
from hdpso_core.ui.text import plain


@dataclass(frozen=True)
class Question:
    """One of the page's questions: its words, its controls, and what draws its result."""

    title: str
    invitation: str
    form: Callable[[], study_panel.Maker]
    draw: Callable[[str, Job, Any], None]


# By the name of the panel that shows each.
QUESTIONS = {
    "sweep": Question(
        "Vary one or two settings",
        "See how the spread changes with one setting, as a curve, or with two, as a heat map.",
        sweep_panel.form,
        sweep_panel.draw,
    ),
    "screening": Question(
        "Which parameters matter?",
        "Vary HDPSO's ω, c₁, c₂, τ and p_l together, and tell real effects from noise.",
        screening_panel.form,
        screening_panel.draw,
    ),
    "tipping": Question(
        "The tipping point",
        "Map the spread over k and p, and see where a small cascade turns into a large one.",
        curve_panel.form,
        curve_panel.draw,
    ),
    "target": Question(
        "How many seeds do I need?",
        "Find the fewest seeds that reach a share of all nodes, and who they are.",
        target_panel.form,
        target_panel.draw,
    ),
}


def questions(model: Model) -> dict[str, Question]:
    """Under a model in which each seed adds less than the last, there is no tipping point."""
    if not model.submodular:
        return QUESTIONS
    invitation = "Map the spread over k and the model's main setting, and see what each seed adds."
    curve = replace(QUESTIONS["tipping"], title="The spread for every k", invitation=invitation)
    return QUESTIONS | {"tipping": curve}


def results(panel: str, job: Job, wanted: Study | None) -> None:
    """The result of one question, redrawn for as long as its study goes on."""
    study_panel.live(job, lambda: _draw(panel, job, wanted), 0.7)


def _draw(panel: str, job: Job, wanted: Study | None) -> None:
    found = study_panel.found_by(job)
    table = next(iter(tables_of(found).values()), None)
    study_panel.status(panel, job, wanted)
    with st.container():
        QUESTIONS[panel].draw(panel, job, job.study.plan)
        st.caption(plain(job.study.plan.question))
    if table and table.rows and not job.running:
        with st.expander("The table", expanded=table.columns[0] == SEED_COLUMNS[0]):
            study_panel.show_table(table)
    study_panel.downloads_and_settings(job, table)

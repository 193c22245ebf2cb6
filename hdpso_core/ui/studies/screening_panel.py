"""The Sensitivity page's question of which parameters matter."""

from collections.abc import Mapping

import streamlit as st

from hdpso_core.figures.sensitivity import effects_figure
from hdpso_core.studies.axes import axes_of
from hdpso_core.studies.kinds import screening
from hdpso_core.studies.kinds.screening import POINT_COUNTS, RANGES, Screening
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel
from hdpso_core.ui.workspace import workspace


def form() -> study_panel.Maker:
    """The controls of a screening. Returns what makes the study that they describe."""
    space, declared = workspace(), axes_of("hdpso")
    points = st.select_slider(
        "Settings to sample", POINT_COUNTS, **controls.kept("screening.points", 128)
    )
    controls.more_settings(["hdpso"], timed=False)
    ranges = (f"{declared[name].symbol} {low}–{high}" for name, (low, high) in RANGES.items())
    st.caption(f"Sampled: {', '.join(ranges)}.")
    return lambda: Screening.checked(
        space.hypergraph,
        space.k,
        space.spreading,
        controls.values_of("hdpso"),
        points=points,
        random_seed=controls.random_seed(),
    )


def draw(panel: str, job: Job, plan: Screening) -> None:
    """The chart of the effects, and the way to Optimize with a better setting."""
    spreads = job.derived("spreads", plan.spreads)
    effects = job.derived("effects", lambda _: screening.effects(plan.points, spreads))
    if not effects:
        st.info("The ranking appears once enough settings have been tried.")
        return
    chart(effects_figure(effects, screening.noise(spreads)), "screening.figure", plan.question)
    confirmed = job.derived("confirmed", lambda done: screening.confirmation(plan, done))
    if confirmed and confirmed.promising and st.button("Try that setting on Optimize"):
        study_panel.show_on_optimize(job, plan.confirming(confirmed.point)[0])


def restore(plan: Screening, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as a saved screening has them."""
    study_panel.set_controls(plan, {"hdpso": plan.values})
    workspace().choices["screening.points"] = len(plan.points)
    return "sensitivity", plan.kind

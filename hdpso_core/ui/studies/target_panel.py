"""The Sensitivity page's question of how many seeds it takes."""

from collections.abc import Mapping

import streamlit as st

from hdpso_core.figures.target import improving_figure, target_figure
from hdpso_core.studies.kinds.target import Target
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import proof, study_panel
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace


def form() -> study_panel.Maker:
    """The controls of a search for the fewest seeds. Returns what makes that study."""
    percent = st.slider(
        "Share of nodes to reach", 1, 100, format="%d%%", **controls.kept("target.percent", 50)
    )
    method, space = controls.one_method("target.method", "hdpso-plus"), workspace()
    controls.more_settings([method], timed=False)
    controls.freeze_warning([method])
    return lambda: Target.checked(
        space.hypergraph,
        space.spreading,
        method,
        controls.values_of(method),
        share=percent / 100,
        random_seed=controls.random_seed(),
    )


def draw(panel: str, job: Job, plan: Target) -> None:
    """The search's progress, and then its curve with the offer of a proof."""
    done, live = job.execution.done, job.execution.live.copy()
    if job.running and (news := plan.news(live)):
        st.info(f"**{plain(news)}** It is looking for fewer, and **Stop** keeps the best so far.")
        chart(improving_figure(list(*live.values())), "target.improving", news)
        return
    if not done:
        return
    chart(target_figure(list(done.values()), plan.nodes), "target.figure", plan.question)
    if run := plan.smallest(done):
        if st.button("Explore this cascade", icon=":material/waves:"):
            study_panel.explore(job, run)
        proof.offer_fewest(job, run, plan.nodes)


def restore(plan: Target, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as a saved search has them."""
    space = workspace()
    study_panel.set_controls(plan, {plan.method: plan.values})
    space.choices |= {
        "target.method": plan.method,
        "target.percent": max(1, 100 * plan.nodes // space.hypergraph.node_count),
    }
    return "sensitivity", plan.kind

"""The results of sweeps, screenings and searches for the fewest seeds."""

import streamlit as st

from hdpso_core.figures import sensitivity as figures
from hdpso_core.results.findings import findings, tables_of
from hdpso_core.studies.kinds import screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Study, Values
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept_buttons
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.studies import study_panel
from hdpso_core.ui.studies.reopening import take_to_optimize
from hdpso_core.ui.text import plain


def results(panel: str, job: Job, wanted: Study | None) -> None:
    study_panel.live(job, lambda: _draw(panel, job, wanted), 0.7)


def _draw(panel: str, job: Job, wanted: Study | None) -> None:
    plan = job.study.plan
    found = job.derived("findings", lambda done: findings(job.study, done))
    table = next(iter(tables_of(found).values()), None)
    study_panel.status(panel, job, found.answer, wanted)
    with st.container():
        if isinstance(plan, Sweep):
            _sweep(panel, job, plan)
        elif isinstance(plan, screening.Screening):
            _screening(job, plan)
        elif isinstance(plan, Target) and found.runs:
            _target(job, plan)
        st.caption(plain(plan.question))
    if table and table.rows and not job.running:
        with st.expander("The table", expanded=isinstance(plan, Target)):
            study_panel.show_table(table)
    study_panel.take_away(job, table)


def _sweep(panel: str, job: Job, plan: Sweep) -> None:
    cells, plot = job.derived("cells", plan.cells), st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = st.segmented_control(
            "Show",
            figures.MEASURES,
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
            **kept_buttons(f"{panel}.measure", "spread"),
        )
        place = st.selectbox(
            "Take a setting to Optimize",
            range(len(cells)),
            None,
            lambda at: plan.described(cells[at].values),
            key=f"{panel}.cell",
            placeholder="Click a cell, or choose one, to try it on Optimize",
            label_visibility="collapsed",
        )
    with plot:
        clicked = chart(
            figures.sweep_figure(plan, cells, measure),
            f"{panel}.figure",
            plan.question,
            clickable=True,
        )
    if clicked:
        place = clicked["customdata"]
    if isinstance(place, int) and 0 <= place < len(cells):
        _try_out(job, plan.method, {"k": plan.k, "p": plan.p, **plan.values, **cells[place].values})


def _screening(job: Job, plan: screening.Screening) -> None:
    spreads = job.derived("spreads", plan.spreads)
    effects = job.derived("effects", lambda _: screening.effects(plan.points, spreads))
    if not effects:
        st.info("The ranking appears once enough settings have been tried.")
        return
    chart(
        figures.effects_figure(effects, screening.noise(spreads)), "screening.figure", plan.question
    )
    confirmed = job.derived("confirmed", lambda done: screening.confirmation(plan, done))
    if confirmed and confirmed.recommended and st.button("Try the recommended setting on Optimize"):
        _try_out(job, "hdpso", {"k": plan.k, "p": plan.p, **plan.values, **confirmed.point})


def _target(job: Job, plan: Target) -> None:
    done = job.execution.done
    chart(figures.target_figure(list(done.values()), plan.nodes), "target.figure", plan.question)
    if (run := plan.smallest(done)) and st.button("Explore this cascade", icon=":material/waves:"):
        study_panel.explore(job, run)


def _try_out(job: Job, method: str, settings: Values) -> None:
    (hypergraph,) = job.study.hypergraphs.values()
    values = dict(settings)
    k, p = int(values.pop("k")), float(values.pop("p"))
    take_to_optimize(hypergraph, k, p, {method: values}, job.study.plan.random_seed)
    go_to("optimize")

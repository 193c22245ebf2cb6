"""The map over k and p: a run for each cell, or every k from one search for each p."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from hdpso_core.figures.target import curves_figure
from hdpso_core.results.overviews import seeds_table
from hdpso_core.studies.axes import MOST_VALUES, axis_text, parse_axis
from hdpso_core.studies.curve_runs import METHOD, seeds_at, spreads_of
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs import Run
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel, sweep_panel
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted


def form() -> study_panel.Maker:
    if not st.toggle(
        "Every k from one search",
        help="HDPSO+ finds the best spread for every k at once, and it never falls as k grows. "
        "Otherwise each cell is a run of its own, of any method.",
        **controls.kept("tipping.whole", False),
    ):
        return sweep_panel.tipping_form()
    space = workspace()
    first = min(2 * space.k, space.hypergraph.node_count, MOST_VALUES)
    k = st.number_input("Up to k", 1, MOST_VALUES, **controls.kept("tipping.bound", first))
    thresholds = st.text_input(
        "Values of p",
        help="first:last:step, or a list such as 0.5, 0.6. One value gives a curve.",
        **controls.kept("tipping.range.p", "0.3:0.9:0.1"),
    )
    controls.more_settings([METHOD], timed=False)
    controls.freeze_warning([METHOD])
    return lambda: _study(k, thresholds)


def _study(k: int, thresholds: str) -> Study:
    ps, values = parse_axis(METHOD, "p", thresholds), controls.values_of(METHOD)
    return Curves.checked(workspace().hypergraph, k, ps, values, random_seed=controls.random_seed())


def draw(panel: str, job: Job, plan: Sweep | Curves) -> None:
    if isinstance(plan, Sweep):
        return sweep_panel.draw(panel, job, plan)
    if not (runs := job.study.runs(job.execution.done)):
        return
    clicked = chart(curves_figure(runs), "tipping.curves", plan.question, clickable=not job.running)
    if job.running:
        return
    choices = workspace().choices
    if clicked and clicked["customdata"]:
        row, k = clicked["customdata"]
        choices |= {"tipping.shown.p": runs[row].p, "tipping.shown.k": k}
    _seeds_of_a_cell(job, {run.p: run for run in runs}, plan.k)


def _seeds_of_a_cell(job: Job, runs: Mapping[float, Run], bound: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ks = range(1, bound + 1)
        k = st.selectbox(
            "The seeds for k",
            ks,
            help="Or click in the figure.",
            width=130,
            **controls.kept_among("tipping.shown.k", ks, bound),
        )
        run = runs[
            st.selectbox("at p", runs, width=110, **controls.kept_among("tipping.shown.p", runs))
        ]
        seeds = seeds_at(run, k)
        table = seeds_table(seeds, job.study.hypergraphs[run.hypergraph])
        with st.popover(f"{counted(k, 'seed')}, spread {spreads_of(run)[k - 1]:,}"):
            study_panel.show_table(table)
            study_panel.download("Seeds CSV", "seeds.csv", table.to_csv)
        if st.button("Explore this cascade", icon=":material/waves:"):
            study_panel.explore(job, replace(run, seeds=seeds))


def restore(plan: Sweep | Curves, names: Mapping[str, str]) -> tuple[str, str]:
    space = workspace()
    if isinstance(plan, Sweep):
        space.choices["tipping.whole"] = False
        return sweep_panel.restore(plan, names)
    controls.set_values(METHOD, plan.values)
    space.choices |= {
        "random_seed": plan.random_seed,
        "tipping.whole": True,
        "tipping.bound": plan.k,
        "tipping.range.p": axis_text(plan.thresholds),
    }
    return "sensitivity", "tipping"

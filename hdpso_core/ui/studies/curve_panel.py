"""The map over k and p: a run for each cell, or every k from one search for each p."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.figures.target import curves_figure
from hdpso_core.results.overviews import seeds_table
from hdpso_core.studies.axes import MOST_VALUES, axis_text, parse_axis, suggested_range
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.model_axis import model_axis
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs.curve_runs import METHOD, seeds_at, spreads_of
from hdpso_core.studies.runs.run import Run
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel, sweep_panel
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted, spread_text


def form() -> study_panel.Maker:
    """The controls of the map. Returns what makes the study that they describe."""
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
    name = sweep_panel.main_setting(space.model)
    declared = space.model.axes()[name]
    suggested = suggested_range(declared, name, space.k, space.hypergraph.node_count)
    text = st.text_input(
        f"Values of {declared.symbol or name}",
        help="first:last:step, or a list such as 0.5, 0.6. One value gives a curve.",
        **controls.kept(f"tipping.range.{name}", suggested),
    )
    controls.more_settings([METHOD], timed=False)
    controls.freeze_warning([METHOD])
    return lambda: _study(k, name, text)


def _study(k: int, name: str, text: str) -> Study:
    space = workspace()
    model = as_model(space.spreading)
    models = [model.varied({name: value}) for value in parse_axis(METHOD, name, text, model)]
    values, random_seed = controls.values_of(METHOD), controls.random_seed()
    return Curves.checked(space.hypergraph, k, models, values, random_seed=random_seed)


def draw(panel: str, job: Job, plan: Sweep | Curves) -> None:
    """The map, and for whole curves the seeds of any cell."""
    if isinstance(plan, Sweep):
        return sweep_panel.draw(panel, job, plan)
    if not (runs := job.study.runs(job.execution.done)):
        return
    clicked = chart(curves_figure(runs), "tipping.curves", plan.question, clickable=not job.running)
    if job.running:
        return
    choices = workspace().choices
    by_phrase = {as_model(run.spreading).phrase: run for run in runs}
    if clicked and clicked["customdata"]:
        row, k = clicked["customdata"]
        choices |= {"tipping.shown.model": list(by_phrase)[row], "tipping.shown.k": k}
    _seeds_of_a_cell(job, by_phrase, plan.k)


def _seeds_of_a_cell(job: Job, runs: Mapping[str, Run], bound: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ks = range(1, bound + 1)
        k = st.selectbox(
            "The seeds for k",
            ks,
            help="Or click in the figure.",
            width=130,
            **controls.kept_among("tipping.shown.k", ks, bound),
        )
        arguments = controls.kept_among("tipping.shown.model", runs)
        run = runs[st.selectbox("with", runs, width=240, **arguments)]
        seeds = seeds_at(run, k)
        table = seeds_table(seeds, job.study.hypergraphs[run.hypergraph])
        with st.popover(f"{counted(k, 'seed')}, spread {spread_text(spreads_of(run)[k - 1])}"):
            study_panel.show_table(table)
            study_panel.download("Seeds CSV", "seeds.csv", table.to_csv)
        if st.button("Explore this cascade", icon=":material/waves:"):
            study_panel.explore(job, replace(run, seeds=seeds))


def restore(plan: Sweep | Curves, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as a saved sweep or curve has them."""
    space = workspace()
    if isinstance(plan, Sweep):
        space.choices["tipping.whole"] = False
        return sweep_panel.restore(plan, names)
    controls.set_values(METHOD, plan.values)
    space.spreading, axis = plan.thresholds[0], model_axis(plan.thresholds)
    space.choices |= {
        "random_seed": plan.random_seed,
        "tipping.whole": True,
        "tipping.bound": plan.k,
        f"tipping.range.{axis.setting}": axis_text(axis.values),
    }
    return "sensitivity", "tipping"

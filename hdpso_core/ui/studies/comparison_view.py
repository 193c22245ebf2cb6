"""The Compare page's presets and results."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hdpso_core.cascade.models.registry import as_model, threshold_in
from hdpso_core.figures import comparison as figures
from hdpso_core.figures.race import fallen_among, why_it_falls
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.changes import changed_parameters
from hdpso_core.results.findings import tables_of
from hdpso_core.results.model_words import model_text
from hdpso_core.results.table import Table
from hdpso_core.sources import catalogue
from hdpso_core.sources.generators import PRESETS as GENERATED
from hdpso_core.sources.reading import read
from hdpso_core.sources.samples import title_of
from hdpso_core.studies import published
from hdpso_core.studies.axes import axis_text
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.model_axis import model_axis
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs.outside import FUNCTION
from hdpso_core.studies.runs.run import EVALUATIONS, TIME_LIMIT, Run
from hdpso_core.studies.standings import by_case
from hdpso_core.ui import controls
from hdpso_core.ui.chart import chart
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import own_competitors, study_panel
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

_PRESETS = {each.title: each for each in published.EXPERIMENTS.values()}
_TABLE, _OVER_K, _RUNS, _CONVERGENCE = "Table", "Spread against k", "Runs", "Convergence"
_OVER_P = "Spread against p"
_LONGEST_WHOLE_TABLE = 15  # In rows. A longer one scrolls,
_SCROLLING_HEIGHT = 460  # within so many pixels.


def preset_menu() -> None:
    """The menu of the paper's experiments. Choosing one sets the page's controls."""
    chosen = st.menu_button(
        "Presets",
        list(_PRESETS),
        icon=":material/article:",
        help="The real data sets are downloaded on first use.",
    )
    if chosen is None:
        return
    preset, space = _PRESETS[chosen], workspace()
    with errors_shown(), st.spinner("Fetching the hypergraphs"):
        hypergraphs = [_published(name) for name in preset.hypergraphs]
        names = [space.add(hypergraph) for hypergraph in hypergraphs]
        for name, hypergraph in zip(names, hypergraphs, strict=True):
            space.open_hypergraphs[name].p = published.threshold_of(hypergraph.name)
        # On the curves over k, our two methods would take most of the time.
        methods = preset.methods if len(preset.ks) > 1 else preset.methods_with_ours()
        space.use_papers_model()
        controls.reset_parameters()
        space.choices |= {
            "compare.hypergraphs": names,
            "compare.ks": axis_text(preset.ks),
            "compare.methods": list(methods),
            "compare.own": {},
            "compare.runs": Comparison.runs,
            "compare.ps": "",
            "compare.budget": "own",
            "time_limit": None,
        }
        st.rerun()


def _published(name: str) -> Hypergraph:
    """One of the paper's hypergraphs. A page never looks for a file of that name on the server."""
    if entry := catalogue.find(name):
        return read(catalogue.fetch(entry).read_bytes(), entry.file).hypergraph
    return GENERATED[name].generate()


def changes_warning(study: Study | None) -> None:
    """Before a comparison starts: the parameters that were changed, perhaps on another page."""
    if study is None:
        return
    assert isinstance(study.plan, Comparison)
    changes = [
        f"**{title}** will run with {plain(', '.join(own))}"
        for title, own in changed_parameters(study.plan).items()
        if title not in study.plan.algorithms
    ]
    if changes:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            badge = ":orange-badge[:material/tune: Not the defaults]"
            st.markdown(f"{badge} {'. '.join(changes)}.", width="content")
            controls.reset_button()


def results(job: Job, wanted: Study | None) -> None:
    """The answer and one view of the runs, redrawn for as long as the study goes on."""
    study_panel.live(job, lambda: _draw(job, wanted))


def _views(plan: Comparison) -> list[str]:
    """The views that have something to show for this comparison."""
    methods = [plan.method(name) for name in plan.methods]
    views = [_TABLE]
    if len(plan.ks) > 1:
        views.append(_OVER_K)
    if plan.p_axis:
        views.append(_OVER_P)
    if any(method.stochastic for method in methods):
        views.append(_RUNS)
    if any(method.iterative or method.name == FUNCTION for method in methods):
        views.append(_CONVERGENCE)
    return views


def _draw(job: Job, wanted: Study | None) -> None:
    plan = job.study.plan
    assert isinstance(plan, Comparison)
    reference = workspace().choices.get("compare.reference", "")
    reference = reference if reference in plan.methods else next(iter(plan.methods))
    study_panel.status(Comparison.kind, job, wanted, reference=reference)
    found = study_panel.found_by(job, reference=reference)
    tables = tables_of(found)
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with bar:
        view = controls.one_of("Show", "compare.view", _views(plan))
    with st.container(gap="xsmall"):
        if view == _TABLE:
            with bar:
                _reference_picker(plan)
            _tables(tables)
        else:
            _figure(view, plan, found.runs, bar)
        st.caption(plain(plan.question))
    study_panel.downloads_and_settings(job, tables.get("Results"))


def _reference_picker(plan: Comparison) -> None:
    if len(plan.methods) > 1:
        st.selectbox(
            "Test against",
            list(plan.methods),
            format_func=lambda name: f"Test against {plan.method(name).title}",
            label_visibility="collapsed",
            width=260,
            **controls.kept_among("compare.reference", list(plan.methods)),
        )


def _tables(tables: Mapping[str, Table]) -> None:
    for heading, table in tables.items():
        if heading != "Results":
            st.markdown(f"**{heading}**")
        height: Any = "content" if len(table.rows) < _LONGEST_WHOLE_TABLE else _SCROLLING_HEIGHT
        study_panel.show_table(table.visible("Hypergraph", "k", "Threshold p", "Model"), height)


def _narrowed(label: str, key: str, options: list[Any], shown: Callable[[Any], str]) -> Any:
    """One of the options, from a select box where there are several."""
    if len(options) == 1:
        return options[0]
    return st.selectbox(
        label,
        options,
        format_func=shown,
        label_visibility="collapsed",
        width=min(220, 70 + 8 * max(len(shown(option)) for option in options)),
        **controls.kept_among(key, options),
    )


def _figure(view: str, plan: Comparison, runs: list[Run], bar: DeltaGenerator) -> None:
    """Draws one view's figure. Its pickers go into the `bar` above it."""
    with bar:
        runs, where = _narrowed_runs(view, plan, runs)
    if not runs:
        st.info("No run of this case has finished yet.")
        return
    methods = next(iter(by_case(runs).values()))
    if view == _OVER_K:
        figure = figures.spread_against_k(runs)
    elif view == _OVER_P:
        figure = figures.spread_against_model(runs)
    elif view == _RUNS:
        figure = figures.boxes(methods)
    else:
        with bar:
            axes = figures.axes_for(methods)
            axis = _narrowed("Against", "compare.axis", axes, lambda name: f"by {name}")
        figure = figures.convergence(methods, axis)
    chart(figure, "compare.figure", f"{view} in {where}")
    if view == _CONVERGENCE and (fallen := fallen_among(runs)):
        st.caption(plain(why_it_falls(fallen)))


def _narrowed_runs(view: str, plan: Comparison, runs: list[Run]) -> tuple[list[Run], str]:
    """The runs that a figure shows, and words for which those are.

    The user picks one hypergraph, one k and one model, but for whichever is on the figure's axis.
    """
    name = _narrowed("Hypergraph", "compare.shown", list(plan.thresholds), title_of)
    runs, where = [run for run in runs if run.hypergraph == name], [title_of(name)]
    if view != _OVER_K:
        k = _narrowed("k", "compare.k", list(plan.ks), lambda k: f"k = {k}")
        runs = [run for run in runs if run.k == k]
        where.append(f"k = {k}")
    if view == _OVER_P:
        return runs, ", ".join([*where, model_text(plan)])
    models = {as_model(p).phrase: p for own, p in plan.cases() if own == name}
    phrase = _narrowed("Model", "compare.model", list(models), str)
    return [run for run in runs if run.spreading == models[phrase]], ", ".join([*where, phrase])


def restore(plan: Comparison, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as a saved comparison has them."""
    space = workspace()
    ours = {name: own for name, own in plan.methods.items() if name not in plan.algorithms}
    study_panel.set_controls(plan, ours)
    own_competitors.restore(plan)
    for name, p in plan.thresholds.items():
        opened = space.open_hypergraphs[names[name]]
        opened.p = threshold_in(p) or opened.p
    axis = model_axis(plan.p_axis) if plan.p_axis else None
    if plan.equal_time:
        budget = "time"
    elif plan.equal_evaluations:
        budget = "evaluations"
    else:
        budget = "own"
    space.choices |= {
        "compare.hypergraphs": [names[name] for name in plan.thresholds],
        "compare.ks": axis_text(plan.ks),
        "compare.ps": axis_text(axis.values) if axis and axis.setting == "p" else "",
        "compare.methods": list(ours),
        "compare.runs": plan.runs,
        "compare.budget": budget,
        "compare.seconds": plan.equal_time or TIME_LIMIT.default,
        "compare.evaluations": plan.equal_evaluations or EVALUATIONS.default,
    }
    return "compare", plan.kind

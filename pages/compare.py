"""Is the difference real, across runs, budgets and hypergraphs?"""

from functools import partial

import streamlit as st

from hdpso_core.methods.registry import DEFAULT_METHODS, titles
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.axes import parse_axis
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.plan import RUNS
from hdpso_core.ui import controls, navigation
from hdpso_core.ui.controls import bound, kept
from hdpso_core.ui.studies import comparison_view, own_competitors, study_panel
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

navigation.guard()
space = workspace()
job = space.jobs.get(Comparison.kind)
st.subheader("Is the difference real?", anchor=False)

with st.container(border=True):
    where, budget, repeats, go = st.columns([5, 3, 3, 5], vertical_alignment="bottom")
    still_held = [
        name for name in space.choices.get("compare.hypergraphs", ()) if name in space.held
    ]
    space.choices["compare.hypergraphs"] = still_held
    names = where.multiselect(
        "Hypergraphs",
        list(space.held),
        format_func=title_of,
        wrap=True,
        placeholder=title_of(space.current),
        help="By default the current one. Load more on the Hypergraph page.",
        **controls.kept_buttons("compare.hypergraphs", []),
    ) or [space.current]
    ks = budget.text_input(
        "Values of k",
        placeholder=str(space.k),
        help="One number, or a range such as 15:25.",
        **kept("compare.ks", ""),
    )
    with repeats:
        runs = controls.control(RUNS, "compare.runs")
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    with row:
        comparison_view.preset_menu()
    with row.popover("Methods", icon=":material/flag:"):
        methods = controls.method_picker("compare.methods", DEFAULT_METHODS)
    with row:
        own = own_competitors.picker(space.held[names[0]].hypergraph)
    with row.popover("Each p", icon=":material/percent:"):
        for name in names:
            held = space.held[name]
            st.number_input(
                plain(title_of(name)),
                step=0.05,
                format="%g",
                **bound(f"p.{name}", held.p, partial(setattr, held, "p")),
            )
    with row:
        controls.more_settings(methods, width="content")
        equal = st.toggle(
            "Equal time",
            help="HDPSO considers far more candidates than the GA. "
            "This gives every search the same seconds a run.",
            **kept("compare.equal", False),
        )
        seconds = (
            st.number_input(
                "Seconds a run",
                step=0.5,
                format="%g",
                label_visibility="collapsed",
                width=80,
                **kept("compare.seconds", 1.0),
            )
            if equal
            else None
        )
        if equal:
            st.text("seconds a run")
    controls.freeze_warning(methods)
    study = study_panel.checked(
        lambda: Comparison.checked(
            [space.held[name].hypergraph for name in names],
            parse_axis("hdpso", "k", ks.strip() or str(space.k)),
            [space.held[name].p for name in names],
            {name: {"method": name, **controls.values_of(name)} for name in methods} | own,
            runs=runs,
            random_seed=controls.random_seed(),
            time_limit=controls.time_limit(),
            equal_time=seconds,
        )
    )
    comparison_view.changes_warning(study)
    estimate = st.container()
    with go:
        study_panel.start_and_stop(Comparison.kind, study, "Compare")

if job:
    comparison_view.results(job, study)
else:
    st.markdown(
        "One run can be luck. Press **Compare** to repeat each method and test the differences, "
        "or choose one of the paper's experiments under **Presets**."
    )
    st.caption(plain(", ".join([*titles(methods), *own])))

with estimate:
    if not job or (study and study.plan != job.study.plan):
        study_panel.cost(study)

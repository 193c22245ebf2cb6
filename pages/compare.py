"""Is the difference real, across runs, budgets and hypergraphs?"""

import streamlit as st

from hdpso_core.methods.registry import DEFAULT_METHODS, titles
from hdpso_core.studies.axes import parse_axis
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.plan import RUNS
from hdpso_core.ui import controls, navigation
from hdpso_core.ui.studies import comparison_form, comparison_view, own_competitors, study_panel
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

navigation.guard()
space = workspace()
st.subheader("Is the difference real?", anchor=False)

with st.container(border=True, gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        names = comparison_form.hypergraph_picker()
        ks = st.text_input(
            "Values of k",
            placeholder=str(space.k),
            help="One number, or a range such as 15:25.",
            width=130,
            **controls.kept("compare.ks", ""),
        )
        if "p" in space.model.declarations():
            with st.container(width=130):
                comparison_form.threshold_controls(names)
        with st.container(width=135):
            runs = controls.control(RUNS, "compare.runs")
        buttons = st.container(width=250)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        comparison_view.preset_menu()
        with st.popover("Methods", icon=":material/flag:"):
            methods = controls.method_picker("compare.methods", DEFAULT_METHODS)
        own = own_competitors.picker(space.open_hypergraphs[names[0]].hypergraph)
        controls.more_settings(methods, width="content")
        budget = comparison_form.budget_controls()
    controls.freeze_warning(methods)
    study = study_panel.checked(
        lambda: Comparison.checked(
            [space.open_hypergraphs[name].hypergraph for name in names],
            parse_axis("hdpso", "k", ks.strip() or str(space.k)),
            comparison_form.spreadings(names),
            {name: {"method": name, **controls.values_of(name)} for name in methods} | own,
            runs=runs,
            random_seed=controls.random_seed(),
            time_limit=controls.time_limit(),
            **budget,
        )
    )
    comparison_view.changes_warning(study)
    estimate = st.container()
    with buttons:
        study_panel.start_and_stop(Comparison.kind, study, "Compare")

if job := space.jobs.get(Comparison.kind):
    comparison_view.results(job, study)
else:
    st.markdown(
        "One run can be luck. Press **Compare** to repeat each method and test the differences, "
        "or choose one of the paper's experiments under **Presets**. Searches differ in how many "
        "seed sets they try, so **Equal time** or **Equal evaluations** can be fairer."
    )
    st.caption(plain(", ".join([*titles(methods), *own])))

with estimate:
    if not job or (study and study.plan != job.study.plan):
        study_panel.cost(study)

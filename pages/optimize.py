"""Which k nodes should I seed, and does HDPSO beat the others here?"""

import streamlit as st

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.methods.registry import DEFAULT_METHODS
from hdpso_core.studies.kinds.race import Race
from hdpso_core.ui import controls, navigation
from hdpso_core.ui.player import cascade_player
from hdpso_core.ui.studies import race_view, study_panel
from hdpso_core.ui.workspace import workspace

navigation.guard()
space = workspace()
main, side = st.columns([5, 2], gap="medium")

with side:
    buttons = st.container(key="start")
    with st.container(gap=None):
        controls.parameter_controls("hdpso", controls.MAIN_PARAMETERS)
    with st.popover("Methods in the race", icon=":material/flag:", width="stretch"):
        methods = controls.method_picker("race.methods", DEFAULT_METHODS)
    controls.more_settings(methods, shown=controls.MAIN_PARAMETERS)
    controls.reset_button()

with main:
    st.subheader("Who should go first?", anchor=False)
    with st.container():
        controls.freeze_warning(methods)
        chosen = {name: controls.values_of(name) for name in methods}
        study = study_panel.checked(
            lambda: Race.checked(
                *(space.hypergraph, space.k, space.p, chosen),
                random_seed=controls.random_seed(),
                time_limit=controls.time_limit(),
            )
        )
    with buttons:
        study_panel.start_and_stop(Race.kind, study)
    if job := space.jobs.get(Race.kind):
        race_view.search(job, study)
    else:
        st.markdown(
            "Once a share *p* of a group adopts something, all of it does, and that cascades. "
            "Press **Run** to race the methods for the *k* seeds that spread it furthest."
        )
        st.page_link(
            navigation.page("campaign"),
            label="Have a spreadsheet of people, and need to know whom to ask? Open Campaign",
            icon=":material/campaign:",
        )
        if study:
            cascade_player(trace_cascade(space.hypergraph, space.p, []), "race.empty")

if job:
    race_view.result(job)

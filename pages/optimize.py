"""How does HDPSO do here with these settings, against the others, and what do its seeds set off?"""

import streamlit as st

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import as_p
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.methods.registry import DEFAULT_METHODS
from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.studies.kinds.race import Race
from hdpso_core.ui import controls, navigation
from hdpso_core.ui.player import cascade_player
from hdpso_core.ui.studies import race_form, study_panel
from hdpso_core.ui.studies.race_view import race_view
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

navigation.guard()
space = workspace()
page = st.container(key="race_page", gap="xsmall")

with page.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    with st.container(key="race_heading", gap=None):
        st.subheader("Who should go first?", anchor=False)
        st.caption("HDPSO is Hypergraph-based Discrete Particle Swarm Optimization.")
    stale_mark = st.container(width="content").empty()
    # Presentation mode has no sidebar.
    column = st.popover("Tune", icon=":material/tune:") if navigation.presenting() else st.sidebar
    with st.popover("Methods", icon=":material/flag:"):
        methods = controls.method_picker("race.methods", DEFAULT_METHODS)
    controls.more_settings(methods, shown=controls.MAIN_PARAMETERS, width="content")
    buttons = st.container(key="race_start", width=210)

with page:
    notices = st.container()
    warning = notices.empty()
    with notices:
        study = study_panel.checked(lambda: race_form.described(methods))
    with buttons:
        study_panel.start_and_stop(Race.kind, study)
    with column.container(key="sliders", gap=None):
        race_form.sliders(methods, warning, stale_mark)
        controls.reset_button()
    if job := space.jobs.get(Race.kind):
        race_view(job)
    else:
        rule = "Once a share *p* of a group adopts something, all of it does, and that cascades."
        if isinstance(as_p(space.model), Model):
            rule = plain(space.model.sentence)
        st.markdown(
            f"{rule} Press **Run** to race the methods for the *k* seeds that spread it furthest."
        )
        st.page_link(
            navigation.page("campaign"),
            label="Have a spreadsheet of people, and need to know whom to ask? Open Campaign",
            icon=":material/campaign:",
        )
        if study:
            cascade_player(
                trace_cascade(space.hypergraph, space.spreading, []), "race.empty", fill=3
            )
        if sample := SAMPLES.get(space.current):
            st.caption(plain(f"{title_of(space.current)}: {sample.description}"))

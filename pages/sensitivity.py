"""Which parameters matter, and where is the tipping point?"""

import streamlit as st

from hdpso_core.ui import controls, navigation
from hdpso_core.ui.studies import sensitivity_view, study_panel
from hdpso_core.ui.workspace import workspace

navigation.guard()
questions = sensitivity_view.questions(workspace().model)
panel = st.segmented_control(
    "Question",
    questions,
    required=True,
    format_func=lambda name: questions[name].title,
    label_visibility="collapsed",
    **controls.kept_buttons("sensitivity.question", "sweep"),
)
main, side = st.container(key="result_and_controls").columns([7, 3], gap="medium")

with side:
    buttons = st.container(key="start", gap="xsmall")
    make = questions[panel].form()
    controls.reset_button()

with main:
    with st.container():
        study = study_panel.checked(make)
    with buttons:
        study_panel.start_and_stop(panel, study, "Start")
    if job := workspace().jobs.get(panel):
        sensitivity_view.results(panel, job, study)
    else:
        st.subheader(questions[panel].title, anchor=False)
        st.markdown(f"{questions[panel].invitation} Press **Start**, and watch it fill in.")

with buttons:
    study_panel.cost(study)

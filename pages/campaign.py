"""Whom should I ask, why them, and what can go wrong?"""

import streamlit as st

from hdpso_core.ui import navigation
from hdpso_core.ui.campaign import answer_view, draft, form, planning, questions, replies
from hdpso_core.ui.campaign.welcome import welcome
from hdpso_core.ui.studies import study_panel

navigation.guard()
planning.style()
main, side = st.container(key="result_and_controls").columns([5, 2], gap="medium")

with side:
    buttons = st.container(key="start")
    form.main_terms()
    form.further_terms()

job = planning.current_job()
running = job is not None and job.running
answered = planning.last_answered()
answer = answered and planning.answer_of(answered)

with main, st.container(key="campaign-answer"):
    st.subheader("Whom should I ask?", anchor=False)
    with st.container():
        answer_view.unmatched_terms()
        study = study_panel.checked(draft.described)
        questions.about_leavers()
        questions.about_large_groups()
    with buttons:
        planning.run_and_stop(study)
    if job and running:
        planning.progress(job)
    elif job:
        answer_view.notices(job, study)
        if answer:
            answer_view.headline(job, answer)
    else:
        welcome(study)

if answered and answer:
    answer_view.who_is_on_it(answered, answer)
    replies.reasons(answered, answer)
    answer_view.sizes_and_misses(answered, answer)
with st.container(key="campaign-wave"):
    replies.what_happened(running)
if answered and answer:
    answer_view.small_print(answered, answer)

if job and running and not job.running:
    st.rerun()  # It ended while the page was being drawn.

"""How do the model and the swarm work? Can I beat them?"""

import streamlit as st

from hdpso_core.ui import navigation
from hdpso_core.ui.classroom import lessons, menu, swarm_lesson
from hdpso_core.ui.classroom.attempts import attempt_at
from hdpso_core.ui.classroom.puzzles import puzzle_lesson
from hdpso_core.ui.text import errors_shown

PARTS = {
    (1, 1): lessons.hypergraph_lesson,
    (1, 2): lessons.threshold_lesson,
    (2, 1): lessons.teamwork_lesson,
    (3, 1): lessons.estimate_lesson,
    (4, 1): swarm_lesson.particle_lesson,
    (4, 2): swarm_lesson.bests_lesson,
    (4, 3): swarm_lesson.swarm_lesson,
    (4, 4): swarm_lesson.local_search_lesson,
}

navigation.guard()

with st.container(key="classroom", gap="xsmall"):
    with errors_shown():
        menu.follow_link()
    place = menu.menu()
    PARTS.get(place, puzzle_lesson)(attempt_at(place))

"""How do the model and the swarm work? Can I beat them?"""

import streamlit as st

from hdpso_core.ui import navigation
from hdpso_core.ui.classroom import lessons, menu
from hdpso_core.ui.classroom.puzzles import puzzle_lesson
from hdpso_core.ui.classroom.swarm_lesson import swarm_lesson
from hdpso_core.ui.text import errors_shown

navigation.guard()

st.sidebar.caption("The lessons bring their own hypergraphs, k and p, and leave these alone.")
with st.container(), errors_shown():
    menu.follow_link()

match menu.lesson_picker():
    case 1:
        lessons.hypergraph_lesson()
    case 2:
        lessons.teamwork_lesson()
    case 3:
        lessons.estimate_lesson()
    case 4:
        swarm_lesson()
    case _:
        puzzle_lesson(menu.puzzle_picker())

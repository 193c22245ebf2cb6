"""Lesson 5: the student places k seeds, and then meets HDPSO's answer and the proven optimum."""

import streamlit as st

from hdpso_core.ui.classroom.asking import hide_until_played, lettered
from hdpso_core.ui.classroom.attempts import Attempt, place, placed, toggle
from hdpso_core.ui.classroom.cases import PUZZLES, Case, answer
from hdpso_core.ui.classroom.lessons import LEAST_HEIGHT
from hdpso_core.ui.classroom.menu import next_button
from hdpso_core.ui.navigation import presenting
from hdpso_core.ui.player import Staging, cascade_player
from hdpso_core.wording import counted

# The seed sets that can be played, each with the method that finds it.
_SETS = {"Your seeds": None, "HDPSO's": "hdpso", "The optimum": "exact"}


def puzzle_lesson(attempt: Attempt) -> None:
    """One puzzle, in which the class places seeds and then meets HDPSO's answer.

    The seeds are the prediction: the cascade plays only once they are all placed.
    """
    number = attempt.part[1]
    case = PUZZLES[number - 1]
    problem, seeds = case.problem, placed(case)
    complete = len(seeds) == problem.k
    if not complete:
        attempt.changed.clear()
    shown = attempt.changed.get("shown", 0)
    rival = list(_SETS.values())[shown]
    # Each placing of the seeds is a new question, whose verdict waits until it has been played.
    question = "-".join(map(str, (attempt.name, *problem.hypergraph.indices_of(seeds))))
    picture, words = st.columns((5, 2))
    with words:
        st.markdown(
            f"Click **{counted(problem.k, 'seed')}** to reach as many nodes as you can. A "
            f"hyperedge fires once at least {problem.p:.0%} of it is active. {case.hint}"
        )
        if complete:
            hide_until_played(question)
            with st.container(key="lesson_answered"):
                _verdict(case)
                sets = {title: place == shown for place, title in enumerate(_SETS)}
                lettered("shown", sets, lambda place: attempt.changed.update(shown=place))
        else:
            st.metric("Seeds placed", f"{len(seeds)} of {problem.k}")
            hint = "Once all are placed the cascade plays, and you meet HDPSO's answer."
            if presenting():
                hint += " By keyboard: Enter, the arrows, Enter again. Esc leaves."
            st.caption(hint)
        with st.container(horizontal=True, vertical_alignment="center"):
            next_button()
            st.button(
                "Start again",
                icon=":material/replay:",
                type="tertiary",
                disabled=not seeds,
                on_click=place,
                args=(case, ()),
            )
    with picture:
        cascade_player(
            case.trace(answer(case, rival).seeds if rival else seeds),
            f"classroom_puzzle_picture_{number}",
            height=LEAST_HEIGHT,
            steady=True,
            on_click=None if rival else lambda label: toggle(case, label),
            staging=Staging(question, "play" if complete else "start", locked=False),
        )


def _verdict(case: Case) -> None:
    """Compares the class's seeds with HDPSO's answer and with the optimum."""
    spread = case.trace(placed(case)).spread
    swarm, best = answer(case, "hdpso"), answer(case, "exact")
    for title, value in (("You", spread), ("HDPSO", swarm.spread), ("Proven optimum", best.spread)):
        st.progress(value / best.spread, f"{title}: **{value}**")
    if spread == best.spread:
        rival = "You beat HDPSO." if spread > swarm.spread else "HDPSO got there too."
        st.success(f"**Solved!** No seed set does better. {rival}")
    elif spread > swarm.spread:
        st.info("You beat HDPSO, and more is possible. Click a star to take it back.")
    else:
        st.info("More is possible. Click a star to take it back.")

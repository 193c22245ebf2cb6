"""Lesson 5: the student places k seeds, and then meets HDPSO's answer and the proven optimum."""

import streamlit as st

from hdpso_core.ui.classroom.board import place, placed, toggle
from hdpso_core.ui.classroom.cases import PUZZLES, Case, answer
from hdpso_core.ui.player import cascade_player

_YOURS = "Your seeds"
_RIVALS = {"HDPSO's seeds": "hdpso", "The optimum": "exact"}


def puzzle_lesson(number: int) -> None:
    case = PUZZLES[number - 1]
    problem, seeds = case.problem, placed(case)
    shown_key, complete = f"classroom_shown_{number}", len(seeds) == problem.k
    st.markdown(
        f"Click **{problem.k} {'seed' if problem.k == 1 else 'seeds'}** to reach as many nodes as "
        f"you can. A hyperedge fires when {problem.p:.0%} of its members are active. {case.hint}"
    )
    picture, scores = st.columns((3.3, 1))
    shown = _YOURS
    with scores:
        if complete:
            _verdict(case)
            shown = st.radio("Show", (_YOURS, *_RIVALS), key=shown_key)
        else:
            st.metric("Seeds placed", f"{len(seeds)} of {problem.k}")
            st.caption("Place them all to see what HDPSO found, and the best that is possible.")
        st.button("Start again", disabled=not seeds, on_click=place, args=(case, ()))
    with picture:
        yours = shown == _YOURS
        cascade_player(
            case.trace(seeds if yours else answer(case, _RIVALS[shown]).seeds),
            "classroom_puzzle_picture",
            height=390,
            steady=True,
            on_click=(lambda label: toggle(case, label, limited=True)) if yours else None,
        )


def _verdict(case: Case) -> None:
    spread, swarm, best = (
        case.trace(placed(case)).spread,
        answer(case, "hdpso"),
        answer(case, "exact"),
    )
    for title, value in (("You", spread), ("HDPSO", swarm.spread), ("Proven optimum", best.spread)):
        st.progress(value / best.spread, f"{title}: **{value}**")
    if spread == best.spread:
        rival = "You beat HDPSO." if spread > swarm.spread else "HDPSO got there too."
        st.success(f"**Solved!** No seed set does better. {rival}")
    elif spread > swarm.spread:
        st.info("You beat HDPSO, and more is possible. Click a star to take it back.")
    else:
        st.info("More is possible. Click a star to take it back.")

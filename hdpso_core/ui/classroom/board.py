"""The seeds that a student has placed on each case. They last for the session."""

import streamlit as st

from hdpso_core.ui.classroom.cases import Case, Labels


def placed(case: Case) -> Labels:
    return st.session_state.get(_key(case), case.start)


def place(case: Case, seeds: Labels) -> None:
    st.session_state[_key(case)] = seeds


def toggle(case: Case, label: str, limited: bool = False) -> None:
    """With `limited`, no more than the case's k seeds can be placed."""
    seeds = placed(case)
    if label in seeds:
        place(case, tuple(seed for seed in seeds if seed != label))
    elif not limited or len(seeds) < case.problem.k:
        place(case, (*seeds, label))
    elif case.problem.k == 1:
        place(case, (label,))
    else:
        st.toast(f"All {case.problem.k} seeds are placed. Click a star to take one back.")


def _key(case: Case) -> str:
    return f"classroom seeds of {case.title}"

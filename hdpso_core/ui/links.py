"""Links that a teacher can hand out."""

from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.methods.contract import Problem
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.ui.workspace import Workspace

_NAMES = ("sample", "k", "p", "seeds")
_SHOWN = "what the link shows"


def show_link(query: Mapping[str, object]) -> None:
    """This page's address with the query, ready to copy. A list of values repeats its name."""
    address = f"{st.context.url or ''}?{urlencode(query, doseq=True)}"
    st.code(address, language=None, wrap_lines=True)


def follow_link(space: Workspace) -> None:
    """Takes `?sample=davis&k=4&p=0.7&seeds=A&seeds=B`, once a tab, and whole or not at all.

    What it leaves out is the sample's own, so that a link shows everyone the same.
    """
    link = st.query_params
    if _SHOWN in st.session_state:
        return
    st.session_state[_SHOWN] = None
    if not any(name in link for name in _NAMES):
        return
    name = link.get("sample", next(iter(SAMPLES)))
    if name not in SAMPLES:
        raise InputError(f"The link asks for the sample “{name}”. There are: {', '.join(SAMPLES)}.")
    held = space.held[name]
    try:
        k, p = int(link.get("k", SAMPLES[name].k)), float(link.get("p", SAMPLES[name].p))
    except ValueError:
        raise InputError("The link's k must be a whole number, and its p a number.") from None
    problem = Problem(held.hypergraph, k, p)
    seeds = held.hypergraph.labels_of(held.hypergraph.indices_of(link.get_all("seeds")))
    space.current, held.k, held.p, held.seeds = name, problem.k, problem.p, seeds or None
    st.session_state[_SHOWN] = _shown(space)


def drop_outdated_link(space: Workspace) -> None:
    """Left in the address, it would undo the user's changes at the next reload."""
    if st.session_state.get(_SHOWN) not in (None, _shown(space)):
        st.session_state[_SHOWN] = None
        link = st.query_params
        if any(name in link for name in _NAMES):
            link.from_dict({name: link.get_all(name) for name in link if name not in _NAMES})


def _shown(space: Workspace) -> tuple[object, ...]:
    return space.current, space.k, space.p, space.held[space.current].seeds

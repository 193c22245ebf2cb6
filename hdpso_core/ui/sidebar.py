"""The hypergraph, k and p, for all pages."""

from functools import partial

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.methods.contract import Problem
from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.upload import uploader
from hdpso_core.ui.navigation import page
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import Workspace, workspace


def sidebar() -> None:
    space = workspace()
    if "link_followed" not in st.session_state:
        st.session_state["link_followed"] = True
        with errors_shown():
            _follow_link(space)
    with st.sidebar:
        st.markdown("## HDPSO")
        st.selectbox(
            "Hypergraph",
            list(space.held),
            format_func=title_of,
            help="Nodes, such as people, and the hyperedges, such as groups, that hold them.",
            **bound(
                "current",
                space.current,
                partial(setattr, space, "current"),
                index=list(space.held).index(space.current),
            ),
        )
        hypergraph = space.hypergraph
        about = SAMPLES[space.current].description if space.current in SAMPLES else ""
        st.caption(
            f"{hypergraph.node_count:,} nodes, {hypergraph.hyperedge_count:,} hyperedges. "
            + plain(about)
        )
        # Neither has bounds, so that a wrong value gets our message and is not silently dropped.
        st.number_input(
            "Seeds k",
            step=1,
            help="How many nodes go first.",
            **bound("k", space.k, partial(setattr, space, "k")),
        )
        st.number_input(
            "Threshold p",
            step=0.05,
            format="%g",
            help="Once this share of a hyperedge is active, all of it becomes active.",
            **bound("p", space.p, partial(setattr, space, "p")),
        )
        uploader()
        if space.runs_elsewhere:
            st.page_link(
                page("history"), label="A study is still running", icon=":material/history:"
            )


def _follow_link(space: Workspace) -> None:
    """Takes `?sample=davis&k=4&p=0.7&seeds=A&seeds=B`, whole or not at all."""
    link = st.query_params
    name = link.get("sample", space.current)
    if name not in SAMPLES:
        raise InputError(f"The link asks for the sample “{name}”. There are: {', '.join(SAMPLES)}.")
    held = space.held[name]
    try:
        k, p = int(link.get("k", held.k)), float(link.get("p", held.p))
    except ValueError:
        raise InputError("The link's k must be a whole number, and its p a number.") from None
    problem = Problem(held.hypergraph, k, p)
    seeds = held.hypergraph.labels_of(held.hypergraph.indices_of(link.get_all("seeds")))
    space.current, held.k, held.p, held.seeds = name, problem.k, problem.p, seeds or None

"""The hypergraph, k and p, for all pages."""

from functools import partial

import streamlit as st

from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.ui import hosting
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.upload import uploader
from hdpso_core.ui.keeping.keeper import Keeper
from hdpso_core.ui.keeping.visitors import erase_visitor
from hdpso_core.ui.links import drop_outdated_link, follow_link
from hdpso_core.ui.navigation import page
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import Workspace, visitor_token, workspace
from hdpso_core.wording import counted

_FITTING_LETTERS = 20  # The select box cuts a longer name short.


def sidebar() -> None:
    space = workspace()
    with errors_shown():
        follow_link(space)
    drop_outdated_link(space)
    _notices(space.keeper)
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
        nodes, edges = hypergraph.node_count, hypergraph.hyperedge_count
        facts = f"{counted(nodes, 'node')}, {counted(edges, 'hyperedge')}. {about}"
        title = title_of(space.current)
        st.caption(plain(f"{title}\n{facts}" if len(title) > _FITTING_LETTERS else facts))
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
        _your_work(space)


def _notices(keeper: Keeper) -> None:
    if loss := keeper.loss():
        st.toast(plain(loss), icon=":material/warning:", duration="infinite")
    if keeper.problem:
        st.warning(plain(keeper.problem))
    if keeper.damaged:
        st.button("Delete it, and start keeping my work again", on_click=keeper.discard_damaged)


def _your_work(space: Workspace) -> None:
    token = visitor_token()
    label = f"Erased {hosting.KEPT_HOURS} h after you leave" if token else "Your work is kept"
    with st.popover(
        "Your work" if space.keeper.problem else label, type="tertiary", icon=":material/save:"
    ):
        if token:
            st.markdown(hosting.HOW_LONG_KEPT)
        else:
            st.markdown("Hypergraphs, settings and results stay on this machine, in:")
            st.code(str(space.keeper.home), language=None, wrap_lines=True)
        st.button("Reset all settings", icon=":material/restart_alt:", on_click=space.reset)
        st.caption("A reset leaves your hypergraphs and History.")
        if token:
            st.button(
                "Erase all my work now",
                icon=":material/delete:",
                on_click=_erase_all,
                args=(token,),
            )


def _erase_all(token: str) -> None:
    erase_visitor(token)
    st.toast("Your hypergraphs, settings and History are erased.")

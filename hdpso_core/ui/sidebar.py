"""The hypergraph, k and the model, for all pages."""

from functools import partial

import streamlit as st

from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.ui import hosting
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.upload import uploader
from hdpso_core.ui.keeping.keeper import Keeper
from hdpso_core.ui.keeping.visitors import erase_visitor
from hdpso_core.ui.links import drop_outdated_link, follow_link
from hdpso_core.ui.model_controls import model_menu
from hdpso_core.ui.navigation import page, page_title
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import Workspace, visitor_token, workspace
from hdpso_core.wording import counted, people

_FITTING_LETTERS = 20  # The select box cuts a longer name short.


def sidebar() -> None:
    """Draws what all pages share. A page may add its own controls below."""
    space = workspace()
    with errors_shown():
        follow_link(space)
    drop_outdated_link(space)
    _notices(space.keeper)
    with st.sidebar:
        _hypergraph_picker(space)
        uploader()
        if not _on_campaign():
            with st.container(gap="xxsmall"):
                _problem_controls(space)
                model_menu(space)
        if space.runs_elsewhere:
            st.page_link(
                page("history"), label="A study is still running", icon=":material/history:"
            )
        with st.container(key="your_work"):  # The style keeps it below a page's own controls.
            _your_work(space)


def _on_campaign() -> bool:
    """That page has its own terms, and speaks to people who know no hypergraphs."""
    return page_title() == "Campaign"


def _hypergraph_picker(space: Workspace) -> None:
    nodes, edges = space.hypergraph.node_count, space.hypergraph.hyperedge_count
    if _on_campaign():
        label, meaning = "Your data", "People, and the groups that they belong to."
        facts = f"{people(nodes)} in {counted(edges, 'group')}"
    else:
        label, meaning = "Hypergraph", "Nodes, such as people, and hyperedges, such as groups."
        facts = f"{counted(nodes, 'node')}, {counted(edges, 'hyperedge')}"
        if sample := SAMPLES.get(space.current):
            meaning += f"\n\n{plain(sample.description)}"
    with st.container(gap="xxsmall"):
        st.selectbox(
            label,
            list(space.open_hypergraphs),
            format_func=title_of,
            help=meaning,
            **bound(
                "current",
                space.current,
                partial(setattr, space, "current"),
                index=list(space.open_hypergraphs).index(space.current),
            ),
        )
        title = title_of(space.current)
        st.caption(plain(f"{title}\n{facts}" if len(title) > _FITTING_LETTERS else facts))


def _problem_controls(space: Workspace) -> None:
    # Neither has bounds, so that a wrong value gets our message and is not silently dropped.
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.number_input(
            "Seeds k",
            step=1,
            help="How many nodes go first.",
            **bound("k", space.k, partial(setattr, space, "k")),
        )
        if "p" in space.model.declarations():
            st.number_input(
                "Threshold p",
                step=0.05,
                format="%g",
                help="The share of a hyperedge that must be active for it to fire.",
                **bound("p", space.p, partial(setattr, space, "p")),
            )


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
            st.markdown("Your data, settings and results stay on this machine, in:")
            st.code(str(space.keeper.home), language=None, wrap_lines=True)
        st.button("Reset all settings", icon=":material/restart_alt:", on_click=space.reset)
        st.caption("A reset leaves your data and History.")
        if token:
            st.button(
                "Erase all my work now",
                icon=":material/delete:",
                on_click=_erase_all,
                args=(token,),
            )


def _erase_all(token: str) -> None:
    erase_visitor(token)
    st.toast("Your data, settings and History are erased.")

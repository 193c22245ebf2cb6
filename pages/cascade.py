"""How does it spread, why is this node active, and what if I change a seed?"""

import streamlit as st

from hdpso_core.ui import navigation
from hdpso_core.ui.cascade import cascade_toolbar, seed_editor, why_panel
from hdpso_core.ui.fragments import page_part
from hdpso_core.ui.player import LEAST_FILL, SEED_HINTS, cascade_player, prepare_hulls

ROOM_FOR_QUESTIONS = 3.6  # In rem, so that the row under the picture shows without scrolling.


@page_part
def cascade_page() -> None:
    """The whole page. It is a fragment, so that a click on a node does not rerun the sidebar."""
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        looking = st.container(horizontal=True, width="content")
        changing = st.container(horizontal=True, width="content", gap="xsmall")
    shown = cascade_toolbar.shown_cascades()
    with looking:
        view = cascade_toolbar.view_picker(shown)
        explaining = cascade_toolbar.click_explains()

    trace, *rivals = shown.traces
    highlight = why_panel.highlight_of(trace)
    action = "see why it turned" if explaining else "add or remove a seed"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        summary = cascade_toolbar.summary(shown, view)
        st.markdown(f"{summary} Click a node to {action}.", width="stretch")
        if trace.model.random and view != "Chances":
            cascade_toolbar.scenario_button(trace)
    cascade_player(
        trace,
        "cascade_picture",
        view=view,
        height=320,
        fill=LEAST_FILL if navigation.presenting() else ROOM_FOR_QUESTIONS,
        beside=rivals[0] if rivals else None,
        titles=shown.headings,
        highlight=highlight,
        on_click=why_panel.point_and_ask if explaining else seed_editor.toggle_seed,
        hints=("Click to see why", "") if explaining else SEED_HINTS,
        steady=True,
    )
    # The menus stand above the picture, but come after it, so that a click's result is sent first.
    with changing:
        seed_editor.undo_button()
        seed_editor.seed_editor()
        if navigation.presenting():
            cascade_toolbar.threshold_picker()
        cascade_toolbar.compare_picker(shown)
        cascade_toolbar.share_menu(shown, view, highlight)
    why_panel.why_panel(shown)


navigation.guard()
cascade_page()
prepare_hulls()

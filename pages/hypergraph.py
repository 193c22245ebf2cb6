"""What am I working on? Load, paste, generate, inspect and export."""

import streamlit as st

from hdpso_core.ui import navigation
from hdpso_core.ui.hypergraph import dialogs, hypergraph_view, reading_view, source_forms
from hdpso_core.ui.hypergraph.inbox import inbox
from hdpso_core.ui.hypergraph.node_table import hyperedge_table, node_table
from hdpso_core.ui.workspace import workspace

navigation.guard()
space = workspace()
hypergraph = space.hypergraph

with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader("What am I working on?", anchor=False)
    form = source_forms.picker()

# Parts that come and go have containers of their own, so that the charts below stay mounted.
with st.container():
    if form:
        source_forms.show(form)
    if waiting := inbox().waiting:
        reading_view.waiting_file(waiting[0], len(waiting) - 1)
    dialogs.offer_to_erase()

found = hypergraph_view.measured(hypergraph)
with st.container():
    hypergraph_view.heading(space, found)
    reading_view.how_it_was_read(space)

if not hypergraph.node_count:
    st.info("This hypergraph has no nodes. Choose another above, or in the sidebar.")
    st.stop()

drawing, measures = st.columns([3, 2], gap="medium")
with measures:
    hypergraph_view.topology_table(hypergraph, found)
hypergraph_view.distributions(hypergraph, found)
node_table(hypergraph, found.degrees if found else None)
hyperedge_table(hypergraph)
with drawing:  # Last, since a new layout takes a moment.
    hypergraph_view.picture(space)

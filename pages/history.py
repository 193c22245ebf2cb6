"""What did I run before?"""

import streamlit as st

from hdpso_core.ui import hosting, navigation
from hdpso_core.ui.studies import history_view
from hdpso_core.ui.workspace import workspace

PAGE_SIZE = 8

navigation.guard()
st.subheader("What did I run before?", anchor=False)
if hosting.is_shared():
    st.info(hosting.HOW_LONG_KEPT)

row = st.container(horizontal=True)
wanted = row.text_input("Search", placeholder="Search the titles", label_visibility="collapsed")
with row:
    history_view.importer()

everything = workspace().store.listings()
listings = [listing for listing in everything if wanted.casefold() in listing.title.casefold()]
if not everything:
    st.markdown("Nothing yet. Every run is saved here as soon as it ends.")
    st.page_link(
        navigation.page("optimize"), label="Make a first run", icon=":material/rocket_launch:"
    )
elif not listings:
    st.markdown("No title has those words.")

rows = st.container()
page = st.pagination((len(listings) - 1) // PAGE_SIZE + 1) if len(listings) > PAGE_SIZE else 1
shown = listings[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
with rows:
    places = [history_view.saved_study(listing) for listing in shown]
for place, listing in zip(places, shown, strict=True):
    with place:
        history_view.outcome(listing)

"""The boxes that files are dropped in, and what the sidebar says of the last one."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hdpso_core.ui import hosting, navigation
from hdpso_core.ui.hypergraph import dialogs
from hdpso_core.ui.hypergraph.inbox import inbox, remembered, take, take_all
from hdpso_core.ui.hypergraph.plain_words import example, plainly, summary
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted, listed

_MOST_NOTICES = 2


def drop_box(label: str, place: str, then: Callable[[], None]) -> None:
    """It is emptied at once, by a new key, so that the workspace has the only copy of a file."""
    key = f"upload.{place}.{inbox().uploads}"

    def dropped() -> None:
        if files := st.session_state.get(key):
            take_all([(file.name, file.getvalue()) for file in files])
            then()

    st.file_uploader(
        label,
        key=key,
        accept_multiple_files=True,
        max_upload_size=hosting.upload_megabytes(),
        on_change=dropped,
    )


def uploader() -> None:
    """The sidebar's. A file that needs an answer gets it on the Hypergraph page.

    Campaign's visitors may know no other page, so there it gets it in a dialog.
    """
    box, is_campaign = inbox(), navigation.page_title() == "Campaign"
    drop_box("Or bring your own", "sidebar", lambda: st.session_state.update(uploaded=True))
    if st.session_state.pop("uploaded", False):
        is_asked = any(attempt.candidates for attempt in box.waiting)
        box.is_reviewing = is_asked and is_campaign
        if is_asked and not is_campaign:
            navigation.go_to("hypergraph")
        for attempt in box.waiting:
            if not attempt.candidates:
                st.toast(f"{plain(attempt.source.name)} was not read.", icon=":material/error:")
    dialogs.offer_to_replace()
    if is_campaign:
        dialogs.confirm_in_place()
    if navigation.page_title() == "Hypergraph":
        return  # That page says all of this at length.
    label = "See how it was read"
    if box.waiting and box.waiting[0].candidates:
        label = "Choose how to read it"
        st.warning(f"{plain(box.waiting[0].source.name)} can be read in several ways.")
    elif box.waiting:
        label = "Try another way"
        st.error(plainly(box.waiting[0].problem))
    elif box.fresh == workspace().current and (last := remembered(box.fresh)) and last.reading:
        notices = last.reading.notices
        st.markdown(f":material/check_circle: **{summary(last.reading)}**")
        st.caption(example(last.reading))
        if last.reading.gave:
            st.caption(plain(f"Joined from {listed([f'“{name}”' for name in last.reading.gave])}."))
        for notice in notices[:_MOST_NOTICES]:
            st.caption(f":material/info: {plainly(notice)}")
        for title, options in last.reading.offers.items():
            st.button(plain(title), on_click=partial(take, last.source, options), width="stretch")
        if more := len(notices[_MOST_NOTICES:]):
            label = f"See {counted(more, 'more note')}"
    else:
        return
    icon = ":material/table_view:"
    if is_campaign:
        st.button(
            label, icon=icon, type="tertiary", on_click=setattr, args=(box, "is_reviewing", True)
        )
    else:
        st.page_link(navigation.page("hypergraph"), label=label, icon=icon)

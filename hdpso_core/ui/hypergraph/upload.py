"""The boxes that files are dropped in, and what the sidebar says of the last one."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hdpso_core.sources.outcome import Reading
from hdpso_core.ui import hosting, navigation
from hdpso_core.ui.hypergraph import dialogs
from hdpso_core.ui.hypergraph.inbox import Source, inbox, remembered, take, take_all
from hdpso_core.ui.hypergraph.plain_words import example, plainly, summary
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted, listed

_MOST_NOTICES = 2


def drop_box(label: str, place: str, then: Callable[[], None]) -> None:
    """Shows a box for files, reads those that are dropped in it, and calls `then`.

    A new key empties it at once, so that the workspace has the only copy of a file.
    """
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
    """Shows the sidebar's box for files, and what became of the last one.

    A question about a file is asked on the Hypergraph page. But Campaign's visitors may know no
    other page, so there it is asked in a dialog.
    """
    is_campaign = navigation.page_title() == "Campaign"
    drop_box("Or bring your own", "sidebar", lambda: st.session_state.update(uploaded=True))
    if st.session_state.pop("uploaded", False):
        _after_upload(is_campaign)
    dialogs.offer_to_replace()
    if is_campaign:
        dialogs.confirm_in_place()
    if navigation.page_title() == "Hypergraph":
        return  # That page says all of this at length.
    if label := _last_file():
        icon = ":material/table_view:"
        if is_campaign:
            review = partial(setattr, inbox(), "is_reviewing", True)
            st.button(label, icon=icon, type="tertiary", on_click=review)
        else:
            st.page_link(navigation.page("hypergraph"), label=label, icon=icon)


def _after_upload(is_campaign: bool) -> None:
    box = inbox()
    has_question = any(attempt.candidates for attempt in box.waiting)
    box.is_reviewing = has_question and is_campaign
    if has_question and not is_campaign:
        navigation.go_to("hypergraph")
    for attempt in box.waiting:
        if not attempt.candidates:
            st.toast(f"{plain(attempt.source.name)} was not read.", icon=":material/error:")


def _last_file() -> str | None:
    """Says what became of the last file, and returns the label of a link to the details."""
    box = inbox()
    if box.waiting and box.waiting[0].candidates:
        st.warning(f"{plain(box.waiting[0].source.name)} can be read in several ways.")
        return "Choose how to read it"
    if box.waiting:
        st.error(plainly(box.waiting[0].problem))
        return "Try another way"
    if box.fresh == workspace().current and (last := remembered(box.fresh)) and last.reading:
        _in_brief(last.source, last.reading)
        more = len(last.reading.notices) - _MOST_NOTICES
        return f"See {counted(more, 'more note')}" if more > 0 else "See how it was read"
    return None


def _in_brief(source: Source, reading: Reading) -> None:
    st.markdown(f":material/check_circle: **{summary(reading)}**")
    st.caption(example(reading))
    if reading.gave:
        st.caption(plain(f"Joined from {listed([f'“{name}”' for name in reading.gave])}."))
    for notice in reading.notices[:_MOST_NOTICES]:
        st.caption(f":material/info: {plainly(notice)}")
    for title, options in reading.offers.items():
        st.button(plain(title), on_click=partial(take, source, options), width="stretch")

"""One saved study on the History page, and what can be done with it."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hdpso_core.errors import InputError
from hdpso_core.results.changes import changes_text
from hdpso_core.results.exporting import exported
from hdpso_core.results.findings import findings
from hdpso_core.results.model_words import model_text
from hdpso_core.studies.plan import Plan
from hdpso_core.studies.storage.records import export_file, import_file
from hdpso_core.studies.storage.store import Listing
from hdpso_core.ui import hosting
from hdpso_core.ui.studies.reopening import reopen, running_job
from hdpso_core.ui.studies.study_panel import download
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted


def saved_study(listing: Listing) -> DeltaGenerator:
    """Draws a study's row. Returns the place for its `outcome`, which takes longer to find."""
    store, running = workspace().store, running_job(listing.id) is not None
    state = ""
    if running:
        state = ":blue-badge[running]"
    elif not listing.finished:
        state = ":orange-badge[unfinished]"
    with st.container(border=True, key=f"study-{listing.id}"), errors_shown():
        about, actions = st.columns([5, 2], vertical_alignment="center")
        with about.container(gap=None):
            st.markdown(f"**{plain(listing.title)}** {state}")
            place = st.container(gap=None)
            st.caption(
                f"No. {listing.id} · {listing.kind} · {counted(listing.runs, 'run')} · "
                f"{listing.created.astimezone():%d %b %Y, %H:%M}"
            )
        with actions.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
            resume = not (running or listing.finished) and st.button(
                "Resume", type="primary", key=f"resume-{listing.id}"
            )
            opened = st.button("Open", key=f"open-{listing.id}")
            with st.popover("More"):
                download(
                    "Report",
                    "hdpso-report.html",
                    lambda: exported(store.open(listing.id), "report.html"),
                    f"report-{listing.id}",
                )
                download(
                    "Study file",
                    "study.hdpso",
                    lambda: export_file(store.open(listing.id)),
                    f"file-{listing.id}",
                )
                rename = st.button("Rename", icon=":material/edit:", key=f"rename-{listing.id}")
                delete = st.button(
                    "Delete", icon=":material/delete:", key=f"delete-{listing.id}", disabled=running
                )
        if resume or opened:
            reopen(listing.id, resume)
    if rename:
        _rename(listing)
    if delete:
        _delete(listing)
    return place


def outcome(listing: Listing) -> None:
    """A study's result, its model, and its settings that are off their defaults."""
    if job := running_job(listing.id):
        answer, badges = "", _badges(job.study.plan)
    else:
        answer, badges = _remembered_outcome(listing)
    if answer:
        st.container(key=f"answer-{listing.id}").markdown(plain(answer))
    if badges:
        st.markdown(badges)


def _badges(plan: Plan) -> str:
    parts = []
    if model := model_text(plan):
        parts.append(f":gray-badge[Model] {plain(model)}")
    if changes := changes_text(plan):
        parts.append(f":orange-badge[:material/tune: Changed] {plain(changes)}")
    return " &ensp; ".join(parts)


def _remembered_outcome(listing: Listing) -> tuple[str, str]:
    """A saved study's answer and badges.

    Opening a study reads its hypergraphs, so a tab does that once for each state of it.
    """
    known = st.session_state.setdefault("outcomes", {})
    key = (listing.id, listing.created, listing.runs, listing.finished)
    if key not in known:
        try:
            saved = workspace().store.open(listing.id)
        except InputError as error:
            return str(error), ""
        known[key] = (findings(saved.study, saved.done).answer, _badges(saved.study.plan))
    return known[key]


@st.dialog("Rename this study")
def _rename(listing: Listing) -> None:
    with st.form("rename", border=False), errors_shown():
        title = st.text_input("Title", listing.title, max_chars=300)
        if st.form_submit_button("Save", type="primary"):
            workspace().store.rename(listing.id, title)
            st.rerun()


@st.dialog("Delete this study?")
def _delete(listing: Listing) -> None:
    st.text(listing.title)
    st.write(f"Its {counted(listing.runs, 'run')} cannot be brought back.")
    with st.container(horizontal=True), errors_shown():
        if st.button("Keep it"):
            st.rerun()
        if st.button("Delete for good", type="primary"):
            workspace().store.delete(listing.id)
            st.rerun()


def importer() -> None:
    """The menu that takes a study file into History."""
    with st.popover("Import a study file", icon=":material/upload:"):
        file = st.file_uploader(
            "A .hdpso file from this or another machine",
            key="study_file",
            max_upload_size=hosting.upload_megabytes(),
        )
    if file and st.session_state.get("imported") != file.file_id:
        with errors_shown():
            with hosting.bounded():
                saved = import_file(file.getvalue(), file.name, hosting.check_allowed)
            number = workspace().store.add_saved(saved)
            st.toast(f"Imported as No. {number}.")
            st.session_state["imported"] = file.file_id

"""What was read from a file and how, in plain words, and the question if that is in doubt."""

import shlex
from functools import partial

import streamlit as st

from hdpso_core.sources.reading import AUTOMATIC, Reading
from hdpso_core.ui.hypergraph.column_roles import has_roles, role_table
from hdpso_core.ui.hypergraph.inbox import Attempt, inbox, recall, remembered, take
from hdpso_core.ui.hypergraph.plain_words import example, facts_kept, plainly, summary
from hdpso_core.ui.hypergraph.reading_controls import controls
from hdpso_core.ui.hypergraph.selection import sheet_choice
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import Workspace
from hdpso_core.wording import counted

_FIRST_CANDIDATES = 3  # The others are folded away.
_QUICK_BYTES = 500_000  # A file of this size is read again with no wait to speak of.


def waiting_file(attempt: Attempt, others: int) -> None:
    """Asks how a file should be read, or says why it was refused. `others` wait behind it."""
    name = plain(attempt.source.name)
    with st.container(border=True, key="waiting"):
        with st.container(horizontal=True, vertical_alignment="center"):
            title = f"How should {name} be read?" if attempt.candidates else f"{name} was not read"
            why = f" {plainly(attempt.problem)}" if attempt.candidates else ""
            st.markdown(f"**{title}**{why}", width="stretch")
            if others:
                st.caption(f"{counted(others, 'more file')} after this", width="content")
            st.button("Dismiss", on_click=_dismiss)
        if not attempt.candidates:
            st.error(plainly(attempt.problem), icon=":material/error:")
            may_help = attempt.asked != AUTOMATIC or "(--" in attempt.problem
            with st.expander("Try another way of reading it", expanded=may_help):
                controls(attempt, "waiting")
            return
        first, *rest = attempt.candidates
        _candidate(attempt, first, 0)
        _table(attempt, first, "waiting")
        if first.offers:
            _notices(attempt, first, "waiting")
        for place, candidate in enumerate(rest[: _FIRST_CANDIDATES - 1], 1):
            _candidate(attempt, candidate, place)
        with st.expander("Other ways of reading it"):
            for place, candidate in list(enumerate(attempt.candidates))[_FIRST_CANDIDATES:]:
                _candidate(attempt, candidate, place)
            controls(attempt, "waiting")


def how_it_was_read(space: Workspace) -> None:
    """Shows what the current hypergraph's file gave, and the controls to read it another way."""
    name, upload = space.current, space.opened.upload
    if not upload:
        return
    # After a reload the file must be read again, which for a large one is the user's choice.
    is_quick = remembered(name) or sum(len(data) for _, data in upload.files) < _QUICK_BYTES
    if not (is_quick or st.button("Show how it was read", icon=":material/table_view:")):
        return
    attempt = recall(name)
    if not (attempt and (reading := attempt.reading)):
        st.caption("Its file can no longer be read as it was. Upload it again to change it.")
        return
    st.markdown(f":material/check_circle: **{summary(reading)}.** {example(reading)}")
    _notices(attempt, reading, "read")
    is_new = inbox().fresh == name and attempt.source.of_user and not inbox().waiting
    with st.expander("See and change how it was read", expanded=is_new, key=f"reading.{is_new}"):
        _details(attempt, reading)
        if attempt.source.of_user:
            command = f"hdpso info {shlex.quote(attempt.source.name)} {attempt.asked.flags()}"
            st.code(command.strip(), language=None, wrap_lines=True)


def review(attempt: Attempt, reading: Reading) -> None:
    """Shows what `how_it_was_read` does, but laid out for a dialog."""
    st.markdown(f":material/check_circle: **{summary(reading)}.** {example(reading)}")
    _notices(attempt, reading, "read")
    _details(attempt, reading)


def _details(attempt: Attempt, reading: Reading) -> None:
    _table(attempt, reading, "read")
    controls(attempt, "read")
    if not reading.gave:
        st.caption(f"Read as: {plainly(reading.description)}.")
    if facts := facts_kept(reading):
        st.caption(facts)


def _dismiss() -> None:
    del inbox().waiting[:1]
    inbox().drafts.clear()


def _table(attempt: Attempt, reading: Reading, key: str) -> None:
    sheet_choice(attempt, reading, key)
    if reading.gave:
        return
    if has_roles(reading):
        role_table(attempt, reading, key)
    else:
        st.code("\n".join(reading.preview(4, 12)) or "No groups", language=None)


def _notices(attempt: Attempt, reading: Reading, key: str) -> None:
    if not reading.notices:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info("  \n".join(map(plainly, reading.notices)), icon=":material/info:")
        if reading.offers:
            with st.container(width="content"):
                for place, (title, options) in enumerate(reading.offers.items()):
                    retake = partial(take, attempt.source, options)
                    st.button(plain(title), key=f"{key}.offer.{place}", on_click=retake)


def _candidate(attempt: Attempt, candidate: Reading, place: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            lead = "Or " if place else "Most likely, "
            st.markdown(f"{lead}**{summary(candidate)}.** {example(candidate)}")
            memberships = counted(candidate.hypergraph.membership_count, "membership")
            st.caption(f"{plainly(candidate.layout)}. {memberships}.")
        st.button(
            "Read it this way",
            key=f"candidate.{place}",
            type="secondary" if place else "primary",
            on_click=partial(take, attempt.source, candidate.options),
        )

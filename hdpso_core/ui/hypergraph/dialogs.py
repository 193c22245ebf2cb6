"""The dialogs about files: how one is read, whether it corrects another, and removing one."""

from dataclasses import replace

import streamlit as st

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.outcome import describe_rules
from hdpso_core.studies.storage.database import StoreError
from hdpso_core.ui.hypergraph import reading_view
from hdpso_core.ui.hypergraph.inbox import inbox, remembered, rules_in
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace


def offer_to_replace() -> None:
    """Asks whether a new file replaces the one that it seems to correct."""
    box, hypergraphs = inbox(), workspace().open_hypergraphs
    box.corrections = {
        n: old for n, old in box.corrections.items() if {n, old} <= hypergraphs.keys()
    }
    if box.corrections:
        _replace_dialog(*next(iter(box.corrections.items())))


def offer_to_erase() -> None:
    """Asks, after Remove was pressed, whether its studies are to go too."""
    box = inbox()
    if box.removing in workspace().open_hypergraphs and not box.corrections:
        _remove_dialog(str(box.removing))


def confirm_in_place() -> None:
    """On Campaign: shows the question about a file, or how it was read, in a dialog."""
    box = inbox()
    if box.is_reviewing and not box.corrections:
        _reading_dialog(workspace().hypergraph.digest)


def _stop_reviewing() -> None:
    inbox().is_reviewing = False


@st.dialog("Your file", width="large", on_dismiss=_stop_reviewing)
def _reading_dialog(digest: str) -> None:
    """A dialog reruns alone, so this reruns the whole page once the `digest` is outdated."""
    box, space = inbox(), workspace()
    attempt = remembered(space.current)
    if box.waiting:
        st.session_state["was asked"] = bool(box.waiting[0].candidates)
        reading_view.waiting_file(box.waiting[0], len(box.waiting) - 1)
    elif st.session_state.pop("was asked", False) or not (attempt and attempt.reading):
        _stop_reviewing()
        st.rerun()
    elif space.hypergraph.digest != digest:
        st.rerun()
    else:
        reading_view.review(attempt, attempt.reading)
        if st.button("Done", type="primary"):
            _stop_reviewing()
            st.rerun()


def _keep_both() -> None:
    corrections = inbox().corrections
    corrections.pop(next(iter(corrections), ""), None)


def _cancel_removal() -> None:
    inbox().removing = None


@st.dialog("Is this a corrected file?", on_dismiss=_keep_both)
def _replace_dialog(new: str, old: str) -> None:
    space, box = workspace(), inbox()
    after = space.open_hypergraphs[new]
    st.markdown(
        f"By its name or its content, it may be a new version of **{plain(old)}**. "
        + _changes(space.open_hypergraphs[old].hypergraph, after.hypergraph)
    )
    if rules := rules_in(after.upload):
        choices = plain(", ".join(describe_rules(ReadOptions.of(rules))))
        st.markdown(f"It is read as you chose before: {choices}.")
    st.caption(
        "Replacing keeps its name, its settings, and a campaign's terms and replies. Its studies "
        "stay in History."
    )
    with st.container(horizontal=True):
        replaces, keeps = st.button("Replace the old one", type="primary"), st.button("Keep both")
    with errors_shown():
        if replaces:
            attempt = remembered(new)
            space.remove(new)
            box.fresh = space.add(after.hypergraph, old, after.upload)
            if attempt:
                box.remembered[old] = replace(
                    attempt, source=replace(attempt.source, opened_as=old)
                )
        if replaces or keeps:
            _keep_both()
            st.rerun()


def _changes(old: Hypergraph, new: Hypergraph) -> str:
    before, after = set(old.labels), set(new.labels)
    return (
        f"People: {old.node_count:,} before and {new.node_count:,} now, with "
        f"{len(after - before):,} added and {len(before - after):,} gone. "
        f"Groups: {old.hyperedge_count:,} before and {new.hyperedge_count:,} now."
    )


@st.dialog("Remove this hypergraph?", on_dismiss=_cancel_removal)
def _remove_dialog(name: str) -> None:
    space = workspace()
    try:
        count, is_readable = len(space.studies_with(name)), True
        studies = "1 study" if count == 1 else f"{count:,} studies"
        history = f"History has {studies} on it, and so still holds its names."
        history = history if count else "History has no study on it."
    except StoreError as error:
        count, is_readable = 0, False
        history = f"{plain(str(error))} Any studies on it stay there."
    with errors_shown():
        st.markdown(
            f"**{plain(name)}** leaves the sidebar, and the dashboard's copy of its file is "
            f"deleted. {history}"
        )
        st.caption("Copies that you made, by cutting or editing it, stay until you remove them.")
        with st.container(horizontal=True):
            erases = count > 0 and st.button("Remove, and erase from History", type="primary")
            removes = st.button("Only remove" if count else "Remove it")
            cancels = st.button("Cancel", type="tertiary")
        if erases or removes:
            space.remove(name, erase=erases or (is_readable and not count))
            inbox().remembered.pop(name, None)
            inbox().waiting = [each for each in inbox().waiting if each.source.opened_as != name]
        if erases or removes or cancels:
            _cancel_removal()
            st.rerun()

"""Taking in files. One that cannot be read leaves the current hypergraph in place."""

import re
from dataclasses import dataclass, field

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.sources.reading import AUTOMATIC, LayoutInDoubtError, Reading, ReadOptions, read
from hdpso_core.ui import hosting, navigation
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

_FLAGS = re.compile(r" \((else )?--[\w ,-]+\)")


@dataclass(frozen=True)
class File:
    """The bytes are kept, so that they can be read another way. `held_as` is the result's name."""

    data: bytes
    name: str
    held_as: str | None = None


@dataclass(frozen=True)
class Attempt:
    """It gave a `reading`, or else an `error` and perhaps `candidates`."""

    file: File
    asked: ReadOptions
    reading: Reading | None = None
    error: str = ""
    candidates: tuple[Reading, ...] = ()


@dataclass
class Inbox:
    """How each held hypergraph was read, and the file that waits for an answer."""

    read: dict[str, Attempt] = field(default_factory=dict)
    waiting: Attempt | None = None


def inbox() -> Inbox:
    return st.session_state.setdefault("inbox", Inbox())


def take(file: File, options: ReadOptions = AUTOMATIC) -> Attempt:
    """Reads the file and makes it the current hypergraph, or else leaves it waiting."""
    box, space = inbox(), workspace()
    try:
        with hosting.bounded():
            reading = read(file.data, file.name, options)
        name = space.add(reading.hypergraph, replacing=file.held_as)
    except InputError as error:
        candidates = error.candidates if isinstance(error, LayoutInDoubtError) else ()
        box.waiting = Attempt(file, options, None, str(error), candidates)
        return box.waiting
    box.read[name], box.waiting = Attempt(File(file.data, file.name, name), options, reading), None
    return box.read[name]


def without_flags(message: str) -> str:
    """The reader's message as Markdown, less the flags, for which the page has controls."""
    return plain(_FLAGS.sub("", message))


def uploader() -> None:
    """The sidebar's. A layout in doubt is settled on the Hypergraph page."""
    st.file_uploader(
        "Or bring your own",
        key="upload",
        max_upload_size=hosting.upload_megabytes(),
        on_change=_take_upload,
    )
    if st.session_state.pop("upload_in_doubt", False):
        navigation.go_to("hypergraph")
    file = st.session_state["upload"]
    waiting, current = inbox().waiting, inbox().read.get(workspace().current)
    if file and waiting and waiting.file.name == file.name:
        if waiting.candidates:
            st.warning("Choose how to read this file on the Hypergraph page.")
        else:
            st.error(without_flags(waiting.error))
    elif file and current and current.reading and current.file.name == file.name:
        for notice in current.reading.notices:
            st.caption(f":material/info: {without_flags(notice)}")


def _take_upload() -> None:
    if file := st.session_state["upload"]:
        attempt = take(File(file.getvalue(), file.name))
        st.session_state["upload_in_doubt"] = bool(attempt.candidates)

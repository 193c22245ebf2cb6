"""The sidebar's uploader. A file that cannot be read leaves the current hypergraph in place."""

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.sources.reading import read
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace


def uploader() -> None:
    st.file_uploader("Or bring your own", key="upload", on_change=_take)
    for show, message in st.session_state.get("upload_messages", ()):
        show(plain(message))


def _take() -> None:
    st.session_state["upload_messages"] = []
    if file := st.session_state["upload"]:
        try:
            reading = read(file.getvalue(), file.name)
        except InputError as error:
            st.session_state["upload_messages"] = [(st.error, str(error))]
        else:
            workspace().add(reading.hypergraph)
            st.session_state["upload_messages"] = [(st.info, each) for each in reading.notices]

"""Links that a teacher can hand out."""

from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st


def show_link(query: Mapping[str, object]) -> None:
    """This page's address with the query, ready to copy. A list of values repeats its name."""
    address = f"{st.context.url or ''}?{urlencode(query, doseq=True)}"
    st.code(address, language=None, wrap_lines=True)

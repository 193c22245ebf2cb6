"""Users' text on a page. Labels, captions and alerts are Markdown, so it must be escaped."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from hdpso_core.errors import InputError

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji and arrows out of text even after escapes. A word joiner parts them.
_TRIGGERS = re.compile(
    r"(?<=:)(?=[\w/+-])|(?=@)|(?<=www)(?=\.)|(?<=[<>~-])(?=[-=>])", re.IGNORECASE
)


def plain(text: str) -> str:
    """Markdown that shows this text as typed."""
    escaped = _PUNCTUATION.sub(lambda found: "\\" + found[0], _TRIGGERS.sub("\u2060", text))
    return escaped.replace("\n", "  \n")


@contextmanager
def errors_shown() -> Iterator[None]:
    """Bad input inside the block ends the block with its message, and the page goes on."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")

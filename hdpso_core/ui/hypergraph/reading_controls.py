"""The controls that have a file read another way."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hdpso_core.sources.options import FORMATS, GRID_FORMATS, SEPARATORS, ReadOptions
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.inbox import Attempt, take
from hdpso_core.ui.hypergraph.plain_words import in_plain_words
from hdpso_core.ui.hypergraph.selection import row_choice

_ALIKE = {"memberships", "groups", "pairs"}  # These differ in what the same two columns mean.
_OF_ANY_LAYOUT = (
    "skip_rows",
    "separator",
    "sheet",
    "join",
    "encoding",
    "keep_comments",
    "merge_alike",
)
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows)",
    "mac-roman": "Western (old Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gbk": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "shift-jis": "Japanese",
    "euc-kr": "Korean",
}
_MERGE_ALIKE = "Merge names that differ only in case or spacing"


def controls(attempt: Attempt, key: str) -> None:
    """Shows the options that a file was read with. A change has it read again at once."""
    known = attempt.reading or next(iter(attempt.candidates), None)
    shown = _shown_options(attempt)
    is_grid = shown.format in (None, *GRID_FORMATS)
    is_text = not (known and known.sheets)

    def select(label: str, field: str, options: Any, width: int = 160, **more: Any) -> None:
        value = getattr(shown, field)
        index = options.index(value) if value in options else None
        more |= _bound(attempt, key, field, None if index is None else value, index=index)
        st.selectbox(label, options, placeholder="Automatic", width=width, **more)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if attempt.reading:
            row_choice(attempt, attempt.reading, key)
        if known and known.gave:  # Joined tables each have a layout of their own.
            st.checkbox(_MERGE_ALIKE, **_bound(attempt, key, "merge_alike", shown.merge_alike))
            return
        select("Layout", "format", list(FORMATS), format_func=_layout_title, width=340)
        if is_grid and is_text:
            select("Separator", "separator", list(SEPARATORS), width=130)
        if is_text:
            select("Encoding", "encoding", list(_ENCODINGS), format_func=_ENCODINGS.get)
        if is_grid:
            title_rows = _bound(attempt, key, "skip_rows", shown.skip_rows or 0)
            st.number_input("Title rows", 0, width=130, **title_rows)
        with st.popover("More options"):
            _switches(attempt, key, is_grid)


def _switches(attempt: Attempt, key: str, is_grid: bool) -> None:
    shown, was_read = _shown_options(attempt), attempt.reading is not None
    switches = {
        "header": ("First row is a header", is_grid and not attempt.candidates),
        "row_labels": ("First column holds labels", shown.format == "matrix"),
        "fill_down": ("A blank repeats the cell above", shown.format == "memberships"),
        "keep_comments": ("Lines starting with # or % are data", is_grid),
        "transpose": ("Swap people and groups", was_read),
        "merge_alike": (_MERGE_ALIKE, was_read),
    }
    for field, (label, applies) in switches.items():
        if applies:
            st.checkbox(label, **_bound(attempt, key, field, bool(getattr(shown, field))))
    if shown.format == "groups":
        label = "Parts of a list that never occur apart are one group"
        st.checkbox(label, **_bound(attempt, key, "join_commas", shown.join_commas is not False))


def _shown_options(attempt: Attempt) -> ReadOptions:
    return attempt.reading.options if attempt.reading else attempt.asked


def _bound(attempt: Attempt, key: str, field: str, value: Any, **start: Any) -> dict[str, Any]:
    return bound(f"{key}.{field}", value, partial(_change, attempt, field), **start)


def _layout_title(format: str) -> str:
    return in_plain_words(FORMATS[format])


def _change(attempt: Attempt, field: str, value: Any) -> None:
    """Reads the file again with one option changed. A new layout drops the old one's choices."""
    asked = attempt.asked
    if field == "format" and attempt.reading and {value, attempt.reading.options.format} <= _ALIKE:
        asked = attempt.reading.options
    elif field in ("format", "separator"):
        asked = ReadOptions.of({key: getattr(asked, key) for key in _OF_ANY_LAYOUT})
    take(attempt.source, replace(asked, **{field: value}))

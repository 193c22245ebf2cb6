"""How a file was read, and the controls that have it read another way."""

import shlex
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hdpso_core.sources.options import FORMATS, SEPARATORS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.reading import Reading
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.upload import Attempt, inbox, take, without_flags
from hdpso_core.ui.text import plain

_FIRST_CANDIDATES = 4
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


def waiting_file(attempt: Attempt) -> None:
    """The candidates of a layout in doubt, or why the file was refused."""
    name = plain(attempt.file.name)
    with st.container(border=True, key="waiting"):
        with st.container(horizontal=True, vertical_alignment="center"):
            question = (
                f"How should {name} be read?" if attempt.candidates else f"{name} was not read"
            )
            st.markdown(f"**{question}**", width="stretch")
            st.button("Dismiss", on_click=partial(setattr, inbox(), "waiting", None))
        if attempt.candidates:
            _candidates(attempt, slice(_FIRST_CANDIDATES))
            _controls(attempt, "waiting")
            if len(attempt.candidates) > _FIRST_CANDIDATES:
                with st.expander("Less likely readings"):
                    _candidates(attempt, slice(_FIRST_CANDIDATES, None))
        else:
            st.error(without_flags(attempt.error), icon=":material/error:")
            may_help = attempt.asked != ReadOptions() or "(--" in attempt.error
            with st.expander("Try another way of reading it", expanded=may_help):
                _controls(attempt, "waiting")


def how_it_was_read(attempt: Attempt) -> None:
    reading = attempt.reading
    assert reading is not None
    st.caption(f"Read as: {plain(reading.description)}.")
    if reading.notices:
        st.info("  \n".join(map(without_flags, reading.notices)), icon=":material/info:")
    with st.expander("Preview, and change how it was read"):
        st.code("\n".join(reading.preview(6, 12)) or "No hyperedges", language=None)
        _controls(attempt, "read")
        command = f"hdpso info {shlex.quote(attempt.file.name)} {attempt.asked.flags()}"
        st.code(command.strip(), language=None, wrap_lines=True)


def _candidates(attempt: Attempt, part: slice) -> None:
    for place, candidate in list(enumerate(attempt.candidates))[part]:
        layout, preview, action = st.columns([5, 7, 3], vertical_alignment="center")
        layout.markdown(plain(candidate.layout))
        preview.code("\n".join(candidate.preview(2, 6)), language=None)
        action.button(
            "Read it this way",
            key=f"candidate.{place}",
            type="secondary" if place else "primary",
            width="stretch",
            on_click=partial(_choose, attempt, candidate),
        )


def _choose(attempt: Attempt, candidate: Reading) -> None:
    take(attempt.file, candidate.options)


def _controls(attempt: Attempt, key: str) -> None:
    """They show what was settled on, and a change takes effect at once."""
    known = attempt.reading or next(iter(attempt.candidates), None)
    shown = attempt.reading.options if attempt.reading else attempt.asked
    is_grid = shown.format not in ("hif", "json", "hmetis", "matrix-market")
    is_text = not (known and known.sheets)

    def wired(field: str, value: Any, **start: Any) -> dict[str, Any]:
        return bound(f"{key}.{field}", value, partial(_change, attempt, shown, field), **start)

    def select(label: str, field: str, options: Any, width: int = 160, **more: Any) -> None:
        value = getattr(shown, field)
        value = next(iter(value), None) if isinstance(value, tuple) else value
        index = options.index(value) if value in options else None
        more |= wired(field, None if index is None else value, index=index)
        st.selectbox(label, options, placeholder="Automatic", width=width, **more)

    with st.container(horizontal=True):
        if known and len(known.sheets) > 1:
            select("Sheet", "sheet", known.sheets)
        select("Layout", "format", list(FORMATS), format_func=FORMATS.get, width=320)
        if known and known.columns and shown.format in (None, *TABLE_FORMATS):
            select("Column of nodes", "node_column", known.columns)
            select("Column of hyperedges", "edge_column", known.columns)
        if is_grid and is_text:
            select("Separator", "separator", list(SEPARATORS), width=130)
        if is_text:
            select("Encoding", "encoding", list(_ENCODINGS), format_func=_ENCODINGS.get)
        if is_grid:
            st.number_input("Title rows", 0, width=130, **wired("skip_rows", shown.skip_rows or 0))
    switches = {
        "header": ("First row is a header", is_grid and not attempt.candidates),
        "row_labels": ("First column holds labels", shown.format == "matrix"),
        "fill_down": ("A blank repeats the cell above", shown.format == "memberships"),
        "keep_comments": ("Lines starting with # or % are data", is_grid),
        "transpose": ("Swap nodes and hyperedges", attempt.reading is not None),
    }
    with st.container(horizontal=True, gap="medium"):
        for field, (label, applies) in switches.items():
            if applies:
                st.checkbox(label, **wired(field, bool(getattr(shown, field))))


def _change(attempt: Attempt, shown: ReadOptions, field: str, value: Any) -> None:
    """What was chosen for one sheet or layout does not carry over to another."""
    asked = attempt.asked
    if field == "sheet":
        asked = ReadOptions()
    elif field in ("format", "separator"):
        asked = replace(asked, format=None, node_column=(), edge_column=(), header=None)
        asked = replace(asked, row_labels=None, transpose=None, fill_down=None)
    elif field in ("node_column", "edge_column"):
        other = "edge_column" if field == "node_column" else "node_column"
        stays = getattr(shown, field if (value,) == getattr(shown, other) else other)
        asked = replace(asked, **{other: stays})
    take(attempt.file, replace(asked, **{field: value}))

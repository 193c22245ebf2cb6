"""The controls for how easily each kind of group sways its members."""

from functools import partial

import streamlit as st

from hdpso_core.campaigns import groups
from hdpso_core.ui.campaign import draft
from hdpso_core.ui.controls import bound, kept_among
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted

_STEP = 0.1  # How far "more easily" and "less easily" move a kind's p.
_EFFECTS: dict[float | str, str] = {
    0.0: "As usual",
    -_STEP: "More easily",
    _STEP: "Less easily",
    draft.OFF: "Not at all",
}


def has_kinds() -> bool:
    """Whether `kinds_table` has anything to show."""
    hypergraph = workspace().hypergraph
    return bool(groups.kind_columns(hypergraph) or draft.get("shifts") or draft.get("p_column"))


def kinds_table() -> None:
    """Shows a row for each value of a column about groups, and for any other shift that is set."""
    hypergraph, shifts = workspace().hypergraph, draft.get("shifts")
    rows = {}
    if columns := groups.kind_columns(hypergraph):
        column = columns[0]
        if len(columns) > 1:
            column = st.selectbox("Kinds by", columns, **kept_among(draft.key("kinds_by"), columns))
        for value, edges in groups.by_kind(hypergraph, column).items():
            rows[f"{column}={value}"] = f"{value} ({counted(len(edges), 'group')})"
    rows |= {which: which for which in shifts if which not in rows}
    st.markdown("How easily does each kind sway its members?")
    for place, (which, title) in enumerate(rows.items()):
        shift = shifts.get(which, 0.0)
        options = list(dict.fromkeys([*_EFFECTS, shift]))
        row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
        row.text(title, width="stretch")
        row.selectbox(
            plain(title),
            options,
            format_func=lambda each: _EFFECTS.get(each) or f"{100 * each:+g} points",
            label_visibility="collapsed",
            width=150,
            **bound(
                draft.key(f"shift.{place}"),
                shift,
                partial(_keep_shift, which),
                index=options.index(shift),
            ),
        )
    st.caption(
        f"More easily means that {100 * _STEP:g} points fewer of a group need to join first."
    )
    if column := draft.get("p_column"):
        st.button(
            plain(f"Stop taking each group's share from {column}"),
            on_click=partial(draft.put, "p_column", None),
        )


def _keep_shift(which: str, shift: float | str) -> None:
    shifts = draft.stored("shifts") | {which: shift}
    draft.put("shifts", {name: each for name, each in shifts.items() if each})

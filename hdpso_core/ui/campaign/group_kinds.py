"""Which groups sway people: a choice for each kind, and a question about very large groups."""

from functools import partial

import streamlit as st

from hdpso_core.campaigns import groups
from hdpso_core.results.brief import words
from hdpso_core.ui.campaign import draft
from hdpso_core.ui.controls import bound, kept_among
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted

_STEP = 0.1
_EFFECTS: dict[float | str, str] = {
    0.0: "As usual",
    -_STEP: "More easily",
    _STEP: "Less easily",
    draft.OFF: "Not at all",
}
_MOST_NAMED = 4


def has_kinds() -> bool:
    """Whether the table has anything to show."""
    hypergraph = workspace().hypergraph
    return bool(groups.kind_columns(hypergraph) or draft.get("shifts") or draft.get("p_column"))


def kinds_table() -> None:
    """A row for each value of a column about groups, and for whatever else has been set."""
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


def question_about_large_groups() -> None:
    """Asked until it is answered, here or in the table: a mailing list would inflate the reach."""
    hypergraph = workspace().hypergraph
    large = groups.very_large(hypergraph, list(draft.get("shifts")))
    if not large or draft.get("large_groups_meet"):
        return
    names = [words.clipped(hypergraph.edge_name(edge)) for edge in large]
    share = min(hypergraph.sizes[large]) / hypergraph.node_count
    holds = "each hold at least" if len(large) > 1 else "holds"
    question = "Do these groups meet?" if len(large) > 1 else "Does this group meet?"
    facts = f"{words.few_of(names, _MOST_NAMED)} {holds} {int(100 * share)}% of everyone."
    with st.container(border=True, gap="xsmall", key="campaign-question"):
        st.markdown(
            f":orange[:material/help:] **{question}** {plain(facts)} "
            "A group so large is often a mailing list, which sways nobody."
        )
        with st.container(horizontal=True, gap="xsmall"):
            off = dict.fromkeys(groups.selectors_of(hypergraph, large), draft.OFF)
            st.button(
                "No, switch off",
                on_click=partial(draft.put, "shifts", draft.stored("shifts") | off),
            )
            st.button("Yes, keep", on_click=partial(draft.put, "large_groups_meet", True))

"""The controls of a campaign's terms. Each takes its name and its help from the declared term."""

from functools import partial
from typing import Any

import streamlit as st

from hdpso_core.campaigns.people import categories, cost_columns
from hdpso_core.campaigns.terms import LONGEST_TITLE, TERMS, WAVE_DEFAULTS, Range, Term
from hdpso_core.parameters import Declaration
from hdpso_core.results.brief import words
from hdpso_core.studies.runs.run import RANDOM_SEED, TIME_LIMIT
from hdpso_core.ui import controls
from hdpso_core.ui.campaign import draft, group_kinds
from hdpso_core.ui.campaign.picking import picker
from hdpso_core.ui.controls import bound
from hdpso_core.ui.workspace import workspace

# Each answer to "How hard is the change?": its name, and an everyday example.
_HARDNESS: dict[Range, tuple[str, str]] = {
    (0.2, 0.35): ("Easy", "Such as joining a chat channel"),
    (0.3, 0.5): ("Middling", "Such as moving to a new tool"),
    (0.45, 0.65): ("Hard", "Such as giving up an old habit"),
}
_PEOPLE = {
    "Leave out": ("exclude", "never"),
    "Put in": ("include", "confirmed", "already"),
    "A list of my own": ("against", "seeds"),
}
_MORE = ("audience", "rounds", "title", "time_limit")
_POPOVER_WIDTH = 400


def main_terms() -> None:
    """Shows the controls for how many to ask, and how hard the change is."""
    space = workspace()
    by_budget = draft.get("only_budget") and draft.get("cost") and draft.get("budget") is not None
    st.number_input(
        TERMS["k"].title,
        step=1,
        disabled=bool(draft.get("seeds") or by_budget),
        help=TERMS["k"].help,
        **bound("campaign.k", space.k, partial(setattr, space, "k")),
    )
    choices, p = _HARDNESS.copy(), draft.get("p")
    if draft.after_wave():
        choices = {WAVE_DEFAULTS["p"]: ("Learn it", "From what the last wave did")} | choices
    choices.setdefault(p, ("My own", "As set under Adjust the guesses"))
    st.radio(
        "How hard is the change?",
        choices,
        format_func=lambda ends: f"{choices[ends][0]} ({words.percents(ends)})",
        captions=[example for _, example in choices.values()],
        help="The share of a group that must have joined before the rest follow. This is your "
        "guess, and the answer depends on it.",
        **bound(
            draft.key("hardness"),
            p,
            partial(draft.put, "p"),
            index=list(choices).index(p),
        ),
    )


def further_terms() -> None:
    """Shows the other terms, each kind behind a button. A tick marks those that are set."""
    with st.container(gap="xsmall", key="campaign-folds"):
        with _popover("Adjust the guesses", ":material/tune:"):
            _percent_slider("p", 1, 100)
            _percent_slider("scatter", 0, 50, "± %d points")
            _percent_slider("follow", 1, 100)
            _percent_slider("decline", 0, 90)
        if group_kinds.has_kinds():
            with _popover(TERMS["p_for"].title, _icon("shifts", "p_column")):
                group_kinds.kinds_table()
        for title, terms in _PEOPLE.items():
            with _popover(title, _icon(*terms)):
                for term in terms:
                    picker(term)
        with _popover(TERMS["quota"].title, _icon("quota")):
            _quotas()
        with _popover("Costs and a budget", _icon("cost")):
            _budget()
        with _popover("Title, audience, deadline", _icon(*_MORE)):
            st.text_input(
                TERMS["title"].title,
                max_chars=LONGEST_TITLE,
                help=TERMS["title"].help,
                **_bound("title", draft.get("title") or ""),
            )
            picker("audience")
            _number("rounds", TERMS["rounds"], 0)
            _number("time_limit", TIME_LIMIT, 0.1)
            controls.control(RANDOM_SEED, "random_seed")


def _icon(*terms: str) -> str:
    used = any(draft.get(term) for term in terms)
    return ":material/check_circle:" if used else ":material/add_circle:"


def _popover(title: str, icon: str) -> Any:
    popover = st.popover(title, icon=icon, width="stretch", key=f"campaign.fold.{title}")
    return popover.container(width=_POPOVER_WIDTH)


def _bound(term: str, value: Any, **start: Any) -> dict[str, Any]:
    return bound(draft.key(term), value, partial(draft.put, term), **start)


def _percent_slider(term: str, least: int, most: int, form: str = "%d%%") -> None:
    """A slider for a term that is a share, or a range of shares."""
    value = draft.get(term)
    is_range = isinstance(value, tuple)
    shown = [max(least, round(100 * share)) for share in (value if is_range else [value])]

    def keep(chosen: Any) -> None:
        draft.put(term, [end / 100 for end in chosen] if is_range else chosen / 100)

    st.slider(
        TERMS[term].title,
        least,
        max(most, *shown),
        format=form,
        help=TERMS[term].help,
        **bound(draft.key(term), tuple(shown) if is_range else shown[0], keep),
    )


def _number(term: str, declared: Term | Declaration, least: float) -> None:
    """A box for a number that may be left empty. It takes whole numbers if `least` is one."""
    value = None if draft.get(term) is None else type(least)(draft.get(term))
    step, form = (1.0, "%g") if isinstance(least, float) else (1, "%d")
    st.number_input(
        declared.title,
        least if value is None else min(least, value),
        step=step,
        format=form,
        placeholder="None",
        help=declared.help,
        **_bound(term, value),
    )


def _quotas() -> None:
    """A row for each column that has a quota, and an empty row to add another."""
    quota, offered = draft.get("quota"), categories(workspace().hypergraph)
    if not offered and not quota:
        st.markdown("This needs a column about people in your file, such as a year or a site.")
        return
    for place, column in enumerate([*quota, None]):
        free = [
            each
            for each in dict.fromkeys([*offered, *quota])
            if each == column or each not in quota
        ]
        if not free:
            break
        options = [None, *free]
        row = st.container(horizontal=True, wrap=False)
        row.selectbox(
            "And from each" if place else "Ask some from each",
            options,
            format_func=lambda option: option or "No column",
            **bound(
                draft.key(f"quota.{place}"),
                column,
                partial(_change_quota, column),
                index=options.index(column),
            ),
        )
        if column:
            least = bound(draft.key(f"least.{place}"), quota[column], partial(_keep_least, column))
            row.number_input("And at least" if place else "At least", 0, width=140, **least)


def _change_quota(before: str | None, column: str | None) -> None:
    """Moves a quota from the column `before` to this one. None adds or removes a quota."""
    quota = draft.get("quota") if before else draft.get("quota") | {None: 1}
    renamed = {column if name == before else name: least for name, least in quota.items()}
    draft.put("quota", {name: least for name, least in renamed.items() if name})


def _keep_least(column: str, least: int) -> None:
    draft.put("quota", draft.get("quota") | {column: least})


def _budget() -> None:
    offered = list(
        dict.fromkeys(filter(None, [*cost_columns(workspace().hypergraph), draft.get("cost")]))
    )
    if not offered:
        st.markdown("This needs a column of numbers in your file: what each person costs.")
        return
    options = [None, *offered]
    st.selectbox(
        TERMS["cost"].title,
        options,
        format_func=lambda column: column or "No column",
        **_bound("cost", draft.get("cost"), index=options.index(draft.get("cost"))),
    )
    if draft.get("cost"):
        _number("budget", TERMS["budget"], 0.0)
        st.checkbox(
            "Ask as many as the budget allows",
            **_bound("only_budget", bool(draft.get("only_budget"))),
        )

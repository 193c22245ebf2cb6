"""A campaign's terms as controls. They are kept for each hypergraph, as they name its people."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from hdpso_core.campaigns.people import as_who, blanks, by_value, categories, cost_columns
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs import RANDOM_SEED
from hdpso_core.ui import controls
from hdpso_core.ui.controls import bound
from hdpso_core.ui.workspace import workspace

_DEFAULTS: dict[str, Any] = {
    "doubt": 0.05,  # To either side of the workspace's p.
    "decline": 0.1,
    "only_budget": False,
    "budget": None,
    "cost": None,
    "rounds": None,
    "quota": {},
}
_PICKERS = {
    "exclude": ("Do not ask", "They stay off the list, and can still be reached by their groups."),
    "include": ("Ask for certain", "They are on the list whatever else is, and may still say no."),
    "confirmed": ("Have said yes", "They are on the list, and will not say no."),
    "already": ("Already on board", "They have joined, and take no place on the list."),
    "audience": ("Only these count", "The others still pass it on. If empty, everyone counts."),
    "seeds": ("Judge my own list", "There is no search: you get the same answer, for these."),
}
_MOST_OFFERED = 3000


def _key(term: str) -> str:
    return f"campaign.{term}.{workspace().hypergraph.digest}"


def get(term: str) -> Any:
    """A term as it is set. Those that name people, and `declined`, are lists of texts."""
    return workspace().choices.get(_key(term), _DEFAULTS.get(term, []))


def put(term: str, value: Any) -> None:
    workspace().choices[_key(term)] = value


def _range() -> tuple[float, float]:
    p = workspace().p
    if not 0 < p <= 1:
        return p, p  # It is refused, by a message that names it.
    doubt = min(get("doubt"), 1 - p, max(0, p - 0.01))
    return round(p - doubt, 9), round(p + doubt, 9)


def described(earlier: tuple[str, ...] = ()) -> Study:
    """The study that the controls describe. It keeps what it can of an `earlier` list."""
    space, budget = workspace(), get("budget") if get("cost") else None
    people: dict[str, Any] = {term: get(term) or None for term in _PICKERS}
    people["exclude"] = [*get("exclude"), *get("declined")]
    unlimited = people["seeds"] or (budget is not None and get("only_budget"))
    return Campaign.checked(
        space.hypergraph,
        None if unlimited else space.k,
        _range(),
        budget=budget,
        earlier=None if people["seeds"] else as_who(space.hypergraph, earlier),
        random_seed=controls.random_seed(),
        time_limit=get("time_limit") or None,
        **{term: get(term) for term in ("cost", "decline", "rounds", "quota")},
        **people,
    )


def restore(plan: Campaign, names: Mapping[str, str]) -> tuple[str, str]:
    space = workspace()
    space.k, space.p = plan.k or space.k, plan.middle
    space.choices["random_seed"] = plan.random_seed
    for term in ("decline", "budget", "cost", "rounds", "quota", "time_limit"):
        put(term, getattr(plan, term))
    put("doubt", (plan.high - plan.low) / 2)
    put("only_budget", plan.k is None and plan.budget is not None)
    put("declined", [])
    for term in _PICKERS:
        put(term, list(getattr(plan, term)))
    return "campaign", plan.kind


def main_terms() -> None:
    space = workspace()
    st.number_input(
        "How many to ask",
        step=1,
        disabled=bool(get("seeds") or (get("only_budget") and get("cost") and get("budget"))),
        help="The most people that you can ask to go first. The sidebar calls this k.",
        **bound("campaign.k", space.k, partial(setattr, space, "k")),
    )

    def keep_range(ends: tuple[int, int]) -> None:
        space.p = sum(ends) / 200
        put("doubt", (ends[1] - ends[0]) / 200)

    ends = tuple(min(100, max(1, round(100 * end))) for end in _range())
    st.slider(
        "Share of a group that sways the rest",
        *(1, 100),
        format="%d%%",
        help="Once this share of a group has joined, all of it does. Nobody knows it exactly, so "
        "give a range: lower for an easy change, higher for a hard one. The sidebar's p is its "
        "middle.",
        **bound(_key("range"), ends, keep_range),
    )
    declining = round(100 * get("decline"))
    st.slider(
        "Chance that a person says no",
        *(0, max(90, declining)),
        format="%d%%",
        help="The list is chosen so that it holds up when some of those asked say no.",
        **bound(_key("decline"), declining, lambda share: put("decline", share / 100)),
    )


def further_terms() -> None:
    """Folded away. A tick shows which hold something."""

    def folded(title: str, *terms: str) -> Any:
        used = any(get(term) for term in terms)
        icon = ":material/check_circle:" if used else ":material/add_circle:"
        return st.popover(title, icon=icon, width="stretch", key=f"campaign.fold.{terms[0]}")

    with st.container(gap="xsmall"):
        with folded("Leave out, or put in", "exclude", "include", "confirmed", "already"):
            for term in ("exclude", "include", "confirmed", "already"):
                _picker(term)
        with folded("A fair list", "quota"):
            _quotas()
        with folded("Costs and a budget", "cost"):
            _budget()
        with folded("Audience, deadline, more", "audience", "rounds", "seeds", "time_limit"):
            _picker("audience")
            _number(
                "Deadline, in rounds", "rounds", 0, "In a round, each group that is ready joins."
            )
            _picker("seeds")
            _number("Time limit, in seconds", "time_limit", 1.0, "The best list by then is kept.")
            controls.control(RANDOM_SEED, "random_seed")


def _bound(term: str, **start: Any) -> dict[str, Any]:
    return bound(_key(term), get(term), partial(put, term), **start)


def _number(label: str, term: str, least: float, about: str) -> None:
    value = None if get(term) in (None, []) else type(least)(get(term))
    arguments = bound(_key(term), value, partial(put, term))
    least = least if value is None else min(least, value)
    step, form = (1.0, "%g") if isinstance(least, float) else (1, "%d")
    st.number_input(
        label, least, step=step, format=form, placeholder="None", help=about, **arguments
    )


def _picker(term: str) -> None:
    hypergraph, (label, about) = workspace().hypergraph, _PICKERS[term]
    shown = {
        f"{column}={value}": f"{column} = {value} ({len(nodes):,})"
        for column in categories(hypergraph)
        for value, nodes in by_value(hypergraph, column).items()
    }
    if (cost := get("cost")) and (unpriced := blanks(hypergraph, cost)):
        shown[f"{cost}="] = f"{cost}= (blank, {len(unpriced):,})"
    few = hypergraph.node_count <= _MOST_OFFERED
    example = "a name, or a column and its value" if shown else "a name"
    if few:
        shown |= dict(sorted(zip(hypergraph.labels, hypergraph.names, strict=True), key=_by_name))
    shown |= {text: text for text in get(term) if text not in shown}
    st.multiselect(
        label,
        shown,
        format_func=lambda text: shown.get(text, text),
        accept_new_options=not few,
        placeholder=f"Type {example}",
        help=about,
        select_all=False,
        width=380,
        **_bound(term, default=get(term)),
    )


def _by_name(pair: tuple[str, str]) -> str:
    return pair[1].casefold()


def _quotas() -> None:
    quota, offered = get("quota"), categories(workspace().hypergraph)
    if not offered and not quota:
        st.markdown("This needs a column about people in your file, such as a year or a site.")
        return
    for place, column in enumerate([*quota, None]):
        options = [
            None,
            *dict.fromkeys(c for c in (*offered, *quota) if c == column or c not in quota),
        ]
        if len(options) == 1:
            break
        row = st.container(horizontal=True, wrap=False, width=380)
        row.selectbox(
            "And from each" if place else "Ask some from each",
            options,
            format_func=lambda option: option or "No column",
            **bound(
                _key(f"quota.{place}"),
                column,
                partial(_change_quota, column),
                index=options.index(column),
            ),
        )
        if column:
            least = bound(_key(f"least.{place}"), quota[column], partial(_keep_least, column))
            row.number_input("And at least" if place else "At least", 0, width=140, **least)


def _change_quota(before: str | None, column: str | None) -> None:
    quota = get("quota") if before else get("quota") | {None: 1}
    renamed = {column if name == before else name: least for name, least in quota.items()}
    put("quota", {name: least for name, least in renamed.items() if name})


def _keep_least(column: str, least: int) -> None:
    put("quota", get("quota") | {column: least})


def _budget() -> None:
    offered = list(
        dict.fromkeys(filter(None, [*cost_columns(workspace().hypergraph), get("cost")]))
    )
    if not offered:
        st.markdown("This needs a column of numbers in your file: what each person costs.")
        return
    options = [None, *offered]
    st.selectbox(
        "What each person costs",
        options,
        format_func=lambda column: column or "No column",
        **_bound("cost", index=options.index(get("cost"))),
    )
    if get("cost"):
        _number("Budget", "budget", 0.0, "The list's costs add up to no more than this.")
        st.checkbox("Ask as many as the budget allows", **_bound("only_budget"))

"""A campaign's terms as the page has them set, and the study that they describe.

They are kept for each hypergraph, since they name its people, and carry over to a corrected file. A
term that matches nobody there is left out of the study and listed. But it is kept, in case the
correction was the mistake.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from hdpso_core.campaigns.groups import names_groups
from hdpso_core.campaigns.people import as_who, has_column, is_column_filter, is_known, who
from hdpso_core.campaigns.terms import FIRST_GUESSES, PEOPLE_TERMS, TERMS, WAVE_DEFAULTS, Range
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.plan import Study
from hdpso_core.ui import controls
from hdpso_core.ui.workspace import workspace

OFF = "off"
# The page keeps a few things besides the declared terms:
# - `declined`: those who said no.
# - `next_went_first` and `next_joined`: the wave that is being entered.
# - `shifts`: for some groups, how far their p is from the usual one, or OFF.
_NAMING_PEOPLE = (*PEOPLE_TERMS, "declined", "next_went_first", "next_joined")
_EMPTY: dict[str, Any] = {"quota": {}, "shifts": {}} | {term: [] for term in _NAMING_PEOPLE}
_PASSED_UNCHANGED = (
    "decline",
    "scatter",
    "follow",
    "p",
    "cost",
    "rounds",
    "quota",
    "p_column",
    "title",
)
_LEAST_P = 0.01
_RELEASED_DOUBT = "doubt"  # An older workspace has only this: how far to each side of its p.


def key(term: str) -> str:
    """A term's key among the choices. After a wave, the guesses have keys of their own."""
    stage = "wave." if term in WAVE_DEFAULTS and after_wave() else ""
    return f"campaign.{stage}{term}.{workspace().hypergraph.digest}"


def after_wave() -> bool:
    """Whether a wave has been entered."""
    return bool(stored("joined"))


def stored(term: str, default: Any = None) -> Any:
    """A term as it was set, whether or not it suits today's file."""
    space = workspace()
    if key(term) in space.choices:
        return space.choices[key(term)]
    if term in WAVE_DEFAULTS and after_wave():
        return WAVE_DEFAULTS[term]
    if term == "p" and (doubt := stored(_RELEASED_DOUBT)) is not None:
        return around(space.p, doubt)
    return (FIRST_GUESSES | _EMPTY).get(term) if default is None else default


def get(term: str, default: Any = None) -> Any:
    """A term as it is set, without what matches nothing in the file."""
    value = stored(term, default)
    if term in ("p", "follow"):
        return tuple(value)
    if isinstance(value, dict):
        return {name: each for name, each in value.items() if _matches(term, name)}
    if isinstance(value, list):
        return [text for text in value if _matches(term, text)]
    return value if value is None or _matches(term, value) else None


def put(term: str, value: Any) -> None:
    """Sets a term. Choices are JSON values, so a pair is kept as a list."""
    workspace().choices[key(term)] = list(value) if isinstance(value, tuple) else value


def around(p: float, doubt: float) -> Range:
    """The range from `doubt` below `p` to `doubt` above, narrowed to stay within bounds."""
    p = min(1.0, max(_LEAST_P, p))
    doubt = min(doubt, 1 - p, p - _LEAST_P)
    return round(p - doubt, 9), round(p + doubt, 9)


def _matches(term: str, text: Any) -> bool:
    """Whether this entry of a term names people, groups or a column that the file has."""
    hypergraph = workspace().hypergraph
    if term in _NAMING_PEOPLE:
        return is_known(hypergraph, text)
    if term in ("quota", "cost"):
        return has_column(hypergraph, text)
    if term == "p_column":
        return text.casefold() in map(str.casefold, hypergraph.edge_columns)
    return term != "shifts" or names_groups(hypergraph, text)


def unmatched() -> dict[str, list[str]]:
    """By the title of each term, what it holds that matches nothing in the file."""
    titles = {name: TERMS[name].title for name in (*PEOPLE_TERMS, "quota", "cost", "p_column")}
    titles |= {"declined": "Said no", "shifts": TERMS["p_for"].title}
    del titles["earlier"]
    lost = {}
    for term, title in titles.items():
        value = stored(term) or []
        texts = [value] if isinstance(value, str) else value
        if missing := [text for text in texts if not _matches(term, text)]:
            lost[title] = missing
    return lost


def forget_unmatched() -> None:
    """Drops all that `unmatched` lists."""
    for term in (*PEOPLE_TERMS, "declined", "quota", "cost", "p_column", "shifts"):
        put(term, get(term))


def has_replies() -> bool:
    """Whether anyone has been asked, so that a new list must stay near the last one."""
    return bool(get("confirmed") or get("declined"))


def described(earlier: Sequence[str] = ()) -> Study:
    """The study that the controls describe. It keeps what it can of an `earlier` list."""
    space, budget = workspace(), get("budget") if get("cost") else None
    people = {term: get(term) for term in PEOPLE_TERMS}
    people["exclude"] += get("declined")
    people["earlier"] = list(earlier) or (get("earlier") if has_replies() else [])
    unlimited = people["seeds"] or (budget is not None and get("only_budget"))
    middle = sum(get("p")) / 2
    return Campaign.checked(
        space.hypergraph,
        k=None if unlimited else space.k,
        budget=budget,
        p_for={which: share_at(middle, shift) for which, shift in get("shifts").items()},
        random_seed=controls.random_seed(),
        time_limit=get("time_limit") or None,
        **{term: get(term) for term in _PASSED_UNCHANGED},
        **{term: _combined(texts) or None for term, texts in people.items()},
    )


def shifts_of(plan: Campaign) -> dict[str, float | str]:
    """How far the plan sets some groups from the middle p, or that they are off."""
    return {
        which: share if isinstance(share, str) else round(share - plan.middle, 9)
        for which, share in plan.p_for
    }


def share_at(middle: float, shift: float | str) -> float | str:
    """The p of groups that have this `shift` from the `middle` one, or OFF."""
    return shift if isinstance(shift, str) else round(min(1, max(_LEAST_P, middle + shift)), 9)


def _combined(texts: list[str]) -> list[str]:
    """The same people, with their labels in one text, so that the command needs one flag."""
    hypergraph = workspace().hypergraph
    labels = [text for text in dict.fromkeys(texts) if text in hypergraph.index]
    return [text for text in texts if text not in hypergraph.index] + as_who(hypergraph, labels)


def _separated(texts: Sequence[str]) -> list[str]:
    """The same people, with a text for each rule and each person, as the controls show them."""
    hypergraph, single = workspace().hypergraph, []
    for text in texts:
        if is_column_filter(hypergraph, text):
            single.append(text)
        else:
            single += hypergraph.labels_of(who(hypergraph, [text], ""))
    return single


def restore(plan: Campaign, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as this plan has them, and returns its page and panel."""
    space = workspace()
    space.k = plan.k or space.k
    space.choices["random_seed"] = plan.random_seed
    # The people come first, since a wave decides where the guesses are kept.
    for term in PEOPLE_TERMS:
        put(term, _separated(getattr(plan, term)))
    excluded = get("exclude")
    declined = set(get("declined"))
    put("declined", [text for text in excluded if text in declined])
    put("exclude", [text for text in excluded if text not in declined])
    for term in (*_PASSED_UNCHANGED, "budget", "time_limit"):
        put(term, getattr(plan, term))
    put("only_budget", plan.k is None and plan.budget is not None)
    put("shifts", shifts_of(plan))
    for term in ("next_went_first", "next_joined"):
        space.choices.pop(key(term), None)
    return "campaign", plan.kind


def reply(label: str, said: str | None) -> None:
    """Records that someone on the list said "yes" or "no". None takes their reply back."""
    terms = ["confirmed", "declined"]
    if said == "no":
        terms += ["include", "seeds"]
    for term in terms:
        _take_out(term, [label])
    if said:
        term = "confirmed" if said == "yes" else "declined"
        put(term, [*stored(term), label])


def _take_out(term: str, labels: Sequence[str]) -> None:
    """Removes these people from a term.

    A rule that covers one of them, such as `Year=9`, is replaced by the others whom it covers.
    """
    hypergraph, texts = workspace().hypergraph, []
    going = set(hypergraph.indices_of(labels).tolist())
    for text in stored(term):
        nodes = who(hypergraph, [text], term) if is_known(hypergraph, text) else []
        if going.isdisjoint(nodes):
            texts.append(text)
        else:
            texts += hypergraph.labels_of(node for node in nodes if node not in going)
    put(term, texts)


def offered_wave() -> tuple[list[str], list[str]]:
    """Who went first and who has joined: as entered so far, or else as the replies suggest."""
    went_first = list(dict.fromkeys([*get("went_first"), *get("confirmed"), *get("already")]))
    return get("next_went_first", went_first), get("next_joined", get("joined"))


def begin_next_wave() -> None:
    """Accepts the wave as entered. Replies are cleared, but whoever said no stays left out."""
    space, (went_first, joined) = workspace(), offered_wave()
    put("went_first", went_first)
    put("joined", joined)
    put("exclude", [*stored("exclude"), *stored("declined")])
    hypergraph = space.hypergraph
    _take_out("include", hypergraph.labels_of(who(hypergraph, [*went_first, *joined], "")))
    for term in ("confirmed", "declined", "already", "seeds", "earlier"):
        put(term, [])
    for term in ("next_went_first", "next_joined"):
        space.choices.pop(key(term), None)


def forget_wave() -> None:
    """Goes back to the first guesses. The wave stays in its controls, to be accepted again."""
    for term in ("went_first", "joined"):
        put(f"next_{term}", stored(term))
        put(term, [])

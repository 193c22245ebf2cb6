"""A campaign's terms as their owner states them, checked for all that needs no hypergraph.

Each term is declared once, as a field of `Terms`. Its flag, its check, its name on the page and in
a refusal, and its place in the command that repeats a campaign all follow from that.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from hdpso_core.cascade import own_thresholds
from hdpso_core.cascade.shares import checked_p
from hdpso_core.errors import InputError

Who = str | Iterable[object] | None
Range = tuple[float, float]

MOST_MONEY = 1e300  # Above it, a sum of costs could be too large for a float.
# The page's first settings. They are the same for all data, so that none is picked to flatter.
FIRST_GUESSES: dict[str, Any] = {
    "p": (0.3, 0.5),
    "scatter": 0.1,
    "follow": (0.7, 1.0),
    "decline": 0.1,
}
# After a wave, what is not given is left wide open, and is learned from what happened.
WAVE_DEFAULTS: dict[str, Any] = {"p": (0.1, 0.9), "follow": (0.5, 1.0), "scatter": 0.1}
LONGEST_TITLE = 200  # Letters. It is a heading.


@dataclass(frozen=True)
class Term:
    """The declaration of one term: what it is called, and what it may be.

    `read` turns what was given into a JSON value, or raises a `ValueError` that says what it must
    be. `metavar` and `parse` are for the flag, which may be `repeated`.
    """

    title: str
    help: str
    read: Callable[[Any], Any]
    metavar: str
    parse: Callable[[str], Any] = str
    repeated: bool = False


def _is_number(value: Any) -> bool:
    """Whether it is a finite number. True and False are not."""
    return isinstance(value, Real) and not isinstance(value, bool) and -math.inf < value < math.inf  # type: ignore[operator]


def _whole_from(least: int) -> Callable[[Any], int]:
    def read(value: Any) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise ValueError(f"a whole number, at least {least}")
        return int(value)

    return read


def _budget(value: Any) -> float:
    if not (_is_number(value) and 0 <= value <= MOST_MONEY):
        raise ValueError(f"a number from 0 to {MOST_MONEY:g}")
    return float(value)


def _decline(value: Any) -> float:
    if not (_is_number(value) and 0 <= value < 1):
        raise ValueError("at least 0 and below 1, such as 0.1 for one in ten")
    return float(value)


def _scatter(value: Any) -> float:
    if not (_is_number(value) and 0 <= value <= 1):
        raise ValueError("a number from 0 to 1, such as 0.1")
    return float(value)


def _range_ends(given: Any, name: str, example: str) -> tuple[Any, Any]:
    """The two ends of a number, a pair or "LOW:HIGH"."""
    refusal = InputError(f"{name} is one number or a range, such as {example}. It is {given!r}.")
    try:
        ends = [float(end) for end in given.split(":")] if isinstance(given, str) else given
    except ValueError:
        raise refusal from None
    ends = list(ends) if isinstance(ends, Iterable) else [ends]
    if len(ends) not in (1, 2):
        raise refusal
    low, high = ends[0], ends[-1]
    if _is_number(low) and _is_number(high) and low > high:
        raise InputError(f"The range of {name} runs backwards. Give the lower first: {high}:{low}.")
    return low, high


def _p(given: Any) -> Range:
    low, high = _range_ends(given, "p", "0.4 or 0.35:0.45")
    return checked_p(low), checked_p(high)


def _follow(given: Any) -> Range:
    low, high = _range_ends(given, "follow", "0.8 or 0.7:1")
    if not all(_is_number(end) and 0 < end <= 1 for end in (low, high)):
        raise ValueError("above 0 and at most 1, such as 0.8 or 0.7:1")
    return float(low), float(high)


def _column(name: Any) -> str | None:
    return str(name) or None


def _title(text: Any) -> str | None:
    if not isinstance(text, str) or len(text) > LONGEST_TITLE:
        raise ValueError(f"a text of at most {LONGEST_TITLE} letters")
    return " ".join(text.encode(errors="replace").decode().split()) or None


def _texts(given: Any) -> tuple[str, ...]:
    """One value or several, as distinct texts that are not empty."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(dict.fromkeys(text for text in map(str, given if several else [given]) if text))


def _quotas(given: Any) -> dict[str, int]:
    """From a map, or from "COLUMN=N" once or more."""
    if isinstance(given, Mapping):
        return {str(column): _whole_from(0)(least) for column, least in given.items()}
    quotas: dict[str, int] = {}
    for text in _texts(given):
        column, _, number = (part.strip() for part in text.rpartition("="))
        if not column or not number.isdecimal():
            raise InputError(f"A quota is a column and a number, such as Year=2, not “{text}”.")
        quotas[column] = max(int(number), quotas.get(column, 0))
    return quotas


def _declare(default: Any, term: Term) -> Any:
    """A dataclass field that carries its `Term`."""
    return field(default_factory=lambda: copy(default), metadata={"term": term})


def _declare_people(title: str, help: str) -> Any:
    return _declare((), Term(title, help, _texts, "WHO", repeated=True))


_P = Term(
    "Share of a group that sways the rest",
    "Once this share of a group has joined, the rest follow. Nobody knows it, so give a range.",
    _p,
    "P|LOW:HIGH",
)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Everything that a user asks of a campaign. `checked_terms` makes one.

    The fields are JSON values, named after the flags. Only `p` differs, which is `low` and `high`.
    """

    low: float
    high: float
    k: int | None = _declare(
        None, Term("How many to ask", "The most people that you can ask.", _whole_from(1), "K", int)
    )
    budget: float | None = _declare(
        None, Term("Budget", "The list's costs add up to no more than this.", _budget, "B", float)
    )
    cost: str | None = _declare(
        None, Term("What each person costs", "The column that holds it.", _column, "COLUMN")
    )
    decline: float = _declare(
        0.0,
        Term(
            "Chance that a person says no",
            "The list is chosen so that it holds up when some of those asked say no.",
            _decline,
            "CHANCE",
            float,
        ),
    )
    scatter: float = _declare(
        0.0,
        Term(
            "How much groups differ",
            "Each group needs a share of its own, up to this much above or below the common one.",
            _scatter,
            "S",
            float,
        ),
    )
    follow: tuple[float, float] = _declare(
        (1.0, 1.0),
        Term(
            "Members who go along with their group",
            "The chance that a group which has been swayed wins each of its other members.",
            _follow,
            "CHANCE|LOW:HIGH",
        ),
    )
    p_for: tuple[tuple[str, float | str], ...] = _declare(
        (),
        Term(
            "Kinds of group",
            "These groups, by name or by COLUMN=VALUE, need this share, or are off.",
            own_thresholds.checked_rules,
            "WHICH:P|off",
            repeated=True,
        ),
    )
    p_column: str | None = _declare(
        None,
        Term("Each group's own share", "The column about groups that holds it.", _column, "COLUMN"),
    )
    rounds: int | None = _declare(
        None,
        Term(
            "Deadline, in rounds",
            "Only those reached by then count. In a round, each group that is ready is swayed.",
            _whole_from(0),
            "N",
            int,
        ),
    )
    quota: Mapping[str, int] = _declare(
        {},
        Term(
            "A fair list",
            "Ask at least so many from each value of the column.",
            _quotas,
            "COLUMN=N",
            repeated=True,
        ),
    )
    exclude: tuple[str, ...] = _declare_people(
        "Do not ask", "They stay off the list, and can still be reached by their groups."
    )
    never: tuple[str, ...] = _declare_people(
        "Will never join", "They are not asked, not reached and not counted, but fill their groups."
    )
    include: tuple[str, ...] = _declare_people(
        "Ask for certain", "They are on the list whatever else is, and may still say no."
    )
    confirmed: tuple[str, ...] = _declare_people(
        "Have said yes", "They are on the list, and will not say no."
    )
    already: tuple[str, ...] = _declare_people(
        "Already on board", "A head start that has yet to spread. They take no place on the list."
    )
    audience: tuple[str, ...] = _declare_people(
        "Only these count", "The others still pass it on. If empty, everyone counts."
    )
    against: tuple[str, ...] = _declare_people(
        "Compare with", "A list of your own, such as the managers. It is judged beside ours."
    )
    seeds: tuple[str, ...] = _declare_people(
        "Judge my own list", "There is no search: you get the same answer, for these."
    )
    earlier: tuple[str, ...] = _declare_people(
        "The earlier list", "Keep as much of this list as does about as well."
    )
    went_first: tuple[str, ...] = _declare_people(
        "Who went first", "Those who were asked in the last wave, and said yes."
    )
    joined: tuple[str, ...] = _declare_people(
        "Who has joined", "All who have joined by now, once the spreading has come to rest."
    )
    title: str | None = _declare(None, Term("Title", "For the brief and History.", _title, "TEXT"))

    @property
    def p(self) -> Range:
        """The range of the common threshold."""
        return self.low, self.high

    @property
    def middle(self) -> float:
        """The middle of the range of p."""
        return self.low if self.low == self.high else round((self.low + self.high) / 2, 12)

    @property
    def after_wave(self) -> bool:
        """Whether this campaign follows an earlier wave, from which it learns."""
        return bool(self.joined)

    @property
    def loose(self) -> bool:
        """Whether each group or member has its own luck, so that scenarios are too many to list."""
        return self.scatter > 0 or self.follow[0] < 1 or self.after_wave

    @property
    def certain(self) -> bool:
        """Whether there is one scenario only."""
        return self.low == self.high and self.decline == 0 and not self.loose

    def stated(self) -> dict[str, Any]:
        """The terms that are off their defaults, from which `checked_terms` makes these again."""
        defaults = (_DEFAULTS | WAVE_DEFAULTS) if self.after_wave else _DEFAULTS
        values = {name: getattr(self, name) for name in TERMS}
        return {name: value for name, value in values.items() if value != defaults.get(name)}


_FIELDS = {each.name: each.metadata["term"] for each in fields(Terms) if each.metadata}
# In the order of the flags. `p` is no field, as it is stored as `low` and `high`.
TERMS: dict[str, Term] = {"k": _FIELDS["k"], "p": _P} | _FIELDS
PEOPLE_TERMS = tuple(name for name, term in TERMS.items() if term.metavar == "WHO")
# How a refusal names each term: in the page's words, and by the flag.
TITLES = {name: f"“{term.title}” ({name.replace('_', '-')})" for name, term in TERMS.items()}
_DEFAULTS = {name: value for name, value in vars(Terms(low=1, high=1)).items() if name in TERMS}


def checked_terms(k: int | None = None, p: Any = None, **others: Any) -> Terms:
    """Make `Terms` from values as Python or the flags give them, or raise an `InputError`.

    None means that a term is not given.
    """
    if unknown := [name for name in others if name not in TERMS]:
        raise InputError(f"A campaign has no term called “{unknown[0]}”.")
    given = {"k": k, "p": p, **others}
    values = {name: _read(name, value) for name, value in given.items() if value is not None}
    if values.get("seeds") == ():
        raise InputError(f"{TITLES['seeds']} names nobody.")
    if not values.keys() & {"k", "budget", "seeds"}:
        raise InputError("Say how many to ask (k), or give a budget and a column of costs.")
    if "budget" in values and not values.get("cost"):
        raise InputError("A budget needs the column that holds each person's cost (cost).")
    for one, other in (("went_first", "joined"), ("joined", "went_first")):
        if values.get(one) and not values.get(other):
            raise InputError(f"{TITLES[one]} needs {TITLES[other]} too: a wave is both.")
    if values.get("joined"):
        values = WAVE_DEFAULTS | values
    if "p" not in values:
        raise InputError("Say what share of a group sways the rest (p), such as 0.4 or 0.3:0.5.")
    low, high = values.pop("p")
    return Terms(low=low, high=high, **values)


def _read(name: str, value: Any) -> Any:
    try:
        return TERMS[name].read(value)
    except InputError:
        raise
    except ValueError as allowed:
        raise InputError(f"{TITLES[name]} must be {allowed}. It is {value!r:.60}.") from None

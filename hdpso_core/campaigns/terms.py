"""A campaign's terms as their owner states them, checked for all that needs no hypergraph."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from hdpso_core.cascade.shares import checked_p
from hdpso_core.errors import InputError

Who = str | Iterable[object] | None

# How a refusal names each term: in the page's words, and by the flag.
TITLES = {
    "k": "“How many to ask” (k)",
    "budget": "“Budget” (budget)",
    "cost": "“Cost” (cost)",
    "exclude": "“Do not ask” (exclude)",
    "include": "“Ask for certain” (include)",
    "confirmed": "“Has said yes” (confirmed)",
    "already": "“Already on board” (already)",
    "audience": "“Who counts” (audience)",
    "quota": "“A fair list” (quota)",
    "seeds": "“My own list” (seeds)",
    "earlier": "“The earlier list” (earlier)",
}
PEOPLE_TERMS = ("exclude", "include", "confirmed", "already", "audience", "seeds", "earlier")


@dataclass(frozen=True, kw_only=True)
class Terms:
    """JSON values, named after the flags. Make them with `checked_terms`."""

    low: float
    high: float
    k: int | None = None
    budget: float | None = None
    cost: str | None = None
    decline: float = 0.0
    rounds: int | None = None
    exclude: tuple[str, ...] = ()
    include: tuple[str, ...] = ()
    confirmed: tuple[str, ...] = ()
    already: tuple[str, ...] = ()
    audience: tuple[str, ...] = ()
    quota: Mapping[str, int] = field(default_factory=dict)
    seeds: tuple[str, ...] = ()
    earlier: tuple[str, ...] = ()

    @property
    def middle(self) -> float:
        return self.low if self.low == self.high else round((self.low + self.high) / 2, 12)

    @property
    def certain(self) -> bool:
        """Whether there is one scenario only."""
        return self.low == self.high and self.decline == 0


def checked_terms(
    k: int | None = None,
    p: Any = None,
    *,
    budget: float | None = None,
    cost: str | None = None,
    decline: float = 0.0,
    rounds: int | None = None,
    quota: Any = None,
    **people: Who,
) -> Terms:
    """`p` is a number, a pair or "LOW:HIGH". `quota` is a map, or "COLUMN=N" once or more."""
    if unknown := [name for name in people if name not in PEOPLE_TERMS]:
        raise InputError(f"A campaign has no term called “{unknown[0]}”.")
    named: dict[str, Any] = {name: _texts(texts) for name, texts in people.items()}
    if people.get("seeds") is not None and not named["seeds"]:
        raise InputError(f"{TITLES['seeds']} names nobody.")
    if k is None and budget is None and not named.get("seeds"):
        raise InputError("Say how many to ask (k), or give a budget and a column of costs.")
    if budget is not None and not cost:
        raise InputError("A budget needs the column that holds each person's cost (cost).")
    if budget is not None and not (_is_number(budget) and budget >= 0):
        raise InputError(f"The budget must be a number, 0 or more. It is {budget!r}.")
    if not (_is_number(decline) and 0 <= decline < 1):
        raise InputError(
            "The chance to decline must be at least 0 and below 1, such as 0.1 for one in ten. "
            f"It is {decline!r}."
        )
    low, high = _range(p)
    return Terms(
        low=low,
        high=high,
        k=None if k is None else _whole(k, "The number to ask, k,", 1),
        budget=None if budget is None else float(budget),
        cost=str(cost) if cost else None,
        decline=float(decline),
        rounds=None if rounds is None else _whole(rounds, "The deadline in rounds", 0),
        quota=_quotas(quota),
        **named,
    )


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _whole(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number, at least {least}. It is {value!r}.")
    return int(value)


def _texts(given: Any) -> tuple[str, ...]:
    if given is None:
        return ()
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(dict.fromkeys(text for text in map(str, given if several else [given]) if text))


def _range(p: Any) -> tuple[float, float]:
    refusal = InputError(f"p is one number or a range, such as 0.4 or 0.35:0.45. It is {p!r}.")
    try:
        ends = [float(end) for end in p.split(":")] if isinstance(p, str) else p
    except ValueError:
        raise refusal from None
    ends = list(ends) if isinstance(ends, Iterable) else [ends]
    if len(ends) not in (1, 2):
        raise refusal
    low, high = checked_p(ends[0]), checked_p(ends[-1])
    if low > high:
        raise InputError(f"The range of p runs backwards. Give the lower first: {high:g}:{low:g}.")
    return low, high


def _quotas(given: Any) -> dict[str, int]:
    if not isinstance(given, Mapping):
        texts, given = _texts(given), {}
        for text in texts:
            column, _, number = (part.strip() for part in text.rpartition("="))
            if not column or not number.isdecimal():
                raise InputError(f"A quota is a column and a number, such as Year=2, not “{text}”.")
            given[column] = max(int(number), given.get(column, 0))
    return {str(column): _whole(least, "A quota", 0) for column, least in given.items()}

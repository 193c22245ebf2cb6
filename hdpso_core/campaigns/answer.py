"""What a campaign answers: whom to ask, what to expect, and how that compares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from hdpso_core.campaigns.json_values import from_plain, to_plain

MOST_GROUPS, RANDOM, OWN = "most groups", "random", "own"  # The names of the rivals.
AS_WELL = 0.98  # A list with this share of another's gain does about as well.


@dataclass(frozen=True)
class Person:
    """A person on the list, with the reasons for asking them.

    `worth` is the expected reach that is lost without them. Worths do not add up, and are None if
    the campaign was stopped before they were measured. `groups` are those that they help to sway.
    `substitutes` could stand in for them, and `substitute_reach` is the list's expected reach with
    each of those in their place.
    """

    label: str
    name: str
    worth: float | None
    groups: tuple[str, ...]
    substitutes: tuple[str, ...]
    substitute_reach: tuple[float, ...]
    cost: float
    confirmed: bool


@dataclass(frozen=True)
class Part:
    """How a part of the audience fares: one group, or all who have one value of a column.

    Of its `people`, so many are `asked`, and so many are `expected` to be reached.
    """

    name: str
    people: int
    asked: int
    expected: float

    @property
    def share(self) -> float:
        """The share of its people who are expected to be reached."""
        return self.expected / self.people


@dataclass(frozen=True)
class CurvePoint:
    """The best list that a short search found under another `limit`: another k, or budget.

    If the answer is all or nothing, `takes_off` is this list's chance of the better ending.
    """

    limit: float
    asked: int
    expected: float
    takes_off: float | None = None


@dataclass(frozen=True)
class Rival:
    """How far a list that was chosen in a simpler way reaches, on the same scenarios as ours.

    The random rival is a mean over many lists, and so has no `seeds`. If the answer is all or
    nothing, `takes_off` is this list's chance of the better ending.
    """

    name: str
    expected: float
    standard_error: float
    seeds: tuple[str, ...] | None = None
    takes_off: float | None = None


@dataclass(frozen=True)
class AtP:
    """The expected reach of the list, and of each rival by name, if `p` were known to be this."""

    p: float
    expected: float
    rival_expected: Mapping[str, float]


@dataclass(frozen=True)
class Learned:
    """What a wave taught: the 10th and 90th percentiles of the `p` and `follow` that fit it."""

    p: tuple[float, float]
    follow: tuple[float, float]


@dataclass(frozen=True)
class Shorter:
    """A part of the list that does as well as all of it, within the error."""

    seeds: tuple[str, ...]
    expected: float


@dataclass(frozen=True)
class Ending:
    """One of the two ways that an all-or-nothing campaign ends: its mean reach, and its chance."""

    reach: float
    chance: float


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Whom to ask, and what to expect. docs/campaign.md explains every field.

    All figures are measured on scenarios that no search saw. With `exact`, those are all that there
    are. `low` and `high` are the 10th and 90th percentiles of the reach. `distribution` is its
    histogram, and has each bar's least reach, most reach and chance. `unused` counts the places
    left empty because nobody in them added anything. After a wave, every reach includes those who
    have `joined`.

    An answer that an earlier release stored lacks the fields that have defaults.
    """

    seeds: tuple[str, ...]
    cost: float
    audience: int
    expected: float
    standard_error: float
    low: int
    high: int
    scenarios: int
    exact: bool
    proven_optimal: bool
    people: tuple[Person, ...] = field(repr=False)
    distribution: tuple[tuple[int, int, float], ...] = field(repr=False)
    by_column: Mapping[str, tuple[Part, ...]] = field(repr=False)
    missed_groups: tuple[Part, ...] = field(repr=False)
    curve: tuple[CurvePoint, ...] = field(repr=False)
    rivals: tuple[Rival, ...] = field(default=(), repr=False)
    by_p: tuple[AtP, ...] = field(default=(), repr=False)
    all_or_nothing: tuple[Ending, Ending] | None = field(default=None, repr=False)
    shorter: Shorter | None = field(default=None, repr=False)
    unused: int = field(default=0, repr=False)
    learned: Learned | None = field(default=None, repr=False)
    joined: int = field(default=0, repr=False)
    groups_explain: bool | None = field(default=None, repr=False)
    poor_fit: bool = field(default=False, repr=False)

    @property
    def take_off_line(self) -> float | None:
        """The reach from which a campaign has taken off: halfway between its two endings."""
        endings = self.all_or_nothing
        return (endings[0].reach + endings[1].reach) / 2 if endings else None

    def rival(self, name: str) -> Rival | None:
        """The rival of this name, if there is one."""
        return next((rival for rival in self.rivals if rival.name == name), None)

    def to_json(self) -> dict[str, Any]:
        """The answer as JSON values, as the command prints it and as it is stored."""
        record = {each.name: to_plain(getattr(self, each.name)) for each in fields(Answer)}
        for rival in record["rivals"]:
            if rival["seeds"] is None:
                del rival["seeds"]
        return record

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Answer:
        """The answer that `to_json` wrote.

        Raises a `ValueError`, `KeyError` or `TypeError` if a field is wrong or missing.
        """
        return from_plain(Answer, record, "answer")

"""Reads the *competitors* of a comparison: methods, variants, functions and fixed lists."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.methods.registry import METHODS, method_named
from hdpso_core.parameters import Value
from hdpso_core.studies.arguments import free_name, label_text, several
from hdpso_core.studies.runs.outside import FUNCTION, LIST, Function, name_of

_LONGEST_TITLE = 100  # Characters. It has to fit a table's row and a legend.


@dataclass(frozen=True)
class Competitors:
    """The competitors of a comparison, by title.

    `values` has the parameters of each. Where a title is not a method's own name, `algorithms` says
    what runs under it. A fixed list is also in `lists`, and a user's function in `functions`.
    """

    values: dict[str, dict[str, Value]] = field(default_factory=dict)
    algorithms: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)


def competitors_from(methods: Any) -> Competitors:
    """Read the argument `methods`: a list of names and functions, or a map by title."""
    competitors = Competitors()
    by_title = methods if isinstance(methods, Mapping) else _titled(methods)
    for given, competitor in by_title.items():
        if not isinstance(given, str) or not 0 < len(given.strip()) <= _LONGEST_TITLE:
            raise InputError(
                f"A title is text of 1 to {_LONGEST_TITLE} characters, not {given!r:.120}."
            )
        title, values = label_text(given), {}
        if isinstance(competitor, Mapping):
            values = dict(competitor)
            competitor = values.pop("method", title if title in METHODS else None)
            if not isinstance(competitor, str):
                raise InputError(f"The settings of “{title}” need a “method”, such as hdpso.")
        competitors.values[title] = values
        if isinstance(competitor, str):
            if (name := method_named(competitor).name) != title:
                competitors.algorithms[title] = name
        elif callable(competitor):
            competitors.algorithms[title], competitors.functions[title] = FUNCTION, competitor
        elif isinstance(competitor, Iterable):
            labels = list(map(label_text, competitor))
            # A set has another order in every process, and a study would not be found again.
            competitors.lists[title] = sorted(labels) if isinstance(competitor, Set) else labels
            competitors.algorithms[title] = LIST
        else:
            raise InputError(
                f"“{title}” is {competitor!r:.60}. Give a method's name, its settings, a function "
                "or a list of labels."
            )
    return competitors


def _titled(methods: Any) -> dict[str, Any]:
    """Give each competitor of a list a title. A function is named after itself."""
    given = several(methods)
    titled: dict[str, Any] = {}
    names = dict.fromkeys(each for each in given if isinstance(each, str))
    for each in given:
        if isinstance(each, str):
            titled[each] = each
        elif callable(each):
            titled[free_name(name_of(each), names | titled)] = each
        else:
            raise InputError(f"{each!r:.60} needs a title: give methods as {{title: competitor}}.")
    return titled

"""The competitors of a comparison, in all the ways that a person may name them."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.methods.registry import METHODS, method_named
from hdpso_core.parameters import Value
from hdpso_core.studies.arguments import free_name, label_text, several
from hdpso_core.studies.runs.outside import FUNCTION, LIST, Function, name_of

_LONGEST_TITLE = 100


@dataclass(frozen=True)
class Competitors:
    """The competitors of a comparison, by title.

    Each has its parameters in `values`. One under a title of the user's also has an entry in
    `algorithms`, and a list or a function one in `lists` or `functions`.
    """

    values: dict[str, dict[str, Value]] = field(default_factory=dict)
    algorithms: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)


def competitors_from(methods: Any) -> Competitors:
    """Sort the competitors, given as a list of names and functions, or as a map by title."""
    entries = Competitors()
    for given, competitor in (
        methods if isinstance(methods, Mapping) else _titled(methods)
    ).items():
        if not isinstance(given, str) or not 0 < len(given.strip()) <= _LONGEST_TITLE:
            raise InputError(
                f"A title is text of 1 to {_LONGEST_TITLE} characters, not {given!r:.120}."
            )
        title, values = label_text(given), {}
        if isinstance(competitor, Mapping):
            values = dict(competitor)
            if not isinstance(
                competitor := values.pop("method", title if title in METHODS else None), str
            ):
                raise InputError(f"The settings of “{title}” need a “method”, such as hdpso.")
        entries.values[title] = values
        if isinstance(competitor, str):
            if (name := method_named(competitor).name) != title:
                entries.algorithms[title] = name
        elif callable(competitor):
            entries.algorithms[title], entries.functions[title] = FUNCTION, competitor
        elif isinstance(competitor, Iterable):
            labels = list(map(label_text, competitor))
            # A set has another order in every process, and a study would not be found again.
            entries.lists[title] = sorted(labels) if isinstance(competitor, Set) else labels
            entries.algorithms[title] = LIST
        else:
            raise InputError(
                f"“{title}” is {competitor!r:.60}. Give a method's name, its settings, a function "
                "or a list of labels."
            )
    return entries


def _titled(methods: Any) -> dict[str, Any]:
    """Give each competitor of a list a title. A function is named after itself."""
    given, titled = several(methods), dict[str, Any]()
    names = dict.fromkeys(each for each in given if isinstance(each, str))
    for each in given:
        if isinstance(each, str):
            titled[each] = each
        elif callable(each):
            titled[free_name(name_of(each), names | titled)] = each
        else:
            raise InputError(f"{each!r:.60} needs a title: give methods as {{title: competitor}}.")
    return titled

"""Thresholds that hyperedges have of their own, from a column of facts or from rules.

A rule is a selector and a threshold, typed as `Type=Project:0.3` or `Chess:off`.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph

Rules = tuple[tuple[str, float | str], ...]

NEVER_FIRES = "off"
_EXAMPLES_SHOWN = 8


def checked_rules(given: Any) -> Rules:
    """Rules from a map of selector to threshold, from such pairs, or from text as it is typed."""
    if given is None:
        return ()
    if isinstance(given, Mapping):
        given = given.items()
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    rules: dict[str, float | str] = {}
    for rule in given:
        parts = rule.rpartition(":")[::2] if isinstance(rule, str) else rule
        match parts:
            case [str() as selector, value] if selector.strip():
                rules.pop(selector, None)  # The last match wins, so a repeat moves to the end.
                rules[selector] = _threshold(value, f"The p for “{selector}”")
            case _:
                raise InputError(
                    f"{rule!r:.80} is no rule for p_for. Write COLUMN=VALUE or a hyperedge's name, "
                    "a colon, and then a threshold or off, as in Type=Project:0.3."
                )
    return tuple(rules.items())


def _threshold(value: object, whose: str) -> float | str:
    """A number or `off`. Text may be written as in a spreadsheet: 0.3, 0,3 or 30%."""
    number = value
    if isinstance(value, str):
        text = value.strip().replace(",", ".")
        if text.casefold() == NEVER_FIRES:
            return NEVER_FIRES
        with suppress(ValueError):
            number = float(f"{text[:-1].strip()}e-2" if text.endswith("%") else text)
    if isinstance(number, bool) or not isinstance(number, Real) or not 0 < number <= 1:  # type: ignore[operator]
        raise InputError(f"{whose} must be above 0 and at most 1, or off. It is {value!r:.60}.")
    return float(str(number)) if isinstance(number, np.floating) else float(number)


def own_thresholds(hypergraph: Hypergraph, column: str | None, rules: Rules) -> NDArray[np.float64]:
    """Each hyperedge's own p: NaN where it has none, and infinity where it is off."""
    own = np.full(hypergraph.hyperedge_count, np.nan)
    if column:
        found = _column_named(hypergraph, column)
        if found is None:
            raise InputError(f"p_column names “{column}”. {_columns_known(hypergraph)}")
        for edge, text in enumerate(_cells(hypergraph, found)):
            if text:
                whose = f"The {found} of “{hypergraph.edge_name(edge)}”"
                own[edge] = _as_number(_threshold(text, whose))
    for selector, value in rules:
        own[selected(hypergraph, selector)] = _as_number(value)
    return own


def _as_number(threshold: float | str) -> float:
    return np.inf if threshold == NEVER_FIRES else float(threshold)


def selected(hypergraph: Hypergraph, selector: str) -> list[int]:
    """The hyperedges that `COLUMN=VALUE` or a name picks. It is an error if there are none."""
    # A column's name may hold an equals sign too.
    for place in (place for place, sign in enumerate(selector) if sign == "="):
        if (column := _column_named(hypergraph, selector[:place])) is not None:
            cells, value = _cells(hypergraph, column), selector[place + 1 :]
            if edges := _matching(cells, value):
                return edges
            raise InputError(
                f"No hyperedge of {hypergraph.name} has “{value}” under {column}. "
                f"The values there are: {_some(cells)}."
            )
    names = [hypergraph.edge_name(edge) for edge in range(hypergraph.hyperedge_count)]
    if edges := _matching(names, selector):
        return edges
    if "=" in selector:
        column = selector.partition("=")[0]
        raise InputError(f"p_for names the column “{column}”. {_columns_known(hypergraph)}")
    raise InputError(
        f"No hyperedge of {hypergraph.name} is called “{selector}”. Some names: {_some(names)}."
    )


def _matching(texts: list[str], wanted: str) -> list[int]:
    """The places of this very text, or else of those that differ from it only in letter case."""
    wanted = wanted.strip()
    exact = [place for place, text in enumerate(texts) if text == wanted]
    return exact or [at for at, text in enumerate(texts) if text.casefold() == wanted.casefold()]


def _column_named(hypergraph: Hypergraph, name: str) -> str | None:
    columns = hypergraph.edge_columns
    return next((columns[at] for at in _matching(list(map(str, columns)), name)), None)


def _cells(hypergraph: Hypergraph, column: str) -> list[str]:
    values = (facts.get(column) for facts in hypergraph.edge_attributes)
    return ["" if value is None else str(value).strip() for value in values]


def _columns_known(hypergraph: Hypergraph) -> str:
    if not hypergraph.edge_columns:
        return f"{hypergraph.name} has no facts about its hyperedges."
    return f"The facts about the hyperedges of {hypergraph.name}: {_some(hypergraph.edge_columns)}."


def _some(texts: Iterable[str]) -> str:
    distinct = [str(text)[:60] for text in dict.fromkeys(texts) if text]
    more = ", …" if len(distinct) > _EXAMPLES_SHOWN else ""
    return ", ".join(distinct[:_EXAMPLES_SHOWN]) + more

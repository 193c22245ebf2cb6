"""Which choices hold a part of a hypergraph: pasted text, a label that was looked for, and more."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from hdpso_core.hypergraph import Hypergraph

_DIGEST = re.compile(r"[0-9a-f]{64}")
_WORD = re.compile(r"\w+|[^\x00-\x7f]")
_SHORTEST_FRAGMENT = 3


class ChoiceFinder:
    """Finds the choices that quote a hypergraph, so that they can be erased with it.

    It errs towards too many, as a choice that is dropped only goes back to its default.
    """

    def __init__(self, hypergraph: Hypergraph) -> None:
        self._hypergraph = hypergraph

    def among(self, choices: Mapping[str, Any]) -> set[str]:
        """The keys of those choices. One that is keyed by a digest goes with that hypergraph
        instead.
        """
        return {
            key
            for key, value in dict(choices).items()
            if not _DIGEST.search(key) and any(map(self._is_in, _texts(value)))
        }

    def _is_in(self, text: str) -> bool:
        if self._hypergraph.name in text:
            return True
        text = text.casefold()
        is_fragment = len(text) >= _SHORTEST_FRAGMENT and text in self._content
        return is_fragment or not self._words.isdisjoint(_WORD.findall(text))

    @cached_property
    def _content(self) -> str:
        hypergraph = self._hypergraph
        records = [*hypergraph.node_attributes.values(), *hypergraph.edge_attributes]
        facts = (str(fact) for own in records for fact in own.values())
        return "\n".join([*hypergraph.labels, *(hypergraph.edge_names or ()), *facts]).casefold()

    @cached_property
    def _words(self) -> set[str]:
        return set(_WORD.findall(self._content))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for each in list(value.items()) if isinstance(value, dict) else value:
            yield from _texts(each)

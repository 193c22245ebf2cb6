"""Finding the choices that quote a hypergraph, such as pasted text or a searched label."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from hdpso_core.hypergraph import Hypergraph

_DIGEST = re.compile(r"[0-9a-f]{64}")
_WORD = re.compile(r"\w+|[^\x00-\x7f]")
_SHORTEST_FRAGMENT = 3  # A shorter text is part of some label by chance.


class ChoiceFinder:
    """Finds the choices that quote a hypergraph, so that they can be erased with it.

    It errs towards too many, as a choice that is dropped only goes back to its default.
    """

    def __init__(self, hypergraph: Hypergraph) -> None:
        self._hypergraph = hypergraph

    def among(self, choices: Mapping[str, Any]) -> set[str]:
        """The keys of the `choices` that quote the hypergraph.

        A choice with a digest in its key is passed over, since it is erased with that hypergraph.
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

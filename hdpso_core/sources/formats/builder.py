"""Collects what a format reads, within the limits, and tells what was dropped or merged."""

import itertools
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources import limits
from hdpso_core.wording import counted

WEIGHTS_IGNORED = "Weights were ignored: they play no part in the model."
DIRECTIONS_IGNORED = "Directions were ignored: they play no part in the model."

_SURROGATE = re.compile("[\ud800-\udfff]")


def check_text(label: str) -> None:
    limits.check_label(label)
    if not label.isascii() and _SURROGATE.search(label):
        raise InputError(f"The label {label!a} holds half of a character. Mend or remove it.")


class Builder:
    """With `transposed`, what is added as a node becomes a hyperedge, and the other way round."""

    def __init__(self, transposed: bool = False) -> None:
        self.transposed = transposed
        self.attributes: dict[str, dict[str, Any]] = {}
        self.notices: dict[str, None] = {}
        self._node_codes: dict[str, int] = defaultdict(itertools.count().__next__)
        self._edge_codes: dict[str, int] = {}
        self._edge_names: dict[int, str] = {}
        self._edge_count = 0
        self._added = 0
        self._nodes = array("i")
        self._edges = array("i")

    def notice(self, text: str) -> None:
        self.notices[text] = None

    def add_hyperedge(self, members: Sequence[str], name: str | None = None) -> None:
        """A hyperedge of its own, even if another has the same name."""
        self._added += 1
        if self.transposed:
            self.join(members, name or str(self._added))
        else:
            self._extend(self._new_edge(name), members)

    def join(self, members: Sequence[str], name: str) -> None:
        """Adds to the hyperedge of this name."""
        if self.transposed:
            self._add_node(name)
            for member in members:
                self._extend(self._edge_named(member), (name,))
        else:
            self._extend(self._edge_named(name), members)

    def add_nodes(self, labels: Iterable[str]) -> None:
        for label in labels:
            self._edge_named(label) if self.transposed else self._add_node(label)

    def build(self, name: str) -> Hypergraph:
        names = None
        if self._edge_names:
            names = [self._edge_names.get(e, f"e{e + 1}") for e in range(self._edge_count)]
        hypergraph = from_memberships(
            list(self._node_codes),
            np.asarray(self._nodes),
            np.asarray(self._edges),
            edge_names=names,
            node_attributes=self.attributes,
            name=name,
        )
        if empty := self._edge_count - hypergraph.hyperedge_count:
            self.notice(f"{counted(empty, 'empty hyperedge')} dropped.")
        if repeats := len(self._nodes) - hypergraph.membership_count:
            self.notice(f"{counted(repeats, 'repeated membership')} counted once.")
        if not hypergraph.hyperedge_count:
            self.notice("There are no hyperedges, so nothing can spread.")
        self._notice_twins(hypergraph.labels, "Labels")
        self._notice_twins(hypergraph.edge_names or (), "Names of hyperedges")
        return hypergraph

    def _add_node(self, label: str) -> None:
        check_text(label)
        limits.check_nodes(self._node_codes[label] + 1)

    def _extend(self, edge: int, members: Sequence[str]) -> None:
        limits.check_memberships(len(self._nodes) + len(members))
        text = "".join(members)  # One look at them all is much faster than a look at each.
        if not text.isascii() or (
            len(text) > limits.MAX_LABEL_LENGTH and max(map(len, members)) > limits.MAX_LABEL_LENGTH
        ):
            for member in members:
                check_text(member)
        self._nodes.extend(map(self._node_codes.__getitem__, members))
        self._edges.extend([edge] * len(members))
        limits.check_nodes(len(self._node_codes))

    def _new_edge(self, name: str | None) -> int:
        if name is not None:
            check_text(name)
            self._edge_names[self._edge_count] = name
        self._edge_count += 1
        limits.check_memberships(self._edge_count, "hyperedges")
        return self._edge_count - 1

    def _edge_named(self, name: str) -> int:
        if name not in self._edge_codes:
            self._edge_codes[name] = self._new_edge(name)
        return self._edge_codes[name]

    def _notice_twins(self, labels: Iterable[str], what: str) -> None:
        seen: dict[str, str] = {}
        for label in labels:
            if label.isdigit():
                continue
            key = " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())
            if label.endswith(".0") and label[:-2] in self._node_codes:
                seen[key] = label[:-2]  # As pandas writes a column that has blanks.
            if (twin := seen.setdefault(key, label)) != label:
                how = "letter case" if twin.casefold() == label.casefold() else "how they are typed"
                self.notice(
                    f"{what} that differ only in {how} stay apart, such as “{twin}” and “{label}”."
                )
                return

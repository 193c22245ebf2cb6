"""Collects what a format reads, within the limits, and tells what was dropped or merged."""

import itertools
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources import limits
from hdpso_core.sources.options import AUTOMATIC, ReadOptions
from hdpso_core.wording import counted

WEIGHTS_IGNORED = "Weights were ignored: they play no part in the model."
EXTRAS_IGNORED = "Weights, times and layers were ignored: they play no part in the model."
DIRECTIONS_IGNORED = "Directions were ignored: they play no part in the model."

_NO_REAL_GROUPS = {
    0: "There are no hyperedges, so nothing can spread.",
    1: "Every hyperedge has just one node, so nothing can spread.",
    2: "No hyperedge is larger than a pair. Up to p = 0.5 one seed takes its whole component, and "
    "above that nothing spreads.",
}
_SURROGATE = re.compile("[\ud800-\udfff]")
_SPACING = re.compile(r"(?<!\d) | (?!\d)")  # A space between digits matters.


def check_text(label: str) -> None:
    """Raises an error if the label is too long, or is not valid text."""
    limits.check_label(label)
    if not label.isascii() and _SURROGATE.search(label):
        raise InputError(f"The label {label!a} holds half of a character. Mend or remove it.")


class Builder:
    """Collects nodes, hyperedges and notices from a format's reader, and builds the hypergraph.

    With `transposed`, what is added as a node becomes a hyperedge, and the other way round. A
    builder that `is_part` of a join gives no notices about the shape of what it builds.
    """

    def __init__(self, options: ReadOptions = AUTOMATIC, is_part: bool = False) -> None:
        self._is_part = is_part
        self.transposed = bool(options.transpose)
        self.merge_alike = options.merge_alike
        self.has_alike = False
        self.offers: dict[str, ReadOptions] = {}  # Other readings that a notice speaks of.
        self.attributes: dict[str, dict[str, Any]] = {}
        self.edge_attributes: dict[str, dict[str, Any]] = {}  # By the names given to `add_members`.
        self.notices: dict[str, None] = {}  # A set that keeps its order.
        # A code is a number in order of arrival. Looking up a new label gives it the next one.
        self._node_codes: dict[str, int] = defaultdict(itertools.count().__next__)
        self._edge_codes: dict[str, int] = {}
        self._edge_names: dict[int, str] = {}
        self._own_attributes: dict[int, Mapping[str, Any]] = {}  # Those given to `add_hyperedge`.
        self._edge_count = 0
        self._added = 0
        self._has_namesakes = False
        # The memberships: the next `_runs[i]` entries of `_nodes` are in hyperedge `_edges[i]`.
        self._nodes = array("i")
        self._edges = array("i")
        self._runs = array("i")
        self._most_nodes = limits.lowered(limits.MAX_NODES)
        self._most_memberships = limits.lowered(limits.MAX_MEMBERSHIPS)

    def notice(self, text: str) -> None:
        """Adds something to tell the user. A repeat is told once."""
        self.notices[text] = None

    def add_hyperedge(
        self,
        members: Sequence[str],
        name: str | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        """Adds a new hyperedge, even if another has the same name."""
        self._added += 1
        if self.transposed:
            if name in self._node_codes and not self._has_namesakes:
                self._has_namesakes = True
                self.notice(f"Rows with the same label, such as “{name}”, were read as one node.")
            self.add_members(members, name or str(self._added))
        else:
            edge = self._new_edge(name)
            self._extend(edge, members)
            if attributes:
                self._own_attributes[edge] = attributes

    def add_members(self, members: Sequence[str], name: str) -> None:
        """Adds members to the hyperedge of this name, which is made if need be."""
        if self.transposed:
            self._add_node(name)
            for member in members:
                self._extend(self._edge_named(member), (name,))
        else:
            self._extend(self._edge_named(name), members)

    def add_nodes(self, labels: Iterable[str]) -> None:
        """Adds nodes that may be in no hyperedge."""
        add = self._edge_named if self.transposed else self._add_node
        for label in labels:
            add(label)

    def has_node(self, label: str) -> bool:
        """Whether a node with this label has been added."""
        return label in self._node_codes

    def build(self, name: str) -> Hypergraph:
        """The hypergraph of all that was added. What is dropped or merged gets a notice."""
        names = None
        if self._edge_names:
            names = [self._edge_names.get(e, f"e{e + 1}") for e in range(self._edge_count)]
        labels, nodes = list(self._node_codes), np.asarray(self._nodes)
        edges = np.repeat(self._edges, self._runs)
        edge_count = self._edge_count
        if self.merge_alike:
            edge_count -= len(self._merged(self._edge_codes, edges, "hyperedge name"))
            replacements = self._merged(self._node_codes, nodes, "label")
            for dropped in filter(self.attributes.__contains__, replacements):
                own = self.attributes.pop(dropped) | self.attributes.get(replacements[dropped], {})
                self.attributes[replacements[dropped]] = own
            stays = np.array([label not in replacements for label in labels], dtype=bool)
            labels, nodes = list(itertools.compress(labels, stays)), (np.cumsum(stays) - 1)[nodes]
        hypergraph = from_memberships(
            labels,
            nodes,
            edges,
            edge_names=names,
            node_attributes=self.attributes,
            edge_attributes=self._attributes_by_code(),
            name=name,
        )
        if (empty := edge_count - hypergraph.hyperedge_count) > 0:
            self.notice(f"{counted(empty, 'empty hyperedge')} dropped.")
        if repeats := len(self._nodes) - hypergraph.membership_count:
            self.notice(f"{counted(repeats, 'repeated membership')} counted once.")
        if not self._is_part:
            self._notice_shape(hypergraph)
        return hypergraph

    def _notice_shape(self, hypergraph: Hypergraph) -> None:
        if (largest := int(hypergraph.sizes.max(initial=0))) in _NO_REAL_GROUPS:
            self.notice(_NO_REAL_GROUPS[largest])
        elif hypergraph.hyperedge_count > 2 and hypergraph.hyperdegrees.max() == 1:
            self.notice("No node is in two hyperedges, so nothing spreads from one to the next.")
        self._notice_lookalikes(hypergraph.labels, "label")
        joined = list(filter(self._edge_codes.__contains__, hypergraph.edge_names or ()))
        self._notice_lookalikes(joined, "hyperedge name")

    def _attributes_by_code(self) -> list[Mapping[str, Any]]:
        known = self._own_attributes | {
            self._edge_codes[name]: own
            for name, own in self.edge_attributes.items()
            if name in self._edge_codes
        }
        return [known.get(edge, {}) for edge in range(self._edge_count)] if known else []

    def _add_node(self, label: str) -> None:
        check_text(label)
        limits.check_nodes(self._node_codes[label] + 1)

    def _extend(self, edge: int, members: Sequence[str]) -> None:
        if len(self._nodes) + len(members) > self._most_memberships:
            limits.check_memberships(len(self._nodes) + len(members))
        text = "".join(members)  # One look at them all is much faster than a look at each.
        if not text.isascii() or (
            len(text) > limits.MAX_LABEL_LENGTH and max(map(len, members)) > limits.MAX_LABEL_LENGTH
        ):
            for member in members:
                check_text(member)
        self._nodes.extend(map(self._node_codes.__getitem__, members))
        self._edges.append(edge)
        self._runs.append(len(members))
        if len(self._node_codes) > self._most_nodes:
            limits.check_nodes(len(self._node_codes))

    def _new_edge(self, name: str | None) -> int:
        if name is not None:
            check_text(name)
            self._edge_names[self._edge_count] = name
        self._edge_count += 1
        if self._edge_count > self._most_memberships:
            limits.check_memberships(self._edge_count, "hyperedges")
        return self._edge_count - 1

    def _edge_named(self, name: str) -> int:
        if name not in self._edge_codes:
            self._edge_codes[name] = self._new_edge(name)
        return self._edge_codes[name]

    def _notice_lookalikes(self, labels: Sequence[str], what: str) -> None:
        """Tells of labels that `merge_alike` would merge, or that differ in other small ways."""
        words = list(dict.fromkeys(label for label in labels if not label.isdigit()))
        if not self.merge_alike and (spellings := alike(words)):
            count = sum(len(each) - 1 for each in spellings)
            # A doubled space is hard to see, so it makes a poor example.
            first, second, *_ = min(spellings, key=lambda each: "  " in "".join(each))
            self.notice(
                f"{counted(count, what)} {'differ' if count > 1 else 'differs'} from another only "
                f"in letter case or spacing, such as “{first}” and “{second}”. They stay apart "
                "unless they are merged (--merge-alike)."
            )
            self.has_alike = True
            return
        seen: dict[str, str] = {}
        for label in words:
            if label.endswith(".0") and label[:-2] in self._node_codes:
                other = label[:-2]  # As pandas writes a column that has blanks.
            else:
                plain = label if label.isascii() else unicodedata.normalize("NFKC", label)
                other = seen.setdefault(plain.casefold().rstrip(".").replace("’", "'"), label)
            if other != label:
                self.notice(
                    f"{what.capitalize()}s that differ only in how they are typed stay apart, such "
                    f"as “{other}” and “{label}”."
                )
                return

    def _merged(self, known: dict[str, int], codes: np.ndarray, what: str) -> dict[str, str]:
        """Merges alike labels into their commonest spelling, and rewrites `codes` to match.

        Returns each spelling that was dropped, with the one that took its place.
        """
        uses = np.bincount(codes, minlength=max(known.values(), default=0) + 1)
        target, replacements = np.arange(len(uses)), dict[str, str]()
        for spellings in alike(known):
            best = max(spellings, key=lambda label: (uses[known[label]], _tidiness(label)))
            replacements |= {label: best for label in spellings if label != best}
            target[[known[label] for label in spellings]] = known[best]
        if replacements:
            codes[:] = target[codes]
            dropped, kept = next(iter(replacements.items()))
            self.notice(
                f"{counted(len(replacements), what)} merged with another that differs only in "
                f"letter case or spacing, such as “{dropped}” with “{kept}”."
            )
        return replacements


def numbered_apart(wanted: list[str]) -> list[str]:
    """The names, with a number after each that would repeat an earlier one.

    >>> numbered_apart(["Mon", "Mon", "Tue"])
    ['Mon', 'Mon (2)', 'Tue']
    """
    taken, copies, names = set(wanted), dict.fromkeys(wanted, 0), []
    for name in wanted:
        copies[name] += 1
        distinct = name
        if copies[name] > 1:
            while (distinct := f"{name[:980].strip()} ({copies[name]})".strip()) in taken:
                copies[name] += 1
            taken.add(distinct)
        names.append(distinct)
    return names


def alike(labels: Iterable[str]) -> list[list[str]]:
    """The sets of labels that differ only in letter case or spacing."""
    first: dict[str, str] = {}
    spellings: dict[str, list[str]] = {}
    for label in labels:
        key = _SPACING.sub("", " ".join(label.casefold().split()))
        if (other := first.setdefault(key, label)) != label:
            spellings.setdefault(other, [other]).append(label)
    return list(spellings.values())


def _tidiness(label: str) -> tuple[bool, ...]:
    """A key by which `Ana Li` is preferred to `Ana  Li`, `ANA LI` and `ana li`."""
    return "  " not in label, not label.isupper(), not label.islower()

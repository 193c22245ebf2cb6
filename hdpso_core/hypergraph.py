"""The immutable hypergraph that everything else works on."""

from __future__ import annotations

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdpso_core.display import card
from hdpso_core.errors import InputError
from hdpso_core.wording import counted

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Indices = NDArray[np.int32]

_DIGITS = re.compile(r"([0-9]+)")
# How much a notebook shows of a hypergraph.
_SHOWN_HYPEREDGES, _SHOWN_MEMBERS, _SHOWN_COLUMNS, _SHOWN_CHARACTERS = 5, 8, 20, 60
_INT64_DIGITS = 18  # Any number of so many digits fits in 64 bits.
_SCALARS = frozenset({str, int, float, bool, type(None)})


def _refuse_change(*arguments: Any, **keywords: Any) -> NoReturn:
    raise TypeError(
        "A hypergraph's attributes are read-only. Change them in the table, and load it again."
    )


class _ReadOnlyDict(dict[Any, Any]):
    """A dict that cannot be changed. Unlike a mapping proxy, it can be pickled and made JSON."""

    __slots__ = ()
    __setitem__ = __delitem__ = __ior__ = _refuse_change
    clear = pop = popitem = setdefault = update = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return _ReadOnlyDict, (dict(self),)


class _ReadOnlyList(list[Any]):
    """A list that cannot be changed. Unlike a tuple, it equals the list that it came from."""

    __slots__ = ()
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse_change
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return _ReadOnlyList, (list(self),)


def _read_only(value: Any) -> Any:
    """A copy of the value in which no dict or list can be changed."""
    if isinstance(value, _ReadOnlyDict | _ReadOnlyList):
        return value
    if isinstance(value, Mapping):
        if _SCALARS.issuperset(map(type, value.values())):
            return _ReadOnlyDict(value)
        return _ReadOnlyDict({key: _read_only(each) for key, each in value.items()})
    if isinstance(value, list):
        return _ReadOnlyList(map(_read_only, value))
    return value


@dataclass(frozen=True)
class Origin:
    """Where a hypergraph came from: the file, and the options of `load` as JSON values."""

    file: str
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Hypergraph:
    """Nodes with text labels, and hyperedges that hold them.

    Get one from `load`, `generate` or `from_hyperedges`, not the constructor. It never changes.

    - `name` is what results call it, and `origin` the file and options that it was read with.
    - `labels` has each node's key, in natural order. A node's index is its place there.
    - `names` has what to show for each node: its attribute `name`, or else its label.
    - `node_attributes[label][column]` is a fact about a node, and `columns` lists those columns.
    - `hyperedges()` gives lists of labels, in the order in which they came. `edge_names` has their
      names, or is None.
    - `edge_attributes[e][column]` is a fact about hyperedge `e`, and `edge_columns` lists those
      columns. Both are empty if no hyperedge has a fact. Attributes of both kinds are read-only.
    - `node_count`, `hyperedge_count` and `membership_count` are its sizes. The arrays `sizes`,
      `hyperdegrees` and `degrees` have an entry for each hyperedge or node.
    - `incidence()` is the SciPy matrix. For kernels, the members of hyperedge `e` are the indices
      `edge_nodes[edge_start[e]:edge_start[e + 1]]`, ascending.

    >>> clubs = Hypergraph.from_hyperedges([["Ana", "Bo"], ["Bo", "Cy", "Di"]])
    >>> clubs.node_count, clubs.hyperedge_count
    (4, 2)
    >>> clubs.labels_of(clubs.members(1)), clubs.hyperdegrees.tolist()
    (('Bo', 'Cy', 'Di'), [1, 2, 1, 1])
    """

    name: str
    labels: tuple[str, ...]
    edge_start: Indices
    edge_nodes: Indices
    edge_names: tuple[str, ...] | None = None
    node_attributes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    origin: Origin | None = None
    edge_attributes: Sequence[Mapping[str, Any]] = ()

    def __post_init__(self) -> None:
        # The digest, and whatever is cached under it, would go stale if an attribute changed.
        of_edges = tuple(map(_read_only, self.edge_attributes)) if any(self.edge_attributes) else ()
        if of_edges and len(of_edges) != self.hyperedge_count:
            raise InputError("`edge_attributes` needs one mapping for each hyperedge.")
        object.__setattr__(self, "node_attributes", _read_only(self.node_attributes))
        object.__setattr__(self, "edge_attributes", of_edges)

    @classmethod
    def from_hyperedges(
        cls,
        hyperedges: Iterable[Iterable[object]] | Mapping[Any, Iterable[object]],
        *,
        nodes: Iterable[object] = (),
        name: str = "hypergraph",
    ) -> Hypergraph:
        """The hypergraph with these `hyperedges`: lists of members, or a map from name to members.

        A member's label is its `str`. `nodes` adds isolated nodes, and `name` is for results.

        >>> Hypergraph.from_hyperedges({"Chess": ["Ana", 7]}, nodes=["Bo"]).labels
        ('7', 'Ana', 'Bo')
        """
        names = None
        if isinstance(hyperedges, Mapping):
            names = [str(key) for key in hyperedges]
            hyperedges = hyperedges.values()
        codes: dict[str, int] = {}
        node_codes: list[int] = []
        sizes = []
        for members in hyperedges:
            if isinstance(members, str | bytes) or not isinstance(members, Iterable):
                raise InputError(f"A hyperedge is a list of its members, not {members!r}.")
            before = len(node_codes)
            node_codes.extend(codes.setdefault(str(member), len(codes)) for member in members)
            sizes.append(len(node_codes) - before)
        for node in nodes:
            codes.setdefault(str(node), len(codes))
        edge_codes = np.repeat(np.arange(len(sizes)), sizes)
        return from_memberships(list(codes), node_codes, edge_codes, edge_names=names, name=name)

    @property
    def node_count(self) -> int:
        """The number of nodes, with those that are in no hyperedge."""
        return len(self.labels)

    @property
    def hyperedge_count(self) -> int:
        """The number of hyperedges. Two with the same members count as two."""
        return len(self.edge_start) - 1

    @property
    def membership_count(self) -> int:
        """How often a node belongs to a hyperedge, which is the sum of `sizes`."""
        return len(self.edge_nodes)

    @cached_property
    def sizes(self) -> Indices:
        """The number of nodes in each hyperedge."""
        return _frozen(np.diff(self.edge_start))

    @cached_property
    def hyperdegrees(self) -> Indices:
        """The number of hyperedges that hold each node."""
        return _frozen(np.bincount(self.edge_nodes, minlength=self.node_count))

    @cached_property
    def degrees(self) -> Indices:
        """The number of other nodes that share a hyperedge with each node."""
        from hdpso_core.degrees import count_neighbours  # Numba is slow to import.

        return _frozen(count_neighbours(self.edge_start, self.edge_nodes, self.node_count))

    @cached_property
    def node_start(self) -> Indices:
        """Where each node's hyperedges begin in `node_edges`, and last where they all end."""
        return _frozen(np.concatenate(([0], np.cumsum(self.hyperdegrees))))

    @cached_property
    def node_edges(self) -> Indices:
        """The hyperedges of node `v` are `node_edges[node_start[v]:node_start[v + 1]]`."""
        edges = np.repeat(np.arange(self.hyperedge_count, dtype=np.int32), self.sizes)
        return _frozen(edges[np.argsort(self.edge_nodes, kind="stable")])

    @cached_property
    def digest(self) -> str:
        """A hash of the labels, hyperedges, their names and the attributes, but not of `name`."""
        text: list[Any] = [self.labels, self.edge_names, self.node_attributes]
        if self.edge_attributes:  # Stored digests of hypergraphs without them must stay valid.
            text.append(self.edge_attributes)
        digest = hashlib.sha256(json.dumps(text, sort_keys=True, default=str).encode())
        digest.update(self.edge_start.astype("<i4").tobytes())
        digest.update(self.edge_nodes.astype("<i4").tobytes())
        return digest.hexdigest()

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What to call each node: its attribute `name` in any letter case, or else its label.

        Two nodes of one name are told apart by their labels, as in `Ana Li (1042)`.
        """
        known = self.node_attributes
        if not known:
            return self.labels
        given = [name_in(known.get(label, {})) or label for label in self.labels]
        counts = Counter(given)

        def distinct(name: str, label: str) -> str:
            if counts[name] == 1:
                return name
            return label if name in label else f"{name} ({label})"

        return tuple(map(distinct, given, self.labels))

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The keys of the nodes' attributes, in their table's order.

        `name` is left out where it only repeats other columns, such as a first name and a surname.
        """
        records = self.node_attributes.values()
        keys = _keys_in_order(records)
        if "name" in keys and all(_repeats_others(own) for own in records if "name" in own):
            keys.remove("name")
        return tuple(keys)

    @cached_property
    def edge_columns(self) -> tuple[str, ...]:
        """The keys of the hyperedges' attributes, in their table's order."""
        return tuple(_keys_in_order(self.edge_attributes))

    @cached_property
    def index(self) -> Mapping[str, int]:
        """For each label, the index of its node."""
        return {label: node for node, label in enumerate(self.labels)}

    def members(self, edge: int) -> Indices:
        """The indices of the nodes in the hyperedge with index `edge`, ascending.

        >>> Hypergraph.from_hyperedges([["Ana", "Bo"], ["Bo", "Cy"]]).members(1).tolist()
        [1, 2]
        """
        return self.edge_nodes[self.edge_start[edge] : self.edge_start[edge + 1]]

    def edges_of(self, node: int) -> Indices:
        """The indices of the hyperedges that hold the node with index `node`, ascending.

        >>> Hypergraph.from_hyperedges([["Ana", "Bo"], ["Bo", "Cy"]]).edges_of(1).tolist()
        [0, 1]
        """
        return self.node_edges[self.node_start[node] : self.node_start[node + 1]]

    def edge_name(self, edge: int) -> str:
        """The name of the hyperedge with index `edge`. Without names they are `e1`, `e2`, …"""
        return self.edge_names[edge] if self.edge_names else f"e{edge + 1}"

    def hyperedges(self) -> list[list[str]]:
        """Every hyperedge as a list of labels."""
        return [list(self.labels_of(self.members(edge))) for edge in range(self.hyperedge_count)]

    def labels_of(self, nodes: Iterable[int]) -> tuple[str, ...]:
        """The labels of the `nodes` with these indices. `indices_of` goes the other way.

        >>> Hypergraph.from_hyperedges([["Ana", "Bo", "Cy"]]).labels_of([2, 0])
        ('Cy', 'Ana')
        """
        return tuple(self.labels[node] for node in nodes)

    def names_of(self, nodes: Iterable[int]) -> tuple[str, ...]:
        """What to call the `nodes` with these indices, as in `names`."""
        return tuple(self.names[node] for node in nodes)

    def indices_of(self, labels: Iterable[object]) -> Indices:
        """The indices of the nodes with these `labels`, in the order given and without repeats.

        A label that no node has raises an `InputError`.

        >>> Hypergraph.from_hyperedges([["Ana", "Bo", "Cy"]]).indices_of(["Cy", "Ana"]).tolist()
        [2, 0]
        """
        wanted = list(dict.fromkeys(str(label) for label in labels))
        if unknown := [label for label in wanted if label not in self.index]:
            more = f" (and {len(unknown) - 1} more)" if len(unknown) > 1 else ""
            raise InputError(
                f"No node is labelled “{unknown[0]}”{more} in {self.name}. "
                f"Its labels look like: {', '.join(self.labels[:3])}."
            )
        return np.array([self.index[label] for label in wanted], dtype=np.int32)

    def incidence(self) -> csr_array:
        """The sparse 0/1 matrix with a row for each node and a column for each hyperedge."""
        from scipy.sparse import csr_array

        ones = np.ones(self.membership_count)
        shape = (self.node_count, self.hyperedge_count)
        return csr_array((ones, self.node_edges, self.node_start), shape=shape)

    def extends(self, other: Hypergraph) -> bool:
        """Whether this is `other`, but for columns of attributes that only one of them has.

        A table that an earlier release stored may be read with other columns today.
        """
        if self.digest == other.digest:
            return True
        node_keys = {*_keys_in_order(self.node_attributes.values())}
        node_keys &= {*_keys_in_order(other.node_attributes.values())}
        edge_keys = {*self.edge_columns} & {*other.edge_columns}
        one, two = (each._with_only(node_keys, edge_keys) for each in (self, other))
        return one.digest == two.digest

    def _with_only(self, node_keys: set[str], edge_keys: set[str]) -> Hypergraph:
        of_nodes = {label: _only(own, node_keys) for label, own in self.node_attributes.items()}
        return replace(
            self,
            node_attributes={label: own for label, own in of_nodes.items() if own},
            edge_attributes=[_only(own, edge_keys) for own in self.edge_attributes],
        )

    def renamed(self, name: str) -> Hypergraph:
        """The same hypergraph under another `name`."""
        return self if name == self.name else replace(self, name=name)

    def _repr_html_(self) -> str:
        rows = []
        for edge in range(min(self.hyperedge_count, _SHOWN_HYPEREDGES)):
            names = [
                name[:_SHOWN_CHARACTERS]
                for name in self.names_of(self.members(edge)[:_SHOWN_MEMBERS])
            ]
            if self.sizes[edge] > _SHOWN_MEMBERS:
                names.append("…")
            rows.append(
                (self.edge_name(edge)[:_SHOWN_CHARACTERS], self.sizes[edge], ", ".join(names))
            )
        counts = counted(self.node_count, "node"), counted(self.hyperedge_count, "hyperedge")
        facts = ""
        if self.columns:
            facts += f" Attributes: {', '.join(map(str, self.columns[:_SHOWN_COLUMNS]))}."
        if self.edge_columns:
            columns = ", ".join(map(str, self.edge_columns[:_SHOWN_COLUMNS]))
            facts += f" Attributes of hyperedges: {columns}."
        heading = f"The first {len(rows)} hyperedges" if len(rows) < self.hyperedge_count else ""
        tables = {heading: (("Hyperedge", "Size", "Nodes"), rows)} if rows else {}
        return card(f"{self.name}: {' in '.join(counts)}.{facts}", tables)

    def __repr__(self) -> str:
        return (
            f"<Hypergraph {self.name!r}: {self.node_count} nodes, "
            f"{self.hyperedge_count} hyperedges>"
        )


def from_memberships(
    labels: Sequence[str],
    node_codes: ArrayLike,
    edge_codes: ArrayLike,
    *,
    edge_names: Sequence[str] | None = None,
    node_attributes: Mapping[str, Mapping[str, Any]] | None = None,
    edge_attributes: Sequence[Mapping[str, Any]] = (),
    name: str = "hypergraph",
) -> Hypergraph:
    """Build from pairs: node `labels[node_codes[i]]` is in hyperedge `edge_codes[i]`.

    The labels are distinct and in any order. A repeated pair counts once, a label without a pair is
    an isolated node, and a hyperedge without one is dropped. `edge_names` and `edge_attributes`
    have one entry for each edge code.
    """
    order = _natural_order(labels)
    rank = np.empty(len(labels), dtype=np.int64)
    rank[order] = np.arange(len(labels))
    # Each pair becomes one number, so that one sort orders them by hyperedge and then by node.
    width = max(len(labels), 1)
    pairs = np.asarray(edge_codes, dtype=np.int64) * width
    pairs += rank[np.asarray(node_codes, dtype=np.int64)]
    pairs.sort()
    distinct_pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    edges, nodes = np.divmod(distinct_pairs, width)
    starts = np.flatnonzero(np.diff(edges, prepend=-1))
    kept = edges[starts]
    return Hypergraph(
        name=name,
        labels=tuple(labels[code] for code in order),
        edge_start=_frozen(np.append(starts, len(nodes))),
        edge_nodes=_frozen(nodes),
        edge_names=tuple(edge_names[edge] for edge in kept) if edge_names else None,
        node_attributes=node_attributes or {},
        edge_attributes=[edge_attributes[edge] for edge in kept] if edge_attributes else (),
    )


def name_in(attributes: Mapping[str, Any]) -> str:
    """The name among a node's attributes, or nothing."""
    name = attributes.get("name")
    if name is None:
        name = next((v for key, v in attributes.items() if str(key).casefold() == "name"), None)
    if not isinstance(name, str | int) or isinstance(name, bool):
        return ""
    # Attributes, unlike labels, come unchecked from HIF and from other libraries.
    return str(name).strip()[:1000].encode(errors="replace").decode()


def _keys_in_order(records: Iterable[Mapping[str, Any]]) -> list[str]:
    """The keys of the records. The fullest record sets their order, as blanks are left out."""
    shapes = sorted(dict.fromkeys(tuple(own) for own in records), key=len, reverse=True)
    return list(dict.fromkeys(key for shape in shapes for key in shape))


def _only(attributes: Mapping[str, Any], keys: set[str]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if key in keys}


def _repeats_others(attributes: Mapping[str, Any]) -> bool:
    """Whether every word of the attribute `name` is in the other attributes too."""
    others = " ".join(str(value) for key, value in attributes.items() if key != "name")
    return set(str(attributes["name"]).split()) <= set(others.split())


def natural_key(label: str) -> tuple[list[Any], str]:
    """A key that sorts labels as people do: `2` before `10`, and `007` just before `7`."""
    parts: list[Any] = _DIGITS.split(label)
    # Every second part is digits. Fewer digits make a smaller number, however long it is.
    parts[1::2] = [(len(digits.lstrip("0")), digits.lstrip("0")) for digits in parts[1::2]]
    return parts, label


def _natural_order(labels: Sequence[str]) -> list[int]:
    """The indices that sort the labels by `natural_key`. Plain numbers take a faster way."""
    if all(label.isascii() and label.isdigit() and len(label) <= _INT64_DIGITS for label in labels):
        numbers = np.fromiter(map(int, labels), dtype=np.int64, count=len(labels))
        order = np.argsort(numbers)
        if np.diff(numbers[order]).all():  # No two are the same number, as `7` and `007` are.
            return order.tolist()
    return sorted(range(len(labels)), key=lambda code: natural_key(labels[code]))


def _frozen(values: ArrayLike) -> Indices:
    array = np.array(values, dtype=np.int32)
    array.flags.writeable = False
    return array

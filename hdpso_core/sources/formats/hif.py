"""The Hypergraph Interchange Format. Its small schema is checked here, with no network."""

import json
import math
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.formats.builder import (
    DIRECTIONS_IGNORED,
    WEIGHTS_IGNORED,
    Builder,
    check_text,
)

_FIELDS = {
    "": {"network-type", "metadata", "nodes", "edges", "incidences"},
    "nodes": {"node", "weight", "attrs"},
    "edges": {"edge", "weight", "attrs"},
    "incidences": {"node", "edge", "weight", "direction", "attrs"},
}
_MOST_NOTICES = 10  # A file may have a new unknown field in every record.


def is_hif(document: Any) -> bool:
    """Whether the JSON is meant as HIF, even if it is not valid."""
    if not isinstance(document, dict):
        return False

    def has_records(array: str, key: str) -> bool:
        records = document.get(array)
        first = records[0] if isinstance(records, list) and records else None
        return isinstance(first, dict) and key in first

    if not document or "incidences" in document or "network-type" in document:
        return True
    return has_records("nodes", "node") or has_records("edges", "edge")


def read_hif(document: Any, builder: Builder) -> None:
    """Checks the document against the schema while it fills the builder."""
    _require(isinstance(document, dict), "the top level", "must be an object")
    _require("incidences" in document, "incidences", "is missing")
    _require(isinstance(document.get("metadata", {}), dict), "metadata", "must be an object")
    kind = document.get("network-type", "undirected")
    known = kind in ("undirected", "directed", "asc")
    _require(known, "network-type", "must be undirected, directed or asc")
    if kind == "directed":
        builder.notice(DIRECTIONS_IGNORED)
    _notice_unknown(document, "", builder)
    nodes, edges = _Labels("node", builder), _Labels("edge", builder)
    for path, record in _records(document, "nodes", builder):
        label = nodes.of(record, path)
        builder.add_nodes([label])
        if record.get("attrs") and not builder.transposed:
            builder.attributes.setdefault(label, {}).update(record["attrs"])
    for path, record in _records(document, "edges", builder):
        name = edges.of(record, path)
        builder.add_members([], name)
        if record.get("attrs") and not builder.transposed:
            builder.edge_attributes.setdefault(name, {}).update(record["attrs"])
    for path, record in _records(document, "incidences", builder):
        builder.add_members([nodes.of(record, path)], edges.of(record, path))


def to_bytes(hypergraph: Hypergraph, names: list[str]) -> bytes:
    """The hypergraph as HIF, with these `names` for its hyperedges.

    It is ASCII, since other readers open it in the system's encoding.
    """
    labels = [json.dumps(label) for label in hypergraph.labels]
    edges = [json.dumps(name) for name in names]
    attributes = (hypergraph.node_attributes.get(label) for label in hypergraph.labels)
    arrays = {
        "nodes": [
            f'"node": {label}{_attrs_field(known)}'
            for label, known in zip(labels, attributes, strict=True)
        ],
        "edges": [
            f'"edge": {edge}{_attrs_field(known)}'
            for edge, known in zip_longest(edges, hypergraph.edge_attributes)
        ],
        "incidences": [
            f'"edge": {edge}, "node": {labels[node]}'
            for index, edge in enumerate(edges)
            for node in hypergraph.members(index).tolist()
        ],
    }
    parts = ['"network-type": "undirected"', f'"metadata": {json.dumps({"name": hypergraph.name})}']
    for key, records in arrays.items():
        parts.append(f'"{key}": [' + ",".join(f"\n  {{{record}}}" for record in records) + "\n ]")
    return ("{\n " + ",\n ".join(parts) + "\n}\n").encode()


def _attrs_field(attributes: Mapping[str, Any] | None) -> str:
    return f', "attrs": {json.dumps(_plain(attributes))}' if attributes else ""


class _Labels:
    """Turns ids into labels, and notices when two ids such as 1 and "1" become one."""

    def __init__(self, key: str, builder: Builder) -> None:
        self._key, self._builder = key, builder
        self._labels: dict[str | float, str] = {}

    def of(self, record: dict[str, Any], path: str) -> str:
        """The label of the record's node or hyperedge. `path` locates the record in an error."""
        value: Any = record.get(self._key)
        if type(value) not in (str, int) and not (type(value) is float and value.is_integer()):
            fault = "must be text or a whole number" if self._key in record else "is missing"
            _require(False, f"{path}.{self._key}", fault)
        if value not in self._labels:
            text = isinstance(value, str)
            label = unicodedata.normalize("NFC", value) if text else str(int(value))
            check_text(label)
            other_type = int(label) if text and label.isdecimal() else label
            if self._labels.get(other_type) == label:
                self._builder.notice('Ids such as 1 and "1" were merged, since labels are text.')
            self._labels[value] = label
        return self._labels[value]


def _records(document: dict, key: str, builder: Builder) -> Iterator[tuple[str, dict[str, Any]]]:
    records = document.get(key, [])
    _require(isinstance(records, list), key, "must be an array")
    for index, record in enumerate(records):
        path = f"{key}[{index}]"
        _require(isinstance(record, dict), path, "must be an object")
        if "weight" in record:
            _require(type(record["weight"]) in (int, float), f"{path}.weight", "must be a number")
            builder.notice(WEIGHTS_IGNORED)
        if "direction" in record and key == "incidences":
            known = record["direction"] in ("head", "tail")
            _require(known, f"{path}.direction", "must be head or tail")
            builder.notice(DIRECTIONS_IGNORED)
        if "attrs" in record:
            _require(isinstance(record["attrs"], dict), f"{path}.attrs", "must be an object")
        _notice_unknown(record, key, builder)
        yield path, record


def _notice_unknown(record: dict[str, Any], key: str, builder: Builder) -> None:
    for field in sorted(record.keys() - _FIELDS[key]):
        if len(builder.notices) < _MOST_NOTICES:
            where = f"in {key}" if key else "at the top level"
            builder.notice(f"The unknown field {json.dumps(field[:40])} {where} was ignored.")


def _require(holds: bool, path: str, fault: str) -> None:
    if not holds:
        raise InputError(f"This is not valid HIF: {path} {fault}. Mend it, or export it again.")


def _plain(value: Any) -> Any:
    """The value as JSON allows it: with text for keys and odd objects, and null for NaN."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)

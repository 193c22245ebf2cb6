"""JSON other than HIF: lists of lists, maps from name to members, XGI's older files, records."""

import json
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.sources.formats.builder import (
    DIRECTIONS_IGNORED,
    EXTRAS_IGNORED,
    WEIGHTS_IGNORED,
    Builder,
)
from hdpso_core.sources.parsing.grid import Grid, trimmed
from hdpso_core.sources.parsing.headers import heading
from hdpso_core.sources.parsing.spreadsheet import tidy

_SHAPES = "Give HIF, a list of lists, or a map from each hyperedge's name to its members."
_WRAPPERS = ("edge-dict", "hyperedge-dict", "links", "data")
_MOST_FIELDS = 100  # With more, the keys are probably members, and no columns.


def unwrap(document: Any, builder: Builder) -> Any:
    """The hyperedges in a file such as `{"nodes": […], "edges": […]}`, whose nodes are added."""
    if not isinstance(document, dict):
        return document
    nested = [k for k, value in document.items() if k == "edge-dict" or _holds_collections(value)]
    known = [key for key in nested if key in _WRAPPERS or heading(key).role == "edge"]
    # A hyperedge of a plain map is never nested, so one nested value is where they all are.
    if not known and len(nested) != 1:
        return document
    key = (known or nested)[0]
    nodes = document.get("node-data", document.get("nodes", [])) if key != "nodes" else []
    if isinstance(nodes, dict):
        if not builder.transposed:
            builder.attributes = {
                tidy(n): own for n, own in nodes.items() if type(own) is dict and own
            }
        nodes = list(nodes)
    if isinstance(nodes, list):
        labels = [node.get("id") if isinstance(node, dict) else node for node in nodes]
        builder.add_nodes(_members(labels, "nodes", builder))
    if key != "edge-dict" and document.keys() - {key, "nodes"}:
        builder.notice(f"The hyperedges are those under {json.dumps(key)}. The rest was ignored.")
    return document[key]


def as_table(document: Any) -> Grid | None:
    """A list of objects as rows under a header, with a list of members in one cell."""
    if not (isinstance(document, list) and document and all(type(r) is dict for r in document)):
        return None
    keys = list(dict.fromkeys(key for record in document for key in record))
    if not 0 < len(keys) <= _MOST_FIELDS:
        raise InputError(f"The JSON's records have {len(keys):,} different fields. {_SHAPES}")
    rows = [[_cell(key) for key in keys]]
    rows += [[_cell(record.get(key)) for key in keys] for record in document]
    return Grid(
        lambda: ((at, cells) for at, cells in enumerate(rows) if trimmed(cells)), headed=True
    )


def is_hypergraphx(document: Any) -> bool:
    """Whether the JSON is hypergraphx's own list of records."""
    first = document[0] if isinstance(document, list) and document else None
    return (
        isinstance(first, dict)
        and (
            "hypergraph_type" in first or {"type", "idx"} <= first.keys() or "interaction" in first
        )
        and all(isinstance(record, dict) for record in document)
        and any(
            "hypergraph_type" in record or record.get("type") in ("node", "edge")
            for record in document
        )
    )


def read_hypergraphx(document: list[dict[str, Any]], builder: Builder) -> None:
    """Reads hypergraphx's list of records, each a node or a hyperedge."""
    for index, record in enumerate(document):
        known = record.get("metadata")
        known = known if isinstance(known, dict) else {}
        if record.get("type") == "node":
            labels = _members([record.get("idx", record.get("name"))], f"[{index}].idx", builder)
            builder.add_nodes(labels)
            if known and labels and not builder.transposed:
                builder.attributes[labels[0]] = known
        elif record.get("type") == "edge":
            members = record.get("interaction")
            if isinstance(members, list) and list(map(type, members)) == [list, list]:
                builder.notice(DIRECTIONS_IGNORED)
                members = members[0] + members[1]
            builder.add_hyperedge(_members(members, f"[{index}].interaction", builder))
            if known.keys() & {"weight", "time", "layer"}:
                builder.notice(EXTRAS_IGNORED)


def read_json(document: Any, builder: Builder) -> None:
    """Reads a list of lists, or a map from each hyperedge's name to its members."""
    if isinstance(document, list):
        for index, members in enumerate(document):
            builder.add_hyperedge(_members(members, f"[{index}]", builder))
    elif isinstance(document, dict):
        for name, members in document.items():
            builder.add_hyperedge(_members(members, json.dumps(name[:40]), builder), tidy(name))
    else:
        raise InputError(f"The JSON holds a single value. {_SHAPES}")


def _holds_collections(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, dict) else value
    return isinstance(items, list) and bool(items) and all(type(i) in (list, dict) for i in items)


def _members(value: Any, path: str, builder: Builder) -> list[str]:
    """The labels in a list of members, or in an object that holds one. `path` is for errors."""
    if isinstance(value, dict):
        lists = [key for key in value if heading(key).role == "node" and type(value[key]) is list]
        if lists:
            value = value[lists[0]]
        elif value.keys() in ({"head", "tail"}, {"in", "out"}):
            builder.notice(DIRECTIONS_IGNORED)
            return [node for side in value.values() for node in _members(side, path, builder)]
        elif all(type(weight) in (int, float, dict) for weight in value.values()):
            builder.notice(WEIGHTS_IGNORED)
            value = [member for member, weight in value.items() if weight != 0]
    if not isinstance(value, list):
        raise InputError(f"In the JSON, {path} is not a list of members. {_SHAPES}")
    if any(isinstance(member, list | dict | bool) for member in value):
        raise InputError(
            f"In the JSON, {path} has a member that is not text or a number. {_SHAPES}"
        )
    labels = [label for label in map(_label, value) if label]
    if len(labels) < len(value):
        builder.notice("Members that are null or blank were skipped.")
    return labels


def _identified(member: Any) -> Any:
    """An object such as `{"id": "Ana", "role": "chair"}` stands for its id, or else its name."""
    return member.get("id", member.get("name", member)) if isinstance(member, dict) else member


def _label(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else tidy(str(value))


def _cell(value: Any) -> str:
    """A value as a cell. Each member of a list ends with a line feed, so it may hold commas."""
    if isinstance(value, list):
        value = list(map(_identified, value))
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return "".join(_label(item) + "\n" for item in value)
    return "" if isinstance(value, list | dict) else _label(value)

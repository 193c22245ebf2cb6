"""A hypergraph as History, study files and the workspace store it.

All three hold the same `_TEXT_FIELDS`. A *record* adds the memberships as JSON lists, and may come
from anyone, so all of it is checked. An *archive* adds them as they are in memory, so that a
restart sorts nothing, and is checked against its digest.
"""

import json
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from hdpso_core.hypergraph import Hypergraph, Origin, from_memberships
from hdpso_core.sources import limits

# Archives list these in order. A new one goes last, and needs a default for what was stored before.
_TEXT_FIELDS = ("labels", "edge_names", "node_attributes", "edge_attributes")
_ARRAYS = ("edge_start", "edge_nodes")
_INTEGER = "<i4"


def hypergraph_record(hypergraph: Hypergraph) -> dict[str, Any]:
    """The hypergraph as JSON values, without its name."""
    return _texts_of(hypergraph) | {
        "sizes": hypergraph.sizes.tolist(),
        "members": hypergraph.edge_nodes.tolist(),
        "origin": origin_record(hypergraph),
    }


def origin_record(hypergraph: Hypergraph) -> dict[str, Any] | None:
    """The file and options that the hypergraph was read with, as JSON values."""
    return asdict(hypergraph.origin) if hypergraph.origin else None


def hypergraph_from(record: Mapping[str, Any], name: str) -> Hypergraph:
    """The hypergraph of a `hypergraph_record`. Raises one of Python's own errors at damage."""
    texts = {key: record[key] for key in _TEXT_FIELDS if key in record}
    sizes, members = record["sizes"], record["members"]
    limits.check_nodes(len(record["labels"]))
    limits.check_memberships(len(members))
    if not isinstance(name, str) or not _adds_up(record):
        raise ValueError("its hypergraph does not add up")
    edges = np.repeat(np.arange(len(sizes)), np.array(sizes, dtype=np.int64))
    hypergraph = from_memberships(node_codes=members, edge_codes=edges, name=name, **texts)
    return replace(hypergraph, origin=_origin_from(record.get("origin")))


def write_archive(hypergraph: Hypergraph, file: IO[bytes]) -> None:
    """Writes the hypergraph, without its name and origin, as a zip archive."""
    texts = list(_texts_of(hypergraph).values())
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("text.json", json.dumps(texts, default=str))
        for array in _ARRAYS:
            archive.writestr(array, getattr(hypergraph, array).astype(_INTEGER).tobytes())


def read_archive(path: Path, digest: str, name: str, origin: Origin | None) -> Hypergraph:
    """The hypergraph that `write_archive` wrote, which must have this `digest`."""
    with zipfile.ZipFile(path) as archive:
        fields = dict(zip(_TEXT_FIELDS, json.loads(archive.read("text.json")), strict=False))
        fields |= {array: np.frombuffer(archive.read(array), _INTEGER) for array in _ARRAYS}
    fields["labels"] = tuple(fields["labels"])
    if fields["edge_names"] is not None:
        fields["edge_names"] = tuple(fields["edge_names"])
    hypergraph = Hypergraph(name=name, origin=origin, **fields)
    if hypergraph.digest != digest:  # Kernels check no bounds.
        raise ValueError("it was altered")
    return hypergraph


def _texts_of(hypergraph: Hypergraph) -> dict[str, Any]:
    return {key: getattr(hypergraph, key) for key in _TEXT_FIELDS}


def _adds_up(record: Mapping[str, Any]) -> bool:
    labels, sizes, members = record["labels"], record["sizes"], record["members"]
    edge_names, edge_attributes = record["edge_names"] or (), record.get("edge_attributes", ())
    attributes = [*record["node_attributes"].values(), *edge_attributes]
    return (
        {*map(type, sizes), *map(type, members)} <= {int}
        and {*map(type, labels), *map(type, edge_names)} <= {str}
        and sum(sizes) == len(members)
        and min(members, default=0) >= 0
        and min(sizes, default=1) > 0
        and len(set(labels)) == len(labels)
        and {len(edge_names), len(edge_attributes)} <= {0, len(sizes)}
        and all(isinstance(each, Mapping) for each in attributes)
    )


def _origin_from(record: Mapping[str, Any] | None) -> Origin | None:
    """The origin in a record. The names of its options are printed as code, so must be plain."""
    if record is None:
        return None
    origin = Origin(**record)
    if not isinstance(origin.file, str) or not all(name.isidentifier() for name in origin.options):
        raise ValueError("the source of its hypergraph is garbled")
    return origin

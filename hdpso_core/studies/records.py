"""Studies as JSON values: what the store and exported files both hold. This is format version 1."""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, from_memberships
from hdpso_core.sources import limits
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Done, Plan, Study, by_task
from hdpso_core.studies.runs import Run
from hdpso_core.version import __version__

FILE_FORMAT, FILE_VERSION = "hdpso-study", 1
_LARGEST_FILE = 500 * 2**20
_PLANS: dict[str, Any] = {plan.kind: plan for plan in (Race, Comparison, Sweep, Screening, Target)}


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """`version` is that of the HDPSO which began the study."""

    title: str
    study: Study
    done: Done
    version: str = __version__


def plan_record(plan: Any) -> dict[str, Any]:
    return {"kind": plan.kind, **asdict(plan)}


def plan_from(record: Mapping[str, Any]) -> Plan:
    return _PLANS[record["kind"]](**{key: record[key] for key in record if key != "kind"})


def hypergraph_record(hypergraph: Hypergraph) -> dict[str, Any]:
    return {
        "labels": hypergraph.labels,
        "sizes": hypergraph.sizes.tolist(),
        "members": hypergraph.edge_nodes.tolist(),
        "edge_names": hypergraph.edge_names,
        "node_attributes": hypergraph.node_attributes,
    }


def hypergraph_from(record: Mapping[str, Any], name: str) -> Hypergraph:
    labels, sizes, members = record["labels"], record["sizes"], record["members"]
    if sum(sizes) != len(members) or min(members) < 0 or len(set(labels)) < len(labels):
        raise ValueError("its hypergraph does not add up")
    return from_memberships(
        labels,
        members,
        np.repeat(np.arange(len(sizes)), sizes),
        edge_names=record["edge_names"],
        node_attributes=record["node_attributes"],
        name=name,
    )


def runs_from(records: Iterable[Mapping[str, Any]], study: Study) -> Done:
    runs = [Run.from_json(record) for record in records]
    for run in runs:
        seeds = study.problem(run).hypergraph.indices_of(run.seeds)
        steps = {len(run.history), len(run.spread_history), len(run.time_history)}
        if len(seeds) != run.k or len(steps) > 1 or run.spread != run.spread_history[-1]:
            raise ValueError("a run does not add up")
    return by_task(runs)


def packed(record: Any) -> bytes:
    text = json.dumps(record, separators=(",", ":"), default=str)
    return gzip.compress(text.encode(), compresslevel=3, mtime=0)


def unpacked(data: bytes) -> Any:
    stream = zlib.decompressobj(wbits=31)
    largest = limits.lowered(_LARGEST_FILE)
    text = stream.decompress(data, largest)
    if not stream.eof:
        raise ValueError(f"it is cut short, or larger than {largest >> 20} MB unpacked")
    return json.loads(text)


@contextmanager
def damage_reported(message: str, error_type: type[InputError] = InputError) -> Iterator[None]:
    """Whatever goes wrong in reading a record means that the record is damaged."""
    try:
        yield
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        RecursionError,
        zlib.error,
    ) as error:
        raise error_type(f"{message} ({error}).") from error


def export_file(saved: SavedStudy) -> bytes:
    """One file that holds the whole study, hypergraphs included."""
    study = saved.study
    return packed(
        {
            "format": FILE_FORMAT,
            "format_version": FILE_VERSION,
            "hdpso_version": saved.version,
            "title": saved.title,
            "plan": plan_record(study.plan),
            "hypergraphs": {name: hypergraph_record(h) for name, h in study.hypergraphs.items()},
            "runs": [run.to_json() for run in study.runs(saved.done)],
        }
    )


def import_file(data: bytes, name: str) -> SavedStudy:
    with damage_reported(f"{name} is not a study exported by HDPSO, or it is damaged"):
        record = unpacked(data)
        if record["format"] != FILE_FORMAT:
            raise ValueError("it is of another format")
        if record["format_version"] <= FILE_VERSION:
            held = {name: hypergraph_from(h, name) for name, h in record["hypergraphs"].items()}
            study = Study(plan_from(record["plan"]), held)
            done = runs_from(record["runs"], study)
            return SavedStudy(str(record["title"]), study, done, str(record["hdpso_version"]))
    raise InputError(f"{name} was written by a newer HDPSO. Upgrade to open it.")

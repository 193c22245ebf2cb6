"""Writes and reads studies as JSON values, for the history and for `.hdpso` files.

This is format version 3. Earlier ones lack only fields that have defaults, so they read the same.
"""

import gzip
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.serialising import hypergraph_from, hypergraph_record
from hdpso_core.studies.kinds import KINDS
from hdpso_core.studies.plan import Done, Plan, Study
from hdpso_core.studies.runs.run import Run, run_record
from hdpso_core.studies.storage.verifying import check_form, check_proofs
from hdpso_core.version import __version__

FILE_FORMAT, FILE_VERSION = "hdpso-study", 3
_LARGEST_FILE = 500 * 2**20  # Unpacked. A small gzip file could otherwise fill the memory.
_GZIP = 31  # zlib's `wbits` for data with a gzip header.
# All that reading a garbled record may raise.
DAMAGE = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    zlib.error,
)


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """A study with its title and runs. `version` is that of the HDPSO which began it."""

    title: str
    study: Study
    done: Done
    version: str = __version__


def plan_record(plan: Plan) -> dict[str, Any]:
    """A plan and its kind, as JSON values."""
    return {"kind": plan.kind, **plan.record()}


def plan_from(record: Mapping[str, Any]) -> Plan:
    """The plan that `plan_record` wrote."""
    if record["kind"] not in KINDS:
        raise ValueError(f"it is of an unknown kind, {record['kind']!r:.40}")
    return KINDS[record["kind"]](**{key: record[key] for key in record if key != "kind"})


def runs_from(records: Iterable[Mapping[str, Any]], study: Study) -> Done:
    """The runs in stored records, by task, after a check of their form."""
    runs = [Run.from_json(record) for record in records]
    for run in runs:
        check_form(run)
    return study.by_task(runs)


def packed(record: Any) -> bytes:
    """JSON values as gzipped text."""
    text = json.dumps(record, separators=(",", ":"), default=str)
    return gzip.compress(text.encode(), compresslevel=3, mtime=0)


def unpacked(data: bytes) -> Any:
    """The JSON values in what `packed` wrote. It refuses what swells past the limit."""
    stream = zlib.decompressobj(wbits=_GZIP)
    largest = limits.lowered(_LARGEST_FILE)
    text = stream.decompress(data, largest)
    if not stream.eof:
        raise ValueError(f"it is cut short, or larger than {largest >> 20} MB unpacked")
    return json.loads(text)


@contextmanager
def damage_reported(message: str, error_type: type[InputError] = InputError) -> Iterator[None]:
    """Around the reading of a record, report whatever goes wrong as damage, with this message."""
    try:
        yield
    except DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise error_type(f"{message} ({cause:.300}).") from error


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
            "runs": [run_record(run) for run in study.runs(saved.done)],
        }
    )


def import_file(
    data: bytes, name: str, check_allowed: Callable[[Study], None] = lambda _: None
) -> SavedStudy:
    """The study in an exported file, or an `InputError` that gives the file's `name`.

    Its settings must meet the limits of a new study, and each result must follow from its seeds.
    `check_allowed` may refuse the study before its results are checked, which can take long.
    """
    damaged = f"{name} is not a study exported by HDPSO, or it is damaged"
    with damage_reported(damaged):
        record = unpacked(data)
        if record["format"] != FILE_FORMAT:
            raise ValueError("it is of another format")
        if type(record["format_version"]) is not int or record["format_version"] < 1:
            raise ValueError("it has no known version")
    if record["format_version"] > FILE_VERSION:
        raise InputError(f"{name} was written by a newer HDPSO. Upgrade to open it.")
    with damage_reported(damaged):
        by_name = {name: hypergraph_from(h, name) for name, h in record["hypergraphs"].items()}
        study = Study(plan_from(record["plan"]), by_name)
        title, version = record["title"], record["hdpso_version"]
        _check_texts(study, title, version)
        if {task.hypergraph for task in study.plan.settings()} != set(by_name):
            raise ValueError("it holds a hypergraph that its plan does not name")
    check_allowed(study)
    with damage_reported(damaged):
        return SavedStudy(title, study, _verified(record["runs"], study), version)


def _check_texts(study: Study, title: str, version: str) -> None:
    """Raise for what is no text, or has half of a surrogate pair, as JSON allows."""
    texts = [study.plan.question, title, version, *study.hypergraphs]
    for hypergraph in study.hypergraphs.values():
        texts += [*hypergraph.labels, *(hypergraph.edge_names or ())]
    "".join(texts).encode()


def _verified(records: list[Mapping[str, Any]], study: Study) -> Done:
    done = runs_from(records, study)
    if not len(records) == len(done) == len(study.runs(done)):
        raise ValueError("it holds a run twice, or one that its plan does not ask for")
    for run in done.values():
        study.plan.verify(study, run)
    check_proofs(done.values())

    def claimed(run: Run) -> bool:
        """Whether only the file vouches for its proof. Reaching every node is proof enough."""
        return run.proven_optimal and run.spread < study.hypergraphs[run.hypergraph].node_count

    return {task: replace(run, proof_claimed=claimed(run)) for task, run in done.items()}

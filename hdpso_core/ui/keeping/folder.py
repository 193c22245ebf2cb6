"""A workspace on disk. This is format version 2, and version 1 is read unchanged.

`workspace.json` is small, and is replaced whole. Each hypergraph and uploaded file is written once,
beside it, under its digest, and is deleted when `workspace.json` stops naming it.
"""

import errno
import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Origin
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.sources.serialising import read_archive, write_archive
from hdpso_core.studies.arguments import free_name
from hdpso_core.studies.storage.store import Store
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.keeping.open_hypergraph import OpenHypergraph, Upload
from hdpso_core.ui.keeping.state import State

FORMAT, FORMAT_VERSION = "hdpso-workspace", 2
_INDEX = "workspace.json"
_DAMAGE = (ValueError, TypeError, LookupError, RecursionError, EOFError, RuntimeError)


class DamagedError(InputError):
    """Nothing in the folder can be trusted."""


def stamp(folder: Path) -> tuple[int, int] | None:
    """A value that changes whenever the folder is written or deleted."""
    with suppress(OSError):
        status = (folder / _INDEX).stat()
        return status.st_ino, status.st_mtime_ns
    return None


def write(folder: Path, state: State, make_room: bool = False) -> None:
    """Writes the state, and then deletes the files that it no longer names.

    With `make_room`, a full disk has those deleted first.
    """
    try:
        _write(folder, state)
    except OSError as error:
        if not make_room or error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        delete_unused(folder, state)
        _write(folder, state)


def _write(folder: Path, state: State) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name, fill in _parts(state).items():
        if not (folder / name).exists():
            with _replacing(folder / name) as file:
                fill(file)
    content = {
        "current": state.current,
        "held": [
            _hypergraph_record(name, opened) for name, opened in state.open_hypergraphs.items()
        ],
        "choices": _encoded_entries(state.choices),
        "jobs": {panel: _job_record(job) for panel, job in state.jobs.items()},
    }
    index = {"format": FORMAT, "format_version": FORMAT_VERSION, "checksum": _checksum(content)}
    with _replacing(folder / _INDEX) as file:
        file.write(json.dumps(index | {"content": content}).encode())
    delete_unused(folder, state)


def delete_unused(folder: Path, state: State) -> None:
    """Deletes the files that the state does not name, and any that a crash left half written."""
    used = _parts(state)
    for path in folder.glob("*"):
        if path.suffix in (".hypergraph", ".upload", ".part") and path.name not in used:
            path.unlink(missing_ok=True)


def read(folder: Path, store: Store) -> tuple[State, list[str]]:
    """The state in the folder, and the names of any hypergraphs that were too damaged to read."""
    content = _read_index(folder)
    state, lost = State(), []
    hypergraphs = state.open_hypergraphs
    for record in content["held"]:
        if record["sample"]:
            sample = hypergraphs.get(record["name"])
            if sample and sample.hypergraph.digest == record["digest"]:
                sample.k, sample.p, sample.seeds = _decoded(record["settings"])
            continue
        name = free_name(record["name"], hypergraphs)  # A new sample may have taken its name.
        try:
            hypergraphs[name] = _hypergraph_from(record, name, folder)
        except (*_DAMAGE, OSError, zipfile.BadZipFile):
            lost.append(name)
    if content["current"] in hypergraphs:
        state.current = content["current"]
    state.choices = _decoded(content["choices"])
    for panel, record in content["jobs"].items():
        # The study may be unsaved or deleted. In a new history its number may be another's.
        with suppress(InputError):
            if record["id"] and _job_record(job := Job.reopened(store, record["id"])) == record:
                state.jobs[panel] = job
    return state, lost


def _read_index(folder: Path) -> dict[str, Any]:
    """The content of `workspace.json`, once its version and its checksum have been checked."""
    try:
        index = json.loads((folder / _INDEX).read_bytes())
        is_newer = index["format"] == FORMAT and index["format_version"] > FORMAT_VERSION
        if not is_newer and index["checksum"] != _checksum(index["content"]):
            raise ValueError("it was altered")
    except _DAMAGE as error:
        raise DamagedError("it is damaged, and was left as it is") from error
    if is_newer:
        raise InputError("a newer HDPSO wrote it. It was left as it is: upgrade to open it")
    return index["content"]


def _parts(state: State) -> dict[str, Callable[[IO[bytes]], object]]:
    """The name of each large file, and what fills it."""
    parts: dict[str, Callable[[IO[bytes]], object]] = {}
    for name, opened in state.open_hypergraphs.items():
        if name not in SAMPLES:
            hypergraph = opened.hypergraph
            parts[f"{hypergraph.digest}.hypergraph"] = partial(write_archive, hypergraph)
        if opened.upload:
            for (_, data), digest in zip(opened.upload.files, opened.upload.digests, strict=True):
                parts[f"{digest}.upload"] = partial(_write_bytes, data)
    return parts


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file to write to, which takes the place of `path` only once it is whole."""
    handle, temporary = tempfile.mkstemp(".part", dir=path.parent)
    try:
        with open(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _hypergraph_record(name: str, opened: OpenHypergraph) -> dict[str, Any]:
    origin, upload = opened.hypergraph.origin, opened.upload
    return {
        "name": name,
        "sample": name in SAMPLES,
        "digest": opened.hypergraph.digest,
        "earlier": opened.earlier,
        "settings": _encoded((opened.k, opened.p, opened.seeds)),
        "origin": origin and {"file": origin.file, "options": _encoded_entries(origin.options)},
        "upload": upload and _upload_record(upload),
    }


def _upload_record(upload: Upload) -> dict[str, Any]:
    names = [name for name, _ in upload.files]
    return {"names": names, "digests": upload.digests, "options": _encoded_entries(upload.options)}


def _hypergraph_from(record: dict[str, Any], name: str, folder: Path) -> OpenHypergraph:
    digest = record["digest"]
    origin = (each := record["origin"]) and Origin(each["file"], _decoded(each["options"]))
    hypergraph = read_archive(folder / f"{digest}.hypergraph", digest, name, origin)
    upload = record["upload"] and _upload_from(record["upload"], folder)
    k, p, seeds = _decoded(record["settings"])
    return OpenHypergraph(hypergraph, k, p, seeds, upload, tuple(record["earlier"]))


def _upload_from(record: dict[str, Any], folder: Path) -> Upload:
    data = [(folder / f"{digest}.upload").read_bytes() for digest in record["digests"]]
    upload = Upload(tuple(zip(record["names"], data, strict=True)), _decoded(record["options"]))
    if list(upload.digests) != record["digests"]:
        raise ValueError("it was altered")
    return upload


def _write_bytes(data: bytes, file: IO[bytes]) -> None:
    file.write(data)


def _job_record(job: Job) -> dict[str, Any]:
    """What identifies a job's study. Its runs are stored in the history."""
    return {"id": job.execution.study_id, "kind": job.study.plan.kind, "on": sorted(job.digests)}


def _encoded_entries(entries: Any) -> Any:
    """The entries that JSON can hold, encoded. The others last only as long as the server."""
    pairs = []
    for key, value in entries.items():
        with suppress(TypeError):
            pairs.append([key, _encoded(value)])
    return {"dict": pairs}


def _encoded(value: Any) -> Any:
    """The value as JSON that tells a tuple from a list, and whose keys need not be text."""
    match value:
        case None | str() | int() | float():
            return value
        case np.integer() | np.floating() | np.bool_():
            return value.item()
        case list():
            return [_encoded(each) for each in value]
        case tuple() if type(value) is tuple:
            return {"tuple": [_encoded(each) for each in value]}
        case dict():
            return {"dict": [[_encoded(key), _encoded(each)] for key, each in value.items()]}
    raise TypeError(type(value).__name__)


def _decoded(value: Any) -> Any:
    match value:
        case list():
            return [_decoded(each) for each in value]
        case {"tuple": items}:
            return tuple(_decoded(items))
        case {"dict": pairs}:
            return dict(_decoded(pairs))
    return value

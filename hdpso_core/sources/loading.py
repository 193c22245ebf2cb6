"""From what a user gave to a hypergraph: a path, a sample, a data set, a preset or an object."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Origin
from hdpso_core.sources import catalogue, limits
from hdpso_core.sources.generators import PRESETS
from hdpso_core.sources.options import AUTOMATIC, ReadOptions
from hdpso_core.sources.outcome import Reading
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.topology.components import largest_component

NO_FILE = "The options for reading were ignored, as this is no file."


def load(
    source: str | Path,
    options: ReadOptions = AUTOMATIC,
    progress: catalogue.Progress | None = None,
) -> Reading:
    """Reads a file, or else the sample, data set or preset of this name.

    `progress` follows the download of a data set.
    """
    name = str(source)
    if os.path.exists(name) and not os.path.isdir(name):
        reading = _read_file(Path(name), options, partial(_beside, Path(name)))
        origin = Origin(name, options.given())
        return replace(reading, hypergraph=replace(reading.hypergraph, origin=origin))
    unused = (NO_FILE,) if options != AUTOMATIC else ()
    if sample := SAMPLES.get(name.lower()):
        return Reading(sample.load(), unused, description=f"The sample “{sample.title}”")
    if entry := catalogue.find(name):
        return _read_file(catalogue.fetch(entry, progress), options, beside=lambda _: None)
    if preset := PRESETS.get(name.upper()):
        return Reading(preset.generate(), unused, description="Generated with random seed 0")
    if os.path.isdir(name):
        raise InputError(f"{name} is a folder. Name a file in it.")
    raise InputError(
        f"There is no file “{name}”. Give a path, a sample ({', '.join(SAMPLES)}), a data set "
        f"({', '.join(catalogue.CATALOGUE)}) or a preset such as {next(iter(PRESETS))}."
    )


def load_any(source: Any, arguments: Mapping[str, Any]) -> Reading:
    """What the public `load` does. The `arguments` are its options, and `largest_component`."""
    given = {key: value for key, value in arguments.items() if key != "largest_component"}
    options = ReadOptions.of(given)
    if isinstance(source, str | os.PathLike):
        reading = load(os.path.expanduser(os.fsdecode(source)), options)
    elif isinstance(source, Hypergraph):
        reading = Reading(source, (NO_FILE,) if given else ())
    else:
        reading = _read_object(source, given)
    if arguments.get("largest_component"):
        return replace(reading, hypergraph=largest_component(reading.hypergraph))
    return reading


def _read_file(path: Path, options: ReadOptions, beside: Callable[[str], bytes | None]) -> Reading:
    from hdpso_core.sources.reading import read  # Slow to import, and a sample does without it.

    return read(file_bytes(path), str(path), options, beside)


def _read_object(source: Any, arguments: Mapping[str, Any]) -> Reading:
    from hdpso_core.sources import frames, interop  # Slow to import, as `reading` is.

    options = ReadOptions.of(arguments)
    if frames.is_table(source, options):
        return frames.read_frame(source, arguments)
    layout = options.format if options.format in ("list", "matrix") else None
    usable = ReadOptions(layout, transpose=options.transpose, merge_alike=options.merge_alike)
    reading = interop.read_object(source, usable)
    if usable != options:
        return replace(reading, notices=(NO_FILE, *reading.notices))
    return reading


def _beside(path: Path, name: str) -> bytes | None:
    """The bytes of another file, which is looked for beside this one and then by its own path."""
    for other in (path.parent / name, Path(name).expanduser()):
        if os.path.isfile(other):
            return file_bytes(other)
    return None


def is_known(hypergraph: Hypergraph) -> bool:
    """Whether loading its name gives this very hypergraph, and not another of the same name."""
    name = hypergraph.name
    if entry := catalogue.find(name):
        return hypergraph.digest.startswith(entry.digest)
    if name in SAMPLES:
        return SAMPLES[name].load().digest == hypergraph.digest
    return name in PRESETS and PRESETS[name].generate().digest == hypergraph.digest


def file_bytes(path: Path) -> bytes:
    """A file's content. It reads no further than the limit, even from a pipe."""
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return limits.read_within_limit(file)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None

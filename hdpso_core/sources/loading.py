"""From what a user typed to a hypergraph: a path, a sample, a data set or a generator's preset."""

import os
from dataclasses import replace
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Origin
from hdpso_core.sources import catalogue, limits
from hdpso_core.sources.generators import PRESETS
from hdpso_core.sources.reading import AUTOMATIC, Reading, ReadOptions, read
from hdpso_core.sources.samples import SAMPLES

NO_FILE = "The options for reading were ignored, as this is no file."


def load(
    source: str | Path,
    options: ReadOptions = AUTOMATIC,
    progress: catalogue.Progress | None = None,
) -> Reading:
    """A file that exists wins over a name. `progress` follows the download of a data set."""
    name = str(source)
    if os.path.exists(name) and not os.path.isdir(name):
        reading = read(file_bytes(Path(name)), name, options)
        origin = Origin(name, options.given())
        return replace(reading, hypergraph=replace(reading.hypergraph, origin=origin))
    unused = (NO_FILE,) * (options != AUTOMATIC)
    if sample := SAMPLES.get(name.lower()):
        return Reading(sample.load(), unused, description=f"The sample “{sample.title}”")
    if entry := catalogue.find(name):
        return read(file_bytes(catalogue.fetch(entry, progress)), entry.file, options)
    if preset := PRESETS.get(name.upper()):
        return Reading(preset.generate(), unused, description="Generated with random seed 0")
    if os.path.isdir(name):
        raise InputError(f"{name} is a folder. Name a file in it.")
    raise InputError(
        f"There is no file “{name}”. Give a path, a sample ({', '.join(SAMPLES)}), a data set "
        f"({', '.join(catalogue.CATALOGUE)}) or a preset such as {next(iter(PRESETS))}."
    )


def is_known(hypergraph: Hypergraph) -> bool:
    """Whether its name alone loads this very hypergraph, and not just a namesake."""
    name = hypergraph.name
    if entry := catalogue.find(name):
        return hypergraph.digest.startswith(entry.digest)
    if name in SAMPLES:
        return SAMPLES[name].load().digest == hypergraph.digest
    return name in PRESETS and PRESETS[name].generate().digest == hypergraph.digest


def file_bytes(path: Path) -> bytes:
    """Reads no further than the limit, even from a pipe that does not know its size."""
    try:
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return limits.read_within_limit(file)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None

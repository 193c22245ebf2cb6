"""The one entry point for files."""

from dataclasses import dataclass
from pathlib import PurePath

from hdpso_core.hypergraph import Hypergraph


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None


@dataclass(frozen=True)
class Reading:
    hypergraph: Hypergraph
    notices: tuple[str, ...] = ()
    description: str = ""


AUTOMATIC = ReadOptions()


def read(data: bytes, name: str, options: ReadOptions = AUTOMATIC) -> Reading:
    lines = [line for line in data.decode(errors="replace").splitlines() if line.strip()]
    rows = [line.split("," if "," in line else None) for line in lines]
    if all(row[-1] == "-1" for row in rows):
        rows = [row[1:-1] for row in rows]
    return Reading(Hypergraph.from_hyperedges(rows, name=PurePath(name).name))

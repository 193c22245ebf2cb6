"""A hypergraph in the sidebar, and the files that it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hdpso_core.hypergraph import Hypergraph


@dataclass(frozen=True)
class Upload:
    """Each file's name and bytes, and how they were read, as JSON values."""

    files: tuple[tuple[str, bytes], ...]
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Held:
    """A hypergraph, and what was last chosen for it."""

    hypergraph: Hypergraph
    k: int
    p: float
    seeds: tuple[str, ...] | None = None
    upload: Upload | None = None

"""A hypergraph in the sidebar, and the files that it came from."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.studies.storage.identity import digests_of


@dataclass(frozen=True)
class Upload:
    """Each file's name and bytes, and how they were read, as JSON values."""

    files: tuple[tuple[str, bytes], ...]
    options: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def digests(self) -> tuple[str, ...]:
        """The SHA-256 of each file, which names its stored copy."""
        return tuple(hashlib.sha256(data).hexdigest() for _, data in self.files)


@dataclass
class OpenHypergraph:
    """A hypergraph in the sidebar, with the `k`, `p` and seeds that were last chosen for it.

    `earlier` has the digests of the versions that it replaced.
    """

    hypergraph: Hypergraph
    k: int
    p: float
    seeds: tuple[str, ...] | None = None
    upload: Upload | None = None
    earlier: tuple[str, ...] = ()

    @property
    def versions(self) -> set[str]:
        """The digests under which History may hold it, or a version that it replaced."""
        return {*digests_of(self.hypergraph), *self.earlier}

    def has_source_of(self, other: "OpenHypergraph | None") -> bool:
        """Whether the two differ in `k`, `p` and the seeds at most."""
        return (
            other is not None
            and self.hypergraph.digest == other.hypergraph.digest
            and (self.upload, self.earlier) == (other.upload, other.earlier)
        )

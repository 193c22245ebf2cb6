"""Running out of memory gets a message that says what to lower."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.methods.contract import Method, Problem
from hdpso_core.parameters import Parameters

# A swarm holds at least this much for each slot of each particle.
_BYTES_A_SLOT = 24
_ALWAYS_FITS = 200 * 2**20
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@contextmanager
def memory_guarded(problem: Problem, method: Method, parameters: Parameters) -> Iterator[None]:
    """Around a run, turn a lack of memory into a message.

    What cannot fit is refused beforehand, since a system may end the process without a word.
    """
    particles = getattr(parameters, "particles", 0)
    wanted = particles * problem.k * _BYTES_A_SLOT
    try:
        if wanted > _ALWAYS_FITS and wanted > _memory():
            raise MemoryError
        yield
    except MemoryError:
        lower = f"particles (now {particles:,}), " if particles else ""
        raise InputError(
            f"There is not enough memory for {method.title} on {problem.hypergraph.name}. Lower "
            f"{lower}k (now {problem.k:,}) or the number of workers."
        ) from None


def _memory() -> float:
    """The bytes of this machine or container, where the system tells."""
    limits = [inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    return min(limits)

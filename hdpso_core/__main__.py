"""The `hdpso` program, which `python -m hdpso_core` also starts."""

import atexit
import gc

from hdpso_core.cli import main

# Python looks for garbage after 700 new objects. The imports alone make over 100,000 that stay.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def start() -> int:
    """Carry out the command, in a process that does nothing else."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Spares a last search for garbage, when all is freed anyway.
    return main()


if __name__ == "__main__":
    raise SystemExit(start())

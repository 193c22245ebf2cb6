"""A bar that tells how far a study is, in a terminal or a notebook."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[int, int], None]  # Runs finished, and runs in all.

_QUIET_SECONDS = 0.5


@contextmanager
def progress_bar(wanted: Progress | bool | None) -> Iterator[Progress]:
    """A function to tell of progress. If `wanted` is a function, it is that one.

    True gives a bar. With None, only a notebook gets one, and only for slow work.
    """
    if callable(wanted):
        yield wanted
        return
    if not (wanted or (wanted is None and "ipykernel" in sys.modules)):
        yield lambda *_: None
        return
    with warnings.catch_warnings(action="ignore"):  # That a notebook without widgets gets text.
        from tqdm.auto import tqdm

    bar = None

    def advance(count: int, size: int) -> None:
        nonlocal bar
        if bar is None:
            delay = 0 if wanted else _QUIET_SECONDS
            bar = tqdm(initial=count, total=size, unit="run", delay=delay, leave=False)
        bar.update(count - bar.n)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()

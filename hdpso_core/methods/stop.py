"""A stop signal that compiled code can read."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


class Stop:
    """Tells a search to end. It is like `threading.Event`, but kernels see it too, as `flag[0]`.

    Kernels call that array `halt`. A signal made by `or_after` follows its `leader`.
    """

    def __init__(self, leader: Stop | None = None) -> None:
        self.flag = np.zeros(1, dtype=np.uint8)
        # For work that later runs share, which one run's time limit should not cut.
        self.untimed_flag = leader.flag if leader else self.flag
        self._followers: set[Stop] = set()

    def set(self) -> None:
        self.flag[0] = 1
        for follower in self._followers.copy():
            follower.set()

    def is_set(self) -> bool:
        return bool(self.flag[0])

    @contextmanager
    def or_after(self, seconds: float | None) -> Iterator[Stop]:
        """A signal for one run: it is set when this one is, or when the time is up."""
        follower = Stop(self)
        self._followers.add(follower)
        if self.is_set():
            follower.set()
        timer = threading.Timer(seconds or 0, follower.set)
        timer.daemon = True
        if seconds is not None:
            timer.start()
        try:
            yield follower
        finally:
            timer.cancel()
            self._followers.discard(follower)

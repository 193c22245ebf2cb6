"""The random choices of a model in plain Python."""

import random
from collections.abc import Sequence


class Luck:
    """A source of random choices. A test puts in its place one that tries every outcome."""

    def __init__(self, random_seed: int = 0) -> None:
        self._random = random.Random(random_seed)

    def happens(self, chance: float) -> bool:
        """True with this chance."""
        return self._random.random() < chance

    def one_of(self, options: Sequence[int]) -> int:
        """One of the options, each as likely as any other."""
        return self._random.choice(options)

    def between(self, low: float, high: float) -> float:
        """A uniform number from `low` to `high`."""
        return self._random.uniform(low, high)

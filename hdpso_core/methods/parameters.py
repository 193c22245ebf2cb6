"""The parameters that several methods share."""

from typing import Any

from hdpso_core.parameters import Declaration as Declaration
from hdpso_core.parameters import Parameters as Parameters
from hdpso_core.parameters import Value as Value
from hdpso_core.parameters import declare as declare

MOST_GENERATIONS = 10**9
MOST_EFFORT = 1e6


def declare_particles(default: int, label: str = "Particles") -> Any:
    return declare(default, label, "How many seed sets search at once.", low=1, high=100_000)


def declare_generations(default: int) -> Any:
    return declare(
        default, "Generations", "How many steps the search takes.", high=MOST_GENERATIONS
    )


def declare_fitness() -> Any:
    return declare(
        "two-layer",
        "Fitness",
        "What steers the search: the paper's estimate from two rounds, or the full cascade.",
        choices=("two-layer", "full"),
    )


def declare_effort(default: float) -> Any:
    """A bound on work that, unlike a time limit, gives the same result on every machine."""
    return declare(
        default,
        "Effort",
        "End after visiting this many billion memberships. A billion takes a few seconds.",
        high=MOST_EFFORT,
        above_low=True,
    )

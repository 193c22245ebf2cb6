"""The parameters that several methods share."""

from typing import Any

from hdpso_core.parameters import declare

MOST_GENERATIONS = 10**9
MOST_EFFORT = 1e6


def declare_particles(default: int, label: str = "Particles") -> Any:
    """The parameter for the size of a swarm or a population."""
    return declare(default, label, "How many seed sets search at once.", low=1, high=100_000)


def declare_generations(default: int) -> Any:
    """The parameter for the length of a search. A method that has it counts as iterative."""
    return declare(
        default, "Generations", "How many steps the search takes.", high=MOST_GENERATIONS
    )


def declare_fitness() -> Any:
    """The parameter that chooses what steers a search."""
    return declare(
        "two-layer",
        "Fitness",
        "What steers the search: the paper's estimate from two layers, or the full cascade.",
        choices=("two-layer", "full"),
    )


def declare_effort(default: float) -> Any:
    """The parameter that bounds a search's work. Unlike a time limit, it repeats on any machine."""
    return declare(
        default,
        "Effort",
        "End after visiting this many billion memberships. A billion takes a few seconds.",
        high=MOST_EFFORT,
        above_low=True,
    )

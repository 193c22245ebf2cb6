"""The parameters of HDPSO+, which all of its searches share."""

from dataclasses import dataclass

from hdpso_core.methods.parameters import declare_effort, declare_generations
from hdpso_core.methods.swarm import SwarmParameters
from hdpso_core.parameters import declare
from hdpso_core.wording import listed

_WITHOUT_EFFECT = ("omega", "c1", "c2", "tau")


@dataclass(frozen=True)
class PlusParameters(SwarmParameters):
    """How long HDPSO+ searches. It accepts the parameters of HDPSO's velocity, and ignores them."""

    particles: int = declare(
        24,
        "Particles",
        "Sets how many chains a generation tries. It matters mostly with fixed thresholds.",
        low=1,
        high=100_000,
    )
    generations: int = declare_generations(100)
    largest_move: int = declare(
        1000,
        "Largest move",
        "The most seeds spent on completing a hyperedge. It matters mostly with fixed thresholds.",
        low=1,
        high=10**6,
    )
    effort: float = declare_effort(0.6)

    @property
    def frozen(self) -> bool:
        return False

    def warning(self) -> str | None:
        declared = self.declarations()
        idle = [name for name in _WITHOUT_EFFECT if getattr(self, name) != declared[name].default]
        if not idle:
            return None
        symbols = listed([declared[name].symbol for name in idle])
        verb = "has" if len(idle) == 1 else "have"
        return f"{symbols} {verb} no effect on HDPSO+, which does not use the velocity rule."

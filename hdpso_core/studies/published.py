"""The paper's own settings and figures (Wang, Qu, Pei, Li and Zhang, arXiv:2604.15746)."""

from collections.abc import Collection
from dataclasses import dataclass

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.methods.registry import PAPER_BASELINES
from hdpso_core.parameters import Value
from hdpso_core.sources.generators import PRESETS

# The paper's real data sets, with the p that it uses on each.
REAL_THRESHOLDS = {
    "Algebra.txt": 0.85,
    "iJO1366.txt": 0.8,
    "Music-Rev.txt": 0.6,
    "Geometry.txt": 0.7,
}
K = 20  # The paper does not state it. Its rows for Random imply it, and the ranges of k below.
SYNTHETIC_P = 0.5
ABLATION_HYPERGRAPHS = ("ER-2000-1000-3", "SF-2000-500-1.5", "UF-2000-1000-3")
_ABLATION_METHODS = ("hdpso", "pso-init", "pso")
_PAPER_METHODS = (*_ABLATION_METHODS, *PAPER_BASELINES)
OUR_METHODS = ("hdpso-full", "hdpso-plus")


@dataclass(frozen=True)
class Experiment:
    """One of the paper's comparisons. The hypergraphs go by name."""

    title: str
    hypergraphs: Collection[str]
    ks: range
    methods: tuple[str, ...] = _PAPER_METHODS

    def methods_with_ours(self) -> tuple[str, ...]:
        """The paper's methods, with our two after HDPSO. The ablation stays as it is."""
        if self.methods == _ABLATION_METHODS:
            return self.methods
        first, *others = self.methods
        return (first, *OUR_METHODS, *others)


EXPERIMENTS = {
    "real-table": Experiment("The paper's table of real data", REAL_THRESHOLDS, range(K, K + 1)),
    "ablation": Experiment(
        "The paper's ablation", ABLATION_HYPERGRAPHS, range(K, K + 1), _ABLATION_METHODS
    ),
    "real-curves": Experiment("The paper's curves on real data", REAL_THRESHOLDS, range(10, 21)),
    "synthetic": Experiment("The paper's synthetic settings", PRESETS, range(15, 26)),
}


def threshold_of(hypergraph: str) -> float:
    """The p that the paper uses on the hypergraph of this name."""
    return REAL_THRESHOLDS.get(hypergraph, SYNTHETIC_P)


# For each study of sensitivity: the fixed settings, and the ranges varied. The last is ours.
SENSITIVITY: dict[str, tuple[dict[str, Value], dict[str, str]]] = {
    "c₁ × c₂ at ω = 0.5": ({"omega": 0.5}, {"c1": "1:2:0.1", "c2": "1:2:0.1"}),
    "ω at c₁ = c₂ = 0.5": ({"c1": 0.5, "c2": 0.5}, {"omega": "0.1:0.9:0.1"}),
    "ω at c₁ = c₂ = 1.2": ({"c1": 1.2, "c2": 1.2}, {"omega": "0.1:0.9:0.1"}),
}

# Mean and standard deviation of the spread, in the order of REAL_THRESHOLDS.
_REAL_TABLE = {
    "hdpso": ((100.47, 43.36), (143.03, 5.85), (834.90, 159.57), (567, 0)),
    "ga": ((30.87, 5.19), (119.93, 9.12), (164.73, 24.23), (497.87, 182.81)),
    "pso": ((20, 0), (20.20, 0.66), (174.47, 4.58), (396.87, 246.13)),
    "pso-init": ((34, 1.78), (87.70, 4.38), (168.43, 1.79), (568.43, 0.68)),
    "random": ((20, 0), (20, 0), (20.07, 0.37), (20.03, 0.18)),
    "np": ((21, 0), (87, 0), (20, 0), (567, 0)),
    "pagerank": ((21, 0), (43, 0), (22, 0), (567, 0)),
    "hhd": ((20, 0), (75, 0), (20, 0), (567, 0)),
    "hci1": ((20, 0), (34, 0), (168, 0), (567, 0)),
    "hci2": ((20, 0), (33, 0), (168, 0), (567, 0)),
}


def published_spread(
    hypergraph: str, k: int, p: Spreading, method: str
) -> tuple[float, float] | None:
    """The paper's mean and standard deviation for this case, if its table has them."""
    if REAL_THRESHOLDS.get(hypergraph) != p or k != K or method not in _REAL_TABLE:
        return None
    return _REAL_TABLE[method][list(REAL_THRESHOLDS).index(hypergraph)]

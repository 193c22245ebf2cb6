"""A screening, which asks which of HDPSO's five parameters matter.

It runs HDPSO at many *points*, each a setting of all five, and estimates each parameter's effect.
The best point is partly lucky, so it is then tested against the user's own on fresh random seeds.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.hdpso import HdpsoParameters
from hdpso_core.methods.registry import METHODS
from hdpso_core.parameters import Values
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    checked_hypergraph,
    parameters_by_method,
    resolved,
)
from hdpso_core.studies.plan import RUNS, Call, Done, Plan, Study, Task, check_size
from hdpso_core.studies.runs.run import RANDOM_SEED
from hdpso_core.studies.standings import too_close
from hdpso_core.studies.statistics import LEVEL, Difference, holm, p_text, rank_sum
from hdpso_core.wording import listed

RANGES = {"omega": (0, 1.5), "c1": (0.5, 2.5), "c2": (0.5, 2.5), "tau": (1, 2), "pl": (0, 0.5)}
POINT_COUNTS = (64, 128, 256, 512, 1024)  # Sobol points balance at powers of two.
_QUARTERS = 4  # Each range is cut into parts, so that an effect need not be a straight line.
_FEWEST_POINTS = 48  # Three for each of the 16 numbers that the regression fits.
_RESAMPLES = 300  # Of the bootstrap. It is done again as runs come in, so it must be quick.
_LEAST_VARIANCE = 1e-12  # Keeps an F test from dividing by zero where there is no noise.
_LEAST_EFFECT_SHOWN = 0.05  # In nodes. A smaller one would be printed as 0.0.


def sample_points(count: int, random_seed: int) -> list[dict[str, float]]:
    """So many settings of the five parameters, which cover their ranges evenly."""
    from scipy.stats import qmc

    _check_count(count)
    low, high = zip(*RANGES.values(), strict=True)
    rng = np.random.default_rng(int(RANDOM_SEED.checked("seed", random_seed)))
    rows = qmc.scale(qmc.Sobol(len(RANGES), rng=rng).random(count), low, high).round(3)
    return [dict(zip(RANGES, row, strict=True)) for row in rows.tolist()]


def _check_count(count: int) -> None:
    if count not in POINT_COUNTS:
        raise InputError(f"The points to sample must be one of {POINT_COUNTS}, not {count}.")


@dataclass(frozen=True)
class Screening(Plan):
    """HDPSO at many sampled `points`, and then the best of them against the user's `values`.

    No two of its runs share a random seed, but for the pairs of that last comparison.
    """

    kind = "screening"

    hypergraph: str
    k: int
    p: Spreading
    values: Values
    points: Sequence[Values]
    runs: int = 2
    confirming_runs: int = 30
    random_seed: int = 0

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        k: int,
        p: Spreading,
        values: Values,
        on_stray: OnStray = None,
        *,
        points: int,
        runs: int = 2,
        random_seed: int = 0,
    ) -> Study:
        """The study, with so many `points` sampled."""
        name = checked_hypergraph(hypergraph).name
        own = parameters_by_method(values, ["hdpso"], on_stray)["hdpso"]
        sampled = sample_points(points, random_seed)
        plan = cls(name, k, p, own, sampled, runs, random_seed=random_seed)
        return Study.on(plan, hypergraph)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.set_checked("p", as_p(self.p))
        self.set_checked("values", resolved("hdpso", self.values))
        self.set_checked("confirming_runs", RUNS.checked("confirming_runs", self.confirming_runs))
        _check_count(len(self.points))
        for point in self.points:
            inside = (low <= float(point[name]) <= high for name, (low, high) in RANGES.items())
            if point.keys() != RANGES.keys() or not all(inside):
                raise InputError(f"The setting {point} lies outside the ranges that are sampled.")

    def calls(self) -> list[Call]:
        options = self.options("k", "p", "runs", "random_seed") | {"points": len(self.points)}
        return [Call("screen", [self.hypergraph], options | changed("hdpso", self.values))]

    def settings(self) -> list[Task]:
        check_size(self.runs, len(self.points))
        return [tasks[0] for tasks in self.sampling()]

    def tasks(self, done: Done) -> list[Task]:
        sampling = [task for repeat in zip(*self.sampling(), strict=True) for task in repeat]
        best = self.best_point(done)
        return sampling if best is None else sampling + self.confirming(best) + self.confirming({})

    def size(self) -> int:
        return len(self.points) * self.runs + 2 * self.confirming_runs

    def sampling(self) -> list[list[Task]]:
        """For each sampled point, its tasks."""
        return [
            self._repeats(point, place * self.runs, self.runs)
            for place, point in enumerate(self.points)
        ]

    def confirming(self, point: Values) -> list[Task]:
        """The tasks that try one point on fresh random seeds. The empty point is the user's own."""
        return self._repeats(point, len(self.points) * self.runs, self.confirming_runs)

    def _repeats(self, point: Values, offset: int, count: int) -> list[Task]:
        parameters = METHODS["hdpso"].configured({**self.values, **point})
        first = self.random_seed + offset
        return [
            Task(self.hypergraph, self.k, self.p, "hdpso", parameters, seed)
            for seed in range(first, first + count)
        ]

    def spreads(self, done: Done) -> list[list[float]]:
        """For each sampled point, the spreads of its finished runs."""
        return [[done[task].spread for task in tasks if task in done] for tasks in self.sampling()]

    def best_point(self, done: Done) -> Values | None:
        """The point with the highest mean spread, or None until every point has all its runs."""
        spreads = self.spreads(done)
        if min(map(len, spreads)) < self.runs:
            return None
        return self.points[int(np.argmax(np.mean(spreads, axis=1)))]

    @property
    def question(self) -> str:
        where = f"{self.where} at k = {self.k}, {as_model(self.p).phrase}"
        return f"Which of HDPSO's parameters matter in {where}?"


@dataclass(frozen=True)
class Effect:
    """How much a parameter matters: the `nodes` between the best and worst quarter of its range.

    `low` and `high` are the ends of its 95% interval.
    """

    parameter: str
    nodes: float
    low: float
    high: float
    p_holm: float

    @property
    def real(self) -> bool:
        """Whether it is more than noise."""
        return self.p_holm < LEVEL

    @property
    def title(self) -> str:
        """The parameter, as the pages name it."""
        return HdpsoParameters.declarations()[self.parameter].title


@dataclass(frozen=True)
class Confirmation:
    """How the best `point` did when it was sampled, and then against the current settings."""

    point: Values
    sampled_mean: float
    mean: float
    current_mean: float
    difference: Difference

    @property
    def recommended(self) -> bool:
        """Whether it is clearly better than the current settings."""
        return self.difference.mark == "+"

    @property
    def promising(self) -> bool:
        """Whether it did better on the fresh runs, clearly or not."""
        if self.difference.within_error:
            return False
        return self.recommended or (self.mean > self.current_mean and self.difference.mark == "=")


def effects(points: Sequence[Values], spreads: Sequence[Sequence[float]]) -> list[Effect]:
    """Each parameter's effect, the largest first. It is empty while too few points have a run.

    The spread is fitted by least squares, as a sum of one level for each parameter's quarter. The
    intervals are 95% bootstrap intervals over the points, and the p-values come from F tests. The
    interval of an effect that does not pass its test reaches down to zero.
    """
    kept = [place for place, sample in enumerate(spreads) if sample]
    if len(kept) < _FEWEST_POINTS:
        return []
    means = np.array([fmean(spreads[place]) for place in kept])
    means -= means.mean()
    design = _design([points[place] for place in kept])
    resamples = np.random.default_rng(0).integers(len(kept), size=(_RESAMPLES, len(kept)))
    drawn = [_spans(design[rows], means[rows]) for rows in resamples]
    spans = _spans(design, means)
    # A span is a maximum less a minimum, so resampling inflates it. The interval is centred again.
    ends = np.quantile(drawn, [LEVEL / 2, 1 - LEVEL / 2], axis=0)
    low, high = ends - np.median(drawn, axis=0) + spans
    adjusted = np.array(holm(_f_tests(design, means)))
    # Noise alone gives a span above zero, so only the test can rule out that there is no effect.
    low = np.where(adjusted < LEVEL, low.clip(0), 0)
    found = [
        Effect(name, float(spans[at]), float(low[at]), float(high[at]), float(adjusted[at]))
        for at, name in enumerate(RANGES)
    ]
    return sorted(found, key=lambda effect: -effect.nodes)


def _design(points: Sequence[Values]) -> NDArray:
    """The regression's columns: ones, then one for each quarter of each parameter but its first."""
    columns = [np.ones(len(points))]
    for name, (low, high) in RANGES.items():
        shares = (np.array([point[name] for point in points]) - low) / (high - low)
        quarters = np.minimum(shares * _QUARTERS // 1, _QUARTERS - 1)
        columns += [quarters == quarter for quarter in range(1, _QUARTERS)]
    return np.column_stack(columns)


def _spans(design: NDArray, means: NDArray) -> NDArray:
    """For each parameter, its highest fitted level less its lowest. The first quarter's is 0."""
    levels = np.linalg.lstsq(design, means)[0][1:].reshape(len(RANGES), -1)
    return levels.max(axis=1).clip(min=0) - levels.min(axis=1).clip(max=0)


def _f_tests(design: NDArray, means: NDArray) -> list[float]:
    """For each parameter, the p-value for the fit being no worse without it."""
    from scipy.special import fdtrc

    def unexplained(columns: NDArray) -> float:
        return float(np.square(means - columns @ np.linalg.lstsq(columns, means)[0]).sum())

    residual = unexplained(design)
    freedom = len(design) - design.shape[1]
    noise_variance = max(residual / freedom, _LEAST_VARIANCE)
    width = _QUARTERS - 1  # The columns of one parameter.
    p_values = []
    for first in range(1, design.shape[1], width):
        without = np.delete(design, np.s_[first : first + width], axis=1)
        explained = max(unexplained(without) - residual, 0)
        p_values.append(float(fdtrc(width, freedom, explained / width / noise_variance)))
    return p_values


def noise(spreads: Sequence[Sequence[float]]) -> float | None:
    """The standard deviation between runs of one setting, pooled over the settings."""
    variances = [np.var(sample, ddof=1) for sample in spreads if len(sample) > 1]
    return float(np.mean(variances) ** 0.5) if variances else None


def confirmation(plan: Screening, done: Done) -> Confirmation | None:
    """The best point against the current settings, once all the fresh runs are in."""
    best = plan.best_point(done)
    if best is None or any(task not in done for task in plan.tasks(done)):
        return None
    tried = [done[task] for task in plan.confirming(best)]
    current = [done[task] for task in plan.confirming({})]
    spreads = [run.spread for run in tried]
    current_spreads = [run.spread for run in current]
    is_close = tried[0].standard_error is not None and too_close(tried, current)
    return Confirmation(
        point=best,
        sampled_mean=max(map(fmean, plan.spreads(done))),
        mean=fmean(spreads),
        current_mean=fmean(current_spreads),
        difference=replace(rank_sum(spreads, current_spreads), within_error=is_close),
    )


def verdict(found: Sequence[Effect], confirmed: Confirmation | None) -> str:
    """In words: which parameters matter, and whether to change the current settings."""
    if not found:
        return "Too few settings have been tried so far to rank the parameters."
    real = [effect.title for effect in found if effect.real]
    unclear = [effect.high for effect in found if not effect.real]
    sentence = f"{listed(real)} {'matters' if len(real) == 1 else 'matter'}. " if real else ""
    if unclear:
        sentence += (
            f"These runs show no clear effect of {'the others' if real else 'any parameter'}"
        )
        if max(unclear) >= _LEAST_EFFECT_SHOWN:
            sentence += f", but cannot rule out one of up to {max(unclear):,.1f} nodes"
        sentence += "."
    return sentence.strip() if confirmed is None else f"{sentence.strip()} {_advice(confirmed)}"


def _advice(confirmed: Confirmation) -> str:
    declared = HdpsoParameters.declarations()
    setting = ", ".join(
        f"{declared[name].symbol} = {value}" for name, value in confirmed.point.items()
    )
    result = (
        f"On fresh random seeds it reaches {confirmed.mean:,.1f}, against "
        f"{confirmed.current_mean:,.1f} with your settings "
        f"({p_text(confirmed.difference.p_value)})."
    )
    if confirmed.recommended:
        return f"Recommended: {setting}. {result}"
    if confirmed.difference.within_error:
        result += " That gap is within the error of the measurement."
    if confirmed.promising:
        return f"Worth a try: {setting}. {result} These runs cannot tell that from luck."
    return (
        f"The best setting sampled reached {confirmed.sampled_mean:,.1f}, but the best of many is "
        f"partly luck. {result} So these runs give no reason to change yours."
    )

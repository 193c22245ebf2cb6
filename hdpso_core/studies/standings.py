"""Works out the paper's tables from the runs of a comparison.

One method is the *reference*, and is tested against each of the others, its *rivals*.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, NamedTuple

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_p
from hdpso_core.studies.runs.outside import FUNCTION, titled
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.statistics import (
    Difference,
    Sample,
    deviation,
    holm,
    is_within_error,
    rank_sum,
    ranks,
)

_PAPERS_RUNS = 30  # The size of the samples that two deterministic results stand for.
# The JSON keys that a row has only under a model other than the paper's.
_MODEL_KEYS = ("model", "standard_error", "within_error")


class Setting(NamedTuple):
    """A hypergraph with a model. With a k as well, it is a `Case`."""

    hypergraph: str
    p: Spreading


@dataclass(frozen=True)
class Summary:
    """One row of a comparison's table: how one method did on one case.

    The fields from `p_value` to `tested` compare the reference with it. Two deterministic results
    are not `tested`: their p-values mean nothing, and are never shown.
    """

    hypergraph: str
    k: int
    p: float | None
    method: str
    runs: int
    mean: float
    std: float
    best: float
    seconds: float
    p_value: float | None = None
    p_holm: float | None = None
    a12: float | None = None
    mark: str | None = None
    tested: bool | None = None
    evaluations: float = 0
    model: Model | None = None
    standard_error: float | None = None
    within_error: bool = False

    @property
    def setting(self) -> Setting:
        """Its hypergraph and model."""
        return Setting(self.hypergraph, self.model or as_p(self.p))

    def to_json(self) -> dict[str, Any]:
        """The row as JSON values, as the command prints it."""
        record = dict(vars(self))
        if self.model:
            return record | {"model": self.model.to_json()}
        return {key: value for key, value in record.items() if key not in _MODEL_KEYS}


@dataclass(frozen=True)
class Standing:
    """How one method did, averaged over all settings. `marks` counts its `+`, `=` and `−`."""

    method: str
    marks: tuple[int, int, int]
    mean: float
    best: float
    mean_rank: float
    best_rank: float


class Case(NamedTuple):
    """One problem of a comparison."""

    hypergraph: str
    k: int
    p: Spreading


def by_case(runs: Sequence[Run]) -> dict[Case, dict[str, list[Run]]]:
    """Runs by their case, and then by method."""
    groups: dict[Case, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        groups[Case(run.hypergraph, run.k, run.spreading)][run.method].append(run)
    return {case: dict(methods) for case, methods in groups.items()}


def summarize(runs: Sequence[Run], reference: str) -> list[Summary]:
    """A row for each method on each case, tested against the reference, as in the paper.

    Holm's adjustment is over the rivals on one case.
    """
    rows = []
    stochastic = stochastic_among(runs)
    for case, methods in by_case(runs).items():
        samples = {name: [run.spread for run in own] for name, own in methods.items()}
        errors = {name: measuring_error(own) for name, own in methods.items()}
        tests = tests_against(samples, reference, stochastic, errors)
        adjusted = dict(zip(tests, holm([test.p_value for test in tests.values()]), strict=True))
        for name, own in methods.items():
            spreads, test = samples[name], tests.get(name)
            rows.append(
                Summary(
                    hypergraph=case.hypergraph,
                    k=case.k,
                    p=own[0].p,
                    method=name,
                    runs=len(own),
                    mean=fmean(spreads),
                    std=deviation(spreads),
                    best=max(spreads),
                    evaluations=fmean(run.evaluations for run in own),
                    seconds=fmean(run.seconds for run in own),
                    p_value=test.p_value if test else None,
                    p_holm=adjusted.get(name),
                    a12=test.a12 if test else None,
                    mark=test.mark if test else None,
                    tested=bool({name, reference} & stochastic) if test else None,
                    model=own[0].model,
                    standard_error=None if own[0].standard_error is None else errors[name],
                    within_error=test.within_error if test else False,
                )
            )
    return rows


def stochastic_among(runs: Sequence[Run]) -> set[str]:
    """The methods of these runs that draw random numbers.

    A user's function is taken to, unless it was repeated and always gave the same seeds.
    """
    competitors = {(run.method, run.algorithm) for run in runs}
    stochastic = {name for name, algorithm in competitors if titled(name, algorithm).stochastic}
    for name in (name for name, algorithm in competitors if algorithm == FUNCTION):
        own = [run for run in runs if run.method == name]
        answers = {(run.hypergraph, run.k, run.spreading, frozenset(run.seeds)) for run in own}
        cases = len(by_case(own))
        if len(own) > cases and len(answers) == cases:
            stochastic.remove(name)
    return stochastic


def measuring_error(runs: Sequence[Run]) -> float:
    """The standard error of these runs' mean spread that comes from measuring it. Often 0.

    All are measured on the same scenarios, so more runs do not make it smaller.
    """
    return fmean(run.standard_error or 0 for run in runs)


def too_close(runs: Sequence[Run], others: Sequence[Run]) -> bool:
    """Whether two mean spreads are equal, or apart by less than the error of measuring them."""
    gap = fmean(run.spread for run in runs) - fmean(run.spread for run in others)
    return is_within_error(gap, [measuring_error(runs), measuring_error(others)])


def tests_against(
    samples: Mapping[str, Sample],
    reference: str,
    stochastic: Container[str],
    errors: Mapping[str, float],
) -> dict[str, Difference]:
    """The test of the reference against each rival. `errors` has each one's `measuring_error`.

    A deterministic result stands for a constant sample, as large as the other of its pair.
    """
    if reference not in samples:
        return {}
    tests = {}
    for rival in (name for name in samples if name != reference):
        sizes = [len(samples[name]) for name in (reference, rival) if name in stochastic]
        size = max(sizes, default=_PAPERS_RUNS)
        ours, theirs = (
            samples[name] if name in stochastic else [samples[name][0]] * size
            for name in (reference, rival)
        )
        pair = [errors[reference], errors[rival]]
        is_close = any(pair) and is_within_error(fmean(ours) - fmean(theirs), pair)
        tests[rival] = replace(rank_sum(ours, theirs), within_error=is_close)
    return tests


def by_setting(runs: Sequence[Run]) -> dict[Setting, list[Run]]:
    """Runs by their hypergraph and model."""
    groups: dict[Setting, list[Run]] = defaultdict(list)
    for run in runs:
        groups[Setting(run.hypergraph, run.spreading)].append(run)
    return dict(groups)


class Samples(NamedTuple):
    """For each method: a sample of its spreads, and the error of measuring them."""

    samples: dict[str, list[float]]
    errors: dict[str, float]


def means_over_k(runs: Sequence[Run], ks: int) -> Samples:
    """From the runs of one setting, a spread for each random seed: the mean over `ks` values of k.

    Only random seeds that have every k count, so that an unfinished study is not skewed.
    """
    repeats: dict[tuple[str, int], list[Run]] = defaultdict(list)
    for run in runs:
        repeats[run.method, run.random_seed].append(run)
    complete: dict[str, list[list[Run]]] = defaultdict(list)
    for (method, _), own in repeats.items():
        if len(own) == ks:
            complete[method].append(own)
    return Samples(
        {name: [fmean(r.spread for r in own) for own in each] for name, each in complete.items()},
        {name: fmean(map(measuring_error, each)) for name, each in complete.items()},
    )


def standings(runs: Sequence[Run], reference: str) -> list[Standing]:
    """The paper's summary table, over the settings in which every method has a result."""
    methods = list(dict.fromkeys(run.method for run in runs))
    stochastic = stochastic_among(runs)
    marks: dict[str, Counter[str]] = {name: Counter() for name in methods}
    figures: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    ks = len({run.k for run in runs})
    for own in by_setting(runs).values():
        samples, errors = means_over_k(own, ks)
        if len(samples) < len(methods):
            continue
        for name, test in tests_against(samples, reference, stochastic, errors).items():
            marks[name][test.mark] += 1
        means = [fmean(samples[name]) for name in methods]
        bests = [max(samples[name]) for name in methods]
        columns = zip(means, bests, ranks(means), ranks(bests), strict=True)
        for name, row in zip(methods, columns, strict=True):
            figures[name].append(row)
    found = []
    for name, rows in figures.items():
        mean, best, mean_rank, best_rank = map(fmean, zip(*rows, strict=True))
        counts = (marks[name]["+"], marks[name]["="], marks[name]["−"])
        found.append(Standing(name, counts, mean, best, mean_rank, best_rank))
    return found

"""What the runs of a comparison show: the paper's tables of them."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from hdpso_core.studies.outside import FUNCTION, titled
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import (
    Difference,
    Sample,
    deviation,
    holm,
    rank_sum,
    ranks,
)

_PAPERS_RUNS = 30


@dataclass(frozen=True)
class Summary:
    """One method on one problem. From `p_value` to `tested`, it is compared with the reference.

    Two deterministic results are not `tested`: their p-values mean nothing, and are never shown.
    """

    hypergraph: str
    k: int
    p: float
    method: str
    runs: int
    mean: float
    std: float
    best: int
    seconds: float
    p_value: float | None = None
    p_holm: float | None = None
    a12: float | None = None
    mark: str | None = None
    tested: bool | None = None
    evaluations: float = 0

    @property
    def setting(self) -> tuple[str, float]:
        """The problem but for its k."""
        return self.hypergraph, self.p


@dataclass(frozen=True)
class Standing:
    """One method over all hypergraphs. `marks` counts `+`, `=` and `−`."""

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
    p: float


def grouped(runs: Sequence[Run]) -> dict[Case, dict[str, list[Run]]]:
    """Runs by their case, and then by method."""
    groups: dict[Case, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        groups[Case(run.hypergraph, run.k, run.p)][run.method].append(run)
    return {case: dict(methods) for case, methods in groups.items()}


def summarize(runs: Sequence[Run], reference: str) -> list[Summary]:
    """The paper's table. Holm's adjustment is over the rivals on one hypergraph and k."""
    rows, random = [], stochastic_among(runs)
    for case, methods in grouped(runs).items():
        samples = {name: [run.spread for run in own] for name, own in methods.items()}
        tests = against(samples, reference, random)
        adjusted = dict(zip(tests, holm([test.p_value for test in tests.values()]), strict=True))
        for name, own in methods.items():
            spreads, test = samples[name], tests.get(name)
            rows.append(
                Summary(
                    hypergraph=case.hypergraph,
                    k=case.k,
                    p=case.p,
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
                    tested=bool({name, reference} & random) if test else None,
                )
            )
    return rows


def stochastic_among(runs: Sequence[Run]) -> set[str]:
    """The methods in which chance has a part.

    A user's function is not one, if it gave the same seeds every time that it was asked again.
    """
    competitors = {(run.method, run.algorithm) for run in runs}
    random = {name for name, algorithm in competitors if titled(name, algorithm).stochastic}
    for name in (name for name, algorithm in competitors if algorithm == FUNCTION):
        answers = [(r.hypergraph, r.k, frozenset(r.seeds)) for r in runs if r.method == name]
        if len(answers) > len(set(answers)) == len({answer[:2] for answer in answers}):
            random.remove(name)
    return random


def against(
    samples: Mapping[str, Sample], reference: str, random: Container[str]
) -> dict[str, Difference]:
    """A deterministic result stands for a constant sample, as large as the other of its pair."""
    if reference not in samples:
        return {}
    tests = {}
    for rival in (name for name in samples if name != reference):
        sizes = [len(samples[name]) for name in (reference, rival) if name in random]
        size = max(sizes, default=_PAPERS_RUNS)
        ours, theirs = (
            samples[name] if name in random else [samples[name][0]] * size
            for name in (reference, rival)
        )
        tests[rival] = rank_sum(ours, theirs)
    return tests


def means_over_k(runs: Sequence[Run]) -> dict[str, dict[str, list[float]]]:
    """For each hypergraph and method, each run's spread averaged over k.

    Only random seeds that have every k count, so that an unfinished study is not skewed.
    """
    ks = {run.k for run in runs}
    spreads: dict[tuple[str, str, int], list[int]] = defaultdict(list)
    for run in runs:
        spreads[run.hypergraph, run.method, run.random_seed].append(run.spread)
    means: dict[str, dict[str, list[float]]] = defaultdict(dict)
    for (hypergraph, method, _), each in spreads.items():
        if len(each) == len(ks):
            means[hypergraph].setdefault(method, []).append(fmean(each))
    return dict(means)


def standings(runs: Sequence[Run], reference: str) -> list[Standing]:
    """The paper's two summaries, over the hypergraphs on which every method has a result."""
    methods, random = list(dict.fromkeys(run.method for run in runs)), stochastic_among(runs)
    marks: dict[str, Counter[str]] = {name: Counter() for name in methods}
    figures: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for samples in means_over_k(runs).values():
        if len(samples) < len(methods):
            continue
        for name, test in against(samples, reference, random).items():
            marks[name][test.mark] += 1
        means, bests = ([measure(samples[name]) for name in methods] for measure in (fmean, max))
        for name, *row in zip(methods, means, bests, ranks(means), ranks(bests), strict=True):
            figures[name].append(tuple(row))
    return [
        Standing(
            name,
            (marks[name]["+"], marks[name]["="], marks[name]["−"]),
            *(fmean(column) for column in zip(*rows, strict=True)),
        )
        for name, rows in figures.items()
    ]

"""Methods × runs × k × hypergraphs, and the paper's tables of them."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from hdpso_core.methods.parameters import MOST_EFFORT, MOST_GENERATIONS, Parameters
from hdpso_core.methods.registry import METHODS, method_named, titles
from hdpso_core.studies.plan import Plan, Task, Values, check_size
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import Difference, Sample, deviation, holm, rank_sum, ranks
from hdpso_core.wording import counted, listed

_FEWEST_TELLING_RUNS = 4  # Three against three cannot get below p = 0.1 without ties.


@dataclass(frozen=True)
class Comparison(Plan):
    """`thresholds` gives each hypergraph's p.

    With `equal_time`, every search method gets that many seconds a run, and no other bound.
    `fewer_runs` caps the runs of costly methods.
    """

    kind = "comparison"

    thresholds: Mapping[str, float]
    ks: Sequence[int]
    methods: Mapping[str, Values]
    runs: int = 30
    random_seed: int = 0
    time_limit: float | None = None
    equal_time: float | None = None
    fewer_runs: Mapping[str, int] = field(default_factory=dict)

    def settings(self) -> list[Task]:
        check_size(self.runs, len(self.thresholds) * len(self.ks) * len(self.methods))
        chosen = {name: self._configured(name) for name in self.methods}
        return [
            Task(hypergraph, k, p, name, parameters, self.random_seed, time_limit)
            for hypergraph, p in self.thresholds.items()
            for k in self.ks
            for name, (parameters, time_limit) in chosen.items()
        ]

    def repeats(self, method: str) -> int:
        return (
            min(self.runs, self.fewer_runs.get(method, self.runs))
            if METHODS[method].stochastic
            else 1
        )

    def _configured(self, name: str) -> tuple[Parameters, float | None]:
        method = method_named(name)
        if self.equal_time is None or not method.iterative:
            return method.configured(self.methods[name]), self.time_limit
        unbounded = method.pick({"generations": MOST_GENERATIONS, "effort": MOST_EFFORT})
        return method.configured({**self.methods[name], **unbounded}), self.equal_time

    @property
    def question(self) -> str:
        names = list(self.thresholds)
        where = listed(names) if len(names) < 4 else f"{len(names)} hypergraphs"
        ks = f"{self.ks[0]}…{self.ks[-1]}" if len(self.ks) > 1 else self.ks[0]
        timed = " in equal time" if self.equal_time else ""
        return f"Which method spreads furthest{timed} in {where}, at k = {ks}?"


@dataclass(frozen=True)
class Summary:
    """One method on one problem. The last four compare it with the reference, which has none."""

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


@dataclass(frozen=True)
class Standing:
    """One method over all hypergraphs. `marks` counts `+`, `=` and `−`."""

    method: str
    marks: tuple[int, int, int]
    mean: float
    best: float
    mean_rank: float
    best_rank: float


def grouped(runs: Sequence[Run]) -> dict[tuple[str, int], dict[str, list[Run]]]:
    """Runs by hypergraph and k, and then by method."""
    groups: dict[tuple[str, int], dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        groups[run.hypergraph, run.k][run.method].append(run)
    return {case: dict(methods) for case, methods in groups.items()}


def summarize(runs: Sequence[Run], reference: str) -> list[Summary]:
    """The paper's table. Holm's adjustment is over the rivals on one hypergraph and k."""
    rows = []
    for (hypergraph, k), methods in grouped(runs).items():
        samples = {name: [run.spread for run in own] for name, own in methods.items()}
        tests = _against(samples, reference)
        adjusted = dict(zip(tests, holm([test.p_value for test in tests.values()]), strict=True))
        for name, own in methods.items():
            spreads, test = samples[name], tests.get(name)
            rows.append(
                Summary(
                    *(hypergraph, k, own[0].p, name, len(own)),
                    *(fmean(spreads), deviation(spreads), max(spreads)),
                    seconds=fmean(run.seconds for run in own),
                    p_value=test.p_value if test else None,
                    p_holm=adjusted.get(name),
                    a12=test.a12 if test else None,
                    mark=test.mark if test else None,
                )
            )
    return rows


def _against(samples: Mapping[str, Sample], reference: str) -> dict[str, Difference]:
    """A deterministic result stands for a constant sample, as large as the other of its pair."""
    if reference not in samples:
        return {}
    tests = {}
    for rival in (name for name in samples if name != reference):
        sizes = [len(samples[name]) for name in (reference, rival) if METHODS[name].stochastic]
        size = max(sizes, default=Comparison.runs)
        ours, theirs = (
            samples[name] if METHODS[name].stochastic else [samples[name][0]] * size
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
    methods = list(dict.fromkeys(run.method for run in runs))
    marks: dict[str, Counter[str]] = {name: Counter() for name in methods}
    figures: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for samples in means_over_k(runs).values():
        if len(samples) < len(methods):
            continue
        for name, test in _against(samples, reference).items():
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


def verdict(overall: Sequence[Standing], rows: Sequence[Summary], reference: str) -> str:
    """Who leads, and how the reference fares."""
    marks = Counter(row.mark for row in rows if row.mark)
    if not overall or not marks:
        return "A verdict needs a result from two methods at least."
    top = min(standing.mean_rank for standing in overall)
    leaders = titles(standing.method for standing in overall if standing.mean_rank == top)
    sentence = (
        f"{listed(leaders)} {'ranks' if len(leaders) == 1 else 'rank'} first by mean spread. "
        f"Of {counted(marks.total(), 'test')} against a rival, {METHODS[reference].title} wins "
        f"{marks['+']}, loses {marks['−']} and draws {marks['=']}."
    )
    if any(METHODS[row.method].stochastic and row.runs < _FEWEST_TELLING_RUNS for row in rows):
        sentence += f" With under {_FEWEST_TELLING_RUNS} runs, even a large gap can be a draw."
    return sentence

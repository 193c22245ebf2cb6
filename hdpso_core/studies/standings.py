"""What the runs of a comparison show: the paper's tables of them, and a verdict."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from hdpso_core.studies.outside import FUNCTION, titled
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import (
    LEVEL,
    Difference,
    Sample,
    deviation,
    holm,
    rank_sum,
    ranks,
)
from hdpso_core.wording import counted, listed

_FEWEST_TELLING_RUNS = 4  # Three against three cannot get below p = 0.1 without ties.
_PAPERS_RUNS = 30


@dataclass(frozen=True)
class Summary:
    """One method on one problem. The last five compare it with the reference, which has none.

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
    rows, random = [], _stochastic(runs)
    for (hypergraph, k), methods in grouped(runs).items():
        samples = {name: [run.spread for run in own] for name, own in methods.items()}
        tests = against(samples, reference, random)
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
                    tested=bool({name, reference} & random) if test else None,
                )
            )
    return rows


def _stochastic(runs: Sequence[Run]) -> set[str]:
    """A user's function is not, if it gave the same seeds every time that it was asked again."""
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
    methods, random = list(dict.fromkeys(run.method for run in runs)), _stochastic(runs)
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


def verdict(
    runs: Sequence[Run], overall: Sequence[Standing], rows: Sequence[Summary], reference: str
) -> str:
    """Who leads, and how the reference fares."""
    if not overall or not any(row.mark for row in rows):
        return "A verdict needs a result from two methods at least."
    titles = {run.method: run.title for run in runs}
    sentences = [_leaders(overall, rows, titles)]
    tests = [row for row in rows if row.tested]
    if tests:
        marks = Counter(row.mark for row in tests)
        firm = Counter(row.mark for row in tests if (row.p_holm or 0) < LEVEL)
        sentences.append(
            f"Of {counted(len(tests), 'test')} against a rival, {titles[reference]} wins "
            f"{marks['+']} and loses {marks['−']}"
            + f", with no clear difference in {marks['=']}" * bool(marks["="])
            + "."
        )
        if marks["="] < len(tests):
            sentences.append(
                f"After the Holm adjustment for several rivals, it wins {firm['+']} and "
                f"loses {firm['−']}."
            )
    if plain := Counter(row.mark for row in rows if row.tested is False):
        sentences.append(
            f"In {counted(plain.total(), 'case')} with no chance on either side, and so no test, "
            f"{titles[reference]} is ahead in {plain['+']}, level in {plain['=']} and behind in "
            f"{plain['−']}."
        )
    random = _stochastic(runs)
    if any(row.method in random and row.runs < _FEWEST_TELLING_RUNS for row in rows):
        sentences.append(
            f"With under {_FEWEST_TELLING_RUNS} runs, even a large gap may not show, and luck may "
            "pass for one."
        )
    return " ".join(sentences)


def _leaders(
    overall: Sequence[Standing], rows: Sequence[Summary], titles: Mapping[str, str]
) -> str:
    """On one hypergraph, the best rank is the highest mean. On several it need not be."""

    def having(methods: list[str]) -> str:
        who = listed([titles[name] for name in methods])
        return f"{who} {'has' if len(methods) == 1 else 'share'}"

    rank, mean = min(each.mean_rank for each in overall), max(each.mean for each in overall)
    ranked = [each.method for each in overall if each.mean_rank == rank]
    highest = [each.method for each in overall if round(each.mean - mean, 9) == 0]
    if len({row.hypergraph for row in rows}) == 1:
        over = " over all k" * (len({row.k for row in rows}) > 1)
        return f"{having(highest)} the highest mean spread{over}, {mean:,.1f}."
    sentence = f"{having(ranked)} the best mean rank over the hypergraphs, {rank:.3g}"
    other = ", and" if ranked == highest else f". {having(highest)}"
    return f"{sentence}{other} the highest average spread, {mean:,.1f}."

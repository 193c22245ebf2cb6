"""Sets a comparison in LaTeX as a paper prints it: methods by hypergraphs, with marks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from math import ceil
from statistics import fmean

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.results import latex
from hdpso_core.results.changes import changed_parameters
from hdpso_core.results.comparison_notes import (
    TEST,
    about_measuring,
    about_methods,
    single_results,
    unequal_budgets,
    what_was_run,
)
from hdpso_core.results.model_words import is_papers, model_text
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.model_axis import model_axis
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import (
    Samples,
    Setting,
    by_case,
    by_setting,
    means_over_k,
    stochastic_among,
    tests_against,
)
from hdpso_core.studies.statistics import (
    LEVEL,
    Difference,
    Sample,
    deviation,
    holm,
    is_within_error,
)

_COLUMNS_ACROSS = 4  # What the width of a page holds.
_MOST_KS = 8  # With more values of k, they are averaged, and do not get a column each.
# A file's extension, which a heading does without.
_EXTENSIONS = re.compile(
    r"(\.(txt|csv|tsv|json|hif|xlsx?|ods|hgr|mtx|net|dat|gmt|gml|graphml|gexf|gz))+(?=$| \(\d+\)$)",
    re.IGNORECASE,
)
_MARKS = {"+": "$+$", "=": "$=$", "−": "$-$"}


def paper_table(plan: Comparison, runs: Sequence[Run], reference: str) -> str:
    """The comparison as LaTeX, with a row for each method and a column for each case.

    Cases that would not fit across a page go on in further blocks below.
    """
    cases, averaged = _cases(plan, runs)
    titles = {name: latex.escaped(_row_title(plan, name)) for name in plan.methods}
    random = stochastic_among(runs)
    tests = [tests_against(samples, reference, random, errors) for _, (samples, errors) in cases]
    marks = [{name: test.mark for name, test in own.items()} for own in tests]
    columns = [
        [latex.escaped(heading), *_entries(column, own, list(titles), random)]
        for (heading, column), own in zip(cases, marks, strict=True)
    ]
    if len(cases) > 1 and len(titles) > 1:
        columns.append(["$+/{=}/-$", *(_totals(name, marks) for name in titles)])
    notes = _notes(plan, runs, reference, averaged, _after_holm(tests))
    return _tabular(["Method", *titles.values()], _in_blocks(columns, len(cases)), notes)


def _in_blocks(columns: list[list[str]], case_count: int) -> list[list[list[str]]]:
    """The columns in even blocks that fit across a page. The totals join the last block."""
    count = max(1, ceil(case_count / _COLUMNS_ACROSS))
    across = ceil(case_count / count)
    blocks = [columns[block * across : (block + 1) * across] for block in range(count)]
    blocks[-1] += columns[count * across :]
    return blocks


def _tabular(titles: list[str], blocks: list[list[list[str]]], notes: list[str]) -> str:
    """The blocks one below the other, each with the `titles` as its first column."""
    width = max(map(len, blocks))
    lines: list[str] = []
    for block in blocks:
        padding = [""] * (width - len(block))
        head, *body = (latex.row([*cells, *padding]) for cells in zip(titles, *block, strict=True))
        if lines:
            lines.append(r"\midrule")
        lines += [head, r"\midrule", *body]
    return latex.tabular("l" + "r" * width, lines, notes)


def _after_holm(tests: Sequence[Mapping[str, Difference]]) -> list[str]:
    """A note, if some marks do not survive the adjustment for the rivals in their column."""
    lost = marked = 0
    for column in tests:
        adjusted = holm([test.p_value for test in column.values()])
        for test, p_holm in zip(column.values(), adjusted, strict=True):
            if test.mark != "=":
                marked += 1
                if p_holm >= LEVEL:
                    lost += 1
    return [f"Holm's adjustment would turn {lost} of the {marked} + and − into =."] if lost else []


def _cases(plan: Comparison, runs: Sequence[Run]) -> tuple[list[tuple[str, Samples]], bool]:
    """The columns with their headings, and whether they are averaged over k.

    A single setting with a few k has a column for each k. Otherwise each setting has one.
    """
    if len(plan.cases()) == 1 and 1 < len(plan.ks) <= _MOST_KS:
        ks = dict.fromkeys(run.k for run in runs)
        return [(f"k = {k}", means_over_k([r for r in runs if r.k == k], 1)) for k in ks], False
    settings, ks_run = by_setting(runs), len({run.k for run in runs})
    headings = _headings(plan, list(settings))
    columns = [means_over_k(own, ks_run) for own in settings.values()]
    cases = [case for case in zip(headings, columns, strict=True) if case[1].samples]
    return cases, len(plan.ks) > 1


def _headings(plan: Comparison, settings: Sequence[Setting]) -> list[str]:
    if plan.p_axis:
        axis = model_axis([p for _, p in settings])
        if axis.setting is None:
            return axis.labels
        return [as_model(p).setting_text(axis.setting) for _, p in settings]
    names = [name for name, _ in settings]
    short = [_EXTENSIONS.sub("", name) or name for name in names]
    return short if len(set(short)) == len(short) else names


def _row_title(plan: Comparison, name: str) -> str:
    title = plan.method(name).title
    is_changed = title in changed_parameters(plan) and name not in plan.algorithms
    return f"{title}†" if is_changed else title


def _leaders(column: Samples) -> list[str]:
    """The method with the best mean, and all that are equal to it or too close to tell from it."""
    means = {name: round(fmean(sample), 9) for name, sample in column.samples.items()}
    best = max(means, key=lambda name: means[name])
    return [
        name
        for name, mean in means.items()
        if is_within_error(means[best] - mean, [column.errors[best], column.errors[name]])
    ]


def _entries(
    column: Samples, marks: dict[str, str], methods: list[str], random: set[str]
) -> list[str]:
    samples, leaders = column.samples, _leaders(column)

    def entry(name: str, sample: Sample) -> str:
        text = f"{fmean(sample):.2f}"
        if name in random and len(sample) > 1:
            text += rf" $\pm$ {deviation(sample):.2f}"
        if name in leaders:
            text = rf"\textbf{{{text}}}"
        # The reference has no mark, and leaves room for one so that the numbers line up.
        return f"{text} {_MARKS[marks[name]]}" if name in marks else rf"{text} \phantom{{$+$}}"

    return [entry(name, samples[name]) if name in samples else "" for name in methods]


def _totals(name: str, marks: list[dict[str, str]]) -> str:
    counts = Counter(each[name] for each in marks if name in each)
    return "/".join(str(counts[mark]) for mark in _MARKS) if counts else ""


def _notes(
    plan: Comparison, runs: Sequence[Run], reference: str, averaged: bool, after_holm: list[str]
) -> list[str]:
    random, title = stochastic_among(runs), plan.method(reference).title
    where = ""
    if len(plan.ks) == 1:
        where = f"k = {plan.ks[0]}, "
    elif averaged:
        where = f"averaged over k from {min(plan.ks)} to {max(plan.ks)}, "
    bold = "the best mean"
    if any(run.standard_error for run in runs):
        bold += ", and any that is too close to tell from it"
    notes = [f"Spread, {where}{_models(plan)}. Bold: {bold}."]
    if counts := _run_counts(runs, random):
        notes.append(f"± is the standard deviation over {counts} runs.")
    if len(plan.methods) > 1:
        notes.append(f"+ or −: {title} is ahead of that method, or behind it.")
        if counts:
            notes.append("=: no clear difference, which does not show them to be equal.")
            notes.append(f"Marks are from {TEST}, unadjusted.")
            notes += after_holm
        if len(random) < len(plan.methods) and reference not in random:
            notes.append("Two methods that always give the same seeds are marked without a test.")
    notes += [*single_results(runs, reference), *about_measuring(runs)]
    notes += [*unequal_budgets(plan, runs), *about_methods(plan)]
    return notes + what_was_run(plan, mark="† ")


def _models(plan: Comparison) -> str:
    """The model for the first note, or each column's model in their order."""
    if plan.p_axis:
        return f"in {next(iter(plan.thresholds))}. Model: {model_text(plan)}"
    models = [as_model(p) for p in plan.thresholds.values()]
    if len(set(models)) == 1:
        models = models[:1]
    if is_papers(plan):
        return f"threshold p = {', '.join(model_axis(models).labels)}"
    return "; ".join(model.condition for model in models)


def _run_counts(runs: Sequence[Run], random: set[str]) -> str:
    """Such as "30", or "5 to 30". Empty where no method was repeated."""
    counts = {
        len(own)
        for methods in by_case(runs).values()
        for name, own in methods.items()
        if name in random
    }
    return " to ".join(map(str, sorted({min(counts), max(counts)}))) if counts else ""

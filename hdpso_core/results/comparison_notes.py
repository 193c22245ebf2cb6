"""The notes below a comparison's table, which the page, the report and LaTeX share."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.methods.registry import METHODS
from hdpso_core.results.changes import changed_conditions, changed_parameters
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import stochastic_among
from hdpso_core.studies.statistics import LEVEL
from hdpso_core.wording import listed

TEST = f"a two-sided Wilcoxon rank-sum test at {LEVEL}"

_NOT_FROM_THE_PAPER = ("hdpso-plus", "hdpso-full")
_UNEQUAL = 2  # A search with so many times the evaluations of another is worth a note.


def what_was_run(plan: Comparison, mark: str = "") -> list[str]:
    """Notes on each setting that is off its default, or else one that says that none is.

    `mark` goes before a changed method's title, as a footnote's sign.
    """
    notes = []
    for title, own in changed_parameters(plan).items():
        changes = f"with {', '.join(own)}. Its other settings are the defaults."
        if title in plan.algorithms:
            notes.append(f"{title} is {METHODS[plan.algorithms[title]].title} {changes}")
        else:
            notes.append(f"{mark}{title} ran {changes}")
    if conditions := changed_conditions(plan):
        notes.append(f"Run with {listed(conditions)}.")
    return notes or ["All methods have their default settings."]


def single_results(runs: Sequence[Run], reference: str) -> list[str]:
    """A note on how a deterministic method enters a test, if one does."""
    random = stochastic_among(runs)
    titles = {run.method: run.title for run in runs}
    fixed = [name for name in titles if name not in random]
    is_tested = reference in random or (reference in fixed and bool(random))
    if not (fixed and is_tested):
        return []
    who = listed([titles[name] for name in fixed])
    return [
        f"{who} {'gives' if len(fixed) == 1 else 'give'} the same seeds every time. A test repeats "
        "that one result, once for each run of the other method. With few runs, that makes its "
        "p-value too small."
    ]


def about_measuring(runs: Sequence[Run]) -> list[str]:
    """Under a random model: what a spread is, and when a gap counts."""
    errors = [run.standard_error for run in runs if run.standard_error is not None]
    if not errors:
        return []
    return [
        f"Each spread is a mean over scenarios, with a standard error of up to {max(errors):.2g}. "
        "A gap of under twice its standard error is too close to be a win, whatever the test says."
    ]


def key_to_columns(reference_title: str) -> str:
    """What the columns of the tests mean."""
    return (
        f"Whether {reference_title} is ahead of a method or behind it comes from {TEST}. “Unclear” "
        "means that these runs cannot tell, and not that the two are equal. The Holm p-value "
        "allows for testing several rivals on one case. A12 is the chance that a run of "
        f"{reference_title} beats a run of that method."
    )


def unequal_budgets(plan: Comparison, runs: Sequence[Run]) -> list[str]:
    """A note, if one search considered far more seed sets than another."""
    counts = defaultdict(list)
    for run in runs:
        if run.evaluations and len(run.history) > 1:
            counts[run.title].append(run.evaluations)
    means = {title: fmean(own) for title, own in counts.items()}
    if plan.equal_evaluations or not means or max(means.values()) < _UNEQUAL * min(means.values()):
        return []
    fewest, most = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
    return [
        f"The searches did not have equal evaluations: {most} used {means[most]:,.0f} a run, and "
        f"{fewest} {means[fewest]:,.0f}."
    ]


def full_names(plan: Comparison) -> list[str]:
    """The abbreviations, written out."""
    methods = [METHODS[name] for name in plan.methods if name not in plan.algorithms]
    names = [
        f"{method.title}: {method.full_name}."
        for method in methods
        if method.full_name and method.name not in _NOT_FROM_THE_PAPER
    ]
    return [" ".join(names)] if names else []


def about_methods(plan: Comparison) -> list[str]:
    """Which methods are not the paper's, and what steers the searches under this model."""
    models = [as_model(p) for _, p in plan.cases()]
    notes = []
    registered = set(plan.methods) - set(plan.algorithms)
    if ours := [METHODS[name].title for name in _NOT_FROM_THE_PAPER if name in registered]:
        steering = ", and steered by the whole cascade" if all(m.fixed for m in models) else ""
        notes.append(f"Not from the paper{steering}: {listed(ours)}.")
    if any("fitness" in values for values in plan.methods.values()):
        if any(model.submodular for model in models):
            notes.append("Here a sample of scenarios steers every search, whatever its fitness.")
        elif not all(model.fixed for model in models):
            notes.append("The two-layer fitness sees only the hyperedges' own thresholds.")
    return notes


def about_the_paper(shown: Sequence[str], withheld: Sequence[str]) -> list[str]:
    """Notes on the published figures: on the methods where one is `shown`, or is `withheld`."""
    notes = []
    if shown:
        notes.append("Paper: as published in arXiv:2604.15746, over 30 runs.")
    if {"hci1", "hci2"} & set(shown):
        notes.append(
            "Our HCI rows differ from the paper's. Ours follow HCI's own authors (Chaos 34, "
            "023111), and our HCI1 repeats their published list of seeds. The paper's rows for HCI "
            "and PageRank follow from no definition that we know."
        )
    if withheld:
        who = listed([METHODS[name].title for name in withheld])
        notes.append(f"The paper's figure is left out for {who}: its settings were different.")
    return notes

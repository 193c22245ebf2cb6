"""The public functions that run methods and studies, and keep what they find."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hdpso_core.api.campaigns import with_answer
from hdpso_core.api.running import Where, as_path, carry_out, study_function
from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.registry import DEFAULT_METHODS, method_named
from hdpso_core.parameters import Value
from hdpso_core.progress import Progress
from hdpso_core.results.exporting import export_study
from hdpso_core.results.findings import Findings, findings, revision_notice, study_of
from hdpso_core.sources import loading
from hdpso_core.studies.arguments import (
    checked_hypergraph,
    plain_arguments,
)
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.runs import outside
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.runs.searching import run_method
from hdpso_core.studies.storage.records import import_file


@plain_arguments
def run(
    hypergraph: Hypergraph,
    k: int,
    p: Spreading,
    method: str | outside.Function = "hdpso",
    *,
    random_seed: int = 0,
    time_limit: float | None = None,
    **parameters: Value,
) -> Run:
    """Choose `k` seeds in `hypergraph` at threshold `p` with one method, and give the `Run`.

    `method` is a name such as "hdpso", "hdpso-plus", "ga", "hci2" or "exact", with its
    `parameters`, such as `omega=0.9`. Or it is your own function of (hypergraph, k, p, rng), which
    returns k labels or yields its best so far. The same `random_seed` gives the same run, unless
    `time_limit`, in seconds, cuts it.

    >>> import hdpso_core as hd
    >>> hd.run(hd.load("davis"), k=4, p=0.7, method="exact").spread
    18
    >>> def first(hypergraph, k, p, rng):
    ...     return hypergraph.labels[:k]
    >>> hd.run(hd.load("tiny"), 2, 0.6, first).seeds
    ('Ana', 'Bo')
    """
    problem = Problem(checked_hypergraph(hypergraph), k, p)
    if isinstance(method, Mapping):
        raise InputError('Give the name and then the settings, as in run(…, "hdpso", omega=1.2).')
    if isinstance(method, str):
        if notice := method_named(method).configured(parameters).warning():
            warnings.warn(notice, stacklevel=3)
        return run_method(problem, method, parameters, random_seed, time_limit)
    if callable(method):
        own = outside.from_function(outside.name_of(method), method)
    else:
        own = outside.from_list("list", method)
    return run_method(problem, own, parameters, random_seed, time_limit)


@study_function
def compare(
    hypergraphs: Hypergraph | Sequence[Hypergraph],
    k: int | Iterable[int],
    p: Spreading | Sequence[Spreading],
    methods: Sequence[str | outside.Function] | Mapping[str, Any] = DEFAULT_METHODS,
    *,
    parameters: Mapping[str, Mapping[str, Value]] | None = None,
    runs: int = 30,
    fewer_runs: Mapping[str, int] | None = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    equal_time: float | None = None,
    equal_evaluations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
    **shared: Value,
) -> Findings:
    """Test the first of the `methods` against the others, and give the `Findings`.

    `hypergraphs` and `k` are one or several, and `p` is one for all hypergraphs or one for each.
    With one hypergraph, several `p` or models are each compared in turn.
    `methods` lists names and functions of your own (see `run`). Or it maps titles to competitors:
    a name, settings such as `{"method": "hdpso", "omega": 1.2}`, a function, or a list of k labels.

    `shared` parameters go to each method that has them, and `parameters` maps a method to its own.
    A method with chance in it, or a function, is repeated `runs` times, unless `fewer_runs` maps it
    to less. `time_limit` cuts each run after so many seconds, and `equal_time` gives each search
    that long and no other bound. With `equal_evaluations`, each search ends at its first step past
    so many. If a function fails, the error's `findings` hold what is done.

    >>> import hdpso_core as hd
    >>> found = hd.compare(hd.load("tiny"), 2, 0.6, {"Best": "exact", "By hand": ["Ana", "Bo"]})
    >>> found.to_frame()["method"].tolist()
    ['Best', 'By hand']
    """
    study = Comparison.checked(
        hypergraphs,
        k,
        p,
        methods,
        shared,
        parameters=parameters,
        runs=runs,
        fewer_runs=fewer_runs or {},
        random_seed=random_seed,
        time_limit=time_limit,
        equal_time=equal_time,
        equal_evaluations=equal_evaluations,
    )
    return carry_out(study, history, progress, workers, scheduler)


@study_function
def sweep(
    hypergraph: Hypergraph,
    k: int,
    p: Spreading,
    vary: Mapping[str, Iterable[Value]],
    method: str | outside.Function = "hdpso",
    *,
    runs: int = 30,
    random_seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
    **parameters: Value,
) -> Findings:
    """Run a `method` on `hypergraph` over a grid, and give `Findings` with a record for each cell.

    `vary` maps one or two of "k", the model's settings and the method's parameters to their
    values. `k`, `p` and `parameters` set the rest. `method` is a name, or a function of your
    own (see `run`). Each cell has `runs` runs, of at most `time_limit` seconds.

    >>> import hdpso_core as hd
    >>> grid = hd.sweep(hd.load("davis"), 4, 0.7, vary={"k": [3, 4]}, method="exact")
    >>> [cell["mean"] for cell in grid.summary]
    [4.0, 18.0]
    """
    study = Sweep.checked(
        hypergraph,
        k,
        p,
        vary,
        method,
        parameters,
        runs=runs,
        random_seed=random_seed,
        time_limit=time_limit,
    )
    return carry_out(study, history, progress, workers, scheduler)


@study_function
def screen(
    hypergraph: Hypergraph,
    k: int,
    p: Spreading,
    *,
    points: int = 128,
    runs: int = 2,
    random_seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
    **parameters: Value,
) -> Findings:
    """Rank the effects of HDPSO's ω, c1, c2, τ and p_l on `hypergraph` at this `k` and `p`.

    It samples `points` settings (64, 128, … 1024) with `runs` runs each, and tests the best one
    against your `parameters` on fresh random seeds. The `Findings` have a record for each effect.

    >>> import hdpso_core as hd
    >>> len(hd.screen(hd.load("tiny"), 2, 0.6, points=64, particles=4, generations=2).summary)
    5
    """
    study = Screening.checked(
        hypergraph, k, p, parameters, points=points, runs=runs, random_seed=random_seed
    )
    return carry_out(study, history, progress, workers, scheduler)


@study_function
def reach(
    hypergraph: Hypergraph,
    p: Spreading,
    *,
    share: float = 0.5,
    nodes: int | None = None,
    method: str = "hdpso-plus",
    random_seed: int = 0,
    history: Where | None = None,
    progress: Progress | bool | None = None,
    **parameters: Value,
) -> Findings:
    """Look for the fewest seeds that reach a `share` of `hypergraph`, or else so many `nodes`.

    `p` is the threshold, and `method` with its `parameters` does the search. The `Findings` have
    one record, with the `k`, `spread` and `seeds` of the smallest seed set found.

    >>> import hdpso_core as hd
    >>> hd.reach(hd.load("davis"), p=0.7, share=1).summary[0]["k"]
    4
    """
    study = Target.checked(
        hypergraph, p, method, parameters, share=share, nodes=nodes, random_seed=random_seed
    )
    return carry_out(study, history, progress, workers=1)


@study_function
def curve(
    hypergraph: Hypergraph,
    k: int,
    p: Spreading | Iterable[Spreading],
    *,
    random_seed: int = 0,
    workers: int | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
    **parameters: Value,
) -> Findings:
    """The best spread in `hypergraph` for every number of seeds up to `k`. It never falls.

    HDPSO+, with its `parameters`, makes one search for each threshold `p`, on as many threads as
    there are `workers`. The `Findings` have a record for each `p` and `k`, with its `spread` and
    `seeds`.

    >>> import hdpso_core as hd
    >>> [row["spread"] for row in hd.curve(hd.load("davis"), k=5, p=0.7).summary]
    [1, 2, 4, 18, 18]
    """
    study = Curves.checked(hypergraph, k, p, parameters, random_seed=random_seed)
    return carry_out(study, history, progress, workers)


def export(found: Findings, path: Where) -> None:
    """Write what a study `found` to `path`, whose extension picks the form.

    `.hdpso` is the whole study, which `open_study` reads, and `.html` a report that works offline.
    `.csv` is the main table, and `.tex` a table for LaTeX with the package booktabs.

    >>> import hdpso_core as hd
    >>> hd.export(hd.compare(hd.load("davis"), 4, 0.7, ["hhd", "np"]), "table.tex")
    """
    if not isinstance(found, Findings):
        raise InputError("Only what a study gives can be exported, as compare or sweep does.")
    export_study(study_of(found), as_path(path))


def open_study(path: Where) -> Findings:
    """Read the `.hdpso` file at `path`, and give its `Findings`. No code is ever loaded from it.

    Each spread is checked against its seeds, and a file that fails raises `InputError`.

    >>> import hdpso_core as hd
    >>> hd.export(hd.compare(hd.load("davis"), 4, 0.7, ["hhd", "np"]), "study.hdpso")
    >>> [run.spread for run in hd.open_study("study.hdpso").runs][0]
    5
    """
    file = as_path(path)
    saved = import_file(loading.file_bytes(file), file.name)
    if notice := revision_notice(saved.study, saved.done):
        warnings.warn(notice, stacklevel=2)
    return with_answer(findings(saved.study, saved.done))

"""The functions that `hdpso_core` offers to programs. docs/scripting.md has more examples."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.terms import Who
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.display import card
from hdpso_core.errors import InputError as InputError
from hdpso_core.figures.network.still import still
from hdpso_core.figures.theme import as_plotly
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.parameters import Value
from hdpso_core.methods.registry import DEFAULT_METHODS, method_named
from hdpso_core.progress import Progress, progress_bar
from hdpso_core.results.exporting import export_study
from hdpso_core.results.findings import Findings, findings, revision_notice, study_of
from hdpso_core.sources import loading, writing
from hdpso_core.sources.generators import generate as generate
from hdpso_core.sources.interop import to_hypernetx as to_hypernetx
from hdpso_core.studies import outside
from hdpso_core.studies.arguments import (
    Arguments,
    Result,
    checked_hypergraph,
    plain_arguments,
    several,
)
from hdpso_core.studies.evaluating import Evaluator
from hdpso_core.studies.execution import Execution, executor_for
from hdpso_core.studies.kinds.campaign import Campaign, answer_in
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Study
from hdpso_core.studies.records import import_file
from hdpso_core.studies.runs import Run, run_method
from hdpso_core.studies.store import Store
from hdpso_core.wording import counted

if TYPE_CHECKING:
    import plotly.graph_objects as go

Where = str | PathLike[str]

_SHARED_ARGUMENTS = """
    Run i uses the random seed `random_seed + i`, and gives the same with any number of workers.
    `history` names a folder that keeps each run as it ends: the same call again then does only
    the missing runs. `progress` is True for a bar, as a notebook has by default, False for none, or
    a function that is told the runs finished and the runs in all.
"""
_WORKER_ARGUMENTS = """\
    `workers` is the number of threads, by default one a core. `scheduler` is the address of a
    Dask cluster to use instead.
"""


def _study_function(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Puts the arguments that all studies share into the docstring, before its example."""
    about, sign, example = (function.__doc__ or "").partition("\n    >>> ")
    workers = _WORKER_ARGUMENTS * ("workers" in function.__annotations__)
    function.__doc__ = about + _SHARED_ARGUMENTS + workers + sign + example
    return plain_arguments(function)


@dataclass(frozen=True)
class Spread:
    """A cascade, as `spread` gives it.

    `spread` is the number of nodes that end up active, and `active` holds their labels.
    `two_layer` is the paper's estimate of that number. `active_by_round` holds running totals,
    from round 0 to the last round that adds a node.

    >>> spread(load("tiny"), ["Ana", "Bo"], p=0.6).spread
    4
    """

    spread: int
    two_layer: int
    active_by_round: list[int]
    active: tuple[str, ...]

    def _repr_html_(self) -> str:
        rounds = (("Round", "Active"), list(enumerate(self.active_by_round)))
        return card(f"The seeds reach {counted(self.spread, 'node')}.", {"": rounds})


@dataclass(frozen=True)
class CampaignFindings(Findings, Answer):
    """`Findings` that also have the keys of `hdpso campaign --json` as attributes."""


def _with_answer(found: Findings) -> Findings:
    saved = study_of(found)
    answer = answer_in(saved.done) if isinstance(saved.study.plan, Campaign) else None
    return CampaignFindings(**vars(found), **vars(answer)) if answer else found


def load(source: Any, *, largest_component: bool = False, **options: Any) -> Hypergraph:
    """The hypergraph in `source`. Notices of what was guessed or left out come as warnings.

    `source` is a path; the name of a sample, a data set or a preset; a pandas DataFrame or a NumPy
    array; a list of lists, or a dict from name to members; a SciPy sparse matrix; or a HyperNetX,
    XGI, hypergraphx or bipartite NetworkX object. `largest_component` drops the other components.

    The `options` are the command line's flags for reading, and are worked out where left out. In a
    table, `node_column` says who it is, `name_column` what to call them and `edge_column` their
    groups. Each is a header, a number from 1, or a list of those. `format` names the layout, and
    `merge_alike=True` joins labels that differ only in case or spacing. docs/formats.md has the
    rest. Where the layout is in doubt, an `InputError` lists the options for each likely reading.

    >>> load({"Chess": ["Ana", "Bo", "Cy"], "Choir": ["Bo", "Di"]}).labels
    ('Ana', 'Bo', 'Cy', 'Di')
    """
    reading = loading.load_any(source, {**options, "largest_component": largest_component})
    for notice in reading.notices:
        warnings.warn(notice, stacklevel=2)
    return reading.hypergraph


def save(hypergraph: Hypergraph, path: Where) -> None:
    """Write a hypergraph to `path`, whose extension picks the format.

    `.json` is HIF, which keeps everything, `.csv` a membership table, and `.txt` one hyperedge a
    line. Add `.gz` to compress. What the format cannot hold comes as a warning.

    >>> save(load("davis"), "davis.json")
    """
    for notice in writing.save(checked_hypergraph(hypergraph), _path(path)):
        warnings.warn(notice, stacklevel=2)


def export(found: Findings, path: Where) -> None:
    """Write what a study `found` to `path`, whose extension picks the form.

    `.hdpso` is the whole study, which `open_study` reads, and `.html` a report that works offline.
    `.csv` is the main table, and `.tex` a table for LaTeX with the package booktabs.

    >>> export(compare(load("davis"), 4, 0.7, ["hhd", "np"]), "table.tex")
    """
    if not isinstance(found, Findings):
        raise InputError("Only what a study gives can be exported, as compare or sweep does.")
    export_study(study_of(found), _path(path))


def open_study(path: Where) -> Findings:
    """Read the `.hdpso` file at `path`, and give its `Findings`. No code is ever loaded from it.

    Each spread is checked against its seeds, and a file that fails raises `InputError`.

    >>> export(compare(load("davis"), 4, 0.7, ["hhd", "np"]), "study.hdpso")
    >>> [run.spread for run in open_study("study.hdpso").runs][0]
    5
    """
    file = _path(path)
    saved = import_file(loading.file_bytes(file), file.name)
    if notice := revision_notice(saved.study, saved.done):
        warnings.warn(notice, stacklevel=2)
    return _with_answer(findings(saved.study, saved.done))


@plain_arguments
def spread(hypergraph: Hypergraph, seeds: Iterable[object], p: float) -> Spread:
    """The cascade that the nodes with the labels `seeds` start in `hypergraph`, as a `Spread`.

    A hyperedge fires once the share `p` of its nodes is active. To score many seed sets, use
    `evaluator`, which is much faster.

    >>> spread(load("tiny"), ["Ana", "Bo"], p=0.6).active_by_round
    [2, 3, 4]
    """
    nodes = checked_hypergraph(hypergraph).indices_of(several(seeds))
    problem = Problem(hypergraph, max(1, len(nodes)), p)
    trace = trace_cascade(hypergraph, problem.p, nodes)
    two_layer = fitness_with(new_two_layer(hypergraph, problem.p), nodes)
    active = hypergraph.labels_of(np.flatnonzero(trace.node_round >= 0))
    return Spread(trace.spread, two_layer, trace.active_by_round, active)


@plain_arguments
def evaluator(hypergraph: Hypergraph, p: float) -> Callable[[Iterable[object]], int]:
    """A fast function from the labels of seeds to their spread in `hypergraph` at threshold `p`.

    It is meant for a method of your own. Make it once and call it often, from any thread.

    >>> score = evaluator(load("tiny"), p=0.6)
    >>> score(["Ana", "Bo"]), score([])
    (4, 0)
    """
    return Evaluator(Problem(checked_hypergraph(hypergraph), 1, p))


@plain_arguments
def draw(hypergraph: Hypergraph, seeds: Iterable[object], p: float) -> go.Figure:
    """The cascade that the labels `seeds` start in `hypergraph` at threshold `p`, as a picture.

    It gives a Plotly Figure. Of a large hypergraph it draws a part, and says so.

    >>> draw(load("tiny"), ["Ana", "Bo"], p=0.6).layout.title.text
    '2 seeds in tiny at p = 0.6: 4 of 12 nodes active'
    """
    nodes = checked_hypergraph(hypergraph).indices_of(several(seeds))
    trace = trace_cascade(hypergraph, Problem(hypergraph, 1, p).p, nodes)
    title = f"{counted(len(nodes), 'seed')} in {hypergraph.name} at p = {p:g}: "
    title += f"{trace.spread:,} of {hypergraph.node_count:,} nodes active"
    return as_plotly(still(trace), title)


@plain_arguments
def run(
    hypergraph: Hypergraph,
    k: int,
    p: float,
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

    >>> run(load("davis"), k=4, p=0.7, method="exact").spread
    18
    >>> def first(hypergraph, k, p, rng):
    ...     return hypergraph.labels[:k]
    >>> run(load("tiny"), 2, 0.6, first).seeds
    ('Ana', 'Bo')
    """
    problem = Problem(checked_hypergraph(hypergraph), k, p)
    if isinstance(method, Mapping):
        raise InputError('Give the name and then the settings, as in run(…, "hdpso", omega=1.2).')
    if isinstance(method, str):
        if notice := method_named(method).configured(parameters).warning():
            warnings.warn(notice, stacklevel=3)
        return run_method(problem, method, parameters, random_seed, time_limit)
    own = (
        outside.from_function(outside.name_of(method), method)
        if callable(method)
        else outside.from_list("list", method)
    )
    return run_method(problem, own, parameters, random_seed, time_limit)


@_study_function
def compare(
    hypergraphs: Hypergraph | Sequence[Hypergraph],
    k: int | Iterable[int],
    p: float | Sequence[float],
    methods: Sequence[str | outside.Function] | Mapping[str, Any] = DEFAULT_METHODS,
    *,
    parameters: Mapping[str, Mapping[str, Value]] | None = None,
    runs: int = 30,
    fewer_runs: Mapping[str, int] | None = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    equal_time: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
    **shared: Value,
) -> Findings:
    """Test the first of the `methods` against the others, and give the `Findings`.

    `hypergraphs` and `k` are one or several, and `p` is one for all hypergraphs or one for each.
    `methods` lists names and functions of your own (see `run`). Or it maps titles to competitors:
    a name, settings such as `{"method": "hdpso", "omega": 1.2}`, a function, or a list of k labels.

    `shared` parameters go to each method that has them, and `parameters` maps a method to its own.
    A method with chance in it, or a function, is repeated `runs` times, unless `fewer_runs` maps it
    to less. `time_limit` cuts each run after so many seconds, and `equal_time` gives each search
    that long and no other bound. If a function fails, the error's `findings` hold what is done.

    >>> found = compare(load("tiny"), 2, 0.6, {"Best": "exact", "By hand": ["Ana", "Bo"]})
    >>> found.to_frame()["method"].tolist()
    ['Best', 'By hand']
    """
    study = Comparison.checked(
        *(hypergraphs, k, p, methods, shared),
        parameters=parameters,
        runs=runs,
        fewer_runs=fewer_runs or {},
        random_seed=random_seed,
        time_limit=time_limit,
        equal_time=equal_time,
    )
    return _carry_out(study, history, progress, workers, scheduler)


@_study_function
def sweep(
    hypergraph: Hypergraph,
    k: int,
    p: float,
    vary: Mapping[str, Iterable[Value]],
    method: str = "hdpso",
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

    `vary` maps one or two of "k", "p" and the method's parameters to their values. `k`, `p` and
    `parameters` hold the rest fixed. Each cell has `runs` runs, of at most `time_limit` seconds.

    >>> grid = sweep(load("davis"), 4, 0.7, vary={"k": [3, 4]}, method="exact")
    >>> [cell["mean"] for cell in grid.summary]
    [4.0, 18.0]
    """
    study = Sweep.checked(
        *(hypergraph, k, p, vary, method, parameters),
        runs=runs,
        random_seed=random_seed,
        time_limit=time_limit,
    )
    return _carry_out(study, history, progress, workers, scheduler)


@_study_function
def screen(
    hypergraph: Hypergraph,
    k: int,
    p: float,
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

    >>> len(screen(load("tiny"), 2, 0.6, points=64, particles=4, generations=2).summary)
    5
    """
    study = Screening.checked(
        hypergraph, k, p, parameters, points=points, runs=runs, random_seed=random_seed
    )
    return _carry_out(study, history, progress, workers, scheduler)


@_study_function
def reach(
    hypergraph: Hypergraph,
    p: float,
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

    >>> reach(load("davis"), p=0.7, share=1).summary[0]["k"]
    4
    """
    study = Target.checked(
        hypergraph, p, method, parameters, share=share, nodes=nodes, random_seed=random_seed
    )
    return _carry_out(study, history, progress, workers=1)


@_study_function
def campaign(
    hypergraph: Hypergraph,
    k: int | None = None,
    p: float | tuple[float, float] | str | None = None,
    *,
    budget: float | None = None,
    cost: str | None = None,
    decline: float = 0.0,
    rounds: int | None = None,
    exclude: Who = None,
    include: Who = None,
    confirmed: Who = None,
    already: Who = None,
    audience: Who = None,
    quota: Mapping[str, int] | Who = None,
    seeds: Who = None,
    earlier: Who = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    history: Where | None = None,
    progress: Progress | bool | None = None,
) -> CampaignFindings:
    """Choose whom in `hypergraph` to ask, for the best expected reach. See docs/campaign.md.

    It asks at most `k` people, or spends at most `budget` by the column `cost`, or both. `p` is one
    threshold or a range, `decline` the chance that one who is asked says no, and `rounds` a
    deadline. `quota` maps a column to how many to ask, at least, from each of its values.

    People are given by label, name or "COLUMN=VALUE", singly or in a list: those to `exclude`, to
    `include`, who have `confirmed`, who are `already` on board, and the `audience` that counts.
    With `seeds` it judges that list and searches for none. It keeps as much of an `earlier` list as
    does about as well. `time_limit` cuts the search after so many seconds.

    It gives `Findings` that also have `seeds`, `cost`, `audience`, `expected`, `standard_error`,
    `low`, `high` and `people`. `export` writes the brief (`.html`) or the list (`.xlsx`, `.csv`).

    >>> found = campaign(load("tiny"), k=3, p=(0.5, 0.6), decline=0.1, exclude="Ana")
    >>> len(found.seeds), found.audience, found.proven_optimal
    (3, 12, True)
    """
    study = Campaign.checked(
        *(hypergraph, k, p),
        budget=budget,
        cost=cost,
        decline=decline,
        rounds=rounds,
        exclude=exclude,
        include=include,
        confirmed=confirmed,
        already=already,
        audience=audience,
        quota=quota,
        seeds=seeds,
        earlier=earlier,
        random_seed=random_seed,
        time_limit=time_limit,
    )
    if audience is not None and not cast(Campaign, study.plan).audience:
        warnings.warn("The audience names nobody, so everyone counts.", stacklevel=3)
    found = _carry_out(study, history, progress, workers, scheduler)
    return cast(CampaignFindings, _with_answer(found))


@_study_function
def curve(
    hypergraph: Hypergraph,
    k: int,
    p: float | Iterable[float],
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

    >>> [row["spread"] for row in curve(load("davis"), k=5, p=0.7).summary]
    [1, 2, 4, 18, 18]
    """
    study = Curves.checked(hypergraph, k, p, parameters, random_seed=random_seed)
    return _carry_out(study, history, progress, workers)


def _carry_out(
    study: Study,
    history: Where | None,
    progress: Progress | bool | None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Findings:
    def warn(notice: str) -> None:
        warnings.warn(notice, stacklevel=5)

    executor = executor_for(workers, scheduler)
    for notice, parameters in study.warnings().items():
        if not getattr(parameters, "frozen", False):  # The paper's own sweeps are frozen.
            warn(notice)
    execution = (
        Execution(study) if history is None else Execution.resumed(study, Store(_path(history)))
    )
    try:
        with progress_bar(progress) as advance:
            execution.run(executor, advance, warn)
    except InputError as error:
        error.findings = findings(study, execution.done)  # type: ignore[attr-defined]
        raise
    unsaved = execution.unsaved and f"Not saved. {execution.unsaved}"
    for notice in filter(None, (unsaved, revision_notice(study, execution.done))):
        warn(notice)
    return findings(study, execution.done)


def _path(given: Where) -> Path:
    try:
        return Path(given).expanduser()
    except TypeError:
        raise InputError(f"A path is text or a Path, not {given!r:.60}.") from None

"""The functions that `hdpso_core` offers to programs. docs/scripting.md has examples."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import Any

import numpy as np

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.cascade.two_layer import fitness_with, new_two_layer
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.parameters import Value
from hdpso_core.methods.registry import DEFAULT_METHODS, method_named
from hdpso_core.results.exporting import export_study
from hdpso_core.results.findings import Findings, findings, study_of
from hdpso_core.sources import loading, writing
from hdpso_core.sources.generators import generate as generate
from hdpso_core.sources.interop import to_hypergraph
from hdpso_core.sources.interop import to_hypernetx as to_hypernetx
from hdpso_core.sources.options import ReadOptions
from hdpso_core.studies.arguments import (
    named_apart,
    nodes_for,
    plain_arguments,
    resolved,
    several,
    thresholds_of,
)
from hdpso_core.studies.execution import Execution, Progress
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.screening import Screening, sample_points
from hdpso_core.studies.kinds.sweep import Sweep, checked_axis
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import RUNS, Study
from hdpso_core.studies.runs import Run, run_method
from hdpso_core.studies.store import Store
from hdpso_core.studies.workers import Executor, Threads, executor_for
from hdpso_core.topology import components


@dataclass(frozen=True)
class Spread:
    """`active_by_round` holds running totals, from round 0 to the last round that adds a node."""

    spread: int
    two_layer: int
    active_by_round: list[int]
    active: tuple[str, ...]


def load(source: Any, *, largest_component: bool = False, **options: Any) -> Hypergraph:
    """From a path, the name of a sample, data set or preset, or another library's object.

    The options are the command line's flags for reading, such as `node_column`. Notices come as
    warnings.
    """
    if unknown := options.keys() - {field.name for field in fields(ReadOptions)}:
        raise InputError(f"There is no option for reading called {min(unknown)}.")
    if isinstance(source, str | PathLike):
        reading = loading.load(expanduser(source), ReadOptions(**options))
        hypergraph, notices = reading.hypergraph, reading.notices
    else:
        hypergraph, notices = to_hypergraph(source), (loading.NO_FILE,) * bool(options)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return components.largest_component(hypergraph) if largest_component else hypergraph


def save(hypergraph: Hypergraph, path: str | PathLike[str]) -> None:
    """The extension picks the format. What that format cannot hold comes as a warning."""
    for notice in writing.save(_checked(hypergraph), Path(path).expanduser()):
        warnings.warn(notice, stacklevel=2)


def export(found: Findings, path: str | PathLike[str]) -> None:
    """Write a study (`.hdpso`), its report (`.html`) or its main table (`.csv` or `.tex`)."""
    if not isinstance(found, Findings):
        raise InputError("Only what compare, sweep, screen or reach gives can be exported.")
    export_study(study_of(found), Path(path).expanduser())


@plain_arguments
def spread(hypergraph: Hypergraph, seeds: Iterable[object], p: float) -> Spread:
    """The cascade that the nodes with these labels start.

    >>> spread(load("tiny"), ["Ana", "Bo"], p=0.6).active_by_round
    [2, 3, 4]
    """
    nodes = _checked(hypergraph).indices_of(several(seeds))
    problem = Problem(hypergraph, max(1, len(nodes)), p)
    trace = trace_cascade(hypergraph, problem.p, nodes)
    two_layer = fitness_with(new_two_layer(hypergraph, problem.p), nodes)
    active = hypergraph.labels_of(np.flatnonzero(trace.node_round >= 0))
    return Spread(trace.spread, two_layer, trace.active_by_round, active)


@plain_arguments
def run(
    hypergraph: Hypergraph,
    k: int,
    p: float,
    method: str = "hdpso",
    *,
    random_seed: int = 0,
    time_limit: float | None = None,
    **parameters: Value,
) -> Run:
    """Choose k seeds with one method.

    >>> run(load("davis"), k=4, p=0.7, method="exact").spread
    18
    """
    return run_method(
        Problem(_checked(hypergraph), k, p), method, parameters, random_seed, time_limit
    )


@plain_arguments
def compare(
    hypergraphs: Hypergraph | Sequence[Hypergraph],
    k: int | Iterable[int],
    p: float | Sequence[float],
    methods: Sequence[str] = DEFAULT_METHODS,
    *,
    parameters: Mapping[str, Mapping[str, Value]] | None = None,
    runs: int = 30,
    fewer_runs: Mapping[str, int] | None = None,
    random_seed: int = 0,
    time_limit: float | None = None,
    equal_time: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    history: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **shared: Value,
) -> Findings:
    """Test the first method against the others.

    `shared` parameters go to each method that has them. `parameters` maps a method to its own, and
    `fewer_runs` a costly one to its runs.
    """
    held = named_apart(map(_checked, several(hypergraphs)))
    thresholds = thresholds_of(held, several(p))
    ks = checked_axis("hdpso", "k", several(k))
    given, picked = (
        parameters or {},
        {name: method_named(name).pick(shared) for name in several(methods)},
    )
    fewer = {name: int(RUNS.checked("runs", count)) for name, count in (fewer_runs or {}).items()}
    if stray := [name for name in (*given, *fewer) if name not in picked]:
        raise InputError(f"There are settings for {stray[0]}, which is not among the methods.")
    if stray := [name for name in shared if not any(name in own for own in picked.values())]:
        raise InputError(f"None of the methods has a parameter {stray[0]}.")
    chosen = {name: resolved(name, {**own, **given.get(name, {})}) for name, own in picked.items()}
    plan = Comparison(thresholds, ks, chosen, runs, random_seed, time_limit, equal_time, fewer)
    return _carry_out(Study.on(plan, *held), executor_for(workers, scheduler), history, progress)


@plain_arguments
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
    history: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **parameters: Value,
) -> Findings:
    """Vary one or two of k, p and the method's parameters over a grid."""
    axes = {name: checked_axis(method, name, several(values)) for name, values in vary.items()}
    values = resolved(method, parameters)
    plan = Sweep(
        _checked(hypergraph).name, k, p, method, values, axes, runs, random_seed, time_limit
    )
    return _carry_out(
        Study.on(plan, hypergraph), executor_for(workers, scheduler), history, progress
    )


@plain_arguments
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
    history: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **parameters: Value,
) -> Findings:
    """Rank the effects of HDPSO's ω, c1, c2, τ and p_l, and confirm the best setting sampled."""
    values, sampled = resolved("hdpso", parameters), sample_points(points, random_seed)
    plan = Screening(
        _checked(hypergraph).name, k, p, values, sampled, runs, random_seed=random_seed
    )
    return _carry_out(
        Study.on(plan, hypergraph), executor_for(workers, scheduler), history, progress
    )


@plain_arguments
def reach(
    hypergraph: Hypergraph,
    p: float,
    *,
    share: float = 0.5,
    nodes: int | None = None,
    method: str = "hdpso-plus",
    random_seed: int = 0,
    history: str | PathLike[str] | None = None,
    progress: Progress | None = None,
    **parameters: Value,
) -> Findings:
    """Look for the fewest seeds that reach a share of the nodes, or else a number of `nodes`."""
    wanted = nodes_for(_checked(hypergraph), share, nodes)
    plan = Target(hypergraph.name, p, wanted, method, resolved(method, parameters), random_seed)
    return _carry_out(Study.on(plan, hypergraph), Threads(1), history, progress)


def _checked(hypergraph: Any) -> Hypergraph:
    if not isinstance(hypergraph, Hypergraph):
        raise InputError(f"A {type(hypergraph).__name__} is no Hypergraph yet. Pass it to load.")
    return hypergraph


def _carry_out(
    study: Study, executor: Executor, history: str | PathLike[str] | None, progress: Progress | None
) -> Findings:
    execution = (
        Execution(study)
        if history is None
        else Execution.resumed(study, Store(Path(history).expanduser()))
    )
    execution.run(executor, progress or (lambda *_: None))
    if execution.unsaved:
        warnings.warn(f"Not saved. {execution.unsaved}", stacklevel=4)
    return findings(study, execution.done)

"""What the public functions of studies share: their common arguments, and running them."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.progress import Progress, progress_bar
from hdpso_core.results.findings import Findings, findings, revision_notice
from hdpso_core.studies.arguments import (
    Arguments,
    Result,
    plain_arguments,
)
from hdpso_core.studies.executing.execution import Execution, executor_for
from hdpso_core.studies.plan import Study
from hdpso_core.studies.storage.store import Store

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


def study_function(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Mark a public function that runs a study. Its docstring gets the common arguments."""
    about, sign, example = (function.__doc__ or "").partition("\n    >>> ")
    workers = _WORKER_ARGUMENTS if "workers" in function.__annotations__ else ""
    function.__doc__ = about + _SHARED_ARGUMENTS + workers + sign + example
    return plain_arguments(function)


def carry_out(
    study: Study,
    history: Where | None,
    progress: Progress | bool | None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Findings:
    """Run a study to its end, and give its findings. Notices come as warnings."""

    def warn(notice: str) -> None:
        warnings.warn(notice, stacklevel=5)

    executor = executor_for(workers, scheduler)
    for notice, parameters in study.warnings().items():
        if not getattr(parameters, "frozen", False):  # The paper's own sweeps are frozen.
            warn(notice)
    execution = (
        Execution(study) if history is None else Execution.resumed(study, Store(as_path(history)))
    )
    try:
        with progress_bar(progress) as advance:
            execution.run(executor, advance, warn)
    except InputError as error:
        error.findings = findings(study, execution.done)  # type: ignore[attr-defined]
        raise
    if execution.unsaved:
        warn(f"Not saved. {execution.unsaved}")
    if outdated := revision_notice(study, execution.done):
        warn(outdated)
    return findings(study, execution.done)


def as_path(given: Where) -> Path:
    """The path that a user gave, with ~ expanded."""
    try:
        return Path(given).expanduser()
    except TypeError:
        raise InputError(f"A path is text or a Path, not {given!r:.60}.") from None

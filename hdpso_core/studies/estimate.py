"""What a study will cost, from a few runs of it that are cut short."""

from dataclasses import replace
from statistics import fmean

from hdpso_core.methods.stop import Stop
from hdpso_core.studies.executors import run_task
from hdpso_core.studies.plan import Study, Task

_PROBES = 3
_PROBE_SECONDS = 0.06


def estimate_seconds(study: Study) -> float:
    """The whole study on one core. It errs high for a method that can end early."""
    settings = study.settings()
    places = {(2 * probe + 1) * len(settings) // (2 * _PROBES) for probe in range(_PROBES)}
    return study.size * fmean(_one_run(study, settings[place]) for place in places)


def _one_run(study: Study, task: Task) -> float:
    run = run_task(study.problem(task), replace(task, time_limit=_PROBE_SECONDS), Stop())
    steps = 1 + getattr(task.parameters, "generations", 0)
    seconds = run.seconds * (1 if run.ended == "finished" else steps / len(run.history))
    return min(seconds, task.time_limit or seconds)

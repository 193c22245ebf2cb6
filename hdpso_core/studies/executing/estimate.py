"""What a study will cost, from a few runs of it that are cut short."""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import fmean

from hdpso_core.methods.stop import Stop
from hdpso_core.studies.plan import Study, Task
from hdpso_core.studies.runs.outside import titled
from hdpso_core.wording import counted, duration

_PROBES = 3
_PROBE_SECONDS = 0.06


def cost_sentence(study: Study, cores: int) -> str:
    """How many runs a study has, and about how long they will take."""
    seconds, open_ended = estimate_seconds(study, cores)
    time = f"{'more than' if open_ended else 'roughly'} {duration(seconds)}"
    return f"{counted(study.size, 'run')}: {time} on this machine."


def estimate_seconds(study: Study, cores: int = 1) -> tuple[float, bool]:
    """The time of the whole study, and whether that is only a lower bound.

    It errs high for a search that can end early. A one-shot method that is cut gives no estimate.
    """
    by_method: dict[str, list[Task]] = defaultdict(list)
    for task in study.plan.settings():
        by_method[task.method].append(task)
    seconds, open_ended = 0.0, False
    for name, tasks in by_method.items():
        count = _PROBES if len(by_method) == 1 else 1
        places = {(2 * probe + 1) * len(tasks) // (2 * count) for probe in range(count)}
        times, cuts = zip(*(_probe(study, tasks[place], cores) for place in places), strict=True)
        runs = study.size if len(by_method) == 1 else len(tasks) * study.plan.repeats(name)
        seconds += runs * fmean(times) / cores
        open_ended |= any(cuts) and not titled(name, tasks[0].algorithm).iterative
    return seconds, open_ended


def _probe(study: Study, task: Task, cores: int) -> tuple[float, bool]:
    """The seconds of one run, judged from a short one, and whether that was cut short.

    It runs on every core at once, since short runs slow each other by waiting for the GIL.
    """
    brief = replace(task, time_limit=_PROBE_SECONDS)
    with ThreadPoolExecutor(cores) as pool:
        run, *_ = pool.map(lambda _: study.perform(brief, Stop()), range(cores))
    cut, steps = run.ended != "finished", 1 + getattr(task.parameters, "generations", 0)
    seconds = run.seconds * (steps / len(run.history) if cut else 1)
    return min(seconds, task.time_limit or seconds), cut

"""HDPSO's last few runs on a hypergraph, which Optimize draws as faint curves to show tuning."""

from typing import Any

from hdpso_core.figures.race import EarlierRun, points_of, telling_steps
from hdpso_core.results.changes import settings_text
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.runs.run import Point, Run
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.workspace import workspace

_MOST_SHOWN = 4
_LONGEST_LABEL = 20


def remember(job: Job, run: Run) -> None:
    """Keeps the curve of HDPSO's finished `run`, in place of any with the same settings."""
    if not run.whole:
        return
    steps = job.derived("kept steps", lambda _: telling_steps(points_of(run), between=1))
    record = {
        "problem": _problem(job),
        "settings": _settings(job),
        "steps": [[step, *point] for step, point in steps],
    }
    others = [each for each in _records(job) if each["settings"] != record["settings"]]
    workspace().choices[_key(job)] = [*others[-_MOST_SHOWN:], record]


def beside(job: Job) -> list[EarlierRun]:
    """The earlier runs on this race's problem, each labelled by the settings that differed."""
    now, found = _settings(job), []
    if not now:
        return []
    for record in _records(job):
        if differences := [text for text in record["settings"] if text not in now]:
            steps = [(step, Point(*point)) for step, *point in record["steps"]]
            about = f"An earlier run of HDPSO, with {', '.join(differences)}"
            found.append(EarlierRun(_label(differences), about, steps))
    return found[-_MOST_SHOWN:]


def forget(job: Job) -> None:
    """Clears the earlier runs on this race's hypergraph."""
    workspace().choices.pop(_key(job), None)


def _label(differences: list[str]) -> str:
    label = ", ".join(differences).replace(" = ", "=")
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _records(job: Job) -> list[dict[str, Any]]:
    kept = workspace().choices.get(_key(job), [])
    return [record for record in kept if record["problem"] == _problem(job)]


def _key(job: Job) -> str:
    (digest,) = job.digests
    return f"race.earlier.{digest}"


def _problem(job: Job) -> str:
    plan = job.study.plan
    assert isinstance(plan, Race)
    return f"{plan.k} {plan.p!r}"


def _settings(job: Job) -> list[str]:
    """All that decides HDPSO's run in this race. Empty if it takes no part."""
    plan = job.study.plan
    assert isinstance(plan, Race)
    if "hdpso" not in plan.methods:
        return []
    limit = f"limit = {plan.time_limit:g} s" if plan.time_limit else "no time limit"
    parameters = settings_text("hdpso", plan.methods["hdpso"])
    return [*parameters, f"random seed = {plan.random_seed}", limit]

"""Bringing saved studies and their settings back to the pages."""

from collections.abc import Mapping
from typing import NoReturn

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import DEFAULT_METHODS
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening
from hdpso_core.studies.kinds.sweep import Sweep, axis_text
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Plan, Values
from hdpso_core.ui import controls, hosting
from hdpso_core.ui.jobs import Job, running_jobs
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.workspace import workspace


def running_job(study_id: int) -> Job | None:
    """On one's own machine a study may have been started by a tab that is closed by now."""
    jobs = workspace().jobs.values() if hosting.is_shared() else running_jobs()
    return next((job for job in jobs if job.running and job.execution.study_id == study_id), None)


def take_to_optimize(
    hypergraph: Hypergraph, k: int, p: float, methods: Mapping[str, Values], random_seed: int
) -> None:
    space = workspace()
    space.add(hypergraph)
    space.k, space.p = k, p
    for method, values in methods.items():
        controls.set_values(method, values)
    chosen = space.choices.get("race.methods", DEFAULT_METHODS)
    space.choices |= {
        "race.methods": list(dict.fromkeys([*chosen, *methods])),
        "random_seed": random_seed,
    }


def reopen(study_id: int, resume: bool) -> NoReturn:
    """Shows the study on its page, with the controls set as they were."""
    space, job = workspace(), running_job(study_id)
    if job is None:
        saved = space.store.open(study_id)
        job = Job(
            Execution(saved.study, space.store, study_id, saved.done), saved.title, saved.version
        )
    names = {name: space.add(hypergraph) for name, hypergraph in job.study.hypergraphs.items()}
    page, panel = _restore(job.study.plan, names)
    if resume and not job.running:
        space.resume(panel, job)
    else:
        space.show(panel, job)
    go_to(page)


def _restore(plan: Plan, names: Mapping[str, str]) -> tuple[str, str]:
    """Returns the plan's page and panel."""
    space, settings = workspace(), vars(plan)
    choices = space.choices
    space.k, space.p = settings.get("k", space.k), settings.get("p", space.p)
    choices |= {"random_seed": plan.random_seed, "time_limit": settings.get("time_limit")}
    for method, values in (
        settings.get("methods") or {settings.get("method", "hdpso"): settings["values"]}
    ).items():
        controls.set_values(method, values)
    panel = plan.kind
    match plan:
        case Race():
            choices["race.methods"] = list(plan.methods)
            return "optimize", panel
        case Comparison():
            for name, p in plan.thresholds.items():
                space.held[names[name]].p = p
            choices |= {
                "compare.hypergraphs": [names[name] for name in plan.thresholds],
                "compare.ks": axis_text(plan.ks),
                "compare.methods": list(plan.methods),
                "compare.runs": plan.runs,
                "compare.equal": plan.equal_time is not None,
                "compare.seconds": plan.equal_time or 1.0,
            }
            return "compare", panel
        case Sweep():
            panel = "tipping" if list(plan.axes) == ["k", "p"] else panel
            choices |= {f"{panel}.method": plan.method, f"{panel}.runs": plan.runs}
            choices |= dict(
                zip((f"{panel}.first", f"{panel}.second"), [*plan.axes, ""], strict=False)
            )
            choices |= {
                f"{panel}.range.{name}": axis_text(values) for name, values in plan.axes.items()
            }
        case Screening():
            choices["screening.points"] = len(plan.points)
        case Target():
            choices |= {
                "target.method": plan.method,
                "target.percent": max(1, 100 * plan.nodes // space.hypergraph.node_count),
            }
    choices["sensitivity.question"] = panel
    return "sensitivity", panel

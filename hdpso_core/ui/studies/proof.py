"""“Try to prove it”, beside a result. It runs `exact` as a study of its own."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hdpso_core.cascade.models.registry import Spreading
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.exact import ExactParameters
from hdpso_core.methods.parameters import MOST_EFFORT
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.kinds.race import Race, ranking
from hdpso_core.studies.runs.run import Run
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted

_MORE_EFFORT = 5  # Each further attempt gets so many times the effort of the last.
_HELP = (
    "Goes through all seed sets that could do better. That takes seconds for a few seeds, and "
    "gives up, after a fixed amount of work, for many."
)


def offer(job: Job) -> None:
    """Offers a proof for a finished race whose best spread is not proven optimal."""
    runs = ranking(job.study.runs(job.execution.done))
    if job.running or not runs or any(run.proven for run in runs) or not _provable(runs[0]):
        return
    best = runs[0]
    hypergraph = job.study.hypergraphs[best.hypergraph]
    say = partial(about_spread, spread=best.spread)
    _offer("proof.race", hypergraph, best.k, best.spreading, say)


def offer_fewest(job: Job, best: Run, goal: int) -> None:
    """Offers to prove the fewest seeds found: one seed fewer must fall short of the goal."""
    done = job.execution.done.values()
    is_proven = best.k == 1 or any(run.proven and run.k == best.k - 1 for run in done)
    if job.running or is_proven or not _provable(best):
        return
    hypergraph = job.study.hypergraphs[best.hypergraph]
    _offer("proof.target", hypergraph, best.k - 1, best.spreading, partial(about_fewest, goal=goal))


def _provable(run: Run) -> bool:
    return METHODS["exact"].applies_to(run.spreading)


def about_spread(run: Run, spread: float) -> str:
    """What the attempt's `run` says of the `spread` that a race found."""
    seeds = counted(run.k, "seed")
    if run.spread > spread:
        known = "That is proven optimal." if run.proven else "That is not proven optimal."
        return f"More is possible: {run.spread:,} nodes with {seeds}. {known}"
    if run.proven:
        return f"Proven optimal: with {seeds}, no more than {run.spread:,} nodes can be reached."
    return "Not proven. The attempt found nothing better, but ended before it had ruled out all."


def about_fewest(run: Run, goal: int) -> str:
    """What the attempt's `run`, with one seed fewer, says of reaching the `goal`."""
    seeds = counted(run.k, "seed")
    if run.spread >= goal:
        return f"Fewer are enough: {run.spread:,} nodes with {seeds}."
    if run.proven:
        return f"Proven to be the fewest: with {seeds}, at most {run.spread:,} can be reached."
    return f"Not proven. The attempt found no way with {seeds}, but did not rule one out."


def _offer(
    panel: str, hypergraph: Hypergraph, k: int, p: Spreading, say: Callable[[Run], str]
) -> None:
    def start(effort: float) -> None:
        with errors_shown():
            values = {"exact": {"effort": min(effort, MOST_EFFORT)}}
            workspace().start(panel, Race.checked(hypergraph, k, p, values))
            st.rerun()

    attempt = workspace().jobs.get(panel)
    if attempt is None or not _is_about(attempt, hypergraph, k, p):
        if st.button("Try to prove it", icon=":material/verified:", help=_HELP, key=panel):
            if attempt:
                attempt.stop()
            start(ExactParameters().effort)
    elif attempt.running:
        study_panel.live(attempt, lambda: _draw_running(panel, attempt), 0.5)
    else:
        _draw_ended(panel, attempt, say, start)


def _is_about(attempt: Job, hypergraph: Hypergraph, k: int, p: Spreading) -> bool:
    task = attempt.study.plan.settings()[0]
    return task.k == k and task.p == p and attempt.digests == {hypergraph.digest}


def _draw_running(panel: str, attempt: Job) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(":material/hourglass: Going through the seed sets that could do better…")
        st.button("Give up", icon=":material/stop:", key=f"{panel}.stop", on_click=attempt.stop)


def _draw_ended(
    panel: str, attempt: Job, say: Callable[[Run], str], start: Callable[[float], None]
) -> None:
    run = next(iter(attempt.execution.done.values()), None)
    effort = vars(attempt.study.plan.settings()[0].parameters)["effort"]
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = ":material/verified:" if run and run.proven else ":material/help:"
        st.markdown(f"{icon} {plain(attempt.error or (say(run) if run else 'Not proven.'))}")
        if run and st.button("Explore its seeds", type="tertiary", key=f"{panel}.explore"):
            study_panel.explore(attempt, run)
        if not (run and run.proven):
            spent = run is not None and run.ended == "finished"
            label = f"Try {_MORE_EFFORT} times as long" if spent else "Try again"
            if st.button(label, icon=":material/verified:", key=f"{panel}.again"):
                start(effort * _MORE_EFFORT if spent else effort)

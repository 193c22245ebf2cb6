"""The convergence plot of a race: live, replayed, and beside HDPSO's earlier runs."""

import time

import streamlit as st

from hdpso_core.cascade.models.registry import as_model
from hdpso_core.figures import race as figures
from hdpso_core.methods.registry import METHODS, titles
from hdpso_core.results.model_words import spreadings_of
from hdpso_core.studies.kinds.race import ranking
from hdpso_core.studies.runs.run import Point
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept_among, kept_buttons
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import earlier_runs, study_panel
from hdpso_core.ui.text import plain

_REPLAY_SECONDS = 6
_REDRAW_SECONDS = 0.25
_REM_BELOW = 3.6  # For the note under the plot.


def race_plot(job: Job) -> None:
    """Draws the plot, and again for as long as the race or its replay goes on."""
    study_panel.live(
        job, lambda: _draw(job), _REDRAW_SECONDS, lambda: job.running or _replayed() < 1
    )


def _replayed() -> float:
    """How far the replay has come. It is 1 or more when there is none."""
    began = st.session_state.get("replay_began")
    return 1.0 if began is None else (time.monotonic() - began) / _REPLAY_SECONDS


def _curves(job: Job) -> dict[str, list[Point]]:
    finished = job.derived(
        "curves",
        lambda done: {run.method: figures.points_of(run) for run in ranking(job.study.runs(done))},
    )
    curves = {task.method: points for task, points in job.execution.live.copy().items()} | finished
    return {name: curves[name] for name in METHODS if name in curves}


def _draw(job: Job) -> None:
    share = 1.0 if job.running else _replayed()
    curves, earlier = _curves(job), earlier_runs.beside(job)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        measure, axis = _axis_pickers(curves)
        if st.button(
            "Replaying" if share < 1 else "Replay",
            icon=":material/replay:",
            type="tertiary",
            disabled=job.running or share < 1,
            help="Show the finished search again, slowed down.",
        ):
            st.session_state["replay_began"] = time.monotonic()
            st.rerun()
        if earlier:
            st.button(
                "Clear earlier",
                type="tertiary",
                icon=":material/ink_eraser:",
                help="The faint curves are HDPSO's earlier runs, named by what was different.",
                on_click=earlier_runs.forget,
                args=(job,),
            )
    figure = figures.convergence(curves, measure, axis, share, earlier)
    chart(figure, "convergence", job.study.plan.question, fill=_REM_BELOW)
    falling = (name for name, own in curves.items() if figures.falls(at.spread for at in own))
    if any(as_model(p).random for p in spreadings_of(job.study.plan)):
        st.caption(
            "Each spread is a mean over scenarios. Dashed: methods with no search. This is one run "
            "each, so a gap may be luck."
        )
    elif measure == "spread" and (fallen := titles(falling)):
        st.caption(plain(figures.why_it_falls(fallen)))
    else:
        st.caption("Dashed: methods with no search. This is one run each, so a gap may be luck.")


def _axis_pickers(curves: dict[str, list[Point]]) -> tuple[str, str]:
    # The runs of early versions kept no evaluations.
    ends = [own[-1] for own in curves.values() if own]
    uncounted = ends and not any(point.evaluations for point in ends)
    axes = [axis for axis in figures.AXES if not (uncounted and axis == "evaluations")]
    measure = st.segmented_control(
        "Plot",
        figures.MEASURES,
        required=True,
        format_func=str.capitalize,
        label_visibility="collapsed",
        **kept_buttons("race.measure", "spread"),
    )
    axis = st.selectbox(
        "Against",
        axes,
        format_func=lambda name: f"by {name}",
        label_visibility="collapsed",
        width=150,
        **kept_among("race.axis", axes),
    )
    return measure, axis

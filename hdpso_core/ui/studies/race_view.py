"""A race on the Optimize page: its answer, its plot beside one method's cascade, and the rest."""

from collections.abc import Mapping, Sequence

import streamlit as st

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import as_model
from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures.race import overlap
from hdpso_core.results.changes import changes_text
from hdpso_core.results.kinds.race import ranking_table
from hdpso_core.results.overviews import seeds_table
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.race import Race, ranking
from hdpso_core.studies.runs.run import Run
from hdpso_core.ui.campaign.welcome import absence_note
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept_among, kept_buttons
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.player import cascade_player
from hdpso_core.ui.studies import earlier_runs, proof, study_panel
from hdpso_core.ui.studies.race_plot import race_plot
from hdpso_core.ui.swarm_view import allow_recording, swarm_view
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import spread_text

_MOST_NAMES = 20
_LONGEST_NAME = 40
_LEAST_HEIGHT = 240
_REM_BELOW = 0.4
_CASCADE, _SWARM = "Cascade", "Swarm"


def race_view(job: Job) -> None:
    """All of a race, running or ended. The sliders say whether it is stale."""
    runs = [] if job.running else ranking(job.study.runs(job.execution.done))
    for run in runs:
        if run.method == "hdpso":
            earlier_runs.remember(job, run)
    study_panel.live(job, lambda: study_panel.status(Race.kind, job, job.study), 0.5)
    with st.container(horizontal=True, key="race_search"):
        with st.container(gap="xxsmall"):
            race_plot(job)
        with st.container(gap="xsmall"):
            if not runs:
                st.container(height=_LEAST_HEIGHT).caption("The cascade shows once the race ends.")
                return
            picked = _picture(job, runs)
    _details(job, runs, picked)


def _picture(job: Job, runs: Sequence[Run]) -> Run:
    """One method's seeds and their cascade, or HDPSO's swarm. Returns that method's run."""
    by_method = {run.method: run for run in runs}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        method = st.selectbox(
            "Seeds chosen by",
            by_method,
            format_func=lambda name: f"Seeds of {by_method[name].title}",
            label_visibility="collapsed",
            **kept_among("race.shown", by_method, "hdpso"),
        )
        view = _CASCADE
        if method == "hdpso":
            view = st.segmented_control(
                "Picture",
                (_CASCADE, _SWARM),
                required=True,
                label_visibility="collapsed",
                **kept_buttons("race.picture", _CASCADE),
            )
    run = by_method[method]
    hypergraph = job.study.hypergraphs[run.hypergraph]
    seeds = hypergraph.indices_of(run.seeds)
    _chips(hypergraph.names_of(seeds[:_MOST_NAMES]), run.k)
    if view == _SWARM:
        swarm_view(job, run, _LEAST_HEIGHT, _REM_BELOW)
    else:
        allow_recording(job)
        trace = job.derived(
            ("trace", method), lambda _: trace_cascade(hypergraph, run.spreading, seeds)
        )
        cascade_player(trace, "race.cascade", height=_LEAST_HEIGHT, fill=_REM_BELOW, lean=True)
    return run


def _chips(names: Sequence[str], k: int) -> None:
    chips = [f":blue-badge[{plain(' '.join(name[:_LONGEST_NAME].split()))}]" for name in names]
    if k > len(names):
        chips.append(f":gray-badge[and {k - len(names):,} more, under Download]")
    st.container(key="race_seeds").markdown(" ".join(chips))


def _details(job: Job, runs: Sequence[Run], picked: Run) -> None:
    hypergraph = job.study.hypergraphs[picked.hypergraph]
    with st.container(horizontal=True, vertical_alignment="center", key="race_doubts"):
        if st.button("Explore it", icon=":material/waves:", help="Opens these seeds on Cascade."):
            study_panel.explore(job, picked)
        if picked.model is None:
            absence_note(picked, hypergraph)
        proof.offer(job)
    table, shared = st.columns([3, 2]) if len(runs) > 1 else (st.container(), None)
    with table:
        st.subheader("Ranking")
        _ranking(ranking_table(runs), as_model(picked.spreading))
    if shared:
        with shared:
            st.subheader("Seeds in common")
            chart(overlap(runs), "overlap", "How many seeds each two methods share")
    changes = changes_text(job.study.plan)
    settings = f"Changed settings: {changes}." if changes else "All methods have their defaults."
    st.caption(plain(f"{job.study.plan.question} {settings}"))
    study_panel.downloads_and_settings(job, seeds=seeds_table(picked.seeds, hypergraph))


def _ranking(table: Table, model: Model) -> None:
    """Draws the ranking as text that wraps, as a grid would clip the notes.

    That is safe, since it holds no text of the user's.
    """
    import pandas as pd

    frame = pd.DataFrame(table.rows, columns=table.columns)
    if not frame["Note"].any():
        del frame["Note"]
    means = dict.fromkeys(["Spread", "Fitness"], spread_text)
    styled = frame.style.format(means, precision=3, thousands=",")
    st.table(styled, hide_index=True, border="horizontal")
    spread = "what the seeds reach"
    if model.random:
        spread += ", as a mean over scenarios. A gap within its error costs no rank"
    fitness = "an estimate of the spread"
    if model.fixed:
        fitness = "for HDPSO+ the spread itself, and for HDPSO and the GA an estimate, by default"
    st.caption(
        f"Spread is {spread}. Fitness is the score that steers a search: {fitness}. Evaluations "
        "are the candidates considered."
    )


def restore(plan: Race, names: Mapping[str, str]) -> tuple[str, str]:
    """Sets the controls as a saved race has them."""
    study_panel.set_controls(plan, plan.methods)
    workspace().choices["race.methods"] = list(plan.methods)
    return "optimize", plan.kind

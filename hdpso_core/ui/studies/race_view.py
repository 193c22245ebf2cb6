"""A race on the Optimize page: the live plot, its replay, and the result."""

import time
from collections.abc import Mapping

import streamlit as st

from hdpso_core.cascade.trace import trace_cascade
from hdpso_core.figures import race as figures
from hdpso_core.methods.registry import METHODS, titles
from hdpso_core.results.kinds.race import ranking_table
from hdpso_core.results.overviews import seeds_table
from hdpso_core.results.table import Table
from hdpso_core.sources.samples import title_of
from hdpso_core.studies.kinds.race import Race, ranking
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs import Point, Run
from hdpso_core.ui.campaign.welcome import absence_note
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept_buttons
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.player import cascade_player
from hdpso_core.ui.studies import proof, study_panel
from hdpso_core.ui.swarm_view import swarm_view
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

_REPLAY_SECONDS = 6
_MOST_NAMES = 24
# Side by side where there is room, and else one below the other.
_STYLE = """<style>
.st-key-race_search > :has(.st-key-race_curves) { flex: 6 1 380px; min-width: 0; }
.st-key-race_search > :has(.st-key-race_flight) { flex: 5 1 320px; min-width: 0; }
.st-key-race_doubts > * { flex: 0 1 auto !important; width: auto !important; }
</style>"""


def search(job: Job, wanted: Study | None) -> None:
    study_panel.live(job, lambda: study_panel.status(Race.kind, job, wanted), 0.5)
    with st.container(gap="xsmall"):
        if not job.running and (runs := ranking(job.study.runs(job.execution.done))):
            _best_seeds(job, runs[0])
            with st.container(
                horizontal=True, vertical_alignment="center", gap="xsmall", key="race_doubts"
            ):
                absence_note(runs[0], job.study.hypergraphs[runs[0].hypergraph])
                proof.offer(job)
    st.html(_STYLE)
    with st.container(horizontal=True, key="race_search"):
        with st.container(key="race_curves"):
            study_panel.live(
                job, lambda: _draw_curves(job), 0.25, lambda: job.running or _replayed() < 1
            )
        if any(task.method == "hdpso" for task in job.study.plan.settings()):
            with st.container(key="race_flight", gap="xxsmall"):
                st.caption("Where HDPSO's particles put their seeds")
                swarm_view(job, height=280)


def _best_seeds(job: Job, run: Run) -> None:
    hypergraph = job.study.hypergraphs[run.hypergraph]
    names = hypergraph.names_of(hypergraph.indices_of(run.seeds[:_MOST_NAMES]))
    badges = " ".join(f":blue-badge[{plain(' '.join(name[:40].split()))}]" for name in names)
    more = f" and {run.k - len(names):,} more, listed below" * (run.k > len(names))
    st.markdown(f"**The seeds of {plain(run.title)}:** {badges}{more}")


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


def _draw_curves(job: Job) -> None:
    plan, share, curves = job.study.plan, 1.0 if job.running else _replayed(), _curves(job)
    assert isinstance(plan, Race)
    plot = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = st.segmented_control(
            "Plot",
            figures.MEASURES,
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
            **kept_buttons("race.measure", "spread"),
        )
        axis = st.segmented_control(
            "Against",
            figures.AXES,
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
            **kept_buttons("race.axis", "generation"),
        )
        if st.button(
            "Replay",
            icon=":material/replay:",
            disabled=job.running or share < 1,
            help="Show the finished search again, slowed down.",
        ):
            st.session_state["replay_began"] = time.monotonic()
            st.rerun()
        if share < 1:
            st.badge("Replay of the finished run, slowed down", color="violet")
    with plot:
        chart(figures.convergence(curves, measure, axis, share), "convergence", plan.question)
    falling = (name for name, own in curves.items() if figures.falls(at.spread for at in own))
    fallen = titles(falling) if measure == "spread" else []
    st.caption(plain(f"{figures.why_it_falls(fallen)} {_settings(plan)}".strip()))


def _settings(plan: Race) -> str:
    declared = METHODS["hdpso"].parameters.declarations()
    swarm = ", ".join(
        f"{declared[name].symbol or declared[name].label.lower()} {value}"
        for name, value in plan.methods.get("hdpso", {}).items()
    )
    made = f"Run on {title_of(plan.hypergraph)} with k = {plan.k}, p = {plan.p:g}"
    made += f" and random seed {plan.random_seed}."
    return f"{made} HDPSO: {swarm}." if swarm else made


def result(job: Job) -> None:
    runs = ranking(job.study.runs(job.execution.done))
    if job.running or not runs:
        return
    st.subheader("The seeds, and the cascade that they start")
    names, picture = st.columns([1, 3])
    by_method = {run.method: run for run in runs}
    method = names.selectbox(
        "Seeds chosen by",
        by_method,
        format_func=lambda name: f"{METHODS[name].title} · {by_method[name].spread:,}",
        key=f"race.shown.{id(job)}",
    )
    run = by_method[method]
    hypergraph = job.study.hypergraphs[run.hypergraph]
    with names:
        study_panel.show_table(seeds_table(run.seeds, hypergraph))
        study_panel.download("Seeds CSV", "seeds.csv", seeds_table(run.seeds, hypergraph).to_csv)
        if st.button("Explore it", icon=":material/waves:"):
            study_panel.explore(job, run)
    with picture:
        cascade_player(
            job.derived(
                ("trace", method),
                lambda _: trace_cascade(hypergraph, run.p, hypergraph.indices_of(run.seeds)),
            ),
            "race.cascade",
        )
    table, overlap = st.columns([3, 2]) if len(runs) > 1 else (st.container(), None)
    with table:
        st.subheader("Ranking")
        _ranking(ranking_table(runs))
    if overlap:
        with overlap:
            st.subheader("Seeds in common")
            chart(figures.overlap(runs), "overlap", "How many seeds each two methods share")
    study_panel.take_away(job)


def _ranking(table: Table) -> None:
    """As text that wraps, where a grid would clip the notes. It holds no text of the user's."""
    import pandas as pd

    frame = pd.DataFrame(table.rows, columns=table.columns)
    st.table(frame.style.format(precision=3, thousands=","), hide_index=True, border="horizontal")
    st.caption(
        "Spread is what the seeds reach. Fitness is the score that steered the search, or else the "
        "paper's estimate from two rounds. Evaluations are the candidates considered."
    )


def restore(plan: Race, names: Mapping[str, str]) -> tuple[str, str]:
    study_panel.set_controls(plan, plan.methods)
    workspace().choices["race.methods"] = list(plan.methods)
    return "optimize", plan.kind

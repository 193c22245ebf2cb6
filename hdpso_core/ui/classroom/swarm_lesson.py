"""Lesson 4: one particle, step by step, and the whole swarm coming to agree."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

import streamlit as st

from hdpso_core.figures.network.charts import agreement_figure, popularity_figure
from hdpso_core.ui.chart import UI_ASSETS, chart
from hdpso_core.ui.classroom.cases import SWARM
from hdpso_core.ui.classroom.flight import SMALL_SWARM, Stage, record_flight
from hdpso_core.ui.classroom.lessons import try_this
from hdpso_core.ui.text import plain

_GENERATION, _STAGE = "classroom_generation", "classroom stage"


def swarm_lesson() -> None:
    problem = SWARM.problem
    st.markdown(
        f"HDPSO keeps many guesses at once. Each is a **particle**, and together they are the "
        f"**swarm**. Here {SMALL_SWARM.particles} particles look for {problem.k} seeds among "
        f"{problem.hypergraph.node_count} women who met at social events, scored by the fitness of "
        "lesson 3."
    )
    try_this(
        "Step through a turn, then drag to later generations. Raise τ until no particle moves."
    )
    buttons, when, who, bar, luck = st.columns(
        (2.3, 2.4, 1.2, 1.8, 1.4), vertical_alignment="bottom"
    )
    st.session_state.setdefault(_GENERATION, 1)
    generation = when.slider(
        "Generation", 1, SMALL_SWARM.generations, key=_GENERATION, persist_state="session"
    )
    tau = bar.slider(
        "Bar to move, τ",
        0.5,
        2.5,
        SMALL_SWARM.tau,
        0.1,
        key="classroom_tau",
        persist_state="session",
    )
    random_seed = luck.number_input(
        "Random seed", 0, 9999, key="classroom_luck", persist_state="session"
    )
    particle = who.selectbox(
        "Particle",
        range(1, SMALL_SWARM.particles + 1),
        record_flight(problem, SMALL_SWARM, 0).liveliest_particle(),
        key="classroom_particle",
        persist_state="session",
    )
    flight = record_flight(problem, replace(SMALL_SWARM, tau=round(tau, 1)), random_seed)
    stages, stage = flight.stages(generation, particle - 1), st.session_state.get(_STAGE, 0)
    step, steps = (generation - 1) * len(stages) + stage, SMALL_SWARM.generations * len(stages)
    with buttons.container(horizontal=True, gap="xsmall"):
        st.button("Back", disabled=step == 0, on_click=_go_to, args=(step - 1, len(stages)))
        st.button(
            "Next step",
            type="primary",
            disabled=step == steps - 1,
            on_click=_go_to,
            args=(step + 1, len(stages)),
        )
    if warning := flight.parameters.warning():
        st.warning(plain(warning))
    working, agreement = st.columns((7, 3))
    with working:
        st.markdown(
            f"**Step {stage + 1} of {len(stages)}: {stages[stage].title}.** {stages[stage].story}"
        )
        st.html(_table(stages[: stage + 1]))
    with agreement:
        shares = flight.agreement()
        chart(
            agreement_figure(shares, generation), "classroom_agreement", "Agreement by generation"
        )
        st.markdown(
            "**Agreement** is the share of all slots that hold a node of Gbest: "
            f"{shares[0]:.0%} at the start, and {shares[generation]:.0%} now."
        )
    figure = popularity_figure(problem.hypergraph.labels, flight.popularity(), generation)
    st.markdown("**What the swarm agrees on.** The bluer, the more particles hold that node.")
    chart(figure, "classroom_popularity", "The share of particles that hold each node")


def _go_to(step: int, stages: int) -> None:
    st.session_state[_GENERATION], st.session_state[_STAGE] = step // stages + 1, step % stages


def _table(stages: Sequence[Stage]) -> str:
    rows = [
        f'<tr class="{"now" if stage is stages[-1] else "done"}"><th>{escape(row.title)}</th>'
        + "".join(
            f"<td><mark>{escape(cell)}</mark></td>" if marked else f"<td>{escape(cell)}</td>"
            for cell, marked in zip(row.cells, row.marked, strict=True)
        )
        + "</tr>"
        for stage in stages
        for row in stage.rows
    ]
    style = (UI_ASSETS / "slots.css").read_text("utf-8")
    return f'<style>{style}</style><div class="hdpso-slots"><table>{"".join(rows)}</table></div>'

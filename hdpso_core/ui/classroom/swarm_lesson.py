"""Lesson 4: the swarm on its hypergraph, with one particle followed through every turn."""

from dataclasses import replace

import streamlit as st

from hdpso_core.figures.network.flight import swarm_scene
from hdpso_core.figures.theme import to_json
from hdpso_core.methods.hdpso import HdpsoParameters
from hdpso_core.ui.classroom.asking import Question, asked, try_this
from hdpso_core.ui.classroom.board import Attempt
from hdpso_core.ui.classroom.cases import SWARM
from hdpso_core.ui.classroom.turns import SMALL_SWARM, Flight, record_flight
from hdpso_core.ui.player import Staging, swarm_player
from hdpso_core.wording import counted

HIGH_BAR = replace(SMALL_SWARM, tau=SMALL_SWARM.c1 + SMALL_SWARM.c2)
LOW_BAR = 0.5
_RANGES = {"c1": (0, 3), "c2": (0, 3), "omega": (0, 2), "tau": (0.1, 3), "pl": (0, 1)}


def gathering_lesson(attempt: Attempt) -> None:
    _lesson(attempt, SMALL_SWARM)


def high_bar_lesson(attempt: Attempt) -> None:
    _lesson(attempt, HIGH_BAR)


def gathering_question(flight: Flight) -> Question:
    first, *_, last = flight.snapshots()
    return Question(
        "HDPSO keeps a **swarm** of guesses, its **particles**. Here "
        f"{flight.parameters.particles} of them each hold {flight.problem.k} seeds. Stars mark the "
        f"best set so far.\n\nAt first {first.agreement:.0%} of all seeds lie on the stars. How "
        f"many will after {last.generation} generations?",
        ("No more", "More", "All"),
        2 if last.agreement == 1 else int(last.agreement > first.agreement),
        f"The share on the stars goes from {first.agreement:.0%} to **{last.agreement:.0%}**.",
    )


def high_bar_question(flight: Flight) -> Question:
    settings, (jumps, swaps) = flight.parameters, flight.changes()
    changed = int((jumps | swaps).any(axis=(0, 2)).sum())
    return Question(
        f"The bar τ is now {settings.tau:g}. The two pulls are random shares of "
        f"c₁ = {settings.c1:g} and c₂ = {settings.c2:g}.\n\n"
        "Will any particle still change its seeds?",
        ("None will", "Some will"),
        int(changed > 0),
        f"**{changed} of {settings.particles}** particles change." if changed else "None changes.",
    )


def what_happened(flight: Flight) -> str:
    jumps, swaps = (int(each.sum()) for each in flight.changes())
    first, *_, last = (now.bests.swarm_fitness for now in flight.generations)
    pulls = f"The pulls replaced {counted(jumps, 'seed')}"
    if flight.parameters.frozen:
        pulls = "The pulls cannot reach τ, so they replaced no seed"
    best = f"rose from {first} to {last}" if last > first else f"stayed at {first}"
    return (
        f"{pulls}. **Local search**, which tries a seed's neighbours in its place, replaced "
        f"{swaps or 'none'}. The best fitness {best}."
    )


def _lesson(attempt: Attempt, opening: HdpsoParameters) -> None:
    picture, words = st.columns((3.1, 1))
    with words:
        flight, particle = _settings(attempt, opening)
        ask = high_bar_question if opening is HIGH_BAR else gathering_question
        # A guess was made about the run that the lesson opens with, and no other.
        if flight.parameters != opening or attempt.changed.get("random_seed"):
            attempt.guess = None
        with asked(ask(flight), attempt):
            st.markdown(what_happened(flight))
            try_this(
                "Keep τ there, and turn local search down to 0: then no particle changes."
                if opening is HIGH_BAR
                else f"Lower τ to {LOW_BAR:g}: more seeds are replaced. Does it still gather?"
            )
    with picture:
        scene = swarm_scene(flight.problem, flight.snapshots(), flight.turns(particle))
        swarm_player(to_json(scene), "classroom_swarm", 440, Staging(attempt.name))


def _settings(attempt: Attempt, opening: HdpsoParameters) -> tuple[Flight, int]:
    with st.container(key="swarm_settings", gap=None):
        *cells, last = (cell for _ in range(3) for cell in st.columns(2))
    values = {}
    for cell, (name, (low, high)) in zip(cells, _RANGES.items(), strict=True):
        title, arguments = (
            opening.declarations()[name].title,
            attempt.widget(name, vars(opening)[name]),
        )
        values[name] = round(
            cell.slider(title, float(low), float(high), step=0.1, format="%g", **arguments), 1
        )
    liveliest = record_flight(SWARM.problem, opening, 0).liveliest_particle()
    with last.popover("More", width="stretch"):
        particle = st.slider(
            "Particle to follow", 1, opening.particles, **attempt.widget("particle", liveliest + 1)
        )
        random_seed = st.number_input("Random seed", 0, 9999, **attempt.widget("random_seed", 0))
    return record_flight(SWARM.problem, replace(opening, **values), random_seed), particle - 1

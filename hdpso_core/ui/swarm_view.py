"""The swarm of a race on its hypergraph.

A run repeats exactly for its random seed, so it is made again and recorded once the race has
ended. The race itself pays nothing for that.
"""

from collections.abc import Iterator

import numpy as np
import streamlit as st

from hdpso_core.figures.network.swarm_scene import Snapshot, snapshots, swarm_scene
from hdpso_core.figures.theme import to_json
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.hdpso import HdpsoParameters, swarm_generations
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.runs.run import Run
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.player import swarm_player
from hdpso_core.wording import duration

_UNASKED_SECONDS = 1.5  # A run that took longer is recorded only when the user asks.
_MOST_SECONDS = 30  # A recording ends after so long.
_ASKED_FOR = "swarm asked for"
_ROUNDING = 1e-3  # A fitness that is a mean is stored rounded.


def allow_recording(job: Job) -> None:
    """Notes that the user has asked to see this race's swarm, however long it takes to record."""
    st.session_state[_ASKED_FOR] = job


def swarm_view(job: Job, run: Run, height: int, fill: float) -> None:
    """Plays HDPSO's `run` of a finished race. `height` and `fill` are the player's."""
    asked = st.session_state.get(_ASKED_FOR) is job
    if run.seconds > _UNASKED_SECONDS and not asked:
        st.button(
            "Show the swarm",
            icon=":material/play_circle:",
            on_click=allow_recording,
            args=(job,),
        )
        wait = duration(min(run.seconds, _MOST_SECONDS))
        st.caption(f"It repeats HDPSO's run to record it, which takes about {wait}.")
        return
    hypergraph = job.study.hypergraphs[run.hypergraph]
    with st.spinner("Recording the swarm…"):
        scene, last = job.derived("swarm", lambda _: _scene(hypergraph, run))
    if scene is None:
        st.caption("The run has no whole generation that can be repeated.")
        return
    swarm_player(scene, "race.swarm", height, fill=fill)
    if last < (planned := int(run.parameters["generations"])):
        st.caption(f"Recorded up to generation {last:,} of {planned:,}.")


def recorded(
    hypergraph: Hypergraph, run: Run, seconds: float = _MOST_SECONDS
) -> Iterator[Snapshot]:
    """The run's own generations, for as long as time allows and they agree with its history."""
    problem = Problem(hypergraph, run.k, run.spreading)
    parameters = HdpsoParameters(**run.parameters)  # type: ignore[arg-type]
    last = len(run.history) - 1
    if run.ended != "finished":
        last -= 1  # It may have been left half done.
    with Stop().or_after(seconds) as stop:
        generations = swarm_generations(
            problem, parameters, np.random.default_rng(run.random_seed), stop
        )
        for now in snapshots(generations, last):
            if stop.is_set() or abs(now.fitness - run.history[now.generation]) > _ROUNDING:
                return
            yield now


def _scene(hypergraph: Hypergraph, run: Run) -> tuple[str | None, int]:
    """The run's scene as JSON, and the last generation that is in it."""
    frames = list(recorded(hypergraph, run))
    if not frames:
        return None, 0
    scene = swarm_scene(Problem(hypergraph, run.k, run.spreading), frames)
    return to_json(scene), frames[-1].generation

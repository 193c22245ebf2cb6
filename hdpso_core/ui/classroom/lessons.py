"""Lessons 1 to 3: the model, why seeds work in teams, and the estimate that steers HDPSO."""

from functools import partial

import streamlit as st

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.charts import adjacency_figure, estimate_figure, incidence_figure
from hdpso_core.figures.network.scene import Highlight
from hdpso_core.ui.chart import chart
from hdpso_core.ui.classroom.board import place, placed, toggle
from hdpso_core.ui.classroom.cases import (
    FUSE,
    SCHOOL,
    TEAMWORK,
    Case,
    Labels,
    answer,
    counted_by_estimate,
    every_seed_set,
)
from hdpso_core.ui.controls import kept, kept_among
from hdpso_core.ui.player import cascade_player

HEIGHT = 370
PARTS = ("What a hypergraph is", "The threshold rule")


def try_this(text: str) -> None:
    st.markdown(f":blue[:material/touch_app: **Try it.**] {text}")


def hypergraph_lesson() -> None:
    parts, threshold = st.columns(2, vertical_alignment="center")
    part = parts.radio(
        "Part",
        (1, 2),
        format_func=lambda number: PARTS[number - 1],
        horizontal=True,
        label_visibility="collapsed",
        **kept_among("classroom_part", (1, 2)),
    )
    if part == 1:
        _what_it_is()
    else:
        p = threshold.slider(
            "Threshold p", 0.05, 1.0, step=0.05, **kept("classroom_p", SCHOOL.problem.p)
        )
        _threshold_rule(round(p, 2))


def _what_it_is() -> None:
    school = SCHOOL.problem.hypergraph
    st.markdown(
        f"Here are {school.node_count} pupils and their {school.hyperedge_count} clubs. Each pupil "
        "is a **node**. Each club is a **hyperedge**: a group of any size, where an ordinary "
        "network has only pairs. Together they make a **hypergraph**."
    )
    try_this("Click a pupil, and find them in both tables. Point at a club to see its members.")
    label = st.session_state.get("classroom pupil", school.labels[0])
    pupil = int(school.indices_of([label])[0])
    picture, incidence, adjacency = st.columns((5, 3.2, 4))
    with picture:
        cascade_player(
            SCHOOL.trace(()),
            "classroom_school",
            height=HEIGHT,
            highlight=Highlight(label, (pupil,)),
            on_click=partial(st.session_state.__setitem__, "classroom pupil"),
            hints=("Click to find them in the tables", ""),
        )
    with incidence:
        chart(incidence_figure(school, pupil), "classroom_incidence", "Who is in which club")
        st.markdown("The **incidence matrix** has a 1 where a pupil is in a club.")
    with adjacency:
        chart(adjacency_figure(school, pupil), "classroom_adjacency", "Clubs that two pupils share")
        st.markdown("The **adjacency matrix** counts the clubs that two pupils share.")


def _threshold_rule(p: float) -> None:
    st.markdown(
        "An idea starts with a few pupils, the **seeds**. Whoever has it is **active**. In each "
        "**round**, a club **fires** if the share of its members who are active is at least the "
        "**threshold p**, and then all of them are. The number active at the end is the **spread**."
    )
    try_this(
        "Press play. Then move p: a higher p never spreads further. Click to change the seeds."
    )
    trace = SCHOOL.trace(placed(SCHOOL), p)
    _playground(SCHOOL, trace)


def teamwork_lesson() -> None:
    best, popular, greedy = (answer(TEAMWORK, name) for name in ("exact", "hhd", "greedy"))
    one, other = best.seeds
    alone = [TEAMWORK.trace((seed,)).spread for seed in best.seeds]
    st.markdown(
        f"Here a club fires when half of its members are active. Alone, {one} reaches {alone[0]} "
        f"and {other} reaches {alone[1]}. Together they reach **{best.spread}**, so seeds have to "
        f"be chosen as a team. The two pupils in most clubs reach only {popular.spread}. Nor does "
        "it help to be **greedy**, and take whoever adds most, one at a time: that starts with "
        f"{greedy.seeds[0]}, and ends at {greedy.spread}."
    )
    try_this("Play each choice, or click pupils to find another pair that does as well.")
    _choices(
        TEAMWORK,
        {
            f"{one} alone": (one,),
            f"{other} alone": (other,),
            "Both together": best.seeds,
            "In most clubs": popular.seeds,
            "Greedy": greedy.seeds,
        },
    )
    trace = TEAMWORK.trace(placed(TEAMWORK))
    _playground(TEAMWORK, trace)


def estimate_lesson() -> None:
    pairs = every_seed_set(FUSE)
    favourite = max(pairs, key=lambda pair: pair.estimate)
    best = max(pairs, key=lambda pair: (pair.spread, -pair.estimate))
    st.markdown(
        "HDPSO is a search for good seeds. It tries very many, so to save time it looks only two "
        "steps ahead, and counts the ringed nodes. That **two-layer estimate** is its **fitness**: "
        "the score that it steers by. The estimate is never too high, but it misses a slow fuse. "
        f"Its favourite pair reaches {favourite.spread}, while a pair that it scores only "
        f"{best.estimate} reaches **{best.spread}**."
    )
    try_this("Play both pairs, then click your own. A group fires when half of it is active.")
    trace = FUSE.trace(placed(FUSE))
    counted = counted_by_estimate(trace)
    _choices(FUSE, {"The estimate's favourite": favourite.seeds, "The slow fuse": best.seeds})
    picture, scores = st.columns((3, 1))
    with picture:
        _playground(FUSE, trace, Highlight("In the estimate", counted))
    with scores:
        estimate, spread = st.columns(2)
        estimate.metric("Estimate", len(counted))
        spread.metric("Spread", trace.spread)
        figure = estimate_figure([pair[1:] for pair in pairs], (len(counted), trace.spread))
        chart(figure, "classroom_pairs", "Estimate against spread, for every pair of seeds")


def _playground(case: Case, trace: Trace, highlight: Highlight | None = None) -> None:
    cascade_player(
        trace,
        f"classroom_{case.title}_picture",
        height=HEIGHT,
        highlight=highlight,
        on_click=partial(toggle, case),
        steady=True,
    )


def _choices(case: Case, choices: dict[str, Labels]) -> None:
    with st.container(horizontal=True):
        for title, seeds in choices.items():
            st.button(
                title,
                type="primary" if set(seeds) == set(placed(case)) else "secondary",
                key=f"classroom_choice_{title}",
                on_click=place,
                args=(case, seeds),
            )

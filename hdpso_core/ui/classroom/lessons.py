"""Lessons 1 to 3: the model, why seeds work in teams, and the estimate that steers HDPSO."""

import streamlit as st

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.charts import adjacency_figure, estimate_figure, incidence_figure
from hdpso_core.figures.network.panel import Highlight
from hdpso_core.ui.chart import chart
from hdpso_core.ui.classroom.asking import asked, how_many, lettered, try_this
from hdpso_core.ui.classroom.attempts import Attempt, toggled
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
from hdpso_core.ui.player import Staging, cascade_player
from hdpso_core.wording import counted, listed

LEAST_HEIGHT = 340  # Of a picture, in pixels.
COLUMNS = (2, 1)  # The widths of the picture and of the words beside it.


def hypergraph_lesson(attempt: Attempt) -> None:
    """Lesson 1, part 1: nodes, hyperedges, and the two matrices."""
    school = SCHOOL.problem.hypergraph
    busiest = int(school.hyperdegrees.argmax())
    label = attempt.changed.get("pupil", school.labels[busiest])
    pupil, name = int(school.indices_of([label])[0]), school.names[busiest]
    clubs, mates = int(school.hyperdegrees[busiest]), int(school.degrees[busiest])
    # A tempting wrong answer, which counts a pupil once for each shared club.
    with_repeats = int((school.sizes[school.edges_of(busiest)] - 1).sum())
    question = how_many(
        f"Here are {school.node_count} pupils, the **nodes**, and their {school.hyperedge_count} "
        "clubs. Each club is a **hyperedge**: a group of any size, where an ordinary network has "
        f"only pairs. Together they make a **hypergraph**.\n\nWith how many others does {name} "
        "share a club?",
        mates,
        (clubs, with_repeats, school.node_count - 1),
        f"{name} is in {counted(clubs, 'club')}, with {mates} different pupils.",
    )
    picture, words = st.columns((3, 2))
    with picture:
        cascade_player(
            SCHOOL.trace(()),
            "classroom_school",
            height=LEAST_HEIGHT,
            highlight=Highlight(school.names[pupil], (pupil,)),
            on_click=lambda label: attempt.changed.update(pupil=label),
            hints=("Click to find them in the table", ""),
            staging=Staging(attempt.name, locked=attempt.guess is None),
        )
    with words, asked(question, attempt, plays=False):
        _matrices(attempt, pupil)


def _matrices(attempt: Attempt, pupil: int) -> None:
    """Shows the school's incidence or adjacency matrix, with this pupil's row outlined."""
    school = SCHOOL.problem.hypergraph
    is_adjacency = attempt.changed.get("table") == 1
    tables = {"Incidence matrix": not is_adjacency, "Adjacency matrix": is_adjacency}
    lettered("table", tables, lambda place: attempt.changed.update(table=place))
    if is_adjacency:
        figure = adjacency_figure(school, pupil)
        meaning = "A cell counts the clubs that two pupils share."
    else:
        figure = incidence_figure(school, pupil)
        meaning = "A 1 marks a pupil who is in a club."
    chart(figure, "classroom_matrix", meaning)
    st.markdown(meaning)
    try_this("Click a pupil to find their row.")


def threshold_lesson(attempt: Attempt) -> None:
    """Lesson 1, part 2: when a hyperedge fires, and the cascade that follows."""
    school, start = SCHOOL.problem.hypergraph, SCHOOL.trace(SCHOOL.start)
    question = how_many(
        f"{listed(SCHOOL.start)} are the seeds, and p is {start.p:g}. Each club says how many "
        "active members it needs. How many pupils end up active?",
        start.spread,
        (*start.active_by_round[:2], school.node_count),
        f"At p = {start.p:g}, {listed(SCHOOL.start)} reach {start.spread} of {school.node_count}.",
    )
    picture, words = st.columns(COLUMNS)
    with words:
        st.markdown(
            "An idea starts with a few pupils, the **seeds**. Whoever has it is **active**. In "
            "each **round**, a club **fires** if at least a share **p** of it is active, and then "
            "all of it is."
        )
        with asked(question, attempt):
            st.markdown(
                "One club that fires can tip the next. The **cascade** stops when no other club "
                "has what it needs. The number then active is the **spread**."
            )
            try_this("Move p: a higher p never spreads further. Click pupils to change the seeds.")
            p = st.slider("Threshold p", 0.05, 1.0, step=0.05, **attempt.widget("p", start.p))
    with picture:
        _editable_cascade(SCHOOL, attempt, SCHOOL.trace(_seeds(SCHOOL, attempt), round(p, 2)))


def teamwork_lesson(attempt: Attempt) -> None:
    """Lesson 2: two seeds can be worth more than twice one."""
    best, greedy = answer(TEAMWORK, "exact"), answer(TEAMWORK, "greedy")
    one, other = best.seeds
    alone = [TEAMWORK.trace((seed,)).spread for seed in best.seeds]
    question = how_many(
        f"Here a club fires when half of its members are active. As the only seed, {one} ends "
        f"with {alone[0]} active, and {other} with {alone[1]}.\n\nHow many do the two reach "
        "together?",
        int(best.spread),
        (sum(alone), *TEAMWORK.trace(best.seeds).active_by_round[1:3]),
        f"Alone they reach {alone[0]} and {alone[1]}. Together they reach **{best.spread}**.",
    )
    picture, words = st.columns(COLUMNS)
    with words, asked(question, attempt):
        st.markdown(
            "So seeds have to be chosen as a team. A **greedy** choice takes whoever adds most, "
            f"one at a time. It starts with {greedy.seeds[0]}, and ends at {greedy.spread}, with "
            "the very two pupils who are in most clubs."
        )
        try_this("Play each choice, or click pupils to find another pair that does as well.")
        choices = {
            "Both together": best.seeds,
            f"{one} alone": (one,),
            f"{other} alone": (other,),
            "Greedy": greedy.seeds,
        }
        _choices(TEAMWORK, attempt, choices)
    with picture:
        _editable_cascade(TEAMWORK, attempt, TEAMWORK.trace(_seeds(TEAMWORK, attempt)))


def estimate_lesson(attempt: Attempt) -> None:
    """Lesson 3: the two-layer fitness, and a case in which it misleads."""
    pairs = every_seed_set(FUSE)
    favourite = max(pairs, key=lambda pair: pair.estimate)
    fuse = next(pair for pair in pairs if pair.seeds == FUSE.start)
    question = how_many(
        "HDPSO is a search for good seeds. It tries very many, so to save time it looks only two "
        "steps ahead, and counts the ringed nodes. That **two-layer estimate** is its **fitness**: "
        f"the score that it steers by.\n\nIt scores {listed(fuse.seeds)} at {fuse.estimate}, and "
        f"its favourite pair at {favourite.estimate}. How many do {listed(fuse.seeds)} really "
        "reach?",
        fuse.spread,
        (fuse.estimate, favourite.spread, FUSE.node_count),
        f"A pair that it scores only {fuse.estimate} reaches **{fuse.spread}**. "
        f"Its favourite reaches {favourite.spread}.",
    )
    trace = FUSE.trace(_seeds(FUSE, attempt))
    ringed = counted_by_estimate(trace)
    picture, words = st.columns(COLUMNS)
    with words, asked(question, attempt):
        st.markdown("The estimate is never too high, but it misses a slow fuse.")
        try_this("Play both pairs, then click your own.")
        _choices(FUSE, attempt, {"The slow fuse": fuse.seeds, "Its favourite": favourite.seeds})
        scores = [(pair.estimate, pair.spread) for pair in pairs]
        figure = estimate_figure(scores, (len(ringed), trace.spread))
        chart(figure, "classroom_pairs", "Estimate against spread, for every pair of seeds")
    with picture:
        _editable_cascade(FUSE, attempt, trace, Highlight(f"Estimate: {len(ringed)}", ringed))


def _seeds(case: Case, attempt: Attempt) -> Labels:
    return attempt.changed.get("seeds", case.start)


def _editable_cascade(
    case: Case, attempt: Attempt, trace: Trace, highlight: Highlight | None = None
) -> None:
    """A lesson's picture, in which a click adds or removes a seed once the question is answered."""
    cascade_player(
        trace,
        f"classroom_{case.title}_picture",
        height=LEAST_HEIGHT,
        highlight=highlight,
        on_click=lambda label: attempt.changed.update(seeds=toggled(_seeds(case, attempt), label)),
        steady=True,
        staging=Staging(attempt.name, "end" if attempt.changed else "start"),
    )


def _choices(case: Case, attempt: Attempt, choices: dict[str, Labels]) -> None:
    """A button for each of these titled seed sets."""
    chosen = {title: set(own) == set(_seeds(case, attempt)) for title, own in choices.items()}
    sets = list(choices.values())
    lettered("seeds", chosen, lambda place: attempt.changed.update(seeds=sets[place]))

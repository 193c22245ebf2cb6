"""Lesson 4 builds HDPSO up: one particle, its two bests, the swarm, and then local search."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from statistics import fmean

import streamlit as st

from hdpso_core.figures.network.scene import Scene
from hdpso_core.figures.network.swarm_scene import swarm_scene
from hdpso_core.figures.theme import to_json
from hdpso_core.methods.hdpso import HdpsoParameters
from hdpso_core.ui.classroom.asking import Question, asked, how_many, lettered, try_this
from hdpso_core.ui.classroom.attempts import Attempt
from hdpso_core.ui.classroom.cases import SWARM
from hdpso_core.ui.classroom.following import Following
from hdpso_core.ui.classroom.recording import Recording, record_lone_particle, record_swarm
from hdpso_core.ui.player import Staging, swarm_player

# Few particles, and more local search than the paper's, so that each step can be seen.
BOTH = HdpsoParameters(particles=16, generations=20, pl=0.3, slot_probability=0.3)
PUSHES_ONLY = replace(BOTH, pl=0)
LOCAL_SEARCH_ONLY = replace(BOTH, tau=BOTH.c1 + BOTH.c2)
FEW_GENERATIONS = replace(PUSHES_ONLY, generations=6)
LOW_BAR = 0.5  # A τ that inertia alone reaches.
# With this one, the followed particle has seeds with no, one and two pushes, and keeps moving.
FIRST_RANDOM_SEED = 2

_WAYS = {"Local search": LOCAL_SEARCH_ONLY, "Pushes": PUSHES_ONLY, "Both": BOTH}
_RANDOM_SEEDS = 20  # The ways are compared by their means over so many runs.
_COLUMNS = (2.25, 1)  # The widths of the picture and of the words beside it.
_LEAST_HEIGHT = 400
# The range of each parameter's slider.
_SLIDERS = {"tau": (0.1, 3), "c1": (0, 3), "c2": (0, 3), "omega": (0, 2), "pl": (0, 1)}


def particle_lesson(attempt: Attempt) -> None:
    """Part 1: a particle is a guess, which changes blindly and remembers its best."""
    recording, hypergraph = lone_particle(), SWARM.problem.hypergraph
    picture, words = st.columns(_COLUMNS)
    with words:
        st.markdown(
            f"Circles are {hypergraph.node_count} women, and squares the "
            f"{hypergraph.hyperedge_count} events that they went to. A **particle** is one guess "
            f"at the best {SWARM.problem.k} seeds, one in each of its **slots**. Rings mark them. "
            "Its **fitness** is lesson 3's estimate of their spread."
        )
        with asked(particle_question(recording), attempt):
            st.markdown(
                "A blind change can do harm. So a particle remembers the fittest seeds that it "
                "has held: its **own best**, the diamonds. Next, that memory helps it to choose "
                "which seed to drop."
            )
    with picture:
        _play(Following(recording, 0, ("own",)).scene(), attempt)


def bests_lesson(attempt: Attempt) -> None:
    """Part 2: the two bests push out the seeds that they lack."""
    settings, recording = _recorded(attempt, FEW_GENERATIONS)
    particle = _followed(attempt, FEW_GENERATIONS)
    picture, words = st.columns(_COLUMNS)
    with words:
        st.markdown(
            "A particle knows two bests: its **own** (diamonds), and the **swarm's** (stars), the "
            "fittest that any particle has held. Each best **pushes** on every seed that it "
            f"lacks, by a random amount: up to {settings.c1:g} for its own (c₁), and up to "
            f"{settings.c2:g} for the swarm's (c₂). A seed is dropped if its pushes add up to the "
            f"**bar** τ, which is {settings.tau:g}."
        )
        with asked(bests_question(recording, particle, settings), attempt):
            st.markdown(
                "A slot that has just changed gets a third push, the **inertia** ω of "
                f"{settings.omega:g}. The bests only say who goes: chance says who comes."
            )
            try_this("Step on. Then lower the bar, so that one push can be enough.")
            _bar_choices(attempt, settings, (BOTH.tau, 1.0))
    with picture:
        following = Following(
            recording, particle, ("own", "best"), pushes=settings, local_search=settings.pl > 0
        )
        _play(following.scene(), attempt, answering_frame=1)


def swarm_lesson(attempt: Attempt) -> None:
    """Part 3: all the particles at once, and why they gather."""
    settings, recording = _recorded(attempt, PUSHES_ONLY)
    picture, words = st.columns(_COLUMNS)
    with words:
        st.markdown(
            f"Now all {settings.particles} particles of the **swarm** move by that rule, with "
            f"the bar at {settings.tau:g}. The more of them hold a woman, the larger her disc. "
            "Stars still mark the swarm's best."
        )
        with asked(gathering_question(recording), attempt):
            st.markdown(why_it_gathers(settings))
            try_this("Lower the bar. Do they still gather?")
            _bar_choices(attempt, settings, (BOTH.tau, LOW_BAR))
    with picture:
        _play(swarm_scene(recording.problem, recording.snapshots()), attempt)


def local_search_lesson(attempt: Attempt) -> None:
    """Part 4: the second way to move, and why it needs no swarm here."""
    settings, recording = _recorded(attempt, LOCAL_SEARCH_ONLY)
    picture, words = st.columns(_COLUMNS)
    with words:
        st.markdown(
            "**Local search** is a second way to move. Now and then a particle tries each "
            "**neighbour** of a seed in its slot, each woman who shared an event with her, and "
            "keeps the fittest if that is a gain."
        )
        with asked(local_search_question(recording, settings), attempt):
            st.markdown(why_local_search_is_enough())
            ways = {title: {"tau": way.tau, "pl": way.pl} for title, way in _WAYS.items()}
            _choices(attempt, settings, ways, attempt.changed.update)
    with picture:
        particle = _followed(attempt, LOCAL_SEARCH_ONLY)
        _play(Following(recording, particle, ("discs", "best"), local_search=True).scene(), attempt)


@cache
def lone_particle() -> Recording:
    """The recording of part 1. Its particle starts as the one that part 2 follows does."""
    swarm = record_swarm(SWARM.problem, FEW_GENERATIONS, FIRST_RANDOM_SEED)
    start = swarm.generations[0].positions[swarm.clearest_particle()]
    return record_lone_particle(SWARM.problem, start, FEW_GENERATIONS.generations)


def particle_question(recording: Recording) -> Question:
    """Asks whether a blind change can lower the fitness."""
    fitness = [int(now.fitness[0]) for now in recording.generations]
    falls = sum(after < before for before, after in pairwise(fitness))
    options = ("Never", "At times")
    return Question(
        "In each step, called a **generation**, this one drops a seed, and a woman picked at "
        "random takes the slot.\n\nWill its fitness ever fall?",
        options,
        options.index("At times" if falls else "Never"),
        f"It falls in {falls} of {len(fitness) - 1} generations. It ends at {fitness[-1]}, and "
        f"its highest is {max(fitness)}.",
    )


def bests_question(recording: Recording, particle: int, settings: HdpsoParameters) -> Question:
    """Asks how many of the particle's first seeds have pushes that can reach the bar."""
    velocity = recording.generations[1].velocity
    assert velocity is not None
    strongest = settings.c1 * velocity.outside_own + settings.c2 * velocity.outside_swarm
    at_risk = int((strongest[particle].round(9) > settings.tau).sum())
    reason = "the others' pushes cannot reach τ"
    if max(settings.c1, settings.c2) <= settings.tau < settings.c1 + settings.c2:
        reason = "it takes both pushes to reach τ"
    return how_many(
        "Read the table. How many of its seeds could be dropped in the first generation?",
        at_risk,
        range(recording.problem.k + 1),
        f"**{at_risk}** could be dropped at first: {reason}.",
    )


def gathering_question(recording: Recording) -> Question:
    """Asks whether the particles' seeds come to lie on the swarm's best."""
    first, *_, last = recording.snapshots()
    options = ("No more", "More", "All")
    right = "More" if last.agreement > first.agreement else "No more"
    if last.agreement == 1:
        right = "All"
    return Question(
        f"At first {first.agreement:.0%} of all their seeds lie on the stars. How many will after "
        f"{last.generation} generations?",
        options,
        options.index(right),
        f"The share on the stars goes from {first.agreement:.0%} to **{last.agreement:.0%}**. "
        f"The best fitness goes from {first.fitness} to {last.fitness}.",
    )


def why_it_gathers(settings: HdpsoParameters) -> str:
    """Explains why the particles gather under these settings, or why they do not."""
    if settings.frozen:
        return "The two pushes cannot add up to τ, so no seed is ever pushed out."
    if settings.omega >= settings.tau:
        return (
            f"Now inertia alone, {settings.omega:g}, reaches τ. A slot that has changed once goes "
            "on changing for ever, even when it lands on a star."
        )
    return (
        "Nothing draws a particle to the stars. But a seed that lands on one gets a push fewer, "
        "and so tends to stay, while others are dropped and drawn again. A seed in the particle's "
        "own best is spared a push too, so the particles stay different."
    )


def local_search_question(recording: Recording, settings: HdpsoParameters) -> Question:
    """Asks how this run's best compares with that of the run of part 3."""
    pushed = record_swarm(SWARM.problem, PUSHES_ONLY, FIRST_RANDOM_SEED).best_fitness
    found = recording.best_fitness
    options = ("Lower", "The same", "Higher")
    right = "Higher" if found > pushed else "Lower"
    if found == pushed:
        right = "The same"
    return Question(
        f"To see it alone, we raise τ to {settings.tau:g}. The two pushes never reach that, so "
        "inertia never starts, and no particle learns from another.\n\nWith pushes alone, the "
        f"swarm's best ended at a fitness of {pushed}. And now?",
        options,
        options.index(right),
        f"This run ends at **{found}**, after scoring "
        f"{recording.generations[-1].evaluations:,} guesses.",
    )


@cache
def why_local_search_is_enough() -> str:
    """Explains why local search needs no swarm here, with the mean result of each way to move."""
    alone, pushes, both = (
        fmean(record_swarm(SWARM.problem, way, seed).best_fitness for seed in range(_RANDOM_SEEDS))
        for way in _WAYS.values()
    )
    hypergraph = SWARM.problem.hypergraph
    return (
        f"Over {_RANDOM_SEEDS} runs, local search averages {alone:.1f}, pushes {pushes:.1f}, and "
        f"both {both:.1f}. Here a woman's neighbours are {hypergraph.degrees.mean():.0f} of the "
        f"{hypergraph.node_count - 1} others, so local search tries nearly everyone, and needs no "
        "swarm. Where neighbours are few it stays near its seeds, while a push can jump anywhere."
    )


def _recorded(attempt: Attempt, opening: HdpsoParameters) -> tuple[HdpsoParameters, Recording]:
    """The settings as the class has changed them, and their run."""
    values = {name: round(attempt.changed[name], 1) for name in _SLIDERS if name in attempt.changed}
    settings = replace(opening, **values)
    random_seed = attempt.changed.get("random_seed", FIRST_RANDOM_SEED)
    if attempt.guessed_about not in (None, (settings, random_seed)):
        attempt.guess = None  # It was made about another run.
    attempt.guessed_about = (settings, random_seed)
    return settings, record_swarm(SWARM.problem, settings, random_seed)


def _followed(attempt: Attempt, opening: HdpsoParameters) -> int:
    """The particle that the class has chosen to follow, or else the clearest one."""
    if particle := attempt.changed.get("particle"):
        return particle - 1
    return record_swarm(SWARM.problem, opening, FIRST_RANDOM_SEED).clearest_particle()


def _bar_choices(attempt: Attempt, settings: HdpsoParameters, bars: Sequence[float]) -> None:
    """A button for each value of τ. Each asks the question again, for a new prediction."""
    _choices(attempt, settings, {f"τ = {tau:g}": {"tau": tau} for tau in bars}, attempt.ask_again)


def _choices(
    attempt: Attempt,
    settings: HdpsoParameters,
    choices: Mapping[str, Mapping[str, float]],
    choose: Callable[[Mapping[str, float]], None],
) -> None:
    """Buttons that the keys A, B and C press, and a menu with every setting."""
    values = list(choices.values())
    chosen = {title: own.items() <= vars(settings).items() for title, own in choices.items()}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        lettered("settings", chosen, lambda place: choose(values[place]), "content")
        with st.popover("More", type="tertiary"):
            _sliders(attempt, settings)


def _sliders(attempt: Attempt, settings: HdpsoParameters) -> None:
    for name, (low, high) in _SLIDERS.items():
        declared = settings.declarations()[name]
        st.slider(
            declared.title,
            float(low),
            float(high),
            step=0.1,
            format="%g",
            help=f"{declared.help} The paper has {declared.default:g}.",
            **attempt.widget(name, vars(settings)[name]),
        )
    with st.container(horizontal=True):
        st.number_input("Random seed", 0, 9999, **attempt.widget("random_seed", FIRST_RANDOM_SEED))
        st.number_input(
            "Particle to follow", 1, settings.particles, **attempt.widget("particle", None)
        )


def _play(scene: Scene, attempt: Attempt, answering_frame: int | None = None) -> None:
    staging = Staging(attempt.name, answering_frame=answering_frame)
    swarm_player(to_json(scene), f"classroom_swarm_{attempt.part[1]}", _LEAST_HEIGHT, staging)

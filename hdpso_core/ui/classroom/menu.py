"""Which part of which lesson is open, how to turn to another, and the link that opens it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.ui.classroom.attempts import placed
from hdpso_core.ui.classroom.cases import PUZZLES, answer
from hdpso_core.ui.controls import bound
from hdpso_core.ui.links import show_link
from hdpso_core.ui.navigation import presenting
from hdpso_core.ui.workspace import workspace

# A lesson, and its part or puzzle. Both count from 1.
Place = tuple[int, int]

LESSONS = ("The model", "Teamwork", "The estimate", "The swarm", "Beat the algorithm")
PUZZLE_LESSON = len(LESSONS)
_SWARM_LESSON = 4
_PARTS = {
    1: ("What a hypergraph is", "The threshold rule"),
    _SWARM_LESSON: ("One particle", "Two bests", "All particles", "Local search"),
}
_PART_COUNTS = {lesson: len(titles) for lesson, titles in _PARTS.items()}
_PART_COUNTS[PUZZLE_LESSON] = len(PUZZLES)
# Every place, in the order in which Next turns to them.
_COURSE = [
    (lesson, part)
    for lesson in range(1, len(LESSONS) + 1)
    for part in range(1, _PART_COUNTS.get(lesson, 1) + 1)
]
# The names in a link, and how far each counts.
_COUNTS = {
    "lesson": len(LESSONS),
    "part": len(_PARTS[1]),
    "step": len(_PARTS[_SWARM_LESSON]),
    "puzzle": len(PUZZLES),
}
_WRITTEN = "classroom address"  # The session's key for the address that we last wrote.
_LONGEST_QUOTE = 40  # Of a bad link, in its message.


def linked(query: Mapping[str, str]) -> Place:
    """The place that `?lesson=1&part=2`, `?lesson=4&step=3` or `?puzzle=3` asks for."""
    for name, count in _COUNTS.items():
        if name in query and query[name] not in map(str, range(1, count + 1)):
            raise InputError(
                f"The link asks for {name} “{query[name][:_LONGEST_QUOTE]}”, "
                f"but the {name}s go from 1 to {count}."
            )
    if "puzzle" in query:
        return PUZZLE_LESSON, int(query["puzzle"])
    lesson = int(query.get("lesson", 1))
    if lesson == _SWARM_LESSON:
        # Links with `part=2` were handed out for local search, which is now the last step.
        first = _COUNTS["step"] if query.get("part") == "2" else 1
        return lesson, int(query.get("step", first))
    return lesson, int(query.get("part", 1)) if lesson in _PARTS else 1


def follow_link() -> None:
    """Turns to the place that the address asks for.

    An address other than the one that we wrote comes from a link, or from Back.
    """
    query = _own_query()
    if query and query != st.session_state.get(_WRITTEN):
        _turn_to(linked(query))


def menu() -> Place:
    """The row of lessons and their parts. Returns the place that is open."""
    lesson, part = _place()
    query = _query_for(lesson, part)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        _turn_button(-1, "lesson_back", icon=":material/arrow_back:", help="Back")
        titles = [f"{number} · {title}" for number, title in enumerate(LESSONS, 1)]
        _picker("Lesson", titles, lesson, lambda number: (number, 1))
        if lesson in _PARTS:
            _picker("Part", _PARTS[lesson], part, lambda number: (lesson, number))
        st.space("stretch")
        with st.popover("Link"):
            st.markdown("Hand this out, and it opens here:")
            show_link(query)
            st.markdown("For a projector:")
            show_link(query | {"present": 1})
    if lesson == PUZZLE_LESSON:
        _puzzle_picker(part)
    _write_address(query)
    return lesson, part


def _query_for(lesson: int, part: int) -> dict[str, int]:
    """The link to a place. `linked` reads it back."""
    if lesson == PUZZLE_LESSON:
        return {"puzzle": part}
    if part == 1:
        return {"lesson": lesson}
    return {"lesson": lesson, "step" if lesson == _SWARM_LESSON else "part": part}


def _write_address(query: Mapping[str, int]) -> None:
    """Puts the open place in the browser's address, so that a reload comes back to it."""
    written = st.session_state[_WRITTEN] = {name: str(number) for name, number in query.items()}
    if (_own_query() or {"lesson": "1"}) != written:
        others = {name: text for name, text in st.query_params.items() if name not in _COUNTS}
        st.query_params.from_dict(written | others | ({"present": "1"} if presenting() else {}))


def next_button() -> None:
    """The button that turns to the next part of the course."""
    _turn_button(1, "lesson_next", "Next", icon=":material/arrow_forward:", type="primary")


def _turn_button(move: int, key: str, label: str = "", **look: Any) -> None:
    at = _COURSE.index(_place()) + move
    target = _COURSE[at % len(_COURSE)]
    beyond = not 0 <= at < len(_COURSE)
    st.button(label, key, disabled=beyond, on_click=_turn_to, args=(target,), **look)


def _picker(name: str, titles: Sequence[str], chosen: int, place: Callable[[int], Place]) -> None:
    key = f"classroom_{name}_{titles[0]}"
    st.segmented_control(
        name,
        range(1, len(titles) + 1),
        required=True,
        wrap=True,
        format_func=lambda number: titles[number - 1],
        label_visibility="collapsed",
        **bound(key, chosen, lambda number: _turn_to(place(number)), default=chosen),
    )


def _puzzle_picker(chosen: int) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for number, case in enumerate(PUZZLES, 1):
            seeds, k = placed(case), case.problem.k
            solved = len(seeds) == k and case.trace(seeds).spread == answer(case, "exact").spread
            st.button(
                f"{number} · {case.title}{' ✓' if solved else ''}",
                f"classroom_puzzle_{number}",
                type="primary" if number == chosen else "secondary",
                on_click=_turn_to,
                args=((PUZZLE_LESSON, number),),
            )


def _place() -> Place:
    """The place that is open."""
    place = tuple(workspace().choices.get("classroom_place", ()))
    return _COURSE[_COURSE.index(place) if place in _COURSE else 0]


def _turn_to(place: Place) -> None:
    workspace().choices["classroom_place"] = place


def _own_query() -> dict[str, str]:
    """The parts of the address that name a place."""
    return {name: st.query_params[name] for name in _COUNTS if name in st.query_params}

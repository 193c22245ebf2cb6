"""Which lesson or puzzle is open, and the link that opens it."""

from collections.abc import Mapping

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.ui.classroom.board import placed
from hdpso_core.ui.classroom.cases import PUZZLES, answer
from hdpso_core.ui.classroom.lessons import PARTS
from hdpso_core.ui.controls import kept_buttons
from hdpso_core.ui.links import show_link
from hdpso_core.ui.workspace import workspace

LESSONS = ("The model", "Teamwork", "The estimate", "The swarm", "Beat the algorithm")
PUZZLE_LESSON = len(LESSONS)
_WRITTEN = "classroom address"


def linked(query: Mapping[str, str]) -> dict[str, int]:
    """The choices that `?lesson=2` or `?puzzle=3` asks for."""
    asked = {}
    for name, count in (("lesson", len(LESSONS)), ("part", len(PARTS)), ("puzzle", len(PUZZLES))):
        if name in query:
            if query[name] not in map(str, range(1, count + 1)):
                raise InputError(
                    f"The link asks for {name} “{query[name][:40]}”, "
                    f"but the {name}s go from 1 to {count}."
                )
            asked[f"classroom_{name}"] = int(query[name])
    return asked | {"classroom_lesson": PUZZLE_LESSON} if "puzzle" in query else asked


def follow_link() -> None:
    """An address other than the one that we wrote comes from a link, or from Back."""
    query = st.query_params.to_dict()
    if query and query != st.session_state.get(_WRITTEN):
        workspace().choices |= {"classroom_part": 1} | linked(query)


def lesson_picker() -> int:
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        lesson = st.segmented_control(
            "Lesson",
            range(1, len(LESSONS) + 1),
            required=True,
            wrap=True,
            format_func=lambda number: f"{number} · {LESSONS[number - 1]}",
            label_visibility="collapsed",
            **kept_buttons("classroom_lesson", 1),
        )
        puzzle = workspace().choices.get("classroom_puzzle", 1)
        query = {"puzzle": puzzle} if lesson == PUZZLE_LESSON else {"lesson": lesson}
        if lesson == 1 and (part := workspace().choices.get("classroom_part", 1)) > 1:
            query["part"] = part
        with st.popover("Link", icon=":material/link:"):
            st.markdown("Hand this out, and it opens here:")
            show_link(query)
    # So that a reload comes back to the same place.
    written = st.session_state[_WRITTEN] = {name: str(number) for name, number in query.items()}
    if (st.query_params.to_dict() or {"lesson": "1"}) != written:
        st.query_params.from_dict(written)
    return lesson or 1


def puzzle_picker() -> int:
    def title(number: int) -> str:
        case = PUZZLES[number - 1]
        seeds = placed(case)
        solved = (
            len(seeds) == case.problem.k
            and case.trace(seeds).spread == answer(case, "exact").spread
        )
        return f"{number} · {case.title}{' ✓' * solved}"

    titles = {number: title(number) for number in range(1, len(PUZZLES) + 1)}
    chosen = workspace().choices.get("classroom_puzzle", 1)
    with st.container(horizontal=True, gap="xsmall"):
        for number, label in titles.items():
            st.button(
                label,
                f"classroom_puzzle_{number}",
                type="primary" if number == chosen else "secondary",
                on_click=workspace().choices.update,
                args=({"classroom_puzzle": number},),
            )
    return chosen

"""Puts a lesson's question, and shows the explanation only once the picture has been played.

Question and explanation are sent together. A style swaps them when the player has reached its last
frame, so that no step waits for the server.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from string import ascii_uppercase
from typing import Literal, NamedTuple

import streamlit as st

from hdpso_core.ui.classroom.attempts import NO_GUESS, Attempt, start_again
from hdpso_core.ui.classroom.menu import next_button
from hdpso_core.ui.navigation import presenting


class Question(NamedTuple):
    """What a class is asked to predict, with its `options` and the place of the `right` one.

    The last paragraph of `text` asks. `answer` is a sentence that stands alone.
    """

    text: str
    options: tuple[str, ...]
    right: int
    answer: str


def how_many(text: str, right: int, others: Iterable[int], answer: str) -> Question:
    """A question whose options are counts: the `right` one and the `others`, in order."""
    counts = sorted({right, *others})
    return Question(text, tuple(map(str, counts)), counts.index(right), answer)


@contextmanager
def asked(question: Question, attempt: Attempt, plays: bool = True) -> Iterator[None]:
    """Puts a question to the class. What the block writes is shown once it is answered.

    With nothing to play, a guess brings the answer.
    """
    if plays:
        hide_until_played(attempt.name)
    else:
        hidden = "answered" if attempt.guess is None else "asked"
        st.html(f"<style>:has(> .st-key-lesson_{hidden}) {{ display: none; }}</style>")
    with st.container(key="lesson_asked"):
        *setting, ask = question.text.split("\n\n")
        st.markdown("\n\n".join((*setting, f":blue[:material/help: **Predict.**] {ask}")))
        guesses = {text: attempt.guess == place for place, text in enumerate(question.options)}
        lettered("guess", guesses, lambda place: setattr(attempt, "guess", place))
        if not plays:
            st.button(
                "Just show", "lesson_show", on_click=setattr, args=(attempt, "guess", NO_GUESS)
            )
        elif presenting():
            st.caption("Then step with → or Space, or play with P.")
        else:
            st.caption("Then press play, under the picture. **Present** adds keys for that.")
    with st.container(key="lesson_answered"):
        _verdict(question, attempt)
        yield
        _onward(attempt)


def hide_until_played(question: str) -> None:
    """Shows the question until its picture has been played, and then the explanation."""
    answered = f'[data-answered="{question}"]'
    st.html(
        f"<style>body{answered} :has(> .st-key-lesson_asked), "
        f"body:not({answered}) :has(> .st-key-lesson_answered) {{ display: none; }}</style>"
    )


def lettered(
    kind: str,
    chosen: Mapping[str, bool],
    choose: Callable[[int], None],
    width: Literal["stretch", "content"] = "stretch",
) -> None:
    """A row of buttons that the keys A, B, C… press in presentation mode.

    `chosen` says of each title whether its button is on. `choose` gets the place of a pressed one.
    """
    with st.container(horizontal=True, gap="xsmall", width=width):
        for place, (title, on) in enumerate(chosen.items()):
            st.button(
                title,
                f"lesson_key_{ascii_uppercase[place]}_{kind}",
                type="primary" if on else "secondary",
                on_click=choose,
                args=(place,),
            )


def try_this(text: str) -> None:
    """Invites the class to change something."""
    st.markdown(f":blue[:material/touch_app: **Try it.**] {text}")


def _verdict(question: Question, attempt: Attempt) -> None:
    if attempt.guess == question.right:
        st.success(f"**Right.** {question.answer}")
    elif attempt.guess is None or attempt.guess == NO_GUESS:
        st.info(question.answer)
    else:
        said, right = question.options[attempt.guess], question.options[question.right]
        st.info(f"{question.answer} You said “{said}”, and it is “{right}”.")


def _onward(attempt: Attempt) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        next_button()
        st.button(
            "Ask again",
            icon=":material/replay:",
            type="tertiary",
            on_click=start_again,
            args=(attempt,),
        )

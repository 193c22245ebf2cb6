"""What a class has done: in each lesson until the page is reloaded, and in puzzles for good."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any

import streamlit as st

from hdpso_core.ui.classroom.cases import Case, Labels
from hdpso_core.ui.controls import bound
from hdpso_core.ui.workspace import workspace

NO_GUESS = -1  # The class has asked for the answer without guessing.
_ATTEMPTS = "classroom attempts"


@dataclass
class Attempt:
    """One go at a part of a lesson. `changed` holds whatever differs from how the part opens."""

    part: tuple[int, int]
    # By this name, the browser remembers that the question has been answered.
    name: str = field(default_factory=lambda: token_hex(4))
    guess: int | None = None  # The place of the chosen option, or NO_GUESS.
    changed: dict[str, Any] = field(default_factory=dict)
    guessed_about: Any = None  # The settings that were shown when the guess was made.

    def ask_again(self, changes: Mapping[str, Any]) -> None:
        """Makes these changes, and hides the answer until the picture has been played again."""
        self.changed.update(changes)
        self.name, self.guess = token_hex(4), None

    def widget(self, name: str, default: Any) -> dict[str, Any]:
        """The arguments of a widget whose value lasts as long as this attempt."""
        value = self.changed.get(name, default)
        return bound(f"classroom_{name}", value, lambda new: self.changed.update({name: new}))


def attempt_at(part: tuple[int, int]) -> Attempt:
    """The class's attempt at this part of a lesson, as they left it."""
    return st.session_state.setdefault(_ATTEMPTS, {}).setdefault(part, Attempt(part))


def start_again(attempt: Attempt) -> None:
    """Forgets the guess and the changes in this attempt's part."""
    st.session_state[_ATTEMPTS][attempt.part] = Attempt(attempt.part)


def toggled(seeds: Labels, label: str) -> Labels:
    """The seeds with this node added, or removed if it is among them."""
    return tuple(seed for seed in seeds if seed != label) if label in seeds else (*seeds, label)


def placed(puzzle: Case) -> Labels:
    """The seeds that the class has placed in a puzzle."""
    return tuple(workspace().choices.get(_key(puzzle), ()))


def place(puzzle: Case, seeds: Labels) -> None:
    """Keeps these seeds for a puzzle."""
    workspace().choices[_key(puzzle)] = seeds


def toggle(puzzle: Case, label: str) -> None:
    """Places a seed in a puzzle or takes it back. No more than its k seeds can be placed."""
    seeds, k = toggled(placed(puzzle), label), puzzle.problem.k
    if len(seeds) <= k or k == 1:
        place(puzzle, seeds[-k:])  # A lone seed moves to the clicked node.
    else:
        st.toast(f"All {k} seeds are placed. Click a star to take one back.")


def _key(puzzle: Case) -> str:
    return f"classroom_seeds_{puzzle.problem.hypergraph.digest}"

"""Changing the Cascade page's seeds: from a run, typed, pasted or clicked, and always undoable."""

import csv
import re

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.rankings import ranked
from hdpso_core.sources.parsing.spreadsheet import csv_cell, label_in
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

Labels = tuple[str, ...]

_UNDO_STEPS = 50
_PROBLEM = "cascade seed problem"


def seeds_in(text: str, hypergraph: Hypergraph) -> Labels:
    """Labels parted by new lines, commas, semicolons, tabs or spaces. No label is cut."""

    def known(label: str) -> bool:
        try:
            return len(hypergraph.indices_of([label])) == 1
        except InputError:
            return False

    def labels(piece: str, separators: str) -> list[str]:
        for whole in (piece, label_in(piece)):
            if known(whole):
                return [whole]
        if not separators:
            words = [label_in(word) for word in piece.split()]
            return words if any(map(known, words)) or not words else [label_in(piece)]
        cells = next(csv.reader([piece], delimiter=separators[0], skipinitialspace=True), [])
        if len(cells) == 1 and not known(label_in(cells[0])):
            cells = [piece]  # Its quotes may matter to a later separator.
        return [label for cell in cells for label in labels(cell, separators[1:])]

    try:
        found = [label for line in re.split(r"[\r\n]+", text) for label in labels(line, "\t,;")]
    except csv.Error as error:
        raise InputError(f"That is not a list of labels: {error}.") from None
    return hypergraph.labels_of(hypergraph.indices_of(found))


def ready_made() -> dict[str, Labels]:
    """The last race's seed sets, and one that needs no run."""
    space = workspace()
    busiest = ranked(space.hypergraph.hyperdegrees)[: max(space.k, 0)]
    return space.seed_sets | {"In most hyperedges": space.hypergraph.labels_of(busiest)}


def shown_seeds() -> Labels:
    """Until seeds are chosen or a race is run, the page opens on the best-connected nodes."""
    space = workspace()
    chosen = space.held[space.current].seeds
    return next(iter(ready_made().values())) if chosen is None else chosen


def set_seeds(seeds: Labels) -> None:
    history = _history()
    history[:] = [*history, shown_seeds()][-_UNDO_STEPS:]
    workspace().seeds = seeds


def toggle_seed(label: str) -> None:
    seeds = shown_seeds()
    set_seeds(tuple(seed for seed in seeds if seed != label) if label in seeds else (*seeds, label))


def undo_button() -> None:
    def undo() -> None:
        if history := _history():
            workspace().seeds = history.pop()

    st.button("Undo", icon=":material/undo:", disabled=not _history(), on_click=undo)


def seed_editor() -> None:
    seeds = shown_seeds()
    with st.popover("Seeds", icon=":material/star:"):
        st.caption("Take a seed set. A run on the Optimize page adds each method's.")
        with st.container(horizontal=True, gap="xsmall"):
            for title, ready in (ready_made() | {"None": ()}).items():
                st.button(
                    title,
                    f"cascade_take_{title}",
                    on_click=set_seeds,
                    args=(ready,),
                    type="primary" if set(ready) == set(seeds) else "secondary",
                )
        # A new box for each change of seeds. After a mistake the old one stays, to be mended.
        text = ", ".join(map(_as_typed, seeds))
        key = f"cascade_typed_{hash((text, len(_history())))}"
        with st.form("cascade_typing", border=False):
            st.text_area("Or type or paste labels, with commas or one a line", text, key=key)
            st.form_submit_button("Use these seeds", on_click=_take_typed, args=(key,))
        if problem := st.session_state.pop(_PROBLEM, None):
            st.error(plain(problem), icon=":material/error:")


def _as_typed(label: str) -> str:
    return csv_cell(label) if re.search(r'[,;\t"]', label) else label


def _take_typed(key: str) -> None:
    try:
        set_seeds(seeds_in(st.session_state[key], workspace().hypergraph))
    except InputError as error:
        st.session_state[_PROBLEM] = str(error)


def _history() -> list[Labels]:
    space = workspace()
    return space.choices.setdefault(f"cascade_undo_{space.hypergraph.digest}", [])

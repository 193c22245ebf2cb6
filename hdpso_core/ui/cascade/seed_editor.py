"""Changing the Cascade page's seeds: from a run, typed, pasted or clicked, and always undoable."""

from contextlib import suppress
from itertools import pairwise

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.methods.rankings import ranked
from hdpso_core.studies.seed_lists import as_typed, seeds_in
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

Labels = tuple[str, ...]

_UNDO_STEPS = 50
_PROBLEM = "cascade seed problem"


def offered_seed_sets() -> dict[str, Labels]:
    """The last race's seed sets, and one that needs no run."""
    space = workspace()
    busiest = ranked(space.hypergraph.hyperdegrees)[: max(space.k, 0)]
    return space.seed_sets | {"In most hyperedges": space.hypergraph.labels_of(busiest)}


def shown_seeds() -> Labels:
    """The seeds whose cascade the page plays.

    Until seeds are chosen or a race is run, the page opens on the best-connected nodes.
    """
    space = workspace()
    chosen = space.opened.seeds
    return next(iter(offered_seed_sets().values())) if chosen is None else chosen


def set_seeds(seeds: Labels) -> None:
    """Changes the seeds, in a way that Undo can take back."""
    history = _history()
    history[:] = [*history, shown_seeds()][-_UNDO_STEPS:]
    workspace().seeds = seeds


def toggle_seed(label: str) -> None:
    """Makes a node a seed, or removes it if it is one."""
    seeds = shown_seeds()
    set_seeds(tuple(seed for seed in seeds if seed != label) if label in seeds else (*seeds, label))


def taken_out() -> set[str]:
    """The seeds that the user has removed and not put back, since last taking a whole set."""
    out: set[str] = set()
    states = [set(seeds) for seeds in (*_history(), shown_seeds())]
    for before, after in pairwise(states):
        removed = before - after
        only_removed = bool(after) and after < before
        took_a_whole_set = len(removed) > 1 and not only_removed
        out = set() if took_a_whole_set else out | removed
    return out - states[-1]


def undo_button() -> None:
    """The button that takes back the last change of the seeds."""

    def undo() -> None:
        if history := _history():
            workspace().seeds = history.pop()

    st.button("Undo", icon=":material/undo:", disabled=not _history(), on_click=undo)


def seed_editor() -> None:
    """The menu in which a seed set is taken from a method, typed or pasted."""
    seeds = shown_seeds()
    with st.popover("Seeds", icon=":material/star:"):
        st.caption("Take a seed set. A run on the Optimize page adds each method's.")
        with st.container(horizontal=True, gap="xsmall"):
            for title, ready in (offered_seed_sets() | {"None": ()}).items():
                st.button(
                    title,
                    f"cascade_take_{title}",
                    on_click=set_seeds,
                    args=(ready,),
                    type="primary" if set(ready) == set(seeds) else "secondary",
                )
        # A new box for each change of seeds. After a mistake the old one stays, to be mended.
        text = _written(seeds)
        key = f"cascade_typed_{hash((text, len(_history())))}"
        with st.form("cascade_typing", border=False):
            st.text_area("Or type or paste names, with commas or one a line", text, key=key)
            st.form_submit_button("Use these seeds", on_click=_take_typed, args=(key,))
        if problem := st.session_state.pop(_PROBLEM, None):
            st.error(plain(problem), icon=":material/error:")


def _written(seeds: Labels) -> str:
    """The seeds as text: by name, unless a name would be read back as another node's label."""
    hypergraph = workspace().hypergraph
    by_name = as_typed(hypergraph.names_of(hypergraph.indices_of(seeds)))
    with suppress(InputError):
        if seeds_in(by_name, hypergraph) == tuple(seeds):
            return by_name
    return as_typed(seeds)


def _take_typed(key: str) -> None:
    try:
        set_seeds(seeds_in(st.session_state[key], workspace().hypergraph))
    except InputError as error:
        st.session_state[_PROBLEM] = str(error)


def _history() -> list[Labels]:
    """The earlier seed sets on this hypergraph, for Undo."""
    space = workspace()
    return space.choices.setdefault(f"cascade_undo_{space.hypergraph.digest}", [])

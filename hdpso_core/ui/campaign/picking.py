"""The control wherever people are asked for: pick them by name or by a column, or paste them."""

from collections.abc import Callable
from functools import lru_cache, partial

import streamlit as st

from hdpso_core.campaigns.people import blanks, by_value, categories, namesakes, pasted
from hdpso_core.campaigns.terms import TERMS
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import words
from hdpso_core.ui.campaign import draft
from hdpso_core.ui.controls import bound
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import people

_MOST_OFFERED = 3000  # More names would slow the page, so they are typed or pasted.
_MOST_TAGS = 20  # More people than this are shown as one tag.
_MANY = "\n"  # That tag's value, which is nobody's label.
_MOST_UNKNOWN = 10


def picker(term: str, texts: list[str] | None = None, kept_as: str | None = None) -> None:
    """Shows the control for a term that names people.

    To edit something other than the term itself, give its `texts` and the name that it is
    `kept_as`.
    """
    hypergraph, kept_as = workspace().hypergraph, kept_as or term
    texts = draft.get(term) if texts is None else texts
    labels = [text for text in texts if text in hypergraph.index]
    shown = _options(hypergraph, draft.get("cost")).copy()
    tags = texts
    if len(labels) > _MOST_TAGS:
        tags = [*(text for text in texts if text not in hypergraph.index), _MANY]
        shown[_MANY] = people(len(labels))
    for tag in tags:
        shown.setdefault(tag, hypergraph.names[hypergraph.index[tag]] if tag in labels else tag)

    def keep(chosen: list[str]) -> None:
        visible = set(texts)
        unmatched = [text for text in draft.stored(kept_as) if text not in visible]
        picked = [text for tag in chosen for text in (labels if tag == _MANY else [tag])]
        draft.put(kept_as, list(dict.fromkeys([*unmatched, *picked])))

    with st.container(gap=None):
        st.multiselect(
            TERMS[term].title,
            shown,
            format_func=lambda text: shown.get(text, text),
            accept_new_options=hypergraph.node_count > _MOST_OFFERED,
            placeholder="Type a name, or a column" if hypergraph.columns else "Type a name",
            help=TERMS[term].help,
            select_all=False,
            **bound(draft.key(kept_as), tags, keep, default=tags),
        )
        _paste_box(term, lambda found: keep([*tags, *found]))


@lru_cache(maxsize=4)
def _options(hypergraph: Hypergraph, cost: str | None) -> dict[str, str]:
    """What can be picked, and how each is shown: the columns' values, and then the people."""
    shown = {
        f"{column}={value}": f"{column} = {value} ({len(nodes):,})"
        for column in categories(hypergraph)
        for value, nodes in by_value(hypergraph, column).items()
    }
    if cost and (unpriced := blanks(hypergraph, cost)):
        shown[f"{cost}="] = f"{cost}= (blank, {len(unpriced):,})"
    if hypergraph.node_count <= _MOST_OFFERED:
        pairs = zip(hypergraph.labels, hypergraph.names, strict=True)
        shown |= dict(sorted(pairs, key=lambda pair: pair[1].casefold()))
    return shown


def _paste_box(term: str, add: Callable[[list[str]], None]) -> None:
    """A box for a pasted column. It starts open only for `joined`, which is usually pasted."""
    key = f"campaign.paste.{term}"
    with st.expander("Paste a column", expanded=term == "joined", type="compact"):
        with st.form(f"{key}.form", border=False):
            st.text_area(
                f"{TERMS[term].title}, pasted",
                key=key,
                placeholder="Ids, names or e-mail addresses, one a line",
                label_visibility="collapsed",
                height=80,
            )
            st.form_submit_button("Add these", on_click=partial(_take_paste, key, add))
        if note := st.session_state.get(f"{key}.note"):
            st.markdown(plain(note))
            if not st.session_state[key]:
                del st.session_state[f"{key}.note"]


def _take_paste(key: str, add: Callable[[list[str]], None]) -> None:
    """Adds the pasted people. What matches nobody stays in the box, to be put right."""
    hypergraph = workspace().hypergraph
    nodes, unknown = pasted(hypergraph, st.session_state[key])
    add(list(hypergraph.labels_of(nodes)))
    note = f"Added {people(len(nodes))}."
    if unknown:
        why = [_why_not_added(hypergraph, text) for text in unknown]
        note += f" Left in the box, and not added: {words.few_of(why, _MOST_UNKNOWN)}."
    st.session_state[key], st.session_state[f"{key}.note"] = "\n".join(unknown), note


def _why_not_added(hypergraph: Hypergraph, text: str) -> str:
    labels = namesakes(hypergraph, text)
    why = f"use an id: {', '.join(labels[:_MOST_UNKNOWN])}" if labels else "not in the file"
    return f"“{words.clipped(text)}” ({why})"

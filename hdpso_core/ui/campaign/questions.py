"""What the page asks about a file before it is trusted: leavers, and groups too large to meet."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st

from hdpso_core.campaigns import groups
from hdpso_core.campaigns.people import by_value, categories
from hdpso_core.results.brief import words
from hdpso_core.ui.campaign import draft
from hdpso_core.ui.hypergraph.inbox import recall, take
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import people

_GONE = re.compile(r"leavers?|left|former|inactive|terminated|resigned|retired", re.IGNORECASE)
_MOST_NAMED = 4


def _ask(question: str, facts: str, answers: dict[str, partial]) -> None:
    with st.container(border=True, gap="xsmall"):
        st.markdown(f":orange[:material/help:] **{question}** {plain(facts)}")
        with st.container(horizontal=True, gap="xsmall"):
            for label, answer in answers.items():
                st.button(label, on_click=answer)


def about_leavers() -> None:
    """Asks about people who seem to have left. They would make their groups look larger."""
    space = workspace()
    hypergraph, settled = space.hypergraph, {*draft.get("never"), *draft.get("still_here", [])}
    gone = {
        f"{column}={value}": len(nodes)
        for column in categories(hypergraph)
        for value, nodes in by_value(hypergraph, column).items()
        if _GONE.fullmatch(value)
    }
    rule = next((rule for rule in gone if rule not in settled), None)
    if rule is None or not space.opened.upload:
        return
    _ask(
        "Have these people left?",
        f"The file has {people(gone[rule])} with {rule.replace('=', ' = ')}.",
        {
            "Yes, take them out": partial(_read_without, rule),
            "No, keep them": partial(draft.put, "still_here", [*draft.get("still_here", []), rule]),
        },
    )


def _read_without(rule: str) -> None:
    """Reads the file again without those rows. If it has none, as in HIF, they never join."""
    attempt = recall(workspace().current)
    if attempt and attempt.reading and rule.rpartition("=")[0] in attempt.reading.values:
        options = attempt.reading.options
        take(attempt.source, replace(options, without=(*options.without, rule)))
    else:
        draft.put("never", [*draft.stored("never"), rule])


def about_large_groups() -> None:
    """Asks whether very large groups really meet, since a mailing list inflates the reach."""
    hypergraph = workspace().hypergraph
    large = groups.very_large(hypergraph, list(draft.get("shifts")))
    if not large or draft.get("large_groups_meet"):
        return
    names = words.few_of([words.clipped(hypergraph.edge_name(edge)) for edge in large], _MOST_NAMED)
    share = int(100 * min(hypergraph.sizes[large]) / hypergraph.node_count)
    off = dict.fromkeys(groups.selectors_of(hypergraph, large), draft.OFF)
    _ask(
        "Do these groups meet?" if len(large) > 1 else "Does this group meet?",
        f"{names} {'each hold at least' if len(large) > 1 else 'holds'} {share}% of everyone. "
        "A group so large is often a mailing list, which sways nobody.",
        {
            "No, switch off": partial(draft.put, "shifts", draft.stored("shifts") | off),
            "Yes, keep": partial(draft.put, "large_groups_meet", True),
        },
    )

"""Under the Cascade page's picture: why a node turned, and how the seed set could do better."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import streamlit as st

from hdpso_core.cascade import explain
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.errors import InputError
from hdpso_core.figures.network.panel import Highlight
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.ui.cascade.cascade_toolbar import Shown
from hdpso_core.ui.cascade.fragility import fragility
from hdpso_core.ui.cascade.seed_editor import taken_out, toggle_seed
from hdpso_core.ui.controls import bound, one_of
from hdpso_core.ui.player import BY_CONTENT
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted

_WHY = "Why this node"
_QUESTION = "cascade_question"
_MOST_OPTIONS = 2000  # In the list of nodes. It is sent with every click, so others are typed.
_MOST_ROWS = 200  # Of a table.
_MOST_NAMES = 12  # In one cell.
_LONGEST_NAME = 60  # In a sentence.

_cached = st.cache_data(max_entries=128, hash_funcs=BY_CONTENT, show_spinner="Working it out…")
_seed_worth = _cached(explain.seed_worth)
_best_next_seed = _cached(explain.best_next_seed)


def ask_why(label: str | None) -> None:
    """Sets the node whose turning is explained. None clears it."""
    workspace().choices[_asked_key()] = label


def point_and_ask(label: str) -> None:
    """Asks why a clicked node turned. A second click on the same node clears the question."""
    ask_why(None if label == workspace().choices.get(_asked_key()) else label)
    workspace().choices[_QUESTION] = _WHY


def highlight_of(trace: Trace) -> Highlight | None:
    """The chain that leads to the node that was asked about."""
    try:
        node = _asked_node(trace.hypergraph)
    except InputError:
        return None  # The panel gives the message.
    if node is None:
        return None
    chain = explain.chain_to(trace, node) or explain.Chain((node,), ())
    return Highlight("Its chain" if chain.edges else "Asked about", chain.nodes, chain.edges)


def why_panel(shown: Shown) -> None:
    """The row of questions under the picture, and the answer to the one that is chosen."""
    panels = _panels(shown.traces[0])
    if not panels:
        return
    # Not `st.tabs`, which the browser is slow to redraw, and would for each click on the picture.
    chosen = one_of("Question", _QUESTION, list(panels))
    with st.container(key="cascade_answer"), errors_shown():
        panels[chosen](shown)


def _panels(trace: Trace) -> dict[str, Callable[[Shown], None]]:
    """The questions that have an answer for this cascade, each with the function that shows it."""
    has_seeds, is_fixed = len(trace.seeds) > 0, trace.model.fixed
    offered = [
        (_WHY, _why, has_seeds),
        ("What each seed is worth", _worth, has_seeds and is_fixed),
        ("What next", _what_next, is_fixed and trace.spread < trace.hypergraph.node_count),
        ("How fragile", fragility, has_seeds),
    ]
    return {title: show for title, show, is_offered in offered if is_offered}


def _asked_key() -> str:
    return f"cascade_why_{workspace().hypergraph.digest}"


def _asked_node(hypergraph: Hypergraph) -> int | None:
    label = workspace().choices.get(_asked_key())
    if label is None:
        return None
    with suppress(InputError):
        return int(hypergraph.indices_of([label])[0])
    if label in hypergraph.names:  # Typed, where there are too many nodes to list.
        return hypergraph.names.index(label)
    raise InputError(f"No node is called “{label}” in {hypergraph.name}.")


def _node_picker(h: Hypergraph) -> None:
    """The list in which a node is chosen, or of many nodes typed."""
    asked = workspace().choices.get(_asked_key())
    names = dict(zip(h.labels[:_MOST_OPTIONS], h.names, strict=False))
    if asked is not None and asked not in names:
        names = {asked: asked} | names
        with suppress(InputError):  # A typed name may be nobody's.
            if (node := _asked_node(h)) is not None:
                names[asked] = h.names[node]
    options = list(names)
    st.selectbox(
        "Node",
        options,
        format_func=lambda label: names.get(label, label),
        placeholder="Choose or type a name",
        accept_new_options=h.node_count > _MOST_OPTIONS,
        **bound(
            "cascade_why", asked, ask_why, index=None if asked is None else options.index(asked)
        ),
    )


def _why(shown: Shown) -> None:
    """Shows how the cascade reached the node that was asked about, or why it did not."""
    trace = shown.traces[0]
    h = trace.hypergraph
    picker, answer = st.columns((1, 3))
    with picker:
        _node_picker(h)
    if (node := _asked_node(h)) is None:
        answer.markdown("Choose a node here, or switch to **Why** above and click one.")
        return
    name, chain = f"**{_name(h.names[node])}**", explain.chain_to(trace, node)
    in_scenario = " in this scenario" if trace.model.random else ""
    if chain is None:
        answer.markdown(f"{name} is never reached{in_scenario}. {_why_not(trace, node)}")
    elif not chain.edges:
        answer.markdown(f"{name} is a seed, and so is active from the start.")
    else:
        seed, when = _name(h.names[chain.nodes[0]]), f"round {trace.node_round[node]}{in_scenario}"
        answer.markdown(f"{name} turns in {when}, by this chain from the seed {seed}.")
        steps = list(zip(chain.edges, chain.nodes[1:], strict=True))[-_MOST_ROWS:]
        answer.dataframe(
            [_chain_row(trace, edge, turned) for edge, turned in steps], hide_index=True
        )
        if len(chain.edges) > len(steps):
            answer.caption(f"The last {len(steps)} steps. The trace under Share has them all.")


def _chain_row(trace: Trace, edge: int, turned: int) -> dict[str, object]:
    """One step of a chain: the hyperedge that fired, and the node that it `turned`."""
    h, when = trace.hypergraph, int(trace.node_round[turned])
    row: dict[str, object] = {"Round": when, "Hyperedge": h.edge_name(edge)}
    if trace.node_source is not None:
        return row | {"Turned": h.names[turned], "Passed on by": h.names[trace.node_source[turned]]}
    members = h.members(edge)
    before = members[(trace.node_round[members] != NEVER) & (trace.node_round[members] < when)]
    row["Had"] = f"{len(before)} of {len(members)} active"
    if trace.model.has_thresholds:
        row["Had"] = f"{row['Had']}, needs {trace.need[edge]}"
    latest_first = before[np.argsort(-trace.node_round[before], kind="stable")]
    return row | {"Turned": h.names[turned], "Fired by": _listed(h, latest_first)}


def _why_not(trace: Trace, node: int) -> str:
    """Says how near an unreached node came to turning."""
    h = trace.hypergraph
    if not trace.model.fixed:
        own = trace.edge_round[h.edges_of(node)]
        return f"Of its {counted(len(own), 'hyperedge')}, {np.count_nonzero(own != NEVER):,} fired."
    edge = explain.nearest_miss(trace, node)
    if edge is None:
        return "At this p no hyperedge of its own can fire without it: only seeding it would do."
    return (
        f"Its hyperedge nearest to firing is {_name(h.edge_name(edge))}: "
        f"{explain.active_members(trace)[edge]} of {h.sizes[edge]} active, "
        f"needs {trace.need[edge]}."
    )


def _worth(shown: Shown) -> None:
    """Shows how much spread is lost without each seed."""
    trace = shown.traces[0]
    worth, spread = _seed_worth(trace), trace.spread
    st.markdown(
        "A seed is worth the spread that is lost without it. Seeds work in teams, so the losses "
        "can add up to more than the spread. A worth of 0 means that the other seeds reach it, "
        "as long as they all stay: two such seeds may be covering for each other."
    )
    rows = [
        {"Seed": trace.hypergraph.names[seed], "Spread without it": spread - lost, "Lost": lost}
        for seed, lost in sorted(worth.items(), key=lambda pair: -pair[1])
    ]
    bars = st.column_config.ProgressColumn(
        format="%d", min_value=0, max_value=spread, width="large"
    )
    st.dataframe(rows, hide_index=True, column_config={"Lost": bars})
    if len(worth) < len(trace.seeds):
        st.caption(f"The first {len(worth):,} of {len(trace.seeds):,} seeds. All would take long.")


def _what_next(shown: Shown) -> None:
    """Shows the best seed to add, and the hyperedges that are nearest to firing."""
    trace = shown.traces[0]
    h = trace.hypergraph
    barred = [
        node
        for node in h.indices_of(sorted(taken_out())).tolist()
        if trace.node_round[node] == NEVER
    ]
    best = _best_next_seed(trace, barred=barred)
    if best is None:
        st.markdown("Only those whom you took out are left to seed.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Add it", icon=":material/add:", on_click=toggle_seed, args=(h.labels[best.node],)
        )
        st.markdown(
            f"The best next seed{'' if best.proven else ' of those that there was time to try'} is "
            f"**{_name(h.names[best.node])}**: the spread would go from {trace.spread:,} to "
            f"**{trace.spread + best.gain:,}**."
        )
    if barred:
        st.caption(f"Not considered, as you took them out: {plain(_listed(h, np.array(barred)))}.")
    _one_short_table(trace)


def _one_short_table(trace: Trace) -> None:
    """Lists the hyperedges that one more active member would fire."""
    h = trace.hypergraph
    short, active = explain.one_short(trace), explain.active_members(trace)
    if len(short) == 0:
        st.markdown("No hyperedge is one node short of turning another.")
        return
    listed = f" Here are the {_MOST_ROWS} that would turn most." if len(short) > _MOST_ROWS else ""
    count = "1 hyperedge is" if len(short) == 1 else f"{len(short):,} hyperedges are"
    st.markdown(f"{count} one node short. Seed any one waiting member, and the rest turn.{listed}")
    rows = [
        {
            "Hyperedge": h.edge_name(edge),
            "Has": f"{active[edge]} of {h.sizes[edge]} active, needs {trace.need[edge]}",
            "Waiting": _listed(h, h.members(edge)[trace.node_round[h.members(edge)] == NEVER]),
        }
        for edge in short[:_MOST_ROWS].tolist()
    ]
    st.dataframe(rows, hide_index=True)


def _name(label: str) -> str:
    """A name, shortened and made safe for Markdown."""
    return plain(" ".join(label[:_LONGEST_NAME].split()))


def _listed(hypergraph: Hypergraph, nodes: np.ndarray) -> str:
    more = f", and {len(nodes) - _MOST_NAMES:,} more" if len(nodes) > _MOST_NAMES else ""
    return ", ".join(hypergraph.names_of(nodes[:_MOST_NAMES])) + more

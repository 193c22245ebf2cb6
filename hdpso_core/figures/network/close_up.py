"""The Close-up view: for each round, hulls around just the hyperedges that fire in it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hdpso_core.cascade.trace import Trace
from hdpso_core.figures.network.arrangement import (
    EARLIER,
    MOST_EDGES,
    REACH,
    TIPPED,
    WON,
    Arrangement,
    Mark,
    arrange,
)
from hdpso_core.figures.network.excerpt import memberships
from hdpso_core.figures.network.forces import HEIGHT, WIDTH, Points
from hdpso_core.figures.network.hulls import rubber_bands
from hdpso_core.figures.network.labels import node_labels, shortened
from hdpso_core.figures.network.panel import LONGEST_TEXT, Panel, blank_panel, places
from hdpso_core.wording import counted

MOST_ROUNDS = 120
_CANDIDATES, _NAMES_OF_A_COUNT, _INNERMOST = MOST_EDGES + 3, 8, 0.27


def close_up_panel(trace: Trace) -> Panel:
    """The Close-up of a cascade, which is a new picture in each round.

    Its `frames` say what differs in each round. Rounds beyond them are blank, with its note.
    """
    rounds = len(trace.active_by_round) - 1
    drawn = range(1, min(rounds, MOST_ROUNDS) + 1)
    frames = [_frame(trace, arrange(trace, _widest_winners(trace, now))) for now in drawn]
    beyond = "This cascade has ended."
    if rounds > MOST_ROUNDS:
        beyond = f"Close-ups cover the first {MOST_ROUNDS} rounds. The Rounds view has them all."
    frames.insert(0, _seeds_frame(trace))
    return blank_panel(trace) | {"frames": frames, "note": beyond}


def _widest_winners(trace: Trace, now: int) -> list[int]:
    """Of many hyperedges, each next is the one that wins most nodes that those before it do not."""
    h, fired = trace.hypergraph, np.flatnonzero(trace.edge_round == now)
    owner, nodes = memberships(h, fired)
    won = trace.node_round[nodes] == now
    owner, nodes = owner[won], nodes[won]
    chosen: list[int] = []
    while len(nodes) and len(chosen) < _CANDIDATES:
        chosen.append(int(np.bincount(owner).argmax()))
        untold = ~np.isin(nodes, nodes[owner == chosen[-1]])
        owner, nodes = owner[untold], nodes[untold]
    edges = fired[chosen].tolist()
    return list(dict.fromkeys(edges + fired.tolist())) if len(fired) <= MOST_EDGES else edges


def _frame(trace: Trace, drawn: Arrangement) -> Panel:
    h, edges, marks = trace.hypergraph, list(drawn.edges), drawn.marks
    wins = [
        sum(len(marks[at].nodes) for at in own if marks[at].role == WON) for own in drawn.members
    ]
    sizes, now = h.sizes[edges].tolist(), int(trace.edge_round[edges[0]])
    step = (REACH - _INNERMOST) / max(len(edges), 2) * drawn.pitch
    hulls = rubber_bands(drawn.points, drawn.members, _INNERMOST * drawn.pitch, step)
    # Captions stand above and below the picture, each over its own hyperedge's corner.
    above = drawn.corners[:, 1] >= 0
    columns = np.where(above, above.sum(), (~above).sum())
    across = WIDTH / 2 + np.sign(drawn.corners[:, 0]) * WIDTH * (columns - 1) / (2 * columns)
    return {
        "nodes": _nodes(trace, marks, drawn.points),
        "edges": {
            **places(np.column_stack((across, HEIGHT * above))),
            "id": edges,
            "round": [now] * len(edges),
            "name": [h.edge_name(edge)[:LONGEST_TEXT] for edge in edges],
            "label": [shortened(h.edge_name(edge)) for edge in edges],
            "caption": [
                f"{size - won} active, {need} of {size} needed: wins {won or 'none'}"
                for size, won, need in zip(sizes, wins, trace.need[edges].tolist(), strict=True)
            ],
            "columns": columns,
            "members": drawn.members,
            "hull": [places(hull) for hull in hulls],
        },
        "ringed": [at for at, mark in enumerate(marks) if mark.role == TIPPED],
        "labelOrder": sorted(
            range(len(marks)), key=lambda at: (len(marks[at].nodes) == 1, marks[at].role == EARLIER)
        ),
        "spacing": drawn.pitch * 0.72,
        "note": _note(trace, drawn, now),
    }


def _seeds_frame(trace: Trace) -> Panel:
    seeds, most = trace.seeds.tolist(), 30
    parts = [*zip(seeds[: most - 1]), tuple(seeds[most - 1 :])]
    marks = [Mark(part, TIPPED, ()) for part in parts if part]
    columns = min(len(marks), 5)
    row, column = np.divmod(np.arange(len(marks)), max(columns, 1))
    rows = row.max(initial=0) + 1
    points = np.column_stack(((column + 0.5) / columns * WIDTH, (1 - (row + 0.5) / rows) * HEIGHT))
    spreads = trace.spread > len(seeds)
    return {
        "nodes": _nodes(trace, marks, points),
        "labelOrder": list(range(len(marks))),
        "note": f"Drawn: the seeds alone.{'' if spreads else ' They win no other node.'}",
        "advice": "Step to a round to see what fires in it." if spreads else "",
    }


def _nodes(trace: Trace, marks: Sequence[Mark], points: Points) -> dict[str, Any]:
    """A mark that stands for several nodes has a negative id, and lists the first of them."""
    h = trace.hypergraph
    nodes: dict[str, list[Any]] = {key: [] for key in ("id", "name", "round", "group")}
    for place, (members, *_) in enumerate(marks):
        names = [name[:LONGEST_TEXT] for name in h.names_of(members[:_NAMES_OF_A_COUNT])]
        alone = len(members) == 1
        nodes["id"].append(members[0] if alone else -1 - place)
        nodes["name"].append(names[0] if alone else f"{len(members):,} nodes")
        nodes["round"].append(int(trace.node_round[list(members)].max()))
        nodes["group"].append(None if alone else {"count": len(members), "names": names})
    hyperdegrees = h.hyperdegrees[[mark.nodes[0] for mark in marks]]
    ringed = np.array([mark.role == TIPPED for mark in marks], dtype=np.bool_)
    labels = node_labels(nodes["name"], np.array(nodes["round"]), ringed, "Close-up")
    return nodes | labels | places(points) | {"hyperdegree": hyperdegrees}


def _note(trace: Trace, drawn: Arrangement, now: int) -> str:
    fired = int(np.count_nonzero(trace.edge_round == now))
    turned = int(np.count_nonzero(trace.node_round == now))
    won = sum(len(mark.nodes) for mark in drawn.marks if mark.role == WON)
    if len(drawn.edges) == fired:
        said = f"Drawn: all that fires in round {now}, and nothing else."
    else:
        share = "every node" if won == turned else f"{won:,} of the {turned:,} nodes"
        said = (
            f"Drawn: {len(drawn.edges)} of the {fired:,} hyperedges that fire in round {now}, "
            f"with {share} that the round wins."
        )
    if grouped := sum(len(mark.nodes) for mark in drawn.marks if len(mark.nodes) > 1):
        said += f" For room, {counted(grouped, 'member')} share the larger marks."
    return said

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

MOST_ROUNDS = 120  # Each needs a layout of its own, so more would be a long wait.
_CANDIDATES = MOST_EDGES + 3  # A few to spare, as some cannot be drawn together.
_NAMES_OF_A_GROUP = 8  # So many are listed in the tip of a mark that stands for several nodes.
# As shares of the grid's pitch: how far around a node its first hull runs, and the room around it.
_INNERMOST, _SPACING = 0.27, 0.72
_MOST_SEED_MARKS, _SEED_COLUMNS = 30, 5  # Of the first frame, which shows the seeds alone.


def close_up_panel(trace: Trace) -> Panel:
    """The Close-up of a cascade, which is a new picture in each round.

    The panel itself is blank, and each of its `frames` fills it for one round. Past the last of
    them, only its note shows.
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
    """The hyperedges of a round that are most worth drawing, the best first.

    Each next one wins the most nodes that those before it do not.
    """
    h, fired = trace.hypergraph, np.flatnonzero(trace.edge_round == now)
    owner, nodes = memberships(h, fired)
    won = trace.node_round[nodes] == now
    owner, nodes = owner[won], nodes[won]
    chosen: list[int] = []
    while len(nodes) and len(chosen) < _CANDIDATES:
        chosen.append(int(np.bincount(owner).argmax()))
        still_to_win = ~np.isin(nodes, nodes[owner == chosen[-1]])
        owner, nodes = owner[still_to_win], nodes[still_to_win]
    edges = fired[chosen].tolist()
    if len(fired) > MOST_EDGES:
        return edges
    return list(dict.fromkeys(edges + fired.tolist()))  # There is room for those that add nobody.


def _frame(trace: Trace, drawn: Arrangement) -> Panel:
    """The parts of the panel that show one round."""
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
            **places(np.column_stack((across, np.where(above, HEIGHT, 0.0)))),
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
        # A group's mark needs its label most, and those who were active earlier least.
        "labelOrder": sorted(
            range(len(marks)), key=lambda at: (len(marks[at].nodes) == 1, marks[at].role == EARLIER)
        ),
        "spacing": drawn.pitch * _SPACING,
        "note": _note(trace, drawn, now),
    }


def _seeds_frame(trace: Trace) -> Panel:
    """Round 0: the seeds in rows. Of many, the last mark stands for all the rest."""
    seeds = trace.seeds.tolist()
    marks = [Mark((seed,), TIPPED, ()) for seed in seeds[: _MOST_SEED_MARKS - 1]]
    if rest := seeds[_MOST_SEED_MARKS - 1 :]:
        marks.append(Mark(tuple(rest), TIPPED, ()))
    columns = min(len(marks), _SEED_COLUMNS)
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
    """A frame's marks. One that stands for a group has a negative id, and lists a few names."""
    h = trace.hypergraph
    nodes: dict[str, list[Any]] = {key: [] for key in ("id", "name", "round", "group")}
    for place, mark in enumerate(marks):
        members = mark.nodes
        names = [name[:LONGEST_TEXT] for name in h.names_of(members[:_NAMES_OF_A_GROUP])]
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

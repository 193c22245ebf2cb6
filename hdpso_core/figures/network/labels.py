"""Decides the labels of a picture: their text, which matter most, and where each may stand.

The player (`assets/labels.js`) and a still (`still_text.py`) both follow these decisions. All that
they add is which of a label's sides is free, since that depends on their own size and fonts.
"""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.trace import NEVER

LONGEST_LABEL = 20  # In letters.
MOST_LABELS = 36  # More would hide the picture.
# Hyperedges are named only while at most so many nodes and hyperedges are in view.
FEW_NODES = 30
FEW_EDGES = 24

# A node's priority. The seeds and the ringed nodes lead, and the Rounds view's block of nodes that
# are never reached is minor.
LEADING, ORDINARY, MINOR = 0, 1, 2
# A priority's labels are written while at most so many nodes in view have it, or a better one.
MOST_IN_VIEW = (inf, 120, FEW_NODES)

# The sides of a mark that its label may take, the best first, as steps (right, up). In the Rounds
# view a seed's label keeps to the left margin, and the others to their own row or column.
ANY_SIDE, LEFT_SIDE, IN_LINE = 0, 1, 2
SIDES = (
    ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)),
    ((-1, 0),),
    ((0, 1), (0, -1), (1, 0)),
)

# What the player's scripts are told, under the same names.
SHARED_WITH_PLAYER = {
    "LONGEST_LABEL": LONGEST_LABEL,
    "MOST_LABELS": MOST_LABELS,
    "FEW_NODES": FEW_NODES,
    "FEW_EDGES": FEW_EDGES,
    "LEADING": LEADING,
    "ORDINARY": ORDINARY,
    "MOST_IN_VIEW": MOST_IN_VIEW,
    "ANY_SIDE": ANY_SIDE,
    "SIDES": SIDES,
}


def node_labels(
    names: Sequence[str], rounds: NDArray[np.integer], ringed: NDArray[np.bool_], view: str
) -> dict[str, Any]:
    """For each drawn node: its `label`, its `priority`, and its `sides`, as a place in `SIDES`."""
    is_seed = rounds == 0
    priority = np.full(len(names), ORDINARY)
    sides = np.full(len(names), ANY_SIDE)
    if view == "Rounds":
        priority[rounds == NEVER] = MINOR
        sides = np.where(is_seed, LEFT_SIDE, IN_LINE)
    priority[is_seed | ringed] = LEADING
    return {"label": [shortened(name) for name in names], "priority": priority, "sides": sides}


def label_order(
    rounds: NDArray[np.integer], ringed: NDArray[np.bool_], hyperdegrees: NDArray[np.integer]
) -> NDArray[np.integer]:
    """Who gets room first: ringed nodes, seeds, reached nodes, the rest. Then by hyperdegree."""
    return np.lexsort((-hyperdegrees, rounds == NEVER, rounds != 0, ~ringed))


def shortened(name: str) -> str:
    """The name on one line, cut to `LONGEST_LABEL`."""
    name = " ".join(name.split())
    return name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"

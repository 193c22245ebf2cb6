"""Which names a picture writes, and where a still picture puts them.

The limits hold for the player too, which measures its text and so does its own placing.
"""

from typing import NamedTuple

from hdpso_core.figures.network.panel import Panel

LONGEST_LABEL = 20  # In letters.
MOST_LABELS = 36
FEW_NODES = 30  # Up to so many, hyperedges are named as well.
MOST_NAMED_NODES = 120  # Past so many, only the seeds are named.
FONT_SIZE = 13

# As the player's scripts know them.
LIMITS = {
    "LONGEST_LABEL": LONGEST_LABEL,
    "MOST_LABELS": MOST_LABELS,
    "FEW_NODES": FEW_NODES,
    "MOST_NAMED_NODES": MOST_NAMED_NODES,
}


class Label(NamedTuple):
    """A name, and the middle of the place where it is written."""

    x: float
    y: float
    half_width: float
    name: str

    def touches(self, other: "Label") -> bool:
        """Whether the two would be written over each other."""
        across = abs(self.x - other.x) < self.half_width + other.half_width
        return across and abs(self.y - other.y) < FONT_SIZE * 1.3


def shortened(name: str) -> str:
    """The name, cut to `LONGEST_LABEL`."""
    return name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"


def node_labels(panel: Panel, node_size: float) -> list[Label]:
    """Names beside their nodes, the seeds' first, wherever one covers no other name or node."""
    nodes = panel["nodes"]
    placed: list[Label] = []
    for node in panel["labelOrder"][:MOST_NAMED_NODES]:
        label = _beside(panel, node, node_size)
        across = abs(nodes["x"] - label.x) < label.half_width + node_size / 2
        covers_a_node = (across & (abs(nodes["y"] - label.y) < (FONT_SIZE + node_size) / 2)).any()
        is_seed = nodes["round"][node] == 0
        has_room = len(nodes["x"]) <= MOST_NAMED_NODES and not covers_a_node
        if (is_seed or has_room) and not any(map(label.touches, placed)):
            placed.append(label)
    return placed[:MOST_LABELS]


def _beside(panel: Panel, node: int, node_size: float) -> Label:
    """Above its node, or in the Rounds view to the left of a seed."""
    nodes = panel["nodes"]
    name, x, y = shortened(nodes["name"][node]), nodes["x"][node], nodes["y"][node]
    half_width = FONT_SIZE * sum(0.3 if letter.isascii() else 0.5 for letter in name) + 2
    clearance = max(node_size * 0.7, 7)
    if nodes["round"][node] == 0 and panel["ticks"]:
        return Label(x - clearance - half_width, y, half_width, name)
    return Label(x, y + clearance + FONT_SIZE * 0.6, half_width, name)

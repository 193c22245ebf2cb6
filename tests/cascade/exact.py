"""The exact chances of a model's plain version, by trying every outcome of its luck."""

import numpy as np

from hdpso_core.cascade.luck import Luck

# A uniform draw is cut into so many parts. The tests' thresholds change only at their borders.
PARTS = 6


class EveryOutcome(Luck):
    """Follows a list of choices, and takes the first outcome of each choice past its end."""

    def __init__(self, choices):
        self.choices, self.chance, self.widths = choices, 1.0, []

    def _choose(self, outcomes):
        outcomes = [(value, chance) for value, chance in outcomes if chance > 0]
        if len(self.widths) == len(self.choices):
            self.choices.append(0)
        value, chance = outcomes[self.choices[len(self.widths)]]
        self.widths.append(len(outcomes))
        self.chance *= chance
        return value

    def happens(self, chance):
        return self._choose([(True, chance), (False, 1 - chance)])

    def one_of(self, options):
        return self._choose([(option, 1 / len(options)) for option in options])

    def between(self, low, high):
        middles = low + (high - low) * (np.arange(PARTS) + 0.5) / PARTS
        return self._choose([(middle, 1 / PARTS) for middle in middles])


def exact_chances(hypergraph, model, seeds):
    """Each node's chance of ending up active."""
    chances, choices = np.zeros(hypergraph.node_count), []
    while True:
        luck = EveryOutcome(choices)
        active = model.plain(hypergraph, set(seeds), luck)
        chances[list(active)] += luck.chance
        while choices and choices[-1] + 1 == luck.widths[len(choices) - 1]:
            choices.pop()
        if not choices:
            return chances
        choices[-1] += 1

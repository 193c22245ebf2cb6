"""Works out how many more members each group needs after a wave that has come to rest.

A group's need is drawn at random. Say that four of its members have joined, and that the others
stayed out. A need of three is then unlikely, as the group would have been swayed. Without this
correction, those who joined would sway groups in the forecast that in fact they did not sway.
"""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.campaigns.engine_groups import EngineGroups
from hdpso_core.campaigns.rules import Rules
from hdpso_core.cascade.vectors import LANES
from hdpso_core.compiled import kernel

_MOST_DRAWS = 20  # A group whose need is met this many times in a row is taken to have fired.
_FIRED = 0  # To the engine, a need of 0 means that the group never fires again.
_MOST_NEEDS = 4e6  # In one table, so that the scenarios of a large wave fit in memory.
_LEAST_BLOCKS = 4  # Of such a table, however large the wave.
_ROUNDING = 1e-7  # So that 0.28 of 25 needs 7, although the floats make it a little more.


def most_blocks(rules: Rules, groups: EngineGroups) -> int:
    """How many blocks a table of needs may hold. Further blocks use its rows again."""
    touched = int(np.count_nonzero(rules.members_among(rules.named["joined"])[groups.edges]))
    return max(_LEAST_BLOCKS, int(_MOST_NEEDS / (LANES * max(1, touched))))


def needs_at_rest(
    rules: Rules, groups: EngineGroups, ps: NDArray, follows: NDArray, rng: Generator
) -> dict[str, NDArray]:
    """For `EngineGroups.rule`: the remaining needs of the groups in which someone has joined.

    `ps` and `follows` go by `[block, lane]`. `given` has the needs, and `given_place` each group's
    place in it, or -1.
    """
    joined = rules.members_among(rules.named["joined"])[groups.edges]
    never = rules.members_among(rules.named["never"])[groups.edges]
    sizes = rules.hypergraph.sizes[groups.edges].astype(np.int64)
    touched = np.flatnonzero(joined)
    places = np.full(len(joined), -1, dtype=np.int32)
    places[touched] = np.arange(len(touched))
    needs = np.empty((len(ps), len(touched), LANES), dtype=np.int32)
    offsets = groups.thresholds - rules.terms.middle
    columns = (offsets[touched], sizes[touched], joined[touched], (sizes - joined - never)[touched])
    _draw(columns, ps, follows, rules.terms.scatter, needs, rng)
    return {"given_place": places, "given": needs}


@kernel
def _draw(
    groups: tuple[NDArray, ...],
    ps: NDArray,
    follows: NDArray,
    scatter: float,
    needs: NDArray,
    rng: Generator,
) -> None:
    """Fill `needs[block, group, lane]` by rejection sampling.

    If those who joined meet a drawn need, then the group has fired, and all its members `outside`
    stayed out. That is accepted with its chance, and otherwise the need is drawn again.
    """
    offsets, sizes, joined, outside = groups
    for block, group, lane in np.ndindex(needs.shape):
        needs[block, group, lane] = _FIRED
        for _ in range(_MOST_DRAWS):
            share = ps[block, lane] + offsets[group] + scatter * (2 * rng.random() - 1)
            need = min(max(math.ceil(share * sizes[group] - _ROUNDING), 1), sizes[group])
            if need > joined[group]:
                needs[block, group, lane] = need - joined[group]
                break
            if rng.random() < (1 - follows[block, lane]) ** outside[group]:
                break

"""The simulator of every model that the scenario engine can run."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.draws import Draws, Masks, Rule, draw_needs, draw_tries
from hdpso_core.cascade.lanes import measure, measure_along, new_lanes
from hdpso_core.cascade.rounds import NEVER, Rounds, run_rounds
from hdpso_core.cascade.vectors import LANES
from hdpso_core.cascade.wiring import Wiring
from hdpso_core.compiled import int64, kernel, uint32
from hdpso_core.hypergraph import Indices

NOBODY: Indices = np.empty(0, dtype=np.int32)
NO_HALT = np.zeros(1, dtype=np.uint8)


class Setup(NamedTuple):
    """A model on a hypergraph, as the engine needs it. Threads may share one."""

    wiring: Wiring
    edges: NDArray  # The hypergraph's own index of each of the wiring's hyperedges.
    rule: Rule


class LaneSimulator:
    """A `Simulator` that runs a block of scenarios at once."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.lanes = setup, new_lanes(setup.wiring)

    def add_up(self, seeds: Indices, ends: Indices, blocks: range) -> NDArray[np.float64]:
        sums = np.zeros((len(ends), 2))
        measure_along(self.lanes, self.setup.rule, blocks.start, len(blocks), seeds, ends, sums)
        return sums

    def chances(self, seeds: Indices, blocks: range) -> NDArray[np.float64]:
        chances = np.zeros(len(self.lanes.audience))
        self._measure(seeds, blocks, chances, NOBODY, NO_HALT)
        return chances

    def with_each(
        self, seeds: Indices, extras: Indices, blocks: range, halt: NDArray
    ) -> NDArray[np.float64]:
        """The mean spread if that one of `extras` were a seed too. After a halt it is too low."""
        return self._measure(seeds, blocks, np.zeros(0), extras, halt)

    def _measure(
        self, seeds: Indices, blocks: range, chances: NDArray, extras: Indices, halt: NDArray
    ) -> NDArray[np.float64]:
        shape, means = (len(blocks), LANES), np.zeros(len(extras))
        measure(
            self.lanes,
            self.setup.rule,
            first_block=blocks.start,
            weights=np.full(shape, 1 / (len(blocks) * LANES)),
            sure=seeds,
            asked=NOBODY,
            willing=np.empty((len(blocks), 0), dtype=np.uint64),
            reach=np.empty(shape, dtype=np.int32),
            chances=chances,
            extras=extras,
            with_extra=means,
            halt=halt,
        )
        return means

    def rounds(self, seeds: Indices, scenario: int) -> Rounds:
        wiring, edges, rule = self.setup
        block, lane = divmod(scenario, LANES)
        need, follows = _drawn(rule.edges, wiring.edge_start, block, lane)
        wins_needed, fires = _drawn(rule.nodes, wiring.node_start, block, lane)
        found = run_rounds(wiring._replace(need=need), seeds, wins_needed, fires, follows)
        place = np.argsort(edges)
        causes = np.where(found.node_cause == NEVER, NEVER, edges[found.node_cause])
        return Rounds(
            need=need[place],
            node_round=found.node_round,
            node_cause=causes.astype(np.int32),
            edge_round=found.edge_round[place],
            edge_source=None if found.edge_source is None else found.edge_source[place],
        )


def _drawn(draws: Draws, start: NDArray, block: int, lane: int) -> tuple[Indices, NDArray]:
    """In one scenario, what each row of a side needs, and whether each of its tries succeeds."""
    needs = np.ones(len(start) - 1, dtype=np.int32)
    tries = np.zeros(int(start[-1]) if len(draws.chance_digits) else 0, dtype=np.uint64)
    _draw_side(draws, start, block, lane, np.empty(LANES, dtype=np.int32), needs, tries)
    return needs, (tries >> np.uint64(lane) & np.uint64(1)).astype(np.bool_)


@kernel
def _draw_side(
    draws: Draws,
    start: NDArray,
    block: int,
    lane: int,
    scratch: Indices,
    needs: Indices,
    tries: Masks,
) -> None:
    for row in range(len(draws.shares)):
        draw_needs(draws, block, row, int64(start[row + 1] - start[row]), scratch)
        needs[row] = scratch[lane]
    if len(tries):
        draw_tries(draws, block, uint32(0), uint32(len(tries)), tries)

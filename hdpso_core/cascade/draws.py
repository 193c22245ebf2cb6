"""What chance decides in a scenario: how much each one needs, and which tries succeed.

Nodes and hyperedges are the two *sides* of a cascade, and each is a *row* of its side. A row that
turns active tries each of its neighbours on the other side once. A row turns when as many tries
have succeeded on it as it needs.

Scenarios come in blocks of 64, and a scenario's place in its block is its *lane*. Every draw is a
hash of the block's number and of the row. So nothing is stored, a row that no cascade touches costs
nothing, and two seed sets meet the same luck.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hdpso_core.cascade.shares import WHOLE, billionths
from hdpso_core.cascade.vectors import LANES
from hdpso_core.compiled import inline_kernel, int64, uint32, uint64

Masks = NDArray[np.uint64]  # One bit for each lane.

EVERY_LANE = uint64(2**LANES - 1)
_CHANCE_DIGITS = 32
# After so many binary digits, most draws are settled in all 64 lanes.
_USUAL_DIGITS = 8
_GOLDEN_STEP = uint64(0x9E3779B97F4A7C15)


class Draws(NamedTuple):
    """How one side draws. The first index of the tables is the block, taken modulo their length."""

    # Each row's share of its neighbours that it needs, in billionths. Above `WHOLE` it never turns.
    # It is empty if every row needs just one.
    shares: NDArray[np.int64]
    shifts: NDArray[np.float64]  # [block, lane]: added to every row's share, in billionths.
    scatter: float  # The most by which a row's own draw moves its share, in billionths.
    # [block, digit]: the binary digits of the chance that a try by this side succeeds, for each
    # lane. It is empty if all succeed.
    chance_digits: Masks
    given_place: NDArray[np.int32]  # For each row, its place in `given`, or -1. It may be empty.
    given: NDArray[np.int32]  # [block, place, lane]: needs that are not drawn. 0 is never.
    salt: int  # Keeps the two sides' draws apart.


class Rule(NamedTuple):
    """How scenarios are drawn. Threads may share one."""

    nodes: Draws
    edges: Draws


def new_rule(
    edge_shares: ArrayLike = (),
    *,
    shifts: ArrayLike = 0.0,
    scatter: float = 0.0,
    node_shares: ArrayLike = (),
    fire: ArrayLike = 1.0,
    follow: ArrayLike = 1.0,
    given_place: ArrayLike = (),
    given: ArrayLike | None = None,
) -> Rule:
    """A rule, from the shares in billionths that the hyperedges and nodes of a wiring need.

    `fire` is the chance that an active node counts in a hyperedge, and `follow` the chance that a
    firing wins a member. `shifts` and `scatter` move the hyperedges' shares, and are plain shares.
    `shifts`, `fire` and `follow` are one number, or a table of `[block, lane]`. `given` and
    `given_place` set the needs of some hyperedges outright, as `Draws` describes.
    """
    none_given = np.zeros((1, 0, LANES), dtype=np.int32)
    nodes = Draws(
        shares=np.array(node_shares, dtype=np.int64),
        shifts=_by_lane(0.0),
        scatter=0.0,
        chance_digits=_binary_digits(_by_lane(fire)),
        given_place=np.empty(0, dtype=np.int32),
        given=none_given,
        salt=0,
    )
    edges = Draws(
        shares=np.array(edge_shares, dtype=np.int64),
        shifts=np.round(_by_lane(shifts) * WHOLE),
        scatter=float(billionths(scatter)),
        chance_digits=_binary_digits(_by_lane(follow)),
        given_place=np.array(given_place, dtype=np.int32),
        given=none_given if given is None else np.array(given, dtype=np.int32, order="C"),
        salt=2,
    )
    return Rule(nodes, edges)


def _by_lane(values: ArrayLike) -> NDArray[np.float64]:
    """One number, or a table of them, as a table of `[block, lane]`."""
    table = np.atleast_2d(np.asarray(values, dtype=np.float64))
    return np.array(np.broadcast_to(table, (len(table), LANES)), order="C")


def _binary_digits(chances: NDArray[np.float64]) -> Masks:
    """The `Draws.chance_digits` of a table of chances."""
    if (chances == 1).all():
        return np.empty((0, _CHANCE_DIGITS), dtype=np.uint64)
    whole = 2**_CHANCE_DIGITS
    numbers = np.minimum(np.round(chances * whole), whole - 1).astype(np.int64)
    places = np.arange(_CHANCE_DIGITS - 1, -1, -1)
    return as_masks((numbers[:, None, :] >> places[:, None] & 1).astype(np.bool_))


def as_masks(bits: NDArray[np.bool_]) -> Masks:
    """Flags as masks. The last axis, which has a flag for each lane, becomes the bits."""
    packed = np.ascontiguousarray(np.packbits(bits, axis=-1, bitorder="little"))
    return packed.view("<u8")[..., 0].astype(np.uint64)


@inline_kernel
def random_bits(key: int, count: int) -> int:
    """The `count`-th 64 random bits of the stream `key`, by SplitMix64 (Steele, Lea and Flood)."""
    bits = uint64(key) + uint64(count + 1) * _GOLDEN_STEP
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@inline_kernel
def _lane_noise(key: int, lane: int) -> float:
    """A uniform number from -1 to 1 for one lane, by the last step of MurmurHash3.

    That has 32 bits, so the processor can do many lanes at once.
    """
    bits = uint32(uint32(key) + uint32(lane) * uint32(0x9E3779B9))
    bits = uint32(uint32(bits ^ (bits >> uint32(16))) * uint32(0x85EBCA6B))
    bits = uint32(uint32(bits ^ (bits >> uint32(13))) * uint32(0xC2B2AE35))
    return (np.int32(bits) + 0.5) * 2.0**-31


@inline_kernel
def draw_needs(draws: Draws, block: int, row: int, size: int, needs: NDArray) -> None:
    """Write what a row with `size` neighbours needs in each lane of a block."""
    if len(draws.given_place) and draws.given_place[row] >= 0:
        given = draws.given[block % len(draws.given), draws.given_place[row]]
        for lane in range(LANES):
            needs[lane] = given[lane]
        return
    if draws.shares[row] > WHOLE:
        for lane in range(LANES):
            needs[lane] = size + 1
        return
    share, shifts = float(draws.shares[row]), draws.shifts[block % len(draws.shifts)]
    if draws.scatter:
        key = random_bits(random_bits(block, draws.salt), row)
        for lane in range(LANES):
            moved = share + shifts[lane] + draws.scatter * _lane_noise(key, lane)
            needs[lane] = _need(moved, size)
    else:
        for lane in range(LANES):
            needs[lane] = _need(share + shifts[lane], size)


@inline_kernel
def _need(share: float, size: int) -> np.int32:
    """`shares.needed`, kept from 1 to `size`. The half makes up for any rounding of the floats."""
    below = np.int32((share * size - 0.5) * (1 / WHOLE))
    return np.int32(max(min(below, np.int32(size - 1)), np.int32(0)) + 1)


@inline_kernel
def draw_tries(draws: Draws, block: int, first: int, last: int, tries: Masks) -> None:
    """Write in `tries[first:last]` the lanes in which each of these tries succeeds.

    Each lane compares a random number with its chance, one binary digit after the other.
    """
    digits = draws.chance_digits[block % len(draws.chance_digits)]
    key = random_bits(block, draws.salt + 1)
    for at in range(int64(first), int64(last)):
        below, equal = uint64(0), EVERY_LANE
        for place in range(_USUAL_DIGITS):
            bits = random_bits(key, at * _CHANCE_DIGITS + place)
            below |= equal & digits[place] & ~bits
            equal &= ~(digits[place] ^ bits)
        place = _USUAL_DIGITS
        while equal and place < _CHANCE_DIGITS:
            bits = random_bits(key, at * _CHANCE_DIGITS + place)
            below |= equal & digits[place] & ~bits
            equal &= ~(digits[place] ^ bits)
            place += 1
        tries[at] = below

"""Finds people who meet quotas on several columns at once, such as two a site and two a year.

One person fills a quota in each column, which makes this as hard as set cover: no method is both
sure and quick. A local search nearly always finds a list where one exists. If it finds none, an
integer program with a time limit may prove that there is none.
"""

import pickle
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from hdpso_core.compiled import inner_kernel, int64, kernel
from hdpso_core.hypergraph import Indices

_THOROUGH_WORK = 1e8  # Spent once, before terms are refused. It takes about a second.
_QUICK_WORK = 2e6  # Spent each time that a list has to be fitted to the quotas.
_WORK_A_PAIR = 2000  # For each pair of people. Among a few, more would try the same lists again.
_MOST_CANDIDATES = 200  # How many people a step looks at, of those who could fill a gap.

_SOLVER_SECONDS = 1.0  # A page waits for it.
_MOST_FOR_THE_SOLVER = 5000  # People. With more, it may overrun its limit while it sets up.
_SCALED_BUDGET = 1e7  # The solver's tolerance is absolute, and is negligible beside this.
_INFEASIBLE = 2  # SciPy's status for a problem with no solution.
# Changes to what a part lacks. As plain ints, Numba would compile `_count` again for each.
_ONE_FEWER, _ONE_MORE = int64(-1), int64(1)


class Cover(NamedTuple):
    """A problem: choose at most `room` people, for at most `money`, to fill every quota.

    A *part* is all who have one value of a quota's column, such as one site, and it `lacks` so
    many. `parts[person, quota]` is the person's part, or -1 for a blank.
    """

    parts: Indices
    lacks: Indices
    costs: NDArray[np.float64]
    room: int
    money: float


class _State(NamedTuple):
    """The local search's arrays. The people of part `n` are `members[starts[n]:starts[n + 1]]`."""

    starts: NDArray[np.int64]
    members: Indices
    chosen: Indices
    taken: NDArray[np.bool_]  # Whether each person is chosen.
    moved: NDArray[np.int64]  # The step at which each was last chosen or dropped.
    weights: NDArray[np.float64]  # For each part, one more than the steps that it has lacked.


def search_thoroughly(cover: Cover) -> tuple[NDArray | None, bool]:
    """People who meet the cover, or None, and whether that is sure. It takes about two seconds."""
    # Arrays cannot be the key of a cache, but their bytes can.
    return _search_thoroughly(pickle.dumps(cover))


@lru_cache(maxsize=4)
def _search_thoroughly(pickled: bytes) -> tuple[NDArray | None, bool]:
    """Remembered, because a page checks its terms each time that it is drawn."""
    cover = pickle.loads(pickled)
    chosen = search_locally(cover, np.empty(0, dtype=np.int32), _THOROUGH_WORK)
    return _solved(cover) if chosen is None else (chosen, True)


def search_locally(cover: Cover, first: NDArray, work: float = _QUICK_WORK) -> NDArray | None:
    """People who meet the cover, or None if `work` finds none. It starts from those `first`."""
    work = min(work, _WORK_A_PAIR * len(cover.parts) ** 2)
    person, quota = np.nonzero(cover.parts >= 0)
    part = cover.parts[person, quota]
    members = person[np.argsort(part, kind="stable")].astype(np.int32)
    starts = np.concatenate(([0], np.bincount(part, minlength=len(cover.lacks)).cumsum()))
    chosen = np.zeros(cover.room + 1, dtype=np.int32)
    chosen[: len(first)] = first
    state = _State(
        starts,
        members,
        chosen,
        taken=np.zeros(len(cover.parts), dtype=np.bool_),
        moved=np.zeros(len(cover.parts), dtype=np.int64),
        weights=np.ones(len(cover.lacks)),
    )
    own = cover._replace(lacks=cover.lacks.copy())
    count = _search(own, state, len(first), int(work), np.random.default_rng(0))
    return None if count < 0 else chosen[:count]


@kernel
def _search(cover: Cover, state: _State, count: int, work: int, rng: Generator) -> int:
    """The local search, which starts from the first `count` of `state.chosen`.

    A part weighs more for each step in which it lacks people, which leads the search away from
    lists that always fail in the same place. It changes `cover.lacks`. Returns how many of
    `state.chosen` meet the cover, or -1.
    """
    lacks = cover.lacks
    starts, members, chosen, taken, moved, weights = state
    for person in chosen[:count]:
        taken[person] = True
        _count(cover, int64(person), _ONE_FEWER)
    step = 2  # So that at first nobody seems to have just been dropped.
    while work > 0:
        step += 1
        work -= len(lacks)
        gap = _random_gap(lacks, weights, rng)
        if gap < 0:
            return count

        # Add the member who helps most. Of equals, the one who has been left alone longest.
        newcomer, most = -1, -1.0
        size = starts[gap + 1] - starts[gap]
        offset = int64(rng.random() * size)
        for at in range(min(size, _MOST_CANDIDATES)):
            person = members[starts[gap] + (offset + at) % size]
            work -= cover.parts.shape[1]
            if not taken[person] and moved[person] < step - 1:
                gain = _value(cover, weights, person, 1)
                if gain > most or (gain == most and moved[person] < moved[newcomer]):
                    newcomer, most = person, gain
        if newcomer < 0:
            continue
        chosen[count], taken[newcomer], moved[newcomer] = newcomer, True, step
        count += 1
        _count(cover, int64(newcomer), _ONE_FEWER)

        # Drop those who are needed least, until the list is within its limits again.
        while count > cover.room or _cost(cover, chosen, count) > cover.money:
            slot = _least_needed(cover, weights, chosen[:count], newcomer)
            work -= count * cover.parts.shape[1]
            taken[chosen[slot]], moved[chosen[slot]] = False, step
            _count(cover, int64(chosen[slot]), _ONE_MORE)
            count -= 1
            chosen[slot] = chosen[count]
    return -1


@inner_kernel
def _random_gap(lacks: Indices, weights: NDArray, rng: Generator) -> int:
    """Raise the weight of every *gap*, a part that lacks people, and pick one. -1 if none does."""
    gap, gaps = -1, 0
    for part in range(len(lacks)):
        if lacks[part] > 0:
            weights[part] += 1
            gaps += 1
            if rng.random() * gaps < 1:  # So that in the end each has had the same chance.
                gap = part
    return gap


@inner_kernel
def _least_needed(cover: Cover, weights: NDArray, chosen: Indices, newcomer: int) -> int:
    """The place in `chosen` of the one who would be missed least, apart from the newcomer."""
    slot, least = 0, np.inf
    for other in range(len(chosen)):
        loss = _value(cover, weights, chosen[other], 0)
        if chosen[other] != newcomer and loss < least:
            slot, least = other, loss
    return slot


@inner_kernel
def _count(cover: Cover, person: int, change: int) -> None:
    """Add `change` to what each of the person's parts lacks."""
    for part in cover.parts[person]:
        if part >= 0:
            cover.lacks[part] += change


@inner_kernel
def _value(cover: Cover, weights: NDArray, person: int, lacking: int) -> float:
    """The weight that a person fills, divided by their share of the room and of the money.

    Only their parts that lack at least `lacking` count. That is 1 for a newcomer, and 0 for one who
    is chosen, whose leaving would open a gap.
    """
    weight = 0.0
    for part in cover.parts[person]:
        if part >= 0 and cover.lacks[part] >= lacking:
            weight += weights[part]
    share_of_money = cover.costs[person] / cover.money if cover.money > 0 else 0.0
    return weight / (1 / cover.room + share_of_money)


@inner_kernel
def _cost(cover: Cover, chosen: Indices, count: int) -> float:
    total = 0.0
    for person in chosen[:count]:
        total += cover.costs[person]
    return total


def _solved(cover: Cover) -> tuple[NDArray | None, bool]:
    """By an integer program: people who meet the cover, or None, and whether that is sure."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    count = len(cover.parts)
    if count > _MOST_FOR_THE_SOLVER:
        return None, False
    person, quota = np.nonzero(cover.parts >= 0)
    fills = csr_array(
        (np.ones(len(person)), (cover.parts[person, quota], person)),
        shape=(len(cover.lacks), count),
    )
    limits = [
        LinearConstraint(fills, lb=cover.lacks),
        LinearConstraint(np.ones(count), ub=cover.room),
    ]
    if 0 < cover.money < np.inf:
        scaled_costs = cover.costs / cover.money * _SCALED_BUDGET
        limits.append(LinearConstraint(scaled_costs, ub=_SCALED_BUDGET))
    found = milp(
        np.zeros(count),  # Any list will do.
        constraints=limits,
        integrality=1,
        bounds=Bounds(0, 1),
        # Undoing a presolve can make the solver print into our JSON.
        options={"presolve": False, "time_limit": _SOLVER_SECONDS},
    )
    if found.x is None:
        return None, found.status == _INFEASIBLE
    return np.flatnonzero(found.x.round()), True

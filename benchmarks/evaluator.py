"""`hd.evaluator`, which is given labels, beside its kernel, which is given ready indices.

Both are called from Python, once a cascade. Random seeds spread little, and so are the worst case.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import hdpso_core as hd
from benchmarks.cases import data_set
from benchmarks.measuring import PAPER_CASES, best_time, print_head, print_row
from hdpso_core.cascade.full import new_cascade, spread_of

CALLS = 2000


def microseconds(score: Callable[[Any], float], sets: Sequence[Any]) -> float:
    return best_time(lambda: list(map(score, sets)), repeats=9) / len(sets) * 1e6


def main() -> None:
    print_head("Data set", "Seeds", "Kernel", "Labels in a list", "In a NumPy array")
    for name, k, p in PAPER_CASES:
        hypergraph, rng = data_set(name), np.random.default_rng(0)
        kernel, score = partial(spread_of, new_cascade(hypergraph, p)), hd.evaluator(hypergraph, p)
        random = [rng.choice(hypergraph.labels, k, replace=False).tolist() for _ in range(CALLS)]
        best = [list(hd.run(hypergraph, k, p, "hdpso-plus").seeds)] * CALLS
        for kind, lists in (("random", random), ("HDPSO+'s", best)):
            indices = [hypergraph.indices_of(each) for each in lists]
            assert list(map(kernel, indices)) == list(map(score, lists))
            own = microseconds(kernel, indices)
            ratios = (microseconds(score, sets) / own for sets in (lists, list(np.array(lists))))
            print_row(name, kind, f"{own:.1f} µs", *(f"{each:.2f} times" for each in ratios))


if __name__ == "__main__":
    main()

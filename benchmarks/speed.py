"""A default HDPSO run on one core, against plain Python.

The baseline is extrapolated: the run's evaluations times the cost of one two-layer fitness in plain
Python, which is timed on 300 degree starts.
"""

import argparse
from statistics import fmean, geometric_mean

import numpy as np

import hdpso_core as hd
from benchmarks.cases import data_set
from benchmarks.measuring import PAPER_CASES, print_head, print_row, timed
from hdpso_core.cascade.plain import PlainModel
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.starts import degree_starts
from hdpso_core.methods.stop import Stop

STARTS, GOAL = 300, 10_000


def measure(problem: Problem, count: int) -> tuple[float, float, float]:
    """A run's evaluations and seconds, and the seconds of one plain fitness.

    The two are timed by turns, so that a busy moment of the machine slows both.
    """
    plain = PlainModel(problem.hypergraph, problem.p)
    starts = degree_starts(problem, STARTS, np.random.default_rng(0), Stop()).tolist()
    runs, samples = [], []
    for seed in range(count):
        runs.append(hd.run(problem.hypergraph, problem.k, problem.p, random_seed=seed))
        samples.append(timed(lambda: [plain.two_layer(seeds) for seeds in starts])[0] / STARTS)
    return fmean(r.evaluations for r in runs), fmean(r.seconds for r in runs), fmean(samples)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=30)
    count = parser.parse_args().runs
    print_head(
        "Data set", "Evaluations", "Plain fitness", "Baseline, extrapolated", "A run", "Ratio"
    )
    ratios = []
    for name, k, p in PAPER_CASES:
        evaluations, seconds, one = measure(Problem(data_set(name), k, p), count)
        ratios.append(one * evaluations / seconds)
        print_row(
            name,
            f"{evaluations / 1e6:.2f} million",
            f"{one * 1e6:.0f} µs",
            f"{one * evaluations:.0f} s",
            f"{seconds * 1e3:.0f} ms",
            f"{ratios[-1]:,.0f}",
        )
    print(f"\nGeometric mean: {geometric_mean(ratios):,.0f} times the baseline, of {GOAL:,}")


if __name__ == "__main__":
    main()

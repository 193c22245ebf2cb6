"""A sweep on two workers against one, with every run saved as it ends.

Two separate processes show how much the machine itself has to give.
"""

import multiprocessing
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measuring import data_set, timed
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.executors import Threads
from hdpso_core.studies.plan import Study
from hdpso_core.studies.store import Store
from hdpso_core.studies.sweep import Sweep, parse_axis

TRIALS = 15


def sweep(study: Study, workers: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Execution(study, Store(Path(folder))).run(Threads(workers))


def main() -> None:
    hypergraph, axes = data_set("Algebra"), {"omega": parse_axis("hdpso", "omega", "0.1:0.9:0.1")}
    study = Study.on(Sweep(hypergraph.name, 20, 0.85, "hdpso", {}, axes, runs=8), hypergraph)
    sweep(study, 2)
    threads, processes = [], []
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for _ in range(TRIALS):
            one, two = (timed(sweep, study, workers)[0] for workers in (1, 2))
            threads.append(one / two)
            processes.append(2 * one / timed(pool.starmap, sweep, [(study, 1)] * 2)[0])
    for title, ratios in (("Two workers", threads), ("Two separate processes", processes)):
        print(f"{title}: {median(ratios):.2f} times one ({min(ratios):.2f} to {max(ratios):.2f})")


if __name__ == "__main__":
    main()

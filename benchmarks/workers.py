"""A sweep on two workers against one, with every run saved as it ends.

Two separate processes show how much the machine itself has to give.
"""

import multiprocessing
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.cases import data_set
from benchmarks.measuring import PAPER_CASES, print_head, print_row, timed
from hdpso_core.studies.axes import parse_axis
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Threads
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.plan import Study
from hdpso_core.studies.storage.store import Store

TRIALS = 9


def sweep(study: Study, workers: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Execution(study, Store(Path(folder))).run(Threads(workers))


def speed_ups(study: Study) -> tuple[list[float], list[float]]:
    """Of threads and of processes, timed by turns with one worker."""
    sweep(study, 2)
    threads, processes = [], []
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for _ in range(TRIALS):
            one, two = (timed(sweep, study, workers)[0] for workers in (1, 2))
            threads.append(one / two)
            processes.append(2 * one / timed(pool.starmap, sweep, [(study, 1)] * 2)[0])
    return threads, processes


def main() -> None:
    print_head("Data set", "Two workers", "Two separate processes")
    axes = {"omega": parse_axis("hdpso", "omega", "0.1:0.9:0.1")}
    for name, k, p in PAPER_CASES:
        hypergraph = data_set(name)
        study = Study.on(Sweep(hypergraph.name, k, p, "hdpso", {}, axes, runs=5), hypergraph)
        print_row(
            name, *(f"{median(r):.2f} ({min(r):.2f} to {max(r):.2f})" for r in speed_ups(study))
        )


if __name__ == "__main__":
    main()

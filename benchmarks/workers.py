"""A sweep on two workers against one, with every run saved as it ends."""

import tempfile
from pathlib import Path

from benchmarks.measuring import best_time, data_set
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.executors import Threads
from hdpso_core.studies.plan import Study
from hdpso_core.studies.store import Store
from hdpso_core.studies.sweep import Sweep, parse_axis


def sweep(study: Study, workers: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Execution(study, Store(Path(folder))).run(Threads(workers))


def main() -> None:
    hypergraph, axes = data_set("Algebra"), {"omega": parse_axis("hdpso", "omega", "0.1:0.9:0.1")}
    study = Study.on(Sweep(hypergraph.name, 20, 0.85, "hdpso", {}, axes, runs=10), hypergraph)
    one, two = (best_time(sweep, study, workers, repeats=3) for workers in (1, 2))
    print(f"{study.size} runs: {one:.2f} s on one worker, {two:.2f} s on two ({one / two:.2f}×)")


if __name__ == "__main__":
    main()

"""What keeping a workspace costs with a million nodes, beside reading their file."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.measuring import print_head, print_row
from hdpso_core.sources.generators import generate
from hdpso_core.sources.reading import read
from hdpso_core.sources.writing import write
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Study
from hdpso_core.ui.keeping.keeper import Keeper
from hdpso_core.ui.keeping.open_hypergraph import Upload
from hdpso_core.ui.workspace import Workspace


def processor_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def main() -> None:
    data = write(generate("er", nodes=10**6, edges=10**6), "list")
    began = time.process_time()
    hypergraph = read(data, "million.txt").hypergraph
    reading = time.process_time() - began
    print_head("Step", "Processor time", "Of the time to read the file")

    def report(step: str, work: Callable[[], object]) -> None:
        seconds = processor_seconds(work)
        print_row(step, f"{seconds * 1000:,.1f} ms", f"{seconds / reading:.2%}")

    with tempfile.TemporaryDirectory() as folder:
        home, upload = Path(folder), Upload((("million.txt", data),))
        space = Workspace(Keeper(home))
        report("Keeping the upload", lambda: space.add(hypergraph, upload=upload))
        report("A rerun", lambda: space.keeper.exchange(space))
        space.k = 20
        report("A rerun after a change", lambda: space.keeper.exchange(space))
        report("A reload", lambda: Workspace(space.keeper))
        report("A restart", lambda: Workspace(Keeper(home)))
        space.start("race", Study.on(Race(space.current, 20, 0.5, {"random": {}}), hypergraph))
        space.jobs["race"].wait(600)
        space.keeper.keep()
        report("A restart, with a result", lambda: Workspace(Keeper(home)))


if __name__ == "__main__":
    main()

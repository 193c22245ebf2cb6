"""Time and peak memory on the two large data sets, and on generated hypergraphs of growing size."""

import tempfile
from pathlib import Path

import hdpso_core as hd
from benchmarks.measuring import (
    data_set,
    in_fresh_process,
    peak_megabytes,
    print_head,
    print_row,
    timed,
)
from hdpso_core.methods.registry import METHODS
from hdpso_core.sources.generators import generate

K, P = 20, 0.5
GROWING = ("hci2", "hdpso", "hdpso-plus")


def costs(source: str, methods: list[str]) -> list[str]:
    seconds, hypergraph = timed(data_set, source)
    runs = (hd.run(hypergraph, K, P, method) for method in methods)
    return [
        f"{seconds:.2f} s",
        *(f"{run.spread:,} in {run.seconds:.2f} s" for run in runs),
        f"{peak_megabytes():,.0f} MB",
    ]


def main() -> None:
    methods, names = (
        [name for name in METHODS if name != "exact"],
        ("MAG-10", "Mathoverflow-answers"),
    )
    print_head("", *names)
    columns = [in_fresh_process(costs, name, methods) for name in names]
    for row in zip(["Loading", *methods, "Peak memory"], *columns, strict=True):
        print_row(*row)

    print_head("Family", "Nodes", "Loading", *GROWING, "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "generated.txt")
        for family in ("er", "sf"):
            for nodes in (10**4, 10**5, 10**6):
                in_fresh_process(write_generated, family, nodes, path)
                print_row(
                    family.upper(), f"{nodes:,}", *in_fresh_process(costs, str(path), list(GROWING))
                )


def write_generated(family: str, nodes: int, path: Path) -> None:
    hd.save(generate(family, nodes=nodes, edges=nodes), path)


if __name__ == "__main__":
    main()

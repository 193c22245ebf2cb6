"""Compiling ahead, so that no click waits for the compiler: `python -m hdpso_core.warming`."""

import threading
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module

from hdpso_core.campaigns.planning import compile_campaign_kernels
from hdpso_core.cascade.trace import Trace, trace_cascade
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.runs import compile_kernels


def steps() -> dict[str, Callable[[], object]]:
    """Each runs some kernels on a toy. What a first click needs comes first."""
    return {
        "the cascade": first_page,
        **{method.title: partial(compile_kernels, method.name) for method in METHODS.values()},
        "the pictures": _pictures,
        "campaigns": compile_campaign_kernels,
        "the measures": _measures,
        "the full fitness": _full_fitness,
    }


def first_page() -> Trace:
    return trace_cascade(Hypergraph.from_hyperedges([[1, 2, 3], [3, 4, 5], [5, 6], [7]]), 0.5, [0])


def _full_fitness() -> None:
    for method in METHODS.values():
        if "fitness" in method.parameters.declarations():
            compile_kernels(method.name, "full")


def _pictures() -> None:
    from hdpso_core.cascade import explain
    from hdpso_core.figures.network.scene import build_scene

    trace = first_page()
    build_scene([trace], "Network")
    explain.seed_worth(trace)
    explain.best_next_seed(trace)
    explain.spread_by_p(trace)


def _measures() -> None:
    from hdpso_core.topology.measures import measure

    hypergraph = first_page().hypergraph
    measure(hypergraph)
    measure(hypergraph, effort=1)  # The estimates have kernels of their own.


@cache
def warm_up_in_background() -> None:
    """Once. After set-up has filled the cache, this only loads from it."""

    def work() -> None:
        for step in steps().values():
            step()
        for slow in ("pandas", "scipy.stats"):
            import_module(slow)

    threading.Thread(target=work, daemon=True).start()


def main() -> None:
    listed = steps()
    for number, (title, step) in enumerate(listed.items(), 1):
        print(f"Compiling {number:2} of {len(listed)}: {title}", flush=True)
        step()


if __name__ == "__main__":
    main()

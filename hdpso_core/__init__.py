"""Influence maximization on hypergraphs.

The names in `__all__` are the public API, and are kept from release to release. The modules below
are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hdpso_core.version import __version__

if TYPE_CHECKING:
    from hdpso_core.api import (
        IndependentCascade,
        Sicp,
        Spread,
        Threshold,
        campaign,
        compare,
        curve,
        draw,
        evaluator,
        export,
        generate,
        load,
        open_study,
        reach,
        run,
        save,
        screen,
        spread,
        sweep,
    )
    from hdpso_core.errors import InputError
    from hdpso_core.hypergraph import Hypergraph
    from hdpso_core.results.findings import Findings
    from hdpso_core.sources.interop import to_hypernetx
    from hdpso_core.studies.runs.run import Run

__all__ = [
    "Findings",
    "Hypergraph",
    "IndependentCascade",
    "InputError",
    "Run",
    "Sicp",
    "Spread",
    "Threshold",
    "__version__",
    "campaign",
    "compare",
    "curve",
    "draw",
    "evaluator",
    "export",
    "generate",
    "load",
    "open_study",
    "reach",
    "run",
    "save",
    "screen",
    "spread",
    "sweep",
    "to_hypernetx",
]


def __getattr__(name: str) -> Any:
    """Imports on first use, so that starting the dashboard does not wait for Numba."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("hdpso_core.api"), name)


def __dir__() -> list[str]:
    return __all__

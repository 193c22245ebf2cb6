"""How each kind of study is told: its answer, its tables and its figures."""

from importlib import import_module

from hdpso_core.results.presentation import Presentation

# By kind: the module here that has its `PRESENTATION`.
_MODULES = {
    "race": "race",
    "comparison": "comparison",
    "sweep": "sweep",
    "screening": "screening",
    "target": "target",
    "curve": "curves",
    "campaign": "campaign",
}


def presentation_of(kind: str) -> Presentation:
    """It is imported on first use, so that a command pays only for its own kind."""
    return import_module(f"{__name__}.{_MODULES[kind]}").PRESENTATION

"""Presents each kind of study, a module for each: its answer, its tables and its figures."""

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
    """The presentation of a kind of study. It is imported only now, so that commands start fast."""
    return import_module(f"{__name__}.{_MODULES[kind]}").PRESENTATION

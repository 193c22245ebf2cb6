"""What every model of spreading offers. Methods, studies and pages know a model only by this."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hdpso_core.cascade.luck import Luck
from hdpso_core.cascade.rounds import Rounds
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Indices
from hdpso_core.parameters import Declaration, Parameters


class Simulator(Protocol):
    """Runs one model on one hypergraph, for one thread.

    Scenarios are numbered, in blocks of 64. One number always gives the same luck.
    """

    def add_up(self, seeds: Indices, ends: Indices, blocks: range) -> NDArray[np.float64]:
        """A row for each of `ends`: the sum of the spreads of `seeds[:end]`, and of the squares."""

    def chances(self, seeds: Indices, blocks: range) -> NDArray[np.float64]:
        """For each node, the share of the scenarios in which it ends up active."""

    def rounds(self, seeds: Indices, scenario: int) -> Rounds:
        """One scenario, round by round."""


class Contacts(NamedTuple):
    """One scenario as links: an active `sources[i]` activates `targets[i]` in step `steps[i]`.

    Numbers past the nodes stand for hyperedges. If `steps` is empty, a link works at any time.
    """

    sources: Indices
    targets: Indices
    steps: Indices


@dataclass(frozen=True)
class Model(Parameters):
    """A rule by which adoption spreads. Its declared fields are its settings."""

    name: ClassVar[str]  # In flags, JSON and links.
    title: ClassVar[str]
    # Whether each hyperedge has a threshold, which `needs` gives.
    has_thresholds: ClassVar[bool] = False
    # Whether one active neighbour can be enough, so that a scenario is its `contacts`.
    submodular: ClassVar[bool] = False

    @property
    def random(self) -> bool:
        """Whether the same seeds may spread differently each time."""
        return True

    @property
    def fixed(self) -> bool:
        """Whether `needs` says it all: nothing is random, and a firing wins every member."""
        return False

    @property
    def sentence(self) -> str:
        """How it spreads, in one plain sentence."""
        raise NotImplementedError

    @property
    def phrase(self) -> str:
        """The model and its settings in a few words, for titles and tables."""
        settings = ", ".join(self.setting_text(name) for name in self.declarations())
        return f"{self.title} ({settings})" if settings else self.title

    @property
    def condition(self) -> str:
        """The `phrase`, ready to follow a claim: "at p = 0.5" or "under SICP (…)"."""
        return f"under {self.phrase}"

    def setting_text(self, name: str) -> str:
        """Such as "β = 0.01"."""
        symbol = self.declarations()[name].symbol or name.replace("_", " ")
        return f"{symbol} = {getattr(self, name):g}"

    def check(self, hypergraph: Hypergraph) -> None:
        """Refuse settings that do not suit this hypergraph."""

    def cost(self, hypergraph: Hypergraph) -> float:
        """About how many steps one scenario takes if every node turns."""
        return 2 * hypergraph.membership_count

    def needs(self, hypergraph: Hypergraph) -> Indices:
        """The active members that each hyperedge needs, leaving aside all that is not `fixed`."""
        raise NotImplementedError

    def simulator(self, hypergraph: Hypergraph) -> Simulator:
        """What runs this model on the hypergraph, for one thread."""
        raise NotImplementedError

    def contacts(self, hypergraph: Hypergraph, rng: np.random.Generator) -> Contacts:
        """A fresh scenario of a `submodular` model."""
        raise NotImplementedError

    def plain(self, hypergraph: Hypergraph, seeds: set[int], luck: Luck) -> set[int]:
        """The nodes that end up active in one scenario. The tests hold the kernels to this."""
        raise NotImplementedError

    def nearby(self) -> list[Model]:
        """A few models that might as well be true: each setting a fifth lower, and higher."""
        models = []
        for name, declared in self.axes().items():
            for factor in (0.8, 1.2):
                value = type(declared.default)(round(getattr(self, name) * factor, 9))
                models.append(self.varied({name: min(max(value, declared.low), declared.high)}))
        return [model for model in dict.fromkeys(models) if model != self]

    @classmethod
    def axes(cls) -> dict[str, Declaration]:
        """The settings that are numbers, and so can be varied in a study."""
        declared = cls.declarations().items()
        return {name: each for name, each in declared if isinstance(each.default, int | float)}

    @classmethod
    def configured(cls, settings: Mapping[str, Any]) -> Model:
        """The model with these settings. One that it lacks is refused by name."""
        declared = cls.declarations()
        if unknown := [name for name in settings if name not in declared]:
            raise InputError(
                f"The model {cls.name} has no setting {unknown[0]!s:.40}. "
                f"It has: {', '.join(declared)}."
            )
        return cls(**settings)

    def varied(self, settings: Mapping[str, Any]) -> Model:
        """The same model, but for these settings."""
        return replace(self, **settings)

    def changed(self) -> dict[str, Any]:
        """The settings that are not at their defaults, as JSON values."""
        declared = self.declarations()
        return {
            name: value
            for name, value in self.to_json().items()
            if name in declared and getattr(self, name) != declared[name].default
        }

    def to_json(self) -> dict[str, Any]:
        """Its name and all its settings, as JSON values."""
        return {"name": self.name, **{name: getattr(self, name) for name in self.declarations()}}

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self.changed().items())
        return f"{type(self).__name__}({settings})"

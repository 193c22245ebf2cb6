"""What a tab has loaded, chosen and started, and how one tab's changes join another's."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from hdpso_core.sources.samples import SAMPLES
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.keeping.open_hypergraph import OpenHypergraph

_ABSENT = object()


def samples() -> dict[str, OpenHypergraph]:
    """The hypergraphs that every new workspace starts with."""
    return {
        name: OpenHypergraph(sample.load(), sample.k, sample.p) for name, sample in SAMPLES.items()
    }


@dataclass(eq=False)
class State:
    """All that a tab has loaded, chosen and started.

    `choices` holds what controls are set to, and `jobs` the study that each panel shows. A choice
    that belongs to one hypergraph has that hypergraph's digest in its key.
    """

    open_hypergraphs: dict[str, OpenHypergraph] = field(default_factory=samples)
    current: str = next(iter(SAMPLES))
    choices: dict[str, Any] = field(default_factory=dict)
    jobs: dict[str, Job] = field(default_factory=dict)

    def copy(self) -> State:
        """A copy that later changes do not reach. It is safe while the tab's thread makes some."""
        hypergraphs = {name: replace(each) for name, each in self.open_hypergraphs.copy().items()}
        return State(hypergraphs, self.current, _copied(self.choices), self.jobs.copy())

    def equals(self, other: State) -> bool:
        """Whether the two have the same content. `==` compares identity, as states are keys."""
        return vars(self) == vars(other)

    def take_changes(self, before: State, after: State) -> None:
        """Repeats here what a tab did between two of its states. All else stays."""
        for name, old in before.open_hypergraphs.items():
            was_removed = name not in after.open_hypergraphs
            if was_removed and old.has_source_of(self.open_hypergraphs.get(name)):
                del self.open_hypergraphs[name]
        for name, new in after.open_hypergraphs.items():
            was = before.open_hypergraphs.get(name)
            if not new.has_source_of(was):
                self.open_hypergraphs[name] = replace(new)
            elif new != was and new.has_source_of(self.open_hypergraphs.get(name)):
                _take_changes(vars(self.open_hypergraphs[name]), vars(was), vars(new))
        _take_changes(self.choices, before.choices, after.choices)
        _take_changes(self.jobs, before.jobs, after.jobs)
        self._drop_orphaned_choices(
            before, after.current if after.current != before.current else self.current
        )

    def take_hypergraphs(self, other: State) -> None:
        """Opens just the hypergraphs of `other`. Settings stay, so two tabs can show two things."""
        before = State(self.open_hypergraphs)
        hypergraphs = {}
        for name, theirs in other.open_hypergraphs.items():
            own = self.open_hypergraphs.get(name)
            hypergraphs[name] = own if own and theirs.has_source_of(own) else replace(theirs)
        self.open_hypergraphs = hypergraphs
        self._drop_orphaned_choices(before, self.current)

    def keyed_by(self, digests: set[str]) -> set[str]:
        """The keys of the choices that belong to the hypergraphs with these digests."""
        return {key for key in list(self.choices) if any(digest in key for digest in digests)}

    def forget(self, keys: Iterable[str]) -> None:
        """Drops these choices, which then go back to their defaults."""
        for key in keys:
            self.choices.pop(key, None)

    def _drop_orphaned_choices(self, before: State, current: str) -> None:
        """Drops the choices of hypergraphs that have gone, and selects `current` if it is open."""
        self.forget(self.keyed_by(before._digests() - self._digests()))
        self.current = (
            current if current in self.open_hypergraphs else next(iter(self.open_hypergraphs))
        )

    def _digests(self) -> set[str]:
        return {each.hypergraph.digest for each in self.open_hypergraphs.values()}


def _take_changes(target: dict[str, Any], before: dict[str, Any], after: dict[str, Any]) -> None:
    for key in before.keys() - after.keys():
        target.pop(key, None)
    target |= {key: value for key, value in after.items() if before.get(key, _ABSENT) != value}


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(each) for key, each in value.copy().items()}
    return [_copied(each) for each in value.copy()] if isinstance(value, list) else value

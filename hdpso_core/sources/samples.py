"""The small hypergraphs that ship with the app."""

import json
import tomllib
from dataclasses import dataclass
from functools import cache

from hdpso_core.hypergraph import Hypergraph
from hdpso_core.locations import APP_FOLDER

_FOLDER = APP_FOLDER / "sample_data"


@dataclass(frozen=True)
class Sample:
    """A hypergraph that ships with the app, with the `k` and `p` that it opens with."""

    name: str
    title: str
    description: str
    source: str
    k: int
    p: float

    def load(self) -> Hypergraph:
        """Its hypergraph, which is read once and then shared."""
        return _load(self.name)


@cache
def _load(name: str) -> Hypergraph:
    if (table := _FOLDER / f"{name}.csv").exists():
        from hdpso_core.sources.reading import read  # The readers are slow to import.

        return read(table.read_bytes(), table.name).hypergraph.renamed(name)
    hyperedges = json.loads((_FOLDER / f"{name}.json").read_bytes())
    return Hypergraph.from_hyperedges(hyperedges, name=name)


SAMPLES = {
    name: Sample(name, **facts)
    for name, facts in tomllib.loads((_FOLDER / "samples.toml").read_text("utf-8")).items()
}


def title_of(name: str) -> str:
    """A sample's title, or any other hypergraph's name."""
    return SAMPLES[name].title if name in SAMPLES else name

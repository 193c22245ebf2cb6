"""Workspaces for tests. A new `Keeper` on the same home is a restart of the server."""

from dataclasses import replace

from hdpso_core.hypergraph import Hypergraph, Origin
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies.arguments import resolved
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Study
from hdpso_core.ui.keeping.keeper import Keeper
from hdpso_core.ui.keeping.open_hypergraph import Upload
from hdpso_core.ui.workspace import Workspace


def restarted(home):
    return Workspace(Keeper(home))


def own(space):
    return [name for name in space.open_hypergraphs if name not in SAMPLES]


def club(*members, name="clubs.csv"):
    """A hypergraph, and the upload that it came from."""
    groups = {"Chess": members[:3], "Choir": members[2:]}
    options = {"format": "list", "columns": ("a", "b")}
    hypergraph = replace(
        Hypergraph.from_hyperedges(groups, name=name),
        node_attributes={members[0]: {"name": f"Dr {members[0]}", "age": 41}},
        origin=Origin(name, options),
    )
    text = "\n".join(f"{group}: {', '.join(some)}" for group, some in groups.items())
    return {"hypergraph": hypergraph, "upload": Upload(((name, text.encode()),), options)}


def race(space, generations=2):
    methods = {"hdpso": resolved("hdpso", {"generations": generations})}
    space.start("race", Study.on(Race(space.current, 2, 0.5, methods, 0), space.hypergraph))
    return space.jobs["race"]


def finished_race(space):
    job = race(space)
    job.wait(120)
    space.keeper.keep()
    return job

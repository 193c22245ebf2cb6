"""All that one visitor has loaded, chosen and started. No change of page loses any of it."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.registry import METHODS
from hdpso_core.sources import catalogue
from hdpso_core.sources.generators import PRESETS
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies import published
from hdpso_core.studies.arguments import free_name
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.kinds.race import Race, ranking
from hdpso_core.studies.plan import Study
from hdpso_core.studies.store import Listing, Store
from hdpso_core.ui import hosting
from hdpso_core.ui.jobs import Job, running_jobs
from hdpso_core.ui.keeping.held import Held, Upload

# Long enough for a small run to end before the page is drawn, and too short to feel.
_FIRST_WAIT = 0.15


@dataclass
class Workspace:
    """`choices` holds what controls are set to, and `jobs` the study that each panel shows."""

    held: dict[str, Held]
    current: str
    store: Store
    choices: dict[str, Any] = field(default_factory=dict)
    jobs: dict[str, Job] = field(default_factory=dict)
    # On a shared server, the visitor's own history. It goes when the workspace does.
    private_folder: tempfile.TemporaryDirectory[str] | None = None

    @property
    def hypergraph(self) -> Hypergraph:
        return self.held[self.current].hypergraph

    @property
    def k(self) -> int:
        return self.held[self.current].k

    @k.setter
    def k(self, k: int) -> None:
        self.held[self.current].k = k

    @property
    def p(self) -> float:
        return self.held[self.current].p

    @p.setter
    def p(self, p: float) -> None:
        self.held[self.current].p = p

    @property
    def seeds(self) -> tuple[str, ...]:
        """The seeds on the Cascade page: the last race's best, until others are chosen."""
        chosen = self.held[self.current].seeds
        return next(iter(self.seed_sets.values()), ()) if chosen is None else chosen

    @seeds.setter
    def seeds(self, seeds: tuple[str, ...]) -> None:
        self.held[self.current].seeds = tuple(seeds)

    @property
    def seed_sets(self) -> dict[str, tuple[str, ...]]:
        """Each method's seeds from the last race, best first, if that was on this hypergraph."""
        job = self.jobs.get(Race.kind)
        if job is None or not self.is_current(*job.study.hypergraphs.values()):
            return {}
        runs = ranking(job.study.runs(job.execution.done))
        return {METHODS[run.method].title: run.seeds for run in runs}

    @property
    def runs_elsewhere(self) -> bool:
        """Whether a study of another tab, perhaps one that was reloaded, is still going."""
        return not hosting.is_shared() and any(
            job not in self.jobs.values() for job in running_jobs()
        )

    def problem(self) -> Problem:
        return Problem(self.hypergraph, self.k, self.p)

    def is_current(self, hypergraph: Hypergraph) -> bool:
        return hypergraph.digest == self.hypergraph.digest

    def add(
        self, hypergraph: Hypergraph, replacing: str | None = None, upload: Upload | None = None
    ) -> str:
        """Hold a hypergraph and make it the current one. Returns the name that it got.

        Another one of the same name stays, unless this one is `replacing` it.
        """
        if replacing in self.held:
            before = self.held[replacing]
            k = max(1, min(before.k, hypergraph.node_count))
            self.held[replacing] = Held(hypergraph.renamed(replacing), k, before.p, upload=upload)
            self.current = replacing
            return replacing
        others = {n: h for n, h in self.held.items() if h.hypergraph.digest != hypergraph.digest}
        name = free_name(hypergraph.name, others)
        if name not in self.held:
            hosting.check_holdable([hypergraph, *(each.hypergraph for each in self.held.values())])
            entry = catalogue.find(name)
            k = published.K if entry or name in PRESETS else self.k
            p = (entry and entry.p) or (self.p if 0 < self.p <= 1 and name not in PRESETS else 0.5)
            k = max(1, min(k, hypergraph.node_count // 4))
            self.held[name] = Held(hypergraph.renamed(name), k, p)
        if upload and name not in SAMPLES:
            self.held[name].upload = upload
        self.current = name
        return name

    def studies_with(self, name: str) -> list[Listing]:
        """What erasing this hypergraph would take from History."""
        digest = self.held[name].hypergraph.digest
        return [
            listing
            for listing in self.store.listings()
            if digest in {h.digest for h in self.store.open(listing.id).study.hypergraphs.values()}
        ]

    def remove(self, name: str, erase: bool = False) -> None:
        if name not in SAMPLES:
            for listing in self.studies_with(name) if erase else ():
                self.store.delete(listing.id)
            del self.held[name]
            self.current = self.current if self.current in self.held else next(iter(self.held))

    def start(self, panel: str, study: Study) -> None:
        self._launch(panel, Job(Execution(study, self.store)))
        if panel == Race.kind:
            self.held[self.current].seeds = None

    def show(self, panel: str, job: Job) -> None:
        """On a shared server, a job that no panel shows any more could not be stopped."""
        if hosting.is_shared() and self.jobs.get(panel, job) is not job:
            self.jobs[panel].stop()
        self.jobs[panel] = job

    def resume(self, panel: str, job: Job) -> None:
        before = job.execution
        # One that was never saved, or has been deleted since, is saved afresh.
        saved = not before.unsaved and any(
            each.id == before.study_id for each in self.store.listings()
        )
        execution = Execution(
            job.study, self.store, before.study_id if saved else None, before.done
        )
        self._launch(panel, Job(execution, job.title, job.version))

    def _launch(self, panel: str, job: Job) -> None:
        hosting.check_allowed(job.study)
        if hosting.is_shared() and any(other.running for other in self.jobs.values()):
            raise InputError(
                "A shared server runs one study of yours at a time. Stop the other first."
            )
        self.show(panel, job)
        job.start(hosting.executor(job.study))
        job.wait(_FIRST_WAIT)

    def stop_all(self) -> None:
        for job in list(self.jobs.values()):
            job.stop()


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        held = {name: Held(sample.load(), sample.k, sample.p) for name, sample in SAMPLES.items()}
        folder = tempfile.TemporaryDirectory(prefix="hdpso-") if hosting.is_shared() else None
        store = Store(Path(folder.name) if folder else None)
        st.session_state["workspace"] = Workspace(
            held, next(iter(held)), store, private_folder=folder
        )
    if hosting.is_shared():
        _stopped_with_the_tab()
    return st.session_state["workspace"]


@st.cache_resource(scope="session", on_release=Workspace.stop_all, show_spinner=False)
def _stopped_with_the_tab() -> Workspace:
    return st.session_state["workspace"]

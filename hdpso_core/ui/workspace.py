"""All that one tab has loaded, chosen and started. No change of page or reload loses any of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from hdpso_core.campaigns.first_look import starting_point
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p, threshold_in
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Problem
from hdpso_core.methods.registry import METHODS
from hdpso_core.sources import catalogue
from hdpso_core.sources.generators import PRESETS
from hdpso_core.sources.samples import SAMPLES
from hdpso_core.studies import published
from hdpso_core.studies.arguments import free_name
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.kinds.race import Race, ranking
from hdpso_core.studies.plan import Study
from hdpso_core.studies.storage.store import Listing
from hdpso_core.ui import access, hosting, model_choice
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.keeping.choice_finder import ChoiceFinder
from hdpso_core.ui.keeping.keeper import Keeper
from hdpso_core.ui.keeping.open_hypergraph import OpenHypergraph, Upload
from hdpso_core.ui.keeping.state import State
from hdpso_core.ui.keeping.visitors import keeper_of

# Long enough for a new study to have something to draw, and too short to feel.
_FIRST_WAIT = 0.15
_FEWEST_NODES_A_SEED = 4  # With more seeds, little would be left to spread to.
_LASTING_CHOICES = ("campaign.", "model.")


class Workspace(State):
    """What one tab works with: its hypergraphs, its choices, and the study on each page.

    It starts from the visitor's latest state. Their tabs share hypergraphs and the history.
    """

    def __init__(self, keeper: Keeper) -> None:
        self.keeper, self.store = keeper, keeper.store
        keeper.join(self)

    @property
    def opened(self) -> OpenHypergraph:
        """The hypergraph that is chosen in the sidebar, with its settings and its upload."""
        return self.open_hypergraphs[self.current]

    @property
    def hypergraph(self) -> Hypergraph:
        return self.opened.hypergraph

    @property
    def k(self) -> int:
        return self.opened.k

    @k.setter
    def k(self, k: int) -> None:
        self.opened.k = k

    @property
    def p(self) -> float:
        return self.opened.p

    @p.setter
    def p(self, p: float) -> None:
        self.opened.p = p

    @property
    def spreading(self) -> Spreading:
        """The model, to pass on as `p`. Raises an `InputError` while a setting is not allowed."""
        return as_p(model_choice.chosen_model(self.choices, self.opened))

    @spreading.setter
    def spreading(self, spreading: Spreading) -> None:
        model = as_model(spreading)
        self.choices |= model_choice.as_choices(model, self.opened)
        self.p = threshold_in(model) or self.p

    @property
    def model(self) -> Model:
        """For laying out controls: the model, or its kind's defaults while a setting is wrong."""
        try:
            return as_model(self.spreading)
        except InputError:
            return model_choice.chosen_kind(self.choices, self.opened)()

    def use_papers_model(self) -> None:
        """Only the threshold p stays."""
        key = model_choice.kind_key(self.opened)
        self.forget([each for each in self.choices if each.startswith(key)])

    @property
    def seeds(self) -> tuple[str, ...]:
        """The seeds on the Cascade page: the last race's best, until others are chosen."""
        chosen = self.opened.seeds
        return next(iter(self.seed_sets.values()), ()) if chosen is None else chosen

    @seeds.setter
    def seeds(self, seeds: tuple[str, ...]) -> None:
        self.opened.seeds = tuple(seeds)

    @property
    def seed_sets(self) -> dict[str, tuple[str, ...]]:
        """Each method's seeds from the last race, best first, if that was on this hypergraph."""
        job = self.jobs.get(Race.kind)
        if job is None or not self.is_current(*job.study.hypergraphs.values()):
            return {}
        runs = ranking(job.study.runs(job.execution.done))
        return {METHODS[run.method].title: run.seeds for run in runs}

    @property
    def other_race_model(self) -> Model | None:
        """The model under which the `seed_sets` were chosen, if that is not the present one."""
        if not self.seed_sets:
            return None
        raced = as_model(vars(self.jobs[Race.kind].study.plan)["p"])
        return None if raced == self.model else raced

    @property
    def running(self) -> list[Job]:
        """This visitor's studies, whichever tab started them."""
        return self.keeper.running

    @property
    def runs_elsewhere(self) -> bool:
        """Whether a study of this visitor is running that this tab does not show."""
        return any(job not in self.jobs.values() for job in self.running)

    def problem(self) -> Problem:
        """The sidebar's problem. Raises an `InputError` while a setting is not allowed."""
        return Problem(self.hypergraph, self.k, self.spreading)

    def is_current(self, hypergraph: Hypergraph) -> bool:
        """Whether this has the same nodes and hyperedges as the sidebar's hypergraph."""
        return hypergraph.digest == self.hypergraph.digest

    def add(
        self, hypergraph: Hypergraph, replacing: str | None = None, upload: Upload | None = None
    ) -> str:
        """Open a hypergraph and make it the current one. Returns the name that it got.

        Another one of the same name stays, unless this one is `replacing` it.
        """
        with self._in_step():
            if replacing in self.open_hypergraphs and replacing not in SAMPLES:
                name = replacing
                self._replace(hypergraph.renamed(name), upload)
            else:
                digest = hypergraph.digest
                others = [
                    name
                    for name, opened in self.open_hypergraphs.items()
                    if opened.hypergraph.digest != digest
                ]
                name = free_name(hypergraph.name, others)
                if name not in self.open_hypergraphs:
                    self._keep_open(self._first_settings(hypergraph.renamed(name), upload))
                elif upload and name not in SAMPLES:
                    again = hypergraph.renamed(name)
                    self._keep_open(
                        replace(self.open_hypergraphs[name], hypergraph=again, upload=upload)
                    )
            self.current = name
        return name

    def _first_settings(self, hypergraph: Hypergraph, upload: Upload | None) -> OpenHypergraph:
        """A newly opened hypergraph, with the k and p that it starts with."""
        entry = catalogue.find(hypergraph.name)
        if upload and not entry:
            return OpenHypergraph(hypergraph, *starting_point(hypergraph), upload=upload)
        is_papers = hypergraph.name in PRESETS
        k = published.K if entry or is_papers else self.k
        k = max(1, min(k, hypergraph.node_count // _FEWEST_NODES_A_SEED))
        if entry and entry.p:
            p = entry.p
        elif 0 < self.p <= 1 and not is_papers:
            p = self.p
        else:
            p = published.SYNTHETIC_P
        return OpenHypergraph(hypergraph, k, p, upload=upload)

    def _replace(self, hypergraph: Hypergraph, upload: Upload | None) -> None:
        old = self.open_hypergraphs[hypergraph.name]
        k = max(1, min(old.k, hypergraph.node_count))
        earlier = tuple(sorted(old.versions - {hypergraph.digest}))
        self._keep_open(OpenHypergraph(hypergraph, k, old.p, None, upload, earlier))
        self._carry_over(old.hypergraph.digest, hypergraph.digest)
        # Erasing it later finds only what the new version has, so the rest goes now.
        was, now = ChoiceFinder(old.hypergraph), ChoiceFinder(hypergraph)
        for state in self.keeper.every_state():
            if outdated := was.among(state.choices):
                state.forget(outdated - now.among(state.choices))

    def _carry_over(self, old: str, new: str) -> None:
        """The choices that still hold for a corrected file go from its old digest to its new."""
        for state in self.keeper.every_state():
            lasting = [key for key in state.keyed_by({old}) if key.startswith(_LASTING_CHOICES)]
            state.choices |= {key.replace(old, new): state.choices[key] for key in lasting}

    def _keep_open(self, opened: OpenHypergraph) -> None:
        hosting.check_room_for((self.open_hypergraphs | {opened.hypergraph.name: opened}).values())
        self.open_hypergraphs[opened.hypergraph.name] = opened

    def studies_with(self, name: str) -> list[Listing]:
        """What erasing would take from History: the studies on any version of this hypergraph."""
        return self.store.studies_with(*self._versions(name))

    def remove(self, name: str, erase: bool = False) -> None:
        """Close a hypergraph, and delete its kept copy.

        To `erase` takes its studies, and every mention of it, too.
        """
        with self._in_step():
            if name in SAMPLES or name not in self.open_hypergraphs:
                return
            if erase:
                self._erase(self._versions(name))
            else:
                del self.open_hypergraphs[name]

    def _versions(self, name: str) -> set[str]:
        """With those of its twins, which hold the same people under another name."""
        own = self.open_hypergraphs[name].versions
        return own.union(
            *(h.versions for h in self.open_hypergraphs.values() if h.hypergraph.digest in own)
        )

    def _erase(self, digests: set[str]) -> None:
        for job in self.running:
            if job.digests & digests:
                job.stop()
                job.wait(5)
        self.store.erase(*digests)
        names = [
            n for n, opened in self.open_hypergraphs.items() if opened.hypergraph.digest in digests
        ]
        gone = [self.open_hypergraphs.pop(name) for name in names if name not in SAMPLES]
        files = {digest for opened in gone if opened.upload for digest in opened.upload.digests}
        for opened in self.open_hypergraphs.values():
            if opened.upload and not files.isdisjoint(opened.upload.digests):
                opened.upload = None  # Another sheet of the same workbook, say.
        mentions = [ChoiceFinder(opened.hypergraph) for opened in gone]
        for state in self.keeper.every_state():
            state.jobs = {
                name: job for name, job in state.jobs.items() if not job.digests & digests
            }
            mentioning = (each.among(state.choices) for each in mentions)
            state.forget(state.keyed_by(digests).union(*mentioning))
        self.current = (
            self.current
            if self.current in self.open_hypergraphs
            else next(iter(self.open_hypergraphs))
        )
        self.keeper.wipe()

    def reset(self) -> None:
        """Back to the first settings and empty panels. Hypergraphs, History and studies stay."""
        with self._in_step():
            for state in self, self.keeper.state:
                state.choices.clear()
                state.jobs = {panel: job for panel, job in state.jobs.items() if job.running}
                for name, opened in state.open_hypergraphs.items():
                    opened.seeds = None
                    if sample := SAMPLES.get(name):
                        opened.k, opened.p = sample.k, sample.p

    @contextmanager
    def _in_step(self) -> Iterator[None]:
        """No other tab comes between, and the change is on disk when the block ends."""
        with self.keeper.lock:
            self.keeper.exchange(self)
            yield
            self.keeper.exchange(self)

    def start(self, panel: str, study: Study) -> None:
        """Runs a study in the background, and shows it in this panel."""
        self._launch(panel, Job(Execution(study, self.store)))
        if panel == Race.kind:
            self.opened.seeds = None

    def show(self, panel: str, job: Job) -> None:
        """Puts a job in a panel.

        On a shared server, a job that its panel shows no more gives up the workers.
        """
        if hosting.is_shared() and self.jobs.get(panel, job) is not job:
            self.jobs[panel].stop()
        self.jobs[panel] = job

    def resume(self, panel: str, job: Job) -> None:
        """Does the runs that a stopped study still lacks."""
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
        if hosting.is_shared() and self.running:
            raise InputError(
                "A shared server runs one study of yours at a time. Stop the other first."
            )
        self.show(panel, job)
        with self.keeper.lock:
            self.keeper.started.add(job)
        job.start(hosting.executor(job.study))
        job.wait_for_first_step(_FIRST_WAIT)


def workspace() -> Workspace:
    """This tab's workspace."""
    if "workspace" not in st.session_state or st.session_state["workspace"].keeper.closed:
        st.session_state.pop("inbox", None)  # An erased visitor's files may be waiting there.
        st.session_state["workspace"] = Workspace(keeper_of(visitor_token()))
    return st.session_state["workspace"]


def visitor_token() -> str | None:
    """What tells the visitors of a shared server apart. None on one's own machine."""
    if not hosting.is_shared():
        return None
    token = access.token_in(st.context.cookies) or access.new_token()
    return st.session_state.setdefault("token", token)


@contextmanager
def work_kept() -> Iterator[None]:
    """Takes in other tabs' changes before a page is drawn, and keeps this tab's afterwards."""
    space = workspace()
    keeper_of(visitor_token())  # The visitor is here.
    space.keeper.exchange(space)
    try:
        yield
    finally:
        space.keeper.keep()

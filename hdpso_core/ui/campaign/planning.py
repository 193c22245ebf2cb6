"""A campaign under way: starting it, its best list so far, and planning again after a reply."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, cast

import streamlit as st

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.people import who
from hdpso_core.campaigns.planning import SearchProgress
from hdpso_core.campaigns.terms import LONGEST_TITLE, PEOPLE_TERMS
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import words
from hdpso_core.studies.kinds.campaign import Campaign, answer_in
from hdpso_core.studies.plan import Study
from hdpso_core.ui.campaign import draft
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel
from hdpso_core.ui.studies.study_panel import start_and_stop_buttons
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

PANEL = Campaign.kind
_MOST_NAMES = 60
_SECONDS_TO_STOP = 20  # A stopped search still explains its list, which takes a few.
_REDRAW_SECONDS = 0.3


def style() -> None:
    """Adds the page's own style sheet."""
    st.html(Path(__file__).with_name("campaign.css"))


def plan_of(job: Job) -> Campaign:
    """The plan of a job on this page."""
    return cast(Campaign, job.study.plan)


def hypergraph_of(job: Job) -> Hypergraph:
    """The people and groups that the job was planned on."""
    return job.study.hypergraphs[plan_of(job).hypergraph]


def answer_of(job: Job) -> Answer | None:
    """The job's answer, or None until it has ended."""
    return None if job.running else answer_in(job.execution.done)


def current_job() -> Job | None:
    """The page's campaign, if it is running or is about the current hypergraph."""
    job = workspace().jobs.get(PANEL)
    return job if job and (job.running or _is_on_current(job)) else None


def _is_on_current(job: Job) -> bool:
    return workspace().is_current(*job.study.hypergraphs.values())


def last_answered() -> Job | None:
    """The job whose list is shown.

    While a reply is being planned for, that is the job before, so that it can take more replies.
    """
    job = current_job()
    if job is None or not job.running:
        st.session_state.pop("campaign.replanned", None)
        return job if job and answer_of(job) else None
    before = st.session_state.get("campaign.replanned")
    return before if before and _is_on_current(before) else None


def is_stale(job: Job, wanted: Study | None) -> bool:
    """Whether the controls now describe another campaign. People may be named in other ways."""

    def terms(study: Study) -> dict[str, Any]:
        plan = cast(Campaign, study.plan)
        hypergraph = study.hypergraphs[plan.hypergraph]
        people = {term: set(who(hypergraph, getattr(plan, term), "")) for term in PEOPLE_TERMS}
        ignored = ["earlier", "hypergraph", "title"]
        if plan.seeds:
            ignored.append("k")  # A list of one's own is limited by its length alone.
        return vars(plan) | people | dict.fromkeys(ignored)

    return wanted is None or terms(wanted) != terms(job.study)


def run_and_stop(study: Study | None) -> None:
    """Shows Run and Stop. Once people have replied, Run continues the same campaign."""
    run = partial(start, continuing=draft.has_replies()) if study else None
    start_and_stop_buttons(PANEL, "Run", run)


def plan_again(shown: Job) -> None:
    """Plans again after a reply. The list that is `shown` stays until the new one is ready."""
    st.session_state["campaign.replanned"] = shown
    start(continuing=True, earlier=draft.get("earlier"))


def start(continuing: bool, earlier: Sequence[str] = ()) -> None:
    """Starts what the controls describe. If `continuing`, it replaces the last plan in History."""
    space = workspace()
    before = space.jobs.get(PANEL)
    if before and before.running:
        before.stop()
        before.wait(_SECONDS_TO_STOP)
    entry = None
    if continuing and before and before.digests & space.opened.versions:
        entry = before.execution.study_id
        _keep_new_title(before)
    with errors_shown():
        space.start(PANEL, draft.described(earlier))
        if entry is not None:
            with suppress(InputError):  # It may have been deleted in History.
                space.store.delete(entry)
        st.rerun()


def _keep_new_title(job: Job) -> None:
    """A campaign that was renamed in History keeps that name through its replies."""
    with suppress(InputError):
        for listing in workspace().store.listings():
            if listing.id == job.execution.study_id and listing.title != plan_of(job).question:
                draft.put("title", listing.title[:LONGEST_TITLE])


def names(people: list[str]) -> None:
    """Shows these names as badges."""
    more = len(people) - _MOST_NAMES
    chips = [f":blue-badge[{plain(' '.join(name.split()))}]" for name in people[:_MOST_NAMES]]
    with st.container(key="campaign-names"):
        st.markdown(" ".join(chips) + (f" and {more:,} more" if more > 0 else ""))


def progress(job: Job, with_names: bool = True) -> None:
    """Shows a progress bar, and the best list so far."""

    def draw() -> None:
        steps = next(iter(job.execution.live.copy().values()), [])
        if not steps:
            st.progress(0.0, "Getting ready. The very first time, that takes a while.")
            return
        step, (hypergraph,) = cast(SearchProgress, steps[-1]), job.study.hypergraphs.values()
        if step.explaining:
            doing = "Working out why, and who can stand in"
        else:
            doing = "Planning the rest again" if plan_of(job).earlier else "Searching"
        st.progress(
            step.done,
            f"{doing}. The best list so far reaches roughly {words.about(step.estimate)}.",
        )
        if with_names:
            names(sorted(hypergraph.names_of(hypergraph.indices_of(step.seeds))))
            st.caption("**Stop** keeps this list, and explains it.")

    study_panel.live(job, draw, _REDRAW_SECONDS)

"""A campaign under way: starting it, its best list so far, and planning again after a reply."""

from dataclasses import replace
from pathlib import Path
from typing import cast

import streamlit as st

from hdpso_core.campaigns.answer import Answer, Progress
from hdpso_core.campaigns.people import who
from hdpso_core.results.brief import words
from hdpso_core.studies.kinds.campaign import Campaign, answer_in
from hdpso_core.studies.plan import Study
from hdpso_core.ui.campaign import form
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.studies import study_panel
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

PANEL = Campaign.kind
_MOST_NAMES = 60
_SECONDS_TO_STOP = 20


def style() -> None:
    st.html(Path(__file__).with_name("campaign.css"))


def plan_of(job: Job) -> Campaign:
    return cast(Campaign, job.study.plan)


def answer_of(job: Job) -> Answer | None:
    return None if job.running else answer_in(job.execution.done)


def current_job() -> Job | None:
    """The campaign on the current hypergraph. Another one's people would be no use here."""
    space = workspace()
    job = space.jobs.get(PANEL)
    return (
        job if job and (job.running or space.is_current(*job.study.hypergraphs.values())) else None
    )


def last_answered() -> Job | None:
    """While the rest is planned again, the earlier list stays, and can take more replies."""
    job = current_job()
    if job is None or not job.running:
        st.session_state.pop("campaign.replanned", None)
        return job if job and answer_of(job) else None
    before = st.session_state.get("campaign.replanned")
    return before if before and workspace().is_current(*before.study.hypergraphs.values()) else None


def is_stale(job: Job, wanted: Study | None) -> bool:
    def terms(study: Study) -> Campaign:
        plan = cast(Campaign, study.plan)
        # A list of one's own is limited by its length alone.
        return replace(plan, earlier=(), hypergraph="", k=None if plan.seeds else plan.k)

    return wanted is None or terms(wanted) != terms(job.study)


def reply(label: str, said: str | None) -> None:
    """Note that someone on the list said "yes" or "no", or take their reply back."""
    hypergraph = workspace().hypergraph
    node = hypergraph.indices_of([label])[0]
    for term in ("confirmed", "declined", *(("include", "seeds") if said == "no" else ())):
        texts: list[str] = []
        for text in form.get(term):
            # A rule that covers them gives way to the others whom it covers.
            nodes = who(hypergraph, [text], term)
            others = hypergraph.labels_of(other for other in nodes if other != node)
            texts += others if node in nodes else [text]
        form.put(term, texts)
    if said:
        term = "confirmed" if said == "yes" else "declined"
        form.put(term, [*form.get(term), label])


def plan_again(shown: Job) -> None:
    space, answer = workspace(), answer_of(shown)
    assert answer is not None
    if (job := space.jobs.get(PANEL)) and job.running:
        job.stop()
        job.wait(_SECONDS_TO_STOP)
        if shown is not job and job.execution.study_id is not None:
            space.store.delete(job.execution.study_id)  # A later reply overtook it.
    st.session_state["campaign.replanned"] = shown
    with errors_shown():
        space.start(PANEL, form.described(answer.seeds))
        st.rerun()


def names(people: list[str]) -> None:
    more = len(people) - _MOST_NAMES
    chips = [f":blue-badge[{plain(' '.join(name.split()))}]" for name in people[:_MOST_NAMES]]
    with st.container(key="campaign-names"):
        st.markdown(" ".join(chips) + (f" and {more:,} more" if more > 0 else ""))


def progress(job: Job, with_names: bool = True) -> None:
    def draw() -> None:
        steps = next(iter(job.execution.live.copy().values()), [])
        if not steps:
            st.progress(0.0, "Getting ready. The very first time, that takes a while.")
            return
        step, (hypergraph,) = cast(Progress, steps[-1]), job.study.hypergraphs.values()
        doing = "Planning the rest again" if plan_of(job).earlier else "Searching"
        doing = "Working out why, and who can stand in" if step.explaining else doing
        st.progress(
            step.done,
            f"{doing}. The best list so far reaches roughly {words.about(step.estimate)}.",
        )
        if with_names:
            names(sorted(hypergraph.names_of(hypergraph.indices_of(step.seeds))))
            st.caption("**Stop** keeps this list, and explains it.")

    study_panel.live(job, draw, 0.3)

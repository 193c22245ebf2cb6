"""A campaign's answer on its page: the list against its rivals, the outlook, and the terms."""

from dataclasses import replace
from functools import partial

import streamlit as st

from hdpso_core.campaigns.answer import MOST_GROUPS, Answer
from hdpso_core.campaigns.people import who
from hdpso_core.cascade.models.threshold import Threshold
from hdpso_core.figures import campaign as figures
from hdpso_core.results.brief import amounts, conditions, outlook, verdict, words
from hdpso_core.results.exporting import exported
from hdpso_core.results.findings import revision_notice
from hdpso_core.results.repeating import command_lines, hif_name, needed_exports, python_lines
from hdpso_core.results.table import Table
from hdpso_core.sources.writing import write
from hdpso_core.studies.plan import Study
from hdpso_core.ui.campaign import draft, planning
from hdpso_core.ui.campaign.planning import hypergraph_of, plan_of
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept_among
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.studies.study_panel import download, show_table
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

_MOST_NAMED, _MOST_RIVALS_NAMED = 12, 60
_LIKELY = 0.5  # A campaign that stalls more often than this is bad news.


def unmatched_terms() -> None:
    """Warns of terms and replies that name someone or something that a corrected file lacks."""
    if lost := draft.unmatched():
        lines = [
            f"- {title}: {plain(words.few_of(list(map(words.clipped, texts)), _MOST_NAMED))}"
            for title, texts in lost.items()
        ]
        lead = "Your terms and replies still hold, but these no longer match anything in the file:"
        st.warning("\n".join([lead, *lines]))
        st.button("Forget these", on_click=draft.forget_unmatched)


def notices(job: Job, wanted: Study | None) -> None:
    """Says if the answer failed, is unsaved, is for other terms, or was cut short."""
    execution = job.execution
    if job.error:
        st.error(plain(job.error))
    if execution.unsaved:
        st.warning(plain(f"This result is not saved, so download it. {execution.unsaved}"))
    if notice := execution.renewed or revision_notice(job.study, execution.done):
        st.info(plain(notice))
    if planning.is_stale(job, wanted):
        st.markdown(
            ":orange-badge[:material/history: Stale] The terms have changed since. "
            "Press **Run** for a new list."
        )
    elif job.study.remaining(execution.done):
        with st.container(horizontal=True, vertical_alignment="center"), errors_shown():
            st.markdown("The search was stopped early, so a better list may well exist.")
            if st.button("Resume", icon=":material/resume:", key="resume.campaign"):
                workspace().resume(planning.PANEL, job)
                st.rerun()
    elif any(run.ended != "finished" for run in execution.done.values()):
        st.markdown("A time limit cut the search short, so a better list may well exist.")


def headline(job: Job, answer: Answer) -> None:
    """Shows how the list compares, its names, its reach by p, and the guesses behind those."""
    plan, hypergraph = plan_of(job), hypergraph_of(job)
    box = st.info if _is_doubtful(answer) else st.success
    box(f"**{plain(verdict.headline(answer, plan))}**")
    planning.names([person.name for person in words.in_row_order(answer, plan, hypergraph)])
    st.markdown(plain(" ".join(verdict.after_headline(answer, plan))))
    if learned := outlook.what_was_learned(answer):
        st.markdown(plain(" ".join(learned)))
    st.caption(plain(f"{conditions.guesses(plan)} {conditions.UNTESTED}"))
    with st.container(horizontal=True, gap="xsmall"):
        _downloads(job)
        if st.button("Watch it spread", icon=":material/waves:", help="If all of them say yes."):
            _watch(job, answer)
    if answer.by_p:
        picture = figures.reach_by_p(answer, outlook.assumed_range(answer, plan), 270)
        chart(picture, "campaign.by_p", "Reach by how hard the change is, for each list")
        st.markdown(plain(" ".join(outlook.where_it_fails(answer, plan))))
        st.caption(verdict.basis(answer))


def _is_doubtful(answer: Answer) -> bool:
    """Whether the headline is no good news, and so must not be green."""
    stalls = answer.all_or_nothing is not None and answer.all_or_nothing[0].chance > _LIKELY
    return stalls or answer.groups_explain is False or answer.poor_fit


def _downloads(job: Job) -> None:
    saved = job.saved()
    if title := draft.get("title"):  # A new title needs no new search.
        saved = replace(saved, title=title)
    download("Brief to print", "brief.html", lambda: exported(saved, "brief.html"))
    download("List for Excel", "whom-to-ask.xlsx", lambda: exported(saved, "list.xlsx"))


def _watch(job: Job, answer: Answer) -> None:
    """Opens Cascade with this list as its seeds, at the middle of the assumed range of p."""
    plan, hypergraph, space = plan_of(job), hypergraph_of(job), workspace()
    on_board = hypergraph.labels_of(who(hypergraph, (*plan.already, *plan.joined), ""))
    p = round(sum(outlook.assumed_range(answer, plan)) / 2, 3)
    p_for = {which: draft.share_at(p, shift) for which, shift in draft.shifts_of(plan).items()}
    space.spreading = Threshold(p, p_column=plan.p_column or "", p_for=p_for)
    space.seeds = (*answer.seeds, *on_board)
    go_to(
        "cascade",
        f"This is one simple case: all say yes, {words.percent(p)} of a group sways every one of "
        "its members, and time has no end. Under its own terms, the campaign expects to reach "
        f"{amounts.some(answer.expected, answer)}.",
    )


def who_is_on_it(job: Job, answer: Answer) -> None:
    """Counts the list by a column, so that fifteen from one site are seen at once."""
    plan, hypergraph = plan_of(job), hypergraph_of(job)
    if not answer.seeds:
        return
    st.subheader("Who is on the list", anchor=False)
    if columns := words.columns_to_show(plan, hypergraph):
        row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
        column = row.selectbox(
            "List by",
            columns,
            label_visibility="collapsed",
            width=180,
            **kept_among(draft.key("list_by"), columns),
        )
        row.markdown(f"**{plain(words.make_up(column, answer, hypergraph))}**")
    advice = "To spread it out, ask for **A fair list**." if columns and not plan.quota else ""
    why = words.why_together(answer)
    st.markdown(f"{why} {verdict.other_lists(answer, plan)} {advice}")
    if spare := verdict.who_can_be_spared(answer):
        st.markdown(plain(spare))


def sizes_and_misses(job: Job, answer: Answer) -> None:
    """Shows how many to ask, if the answer has a curve for that, and who is missed."""
    if answer.curve:
        left, right = st.columns(2, gap="large")
        with left:
            _how_many(job, answer)
    else:
        right = st.container()
    with right:
        _who_is_missed(answer)


def _how_many(job: Job, answer: Answer) -> None:
    plan = plan_of(job)
    st.subheader("How many to ask" if plan.k else "How much to spend", anchor=False)
    st.markdown(plain(outlook.how_many(answer, plan)))
    chart(figures.reach_curve(answer, plan), "campaign.curve", "Expected reach by list size")
    st.caption("The other points come from quicker searches. **Run** with that many may do better.")


def _who_is_missed(answer: Answer) -> None:
    st.subheader("Who is missed, on average", anchor=False)
    if answer.by_column:
        column = st.selectbox(
            "Reach by", answer.by_column, **kept_among("campaign.by", answer.by_column)
        )
        parts = answer.by_column[column]
        st.markdown(plain(words.reach_by(column, parts)))
        chart(figures.reach_by(parts), "campaign.parts", "The share reached of each kind")
        if len(parts) > figures.MOST_PARTS:
            st.caption(f"These are the {figures.MOST_PARTS} least reached of {len(parts)}.")
    if not answer.missed_groups:
        st.markdown("In every group, at least half are reached on average.")
        return
    rows = [(part.name, part.people, f"{part.share:.0%}") for part in answer.missed_groups]
    with st.expander("The groups that mostly stay out", expanded=not answer.by_column):
        show_table(Table(("Group", "People", "Reached on average"), rows), "content")
        st.caption("Those that miss the most people, and ten at most.")


def small_print(job: Job, answer: Answer) -> None:
    """Shows what the model assumes, the full terms, more downloads, and how to repeat the run."""
    plan, hypergraph = plan_of(job), hypergraph_of(job)
    st.caption(conditions.ASSUMPTIONS)
    with st.expander("The terms of this list, more downloads, and how to repeat it"):
        st.text(" ".join([*conditions.requirements(plan, hypergraph), verdict.precision(answer)]))
        if (rival := answer.rival(MOST_GROUPS)) and rival.seeds:
            names = hypergraph.names_of(hypergraph.indices_of(rival.seeds))
            st.text(f"Those in most groups are {words.few_of(names, _MOST_RIVALS_NAMED)}.")
        with st.container(horizontal=True, gap="xsmall"):
            download("List as CSV", "whom-to-ask.csv", lambda: exported(job.saved(), "list.csv"))
            download("Study file", "study.hdpso", lambda: exported(job.saved(), "study.hdpso"))
        st.code(command_lines(job.study), language="bash", wrap_lines=True)
        st.code(python_lines(job.study), language="python", wrap_lines=True)
        for needed in needed_exports(job.study):
            name = hif_name(needed)
            download(plain(f"{name}, which they read"), name, partial(write, needed, "hif"))

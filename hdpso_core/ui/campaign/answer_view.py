"""A campaign's answer on its page: the sentence and the names, and then the reasons."""

from functools import partial

import streamlit as st

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.people import who
from hdpso_core.campaigns.reasons import Person
from hdpso_core.campaigns.terms import Terms
from hdpso_core.figures import campaign as figures
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import words
from hdpso_core.results.exporting import exported
from hdpso_core.results.findings import revision_notice
from hdpso_core.results.repeating import command_lines, hif_name, needed_exports, python_lines
from hdpso_core.results.table import Table
from hdpso_core.sources.writing import write
from hdpso_core.studies.plan import Study
from hdpso_core.ui.campaign import form, planning
from hdpso_core.ui.campaign.planning import plan_of
from hdpso_core.ui.chart import chart
from hdpso_core.ui.controls import kept_among
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.studies.study_panel import download, show_table
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace

_ROWS = 30
_WIDTHS = (2.0, 1.15, 3.4, 2.8, 2.0)


def _hypergraph(job: Job) -> Hypergraph:
    return job.study.hypergraphs[plan_of(job).hypergraph]


def notices(job: Job, wanted: Study | None) -> None:
    """Why the answer may not be the one for the controls, or may not last."""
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
    plan, hypergraph = plan_of(job), _hypergraph(job)
    st.success(f"**{plain(words.headline(answer, plan))}**")
    planning.names([person.name for person in answer.people])
    if risks := words.risks(answer, plan):
        st.markdown(plain(" ".join(risks)))
    with st.container(horizontal=True, gap="xsmall"):
        download("Brief to print", "brief.html", lambda: exported(job.saved(), "brief.html"))
        download("List for Excel", "whom-to-ask.xlsx", lambda: exported(job.saved(), "list.xlsx"))
        if st.button("Watch it spread", icon=":material/waves:", help="If all of them say yes."):
            already = hypergraph.labels_of(who(hypergraph, plan.already, ""))
            workspace().p, workspace().seeds = plan.middle, (*answer.seeds, *already)
            one_case = (
                f"This is one case: all say yes, {words.percent(plan.middle)} of a group sways the "
                f"rest, and time has no end. The campaign expects {words.about(answer.expected)}."
            )
            go_to("cascade", one_case * (not plan.certain or plan.rounds is not None))
    if not plan.certain:
        chart(figures.outcomes(answer, 225), "campaign.outcomes", "The chance of each reach")


def reasons(job: Job, answer: Answer) -> None:
    st.subheader("Why each one, and who can stand in", anchor=False)
    # Always as high, so that no button moves under the pointer when a reply starts a search.
    with st.container(key="campaign-replies", vertical_alignment="center"):
        running, plan = planning.current_job(), plan_of(job)
        if running and running.running:
            planning.progress(running, with_names=False)
        elif plan.earlier:
            changes = words.changes(answer, plan, _hypergraph(job))
            expect = f"Expect about {words.about(answer.expected)}."
            st.markdown(f"**Planned again.** {plain(changes)} {expect}")
        else:
            st.markdown(
                "As you ask them, mark **Said yes** or **Said no**, and the rest is planned again."
            )
    people = answer.people
    if len(people) > _ROWS:
        firsts = range(0, len(people), _ROWS)
        first = st.selectbox(
            "People shown",
            firsts,
            format_func=lambda at: f"{at + 1:,} to {min(at + _ROWS, len(people)):,}",
            width=200,
            **kept_among("campaign.rows", firsts),
        )
        people = people[first : first + _ROWS]
    with st.container(key="campaign-people", gap=None):
        heads = ("Name", "Worth", "Helps to start", "Stand-ins, and the reach then", "Reply")
        for column, head in zip(st.columns(_WIDTHS), heads, strict=True):
            column.markdown(f"**{head}**", help=words.WORTH if head == "Worth" else None)
        replies = [(person.label, _row(person, plan, _hypergraph(job))) for person in people]
    replies += _declined()
    st.caption(words.WORTH)
    for label, said in replies:
        if said:
            planning.reply(label, None if said == "undo" else said)
            planning.plan_again(job)


def _row(person: Person, terms: Terms, hypergraph: Hypergraph) -> str | None:
    """Returns the reply that was just given: "yes", "no" or "undo"."""
    name, worth, groups, others, reply = st.columns(_WIDTHS, vertical_alignment="center")
    placing = plain(words.placing(person, terms, hypergraph))
    name.markdown(f"**{plain(person.name)}**" + f"  \n:small[:gray[{placing}]]" * bool(placing))
    worth.text(words.worth(person))
    groups.text(words.fitting(person.groups, 44) or "None, if all the others say yes")
    stand_ins = words.stand_ins(person, hypergraph)[:2]
    others.text("; ".join(f"{other}: {words.about(reach)}" for other, reach in stand_ins) or "–")
    row = reply.container(horizontal=True, gap="xsmall", vertical_alignment="center", wrap=False)
    key = f"campaign.reply.{hypergraph.indices_of([person.label])[0]}"
    for term, badge in (
        ("confirmed", ":green-badge[Said yes]"),
        ("declined", ":red-badge[Said no]"),
    ):
        if person.label in form.get(term) or (term == "confirmed" and person.confirmed):
            row.markdown(badge, width="content")
            return "undo" if row.button("Undo", f"{key}.undo", type="tertiary") else None
    yes, no = row.button("Said yes", f"{key}.yes"), row.button("Said no", f"{key}.no")
    return "yes" if yes else "no" if no else None


def _declined() -> list[tuple[str, str | None]]:
    hypergraph, labels = workspace().hypergraph, form.get("declined")
    if not labels:
        return []
    row = st.container(horizontal=True, vertical_alignment="center", key="campaign-declined")
    row.markdown("**Said no:**", width="content")
    return [
        (label, "undo")
        for label, node in zip(labels, hypergraph.indices_of(labels), strict=True)
        if row.button(
            plain(hypergraph.names[node]),
            f"campaign.declined.{node}",
            icon=":material/undo:",
            help="Undo: they may be asked again.",
        )
    ]


def outlook(job: Job, answer: Answer) -> None:
    plan = plan_of(job)
    size, missed = st.columns(2, gap="large") if answer.curve else (None, st.container())
    if size:
        with size:
            st.subheader("How many to ask" if plan.k else "How much to spend", anchor=False)
            st.markdown(plain(words.how_many(answer, plan)))
            chart(
                figures.reach_curve(answer, plan), "campaign.curve", "Expected reach by list size"
            )
            st.caption(
                "The other points come from short searches. A full run may do a little better."
            )
    with missed:
        st.subheader("Who is missed", anchor=False)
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
    plan = plan_of(job)
    st.caption(f"{words.ASSUMPTIONS} {words.basis(answer, plan)}")
    with st.expander("The terms of this list, more downloads, and how to repeat it"):
        st.text("\n".join(words.terms_in_words(plan, _hypergraph(job))))
        with st.container(horizontal=True, gap="xsmall"):
            download("List as CSV", "whom-to-ask.csv", lambda: exported(job.saved(), "list.csv"))
            download("Study file", "study.hdpso", lambda: exported(job.saved(), "study.hdpso"))
        st.code(command_lines(job.study), language="bash", wrap_lines=True)
        st.code(python_lines(job.study), language="python", wrap_lines=True)
        for hypergraph in needed_exports(job.study):
            name = hif_name(hypergraph)
            download(plain(f"{name}, which they read"), name, partial(write, hypergraph, "hif"))

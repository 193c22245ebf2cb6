"""What people answered: the list's rows with their replies, and what happened in a wave."""

from functools import partial

import streamlit as st

from hdpso_core.campaigns.answer import Answer, Person
from hdpso_core.campaigns.people import who
from hdpso_core.campaigns.terms import Terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import amounts, verdict, words
from hdpso_core.ui.campaign import draft, planning
from hdpso_core.ui.campaign.picking import picker
from hdpso_core.ui.campaign.planning import hypergraph_of, plan_of
from hdpso_core.ui.controls import kept_among
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace

_ROWS = 30  # Each has its buttons, so more at once would slow the page.
_HEADS = ("Name", "Worth", "Helps to start", "Stand-ins, and what that changes", "Reply")
_WIDTHS = (2.0, 1.15, 3.4, 2.8, 2.0)


def reasons(job: Job, answer: Answer) -> None:
    """Shows a row for each person: why them, who could stand in, and their reply."""
    if not answer.seeds and not draft.get("declined"):
        return
    plan, hypergraph = plan_of(job), hypergraph_of(job)
    st.subheader("Why each one, and who can stand in", anchor=False)
    # Its height is fixed, so that no button moves under the pointer when a reply starts a search.
    with st.container(key="campaign-replies", vertical_alignment="center"):
        _status(job, answer)
    people = words.in_row_order(answer, plan, hypergraph)
    draft.put("earlier", [person.label for person in people])
    people = _one_page_of(people)
    with st.container(key="campaign-people", gap=None):
        for column, head in zip(st.columns(_WIDTHS), _HEADS, strict=True):
            column.markdown(f"**{head}**", help=words.WORTH if head == "Worth" else None)
        replies = [(person.label, _row(person, answer, plan, hypergraph)) for person in people]
    replies += _declined()
    st.caption(words.WORTH)
    for label, said in replies:
        if said:
            draft.reply(label, None if said == "undo" else said)
            planning.plan_again(job)


def _status(job: Job, answer: Answer) -> None:
    latest, plan = planning.current_job(), plan_of(job)
    if latest and latest.running:
        planning.progress(latest, with_names=False)
    elif plan.earlier:
        changes = words.changes(answer, plan, hypergraph_of(job))
        expect = f"Expect to reach {amounts.some(answer.expected, answer)}."
        st.markdown(f"**Planned again.** {plain(changes)} {expect}")
    else:
        st.markdown(
            "As you ask them, mark **Said yes** or **Said no**, and the rest is planned again."
        )


def _one_page_of(people: list[Person]) -> list[Person]:
    if len(people) <= _ROWS:
        return people
    firsts = range(0, len(people), _ROWS)
    first = st.selectbox(
        "People shown",
        firsts,
        format_func=lambda at: f"{at + 1:,} to {min(at + _ROWS, len(people)):,}",
        width=200,
        **kept_among("campaign.rows", firsts),
    )
    return people[first : first + _ROWS]


def _row(person: Person, answer: Answer, terms: Terms, hypergraph: Hypergraph) -> str | None:
    """Shows one person, and returns the reply just given, if any: "yes", "no" or "undo"."""
    name, worth, groups, others, reply = st.columns(_WIDTHS, vertical_alignment="center")
    placing = plain(words.quota_values_and_cost(person, terms, hypergraph))
    below = f"  \n:small[:gray[{placing}]]" if placing else ""
    name.markdown(f"**{plain(person.name)}**{below}")
    worth.text(words.worth(person))
    groups.text(words.fitting(person.groups, 44) or "No group in particular")
    others.text("\n".join(verdict.with_stand_ins(person, answer, hypergraph)[:2]) or "–")
    row = reply.container(horizontal=True, gap="xsmall", vertical_alignment="center", wrap=False)
    key = f"campaign.reply.{hypergraph.indices_of([person.label])[0]}"
    for term, badge in (
        ("confirmed", ":green-badge[Said yes]"),
        ("declined", ":red-badge[Said no]"),
    ):
        if person.label in draft.get(term) or (term == "confirmed" and person.confirmed):
            row.markdown(badge, width="content")
            return "undo" if row.button("Undo", f"{key}.undo", type="tertiary") else None
    yes, no = row.button("Said yes", f"{key}.yes"), row.button("Said no", f"{key}.no")
    if yes:
        return "yes"
    return "no" if no else None


def _declined() -> list[tuple[str, str | None]]:
    """Shows a button for each who said no, and returns "undo" for one that was pressed."""
    hypergraph, labels = workspace().hypergraph, draft.get("declined")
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


def what_happened(running: bool) -> None:
    """Asks who went first and who has joined, and plans the next wave from there."""
    st.subheader("What happened?", anchor=False)
    st.markdown(
        "Once those who went first have had their effect, and the spreading has come to rest, say "
        "who has joined. That narrows down how hard the change is, and the next wave of people is "
        "chosen from there."
    )
    went_first, joined = draft.offered_wave()
    left, right = st.columns(2, gap="large")
    with left:
        picker("went_first", went_first, "next_went_first")
    with right:
        picker("joined", joined, "next_joined")
    with left:
        _offer_the_list(went_first, joined)
    with left, st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        ready = bool(went_first and joined) and not running
        if st.button("Plan the next wave", icon=":material/fast_forward:", disabled=not ready):
            draft.begin_next_wave()
            st.session_state["jumped"] = True  # So that the page scrolls up to the new answer.
            planning.start(continuing=False)
        if draft.after_wave():
            st.button("Forget the wave", type="tertiary", on_click=draft.forget_wave)
        elif not ready and not running:
            st.caption("It needs both: who went first, and who has joined.")


def _offer_the_list(went_first: list[str], joined: list[str]) -> None:
    """Offers to add to those who went first anyone on the list who has joined.

    Few users mark every yes. Someone who was asked would then seem swayed, and the change too easy.
    """
    hypergraph = workspace().hypergraph
    first, now = (
        set(hypergraph.labels_of(who(hypergraph, texts, ""))) for texts in (went_first, joined)
    )
    forgotten = [label for label in draft.get("earlier") if label in now - first]
    if forgotten:
        st.warning(
            f"Of those who have joined, the list above has {len(forgotten):,} not yet under "
            "**Who went first**. If you asked them, add them. Otherwise the change will look "
            "easier than it is."
        )
        add = partial(draft.put, "next_went_first", [*went_first, *forgotten])
        st.button("They went first too", on_click=add)

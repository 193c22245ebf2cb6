"""What the Campaign page shows before it has an answer, and the way to it from Optimize."""

import streamlit as st

from hdpso_core.campaigns.first_look import absences
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import conditions
from hdpso_core.sources.samples import SAMPLES, title_of
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.plan import Study
from hdpso_core.studies.runs.run import Run
from hdpso_core.ui.campaign import draft
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.text import plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted, people

_SAMPLE = "firm"
_DOUBT = 0.05  # To either side of the p that was set on Optimize.
_BRITTLE = 0.75  # Seeds are brittle if one absence leaves less than this share of their spread.


def welcome(study: Study | None) -> None:
    """Says what the page is for, and what Run would do."""
    space = workspace()
    hypergraph = space.hypergraph
    st.markdown(
        "You want a change to catch on, and can ask only a few people to go first. Once enough of "
        "a group has joined, the rest follow, and they carry it into their other groups. Press "
        "**Run** for the list that is likely to reach the most, even if some say no."
    )
    with st.container(border=True):
        st.markdown(
            f"**{plain(title_of(space.current))}**: {people(hypergraph.node_count)} "
            f"in {counted(hypergraph.hyperedge_count, 'group')}"
        )
        if study and isinstance(study.plan, Campaign):
            st.markdown(plain(" ".join(conditions.requirements(study.plan, hypergraph))))
            st.markdown(plain(conditions.guesses(study.plan)))
            st.caption(
                "No file can say how hard your change is, so judge that yourself. After a first "
                "wave, it can be learned from who has joined."
            )
    if space.current in SAMPLES:
        st.markdown(
            "That is a sample. To use your own people, upload a spreadsheet in the sidebar, with "
            "a row for each person in each group. Further columns, such as a year, a site or a "
            "cost, can then be used in the terms."
        )
        if space.current != _SAMPLE and st.button(
            "Try a made-up firm, with names, sites and costs", icon=":material/groups:"
        ):
            space.current = _SAMPLE
            st.rerun()


def absence_note(run: Run, hypergraph: Hypergraph) -> None:
    """On Optimize: says what a run's seeds lose by one absence, and links to Campaign."""
    assert run.p is not None, "It is for a run under the paper's model."
    without = absences(hypergraph, run.p, run.seeds)
    if len(without) <= 1:
        return
    label = min(without, key=without.__getitem__)
    name, left = hypergraph.names[hypergraph.indices_of([label])[0]], without[label]
    brittle = left < _BRITTLE * run.spread
    said = f"Without **{plain(name)}**, these seeds reach {left:,} and not {run.spread:,}."
    if left == run.spread:
        said = f"Without any one of these seeds, the others still reach {left:,}."
    elif not brittle:
        said = f"One absence costs at most {run.spread - left:,}, that of **{plain(name)}**."
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="absence"):
        lead = ":orange-badge[:material/warning: Brittle] " if brittle else ""
        st.markdown(lead + said, width="content")
        if st.button("Plan for absences", icon=":material/campaign:", help="Opens Campaign."):
            space = workspace()
            space.add(hypergraph)
            space.k = run.k
            draft.put("p", draft.around(run.p, _DOUBT))
            go_to("campaign")

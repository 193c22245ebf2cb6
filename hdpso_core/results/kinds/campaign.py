"""Presents a campaign. Its report is the brief, and its CSV has the user's own columns."""

from hdpso_core.campaigns.answer import Answer
from hdpso_core.errors import InputError
from hdpso_core.figures import campaign as pictures
from hdpso_core.figures.theme import Figure
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import outlook, verdict, words
from hdpso_core.results.brief.page import brief_html
from hdpso_core.results.brief.workbook import list_table, workbook
from hdpso_core.results.presentation import Presentation, Told
from hdpso_core.results.table import Entry, Table
from hdpso_core.studies.kinds.campaign import Campaign, answer_in
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.storage.records import SavedStudy

_MOST_GROUPS = 3  # In a row of the table, which a terminal must have room for.


def tell(plan: Campaign, study: Study, done: Done) -> Told:
    """The answer in sentences, and a row for each person with their reasons."""
    answer, hypergraph = _answer(done), study.hypergraphs[plan.hypergraph]
    sentences = verdict.whole_answer(answer, plan)
    if any(run.ended != "finished" for run in done.values()):
        sentences.append("The search was cut short.")
    tables = {"Whom to ask": _reasons(answer, hypergraph)}
    return Told(" ".join(sentences), [answer.to_json()], tables)


def _reasons(answer: Answer, hypergraph: Hypergraph) -> Table:
    rows: list[list[Entry]] = [
        [
            person.label,
            person.name,
            None if person.worth is None else round(person.worth, 1),
            "; ".join(person.groups[:_MOST_GROUPS]),
            "; ".join(name for name, _ in words.stand_ins(person, hypergraph)),
        ]
        for person in answer.people
    ]
    columns = ("Label", "Name", "Worth", "Helps to start", "Stand-ins")
    if hypergraph.names == hypergraph.labels:
        return Table(columns[1:], [row[1:] for row in rows])
    return Table(columns, rows)


def figures(plan: Campaign, study: Study, done: Done) -> dict[str, Figure]:
    """The figures by title. One that would show a single bar or point is left out."""
    answer, drawn = _answer(done), {}
    if answer.by_p:
        assumed = outlook.assumed_range(answer, plan)
        drawn["Reach by how hard the change is"] = pictures.reach_by_p(answer, assumed)
    if sum(chance > 0 for _, _, chance in answer.distribution) > 1:
        drawn["What may happen"] = pictures.outcomes(answer)
    if answer.curve:
        drawn["How many to ask"] = pictures.reach_curve(answer, plan)
    for column, parts in answer.by_column.items():
        drawn[f"Reach by {column}"] = pictures.reach_by(parts)
    return drawn


def _answer(done: Done) -> Answer:
    if (answer := answer_in(done)) is None:
        raise InputError("This campaign has no list yet. Resume it first.")
    return answer


def _brief(saved: SavedStudy) -> bytes:
    _answer(saved.done)  # It refuses a campaign that has no list yet.
    return brief_html(saved).encode()


def _workbook(saved: SavedStudy) -> bytes:
    assert isinstance(saved.study.plan, Campaign)
    return workbook(_answer(saved.done), saved.study.plan, saved.study)


def _csv(saved: SavedStudy) -> bytes:
    (hypergraph,) = saved.study.hypergraphs.values()
    return list_table(_answer(saved.done), hypergraph).to_csv()


PRESENTATION = Presentation(
    tell,
    figures,
    json_keys=lambda summary: summary[0] if summary else {},
    exports={".html": _brief, ".xlsx": _workbook, ".csv": _csv},
)

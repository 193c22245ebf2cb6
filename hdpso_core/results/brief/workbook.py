"""Writes a campaign's workbook, whose list has the user's own columns, for a mail merge."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.people import cell_text
from hdpso_core.campaigns.terms import TERMS
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import conditions, verdict, words
from hdpso_core.results.repeating import command_lines, how_to_get, needed_exports
from hdpso_core.results.table import Entry, Table
from hdpso_core.studies.arguments import free_name
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.plan import Study

_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")  # Excel would spoil 007, or a long id.
_LONGEST_CELL = 32_000  # Excel cuts a longer text short.
_WIDEST_COLUMN, _COLUMN_MARGIN = 90, 3  # In letters.
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def list_table(answer: Answer, hypergraph: Hypergraph) -> Table:
    """A row for each one asked: the user's own columns, and then our reasons."""
    ours: list[list[Entry]] = [
        [
            None if person.worth is None else round(person.worth, 1),
            "; ".join(person.groups),
            "; ".join(name for name, _ in words.stand_ins(person, hypergraph)),
            "Said yes" if person.confirmed else "",
        ]
        for person in answer.people
    ]
    labels = [person.label for person in answer.people]
    return _with_facts(hypergraph, labels, ("Worth", "Helps to start", "Stand-ins", "Reply"), ours)


def stand_in_table(answer: Answer, hypergraph: Hypergraph) -> Table:
    """A row for each stand-in, with whom they stand in for."""
    labels = [label for person in answer.people for label in person.substitutes]
    ours: list[list[Entry]] = [
        [person.name, round(reach, 1)]
        for person in answer.people
        for reach in person.substitute_reach
    ]
    return _with_facts(hypergraph, labels, ("Stands in for", "Expected reach then"), ours)


def _with_facts(
    hypergraph: Hypergraph, labels: Sequence[str], heads: Sequence[str], ours: list[list[Entry]]
) -> Table:
    """A row for each label: who they are, the user's columns, and `ours` under `heads`."""
    theirs = hypergraph.columns
    if hypergraph.names == hypergraph.labels:
        first = ["Name"]
    elif any(column.casefold() == "name" for column in theirs):
        first = ["ID"]
    else:  # The names were put together from several columns.
        first = ["ID", "Name"]
    taken = dict.fromkeys(theirs)
    columns = [
        *(free_name(head, taken) for head in first),
        *theirs,
        *(free_name(head, taken) for head in heads),
    ]
    rows = []
    for label, own in zip(labels, ours, strict=True):
        facts = hypergraph.node_attributes.get(label, {})
        who = [label, hypergraph.names[hypergraph.index[label]]][: len(first)]
        rows.append([*who, *(cell_text(facts.get(column)) for column in theirs), *own])
    return Table(columns, rows)


def _about(answer: Answer, plan: Campaign, study: Study) -> Table:
    notes = [
        *filter(None, [plan.title]),
        *verdict.whole_answer(answer, plan),
        conditions.guesses(plan),
        *conditions.requirements(plan, study.hypergraphs[plan.hypergraph]),
        words.WORTH,
        verdict.basis(answer),
        conditions.ASSUMPTIONS,
        conditions.UNTESTED,
        verdict.precision(answer),
    ]
    command = command_lines(study)
    pieces = [command[at : at + _LONGEST_CELL] for at in range(0, len(command), _LONGEST_CELL)]
    notes.append("To repeat it, join these rows:" if len(pieces) > 1 else "To repeat it:")
    notes += [*pieces, *map(how_to_get, needed_exports(study))]
    return Table(["About this list"], [[note] for note in notes])


def _by_p(answer: Answer) -> Table:
    names = [rival.name for rival in answer.rivals]
    rows: list[list[Entry]] = [
        [at.p, round(at.expected, 1), *(round(at.rival_expected[name], 1) for name in names)]
        for at in answer.by_p
    ]
    return Table([TERMS["p"].title, "This list", *(name.capitalize() for name in names)], rows)


def workbook(answer: Answer, plan: Campaign, study: Study) -> bytes:
    """For the analyst: the list, the stand-ins, the terms in full and the command."""
    from openpyxl import Workbook

    hypergraph = study.hypergraphs[plan.hypergraph]
    sheets = {
        "Ask": list_table(answer, hypergraph),
        "Stand-ins": stand_in_table(answer, hypergraph),
        "About": _about(answer, plan, study),
        "Terms": Table(["Term", "Value"], conditions.in_full(plan, hypergraph)),
        "How hard the change is": _by_p(answer),
    }
    book = Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        _fill(book.create_sheet(title), [table.columns, *table.rows])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, rows: Sequence[Iterable[Entry]]) -> None:
    from openpyxl.styles import Alignment, Font

    bold = Font(bold=True)
    alignment = Alignment(wrap_text=sheet.title == "About", vertical="top")
    for row, entries in enumerate(rows, start=1):
        for column, entry in enumerate(entries, start=1):
            cell = sheet.cell(row, column)
            if isinstance(entry, str) and (row == 1 or not _WHOLE_NUMBER.fullmatch(entry)):
                cell.value = _NOT_IN_XML.sub(" ", entry) or None
                cell.data_type = "s"  # Or else =1+1 would be a formula.
                cell.quotePrefix = entry.startswith(("=", "+", "-", "@"))
            else:
                cell.value = int(entry) if isinstance(entry, str) else entry
            cell.alignment = alignment
            if row == 1:
                cell.font = bold
    for cells in sheet.columns:
        widest = max(len(str(cell.value or "")) for cell in cells)
        sheet.column_dimensions[cells[0].column_letter].width = min(
            widest + _COLUMN_MARGIN, _WIDEST_COLUMN
        )
    sheet.freeze_panes = "A2"

"""The readings of a grid of marks: an incidence matrix, an adjacency matrix, or a register."""

from collections.abc import Iterator
from dataclasses import replace

from hdpso_core.sources.detection import attendance, matrix_checks
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import (
    FEW_ROWS,
    NEARLY_ALL,
    Column,
    look_like_names,
    repeat_within_rows,
)
from hdpso_core.sources.detection.people import identify, is_roster, possible_people
from hdpso_core.sources.detection.table import Table
from hdpso_core.sources.formats import matrix
from hdpso_core.sources.options import COLUMN_OPTIONS
from hdpso_core.sources.parsing.grid import column_of, mark_value, only_numbers
from hdpso_core.sources.parsing.headers import topic

_MOST_MARKS = 4  # How many marks are offered, which leaves room for another layout.
_MOST_HEADERS = 4  # A matrix's own header may lie below rows that do not look like a title.


def propose(table: Table) -> Iterator[Candidate]:
    """Proposes a matrix if we know its marks, and else one reading for each likely mark."""
    found = _find_matrix(table)
    if table.asked.mark or table.asked.format:
        yield found or _matrix_from(table, table.start)
    elif found:
        marks = matrix.marks_in(found.options, table.grid)
        if any(mark_value(mark) is None for mark in marks):
            yield from _by_mark(found)
            return
        if matrix_checks.is_adjacency(found.options, found.table.rows):
            yield replace(found, options=replace(found.options, format="adjacency"))
        elif table.asked.transpose is None and _has_people_on_top(found):
            yield replace(found, options=replace(found.options, transpose=True))
        yield found
    elif coded := _coded_columns(table):
        asked = replace(table.asked, mark=(max(coded[0], key=len),))
        yield from _by_mark(_matrix_from(Table(table.grid, asked, table.start, True), table.start))
    elif 2 * sum(map(matrix_checks.repeats_a_mark, table.rows)) > len(table.rows):
        yield replace(_matrix_from(table, table.start), layout="marks")


def _find_matrix(table: Table) -> Candidate | None:
    """The matrix that starts at the table's first row or a little below, if there is one."""
    rows, start = table.grid.sample, table.start
    is_fixed = table.asked.given().keys() & {"skip_rows", "mark", *COLUMN_OPTIONS}
    last = start if is_fixed else start + _MOST_HEADERS - 1
    for skip in range(start, min(last + 1, len(rows))):
        found = _matrix_from(table, skip)
        has_own_header = found.options.header and len(rows) - skip > FEW_ROWS
        if (skip == start or has_own_header) and matrix_checks.is_matrix(
            found.options, rows[skip:]
        ):
            return found
        if only_numbers([rows[skip]]):
            break
    return None


def _matrix_from(outer: Table, skip: int) -> Candidate:
    """The matrix that starts at this row, with the columns that say who each row is."""
    grid, asked = outer.grid, outer.asked
    options = matrix_checks.settle_matrix(asked.filled(skip_rows=skip), grid.sample[skip:])
    is_same = (skip, bool(options.header)) == (outer.start, bool(outer.header))
    table = outer if is_same else Table(grid, asked, skip, bool(options.header))
    if not (options.header and table.body):
        return Candidate("matrix", table, options)
    first = table.chosen(options.node_column) or (table.columns[:1] if options.row_labels else [])
    is_free = not asked.node_column and asked.row_labels is None
    better = _better_labels(table, first) if is_free else None
    if better:
        key = identify(table, better, [], keeps_column=False).key
        options = replace(options, node_column=table.names_of(key), row_labels=None)
        options, first = matrix_checks.settle_matrix(options, table.rows), [better]
    places = set(matrix.marked_columns(options, grid))
    marked = [column for column in table.columns if column.at in places]
    if not first or options.transpose:
        return Candidate("matrix", table, options, first, marked)
    person = identify(table, first[0], marked, keeps_column=not better)
    if not better and person.key != first:
        options = replace(options, node_column=table.names_of(person.key))
    options = options.filled(name_column=table.names_of(person.name))
    return Candidate("matrix", table, options, first, marked, tuple(filter(None, [person.notice])))


def _better_labels(table: Table, first: list[Column]) -> Column | None:
    """A column that tells the rows apart, if the first does not, as a year would not."""
    rows = len(table.body)
    if first and first[0].distinct >= NEARLY_ALL * rows and first[0].topic != "time":
        return None
    for column in possible_people(table) if rows > FEW_ROWS else ():
        key = identify(table, column, [], keeps_column=False).key
        if (column.is_wordy or column.is_personal) and key != first and is_roster(table, key):
            return column
    return None


def _has_people_on_top(found: Candidate) -> bool:
    """Whether the rows are occasions, by the corner or the labels, and the columns people."""
    if not found.people or found.options.transpose or found.person.is_personal:
        return False
    side = found.person
    if side.topic in ("groups", "time") or side.kind == "date":
        return True
    if 2 * sum(topic(label) == "groups" for label in list(side.values)[:100]) > side.distinct:
        return True
    return look_like_names([column.title for column in found.groups]) and not side.like_people


def _coded_columns(table: Table) -> list[list[str]]:
    """The cells of the columns that share a few codes, if rows repeat those as in a register."""
    body = table.body[:200] if table.header else []
    coded = [column_of(body, at) for at in matrix.coded_columns(body)]
    is_register = 1 < len(coded) < table.width and not look_like_names(list(filter(None, coded[0])))
    return coded if is_register and repeat_within_rows(coded) else []


def _by_mark(found: Candidate) -> Iterator[Candidate]:
    marks = matrix.marks_in(found.options, found.table.grid)
    for choice in attendance.likely_marks(marks)[:_MOST_MARKS] if marks else ():
        yield replace(found, layout="marks", options=replace(found.options, mark=choice))

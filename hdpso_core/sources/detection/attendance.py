"""Columns and marks that say whether someone came, so that not every row is a membership."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import Column
from hdpso_core.sources.detection.people import is_roster
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.answers import ASKS_ABSENCE, ASKS_ATTENDANCE, is_absence, says_yes

_MOST_ANSWERS = 10  # A column with more values than this says something else.
_DENSE = 0.8  # Real people are in far fewer than this share of all groups.


def with_rules(candidate: Candidate) -> Iterator[Candidate]:
    """The candidate. If a column says who came, it follows copies that count only those rows."""
    asked = candidate.table.asked
    if not (asked.where or asked.without) and (column := attendance_column(candidate)):
        candidate = replace(candidate, has_attendance=True)
        for options in counting_some(candidate, column):
            yield replace(candidate, options=options)
    yield candidate


def attendance_column(candidate: Candidate) -> Column | None:
    """An unused column that says who came: by its header, its words, or the shape of the table."""
    if candidate.layout != "table" or not candidate.is_one_a_row:
        return None
    # Where everyone has a row for nearly every group, the rows cannot all be memberships.
    is_dense = candidate.memberships > _DENSE * candidate.people_count * candidate.group_count
    has_one_row_each = is_roster(candidate.table, [candidate.person])
    for column in candidate.unused:
        answers = {value.casefold() for value in column.cells}
        if not (column.title and 1 < len(answers) <= _MOST_ANSWERS):
            continue
        says_no = column.kind == "ticks" or False in map(says_yes, column.values)
        says_absent = answers >= {"p", "a"} or "present" in answers or any(map(is_absence, answers))
        is_asked = column.topic != "groups" and ASKS_ATTENDANCE.search(column.title)
        if varies(candidate, column):
            if says_absent or (is_asked and (says_no or column.is_wordy)) or (is_dense and says_no):
                return column
        elif has_one_row_each and (says_absent or (is_asked and says_no)):
            return column
    return None


def varies(candidate: Candidate, column: Column) -> bool:
    """Whether the column differs between the rows of one person."""
    people = candidate.person.cells
    return len(set(zip(people, column.cells, strict=True))) > len(set(people))


def counting_some(candidate: Candidate, column: Column) -> list[ReadOptions]:
    """The options that count only some of the column's values, the likeliest first."""
    (name,) = candidate.table.names_of([column])
    choices = likely_marks(Counter(column.cells))[:2]
    rules = [tuple(f"{name}={value}" for value in choice) for choice in choices]
    if ASKS_ABSENCE.search(column.title) and not any(map(is_absence, column.values)):
        return [replace(candidate.options, without=rules[0])]
    return [replace(candidate.options, where=rule) for rule in rules]


def likely_marks(counts: Counter[str]) -> list[tuple[str, ...]]:
    """The sets of values that may mean that someone came, the likeliest first."""
    spellings = {value.casefold(): value for value, _ in reversed(counts.most_common())}
    values = sorted(spellings.values(), key=counts.__getitem__, reverse=True)
    came = [value for value in values if says_yes(value)]
    unknown = [value for value in values if says_yes(value) is None]
    singles = [[value] for value in unknown]
    if came in (["x"], ["X"]) and values[0] in unknown:
        choices = [singles[0], came]  # Beside a commoner word, an x may cross someone out.
    elif not values[0]:
        choices = [came + unknown, came, *singles]  # Where most cells are blank, the rest say yes.
    else:
        choices = [came, came[:1], *singles[:2], came + unknown]
    return list(dict.fromkeys(tuple(choice) for choice in choices if choice)) or [(values[0],)]

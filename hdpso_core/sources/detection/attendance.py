"""Columns and marks that say whether someone came, so that not every row is a membership."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import Column
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.answers import is_absence, says_yes

_HEADER = re.compile(r"attend|presen|absen|rsvp|came|show|turn(ed)? ?(up|out)|check(ed)?.?in", re.I)
_MOST_ANSWERS = 10


def with_rules(candidate: Candidate) -> Iterator[Candidate]:
    """The candidate, after the same with only those who came, if a column says who did."""
    asked = candidate.table.asked
    if not (asked.where or asked.without) and (column := attendance_column(candidate)):
        candidate = replace(candidate, has_attendance=True)
        for options in counting_some(candidate, column):
            yield replace(candidate, options=options)
    yield candidate


def attendance_column(candidate: Candidate) -> Column | None:
    """An unused column whose values say that someone was absent, or whose header asks."""
    for column in candidate.unused if candidate.layout == "table" else ():
        answers = {value.casefold() for value in column.cells}
        if 1 < len(answers) <= _MOST_ANSWERS and column.title and candidate.is_one_a_row:
            is_asked = _HEADER.search(column.title) and column.topic not in ("groups", "time")
            is_answer = column.kind in ("ticks", "words") or answers <= {"0", "1"}
            if (is_asked and is_answer) or answers >= {"p", "a"} or any(map(is_absence, answers)):
                return column
    return None


def counting_some(candidate: Candidate, column: Column) -> list[ReadOptions]:
    """The options that count only some of the column's values, the likeliest first."""
    (name,) = candidate.table.names_of([column])
    choices = likely_marks(Counter(column.cells))
    rules = [tuple(f"{name}={value}" for value in choice) for choice in choices[:2]]
    if re.search("absent|no.?show", column.title, re.IGNORECASE) and not any(
        map(is_absence, column.values)
    ):
        return [
            replace(candidate.options, without=rules[0]),
            replace(candidate.options, where=rules[0]),
        ]
    return [replace(candidate.options, where=rule) for rule in rules]


def likely_marks(counts: Counter[str]) -> list[tuple[str, ...]]:
    """The sets of values that may mean that someone came, the likeliest first."""
    spellings = {value.casefold(): value for value, _ in reversed(counts.most_common())}
    values = sorted(spellings.values(), key=counts.__getitem__, reverse=True)
    came = [value for value in values if says_yes(value)]
    unknown = [value for value in values if says_yes(value) is None]
    known = [came, came[:1], came + unknown] if came else []
    singles = [[value] for value in unknown]
    # Beside a commoner word that we do not know, an x may as well cross someone out.
    is_crossed = came in (["x"], ["X"]) and values[0] in unknown
    choices = singles[:1] + known if is_crossed else known + singles
    return list(dict.fromkeys(map(tuple, choices or [values[:1]])))

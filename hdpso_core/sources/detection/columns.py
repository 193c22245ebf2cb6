"""The profile of a column: what its header suggests, and what its cells hold."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import islice

from hdpso_core.sources.formats.cell_lists import holds_lists, list_separator, split_list
from hdpso_core.sources.formats.group_columns import holds_ticks, means_nothing
from hdpso_core.sources.parsing.answers import says_yes
from hdpso_core.sources.parsing.grid import is_date, is_number
from hdpso_core.sources.parsing.headers import PERSON_TOPICS, family, heading, topic

NEARLY_ALL = 0.9  # A share that allows for a few slips, or a few namesakes.
COMPARED_COLUMNS = 30  # Comparing every two of more would take too long.
_SAMPLED_VALUES = 100  # How many values tell a column's kind.
_NAME = re.compile(r"[^\W\d_a-z][^\s\d]*(?: [^\s\d]+){0,2} (?![A-Z]{2}$)[^\W\d_a-z][^\s\d]*")
_SOMEONE_ELSES = re.compile("parent|carer|guardian|manager|teacher|tutor|lead|coach", re.IGNORECASE)
# A column is of the first kind that most of its values are, and else of "words".
_KINDS: dict[str, Callable[[str], object]] = {
    "date": is_date,
    "year": re.compile(r"(19|20)\d\d(\.0)?").fullmatch,
    "whole": re.compile(r"[0-9]+(\.0)?").fullmatch,
    "fraction": lambda value: is_number(value.strip("%$£€ ")),
    "email": re.compile(r"[^\s@,;]+@[^\s@,;]+").fullmatch,
    "code": re.compile(r"[A-Za-z_-]*+\d\w*+").fullmatch,
}
# Of a column of people's names, at least this share look like one. No word is in more than the
# second share of them, as `Hall` would be in the names of buildings.
_NAME_SHARE, _COMMONEST_WORD_SHARE = 0.7, 0.6
FEW_ROWS = 3  # Fewer than these show no pattern.


class Column:
    """One column's profile. `at` is its place, from 0, and `cells` are those of the first rows."""

    def __init__(self, at: int, title: str, cells: list[str]) -> None:
        self.at, self.title, self.cells = at, title, cells
        self.heading, self.family = heading(title), family(title)
        self.values = Counter(filter(None, cells))
        self.distinct = len(self.values)
        self.is_unique = self.distinct == len(cells)
        self.is_full = all(cells)
        self.recurs = self.distinct < self.values.total()
        self.is_wordy = self.kind in ("words", "email", "code")

    @cached_property
    def kind(self) -> str:
        """One of `_KINDS`, or "words", or "ticks" for yes and no, or "empty"."""
        values = [
            v for v in islice(self.values, _SAMPLED_VALUES) if not means_nothing(v, padded=True)
        ]
        if not values:
            return "words" if self.values else "empty"
        is_one_sign = len(values) == 1 and len(values[0]) == 1 and not values[0].isalnum()
        is_answers = holds_ticks(values) or set(map(says_yes, values)) == {True, False}
        may_be_ids = any(map(is_number, values)) and (self.heading.role or not self.title)
        if (is_answers or is_one_sign) and not may_be_ids:
            return "ticks"
        kinds = (k for k, fits in _KINDS.items() if _nearly_all([bool(fits(v)) for v in values]))
        return next(kinds, "words")

    @cached_property
    def topic(self) -> str:
        """The header's topic, as far as the cells bear it out."""
        said = topic(self.title)
        if (
            self.kind == "email"
            and said not in ("groups", "place")
            and not _SOMEONE_ELSES.search(self.title)
        ):
            return "email"
        # An anonymous survey says so under Email in every row, and Student may head yes and no.
        if said == "email" or (said in PERSON_TOPICS and self.kind in ("ticks", "date", "empty")):
            return ""
        if said == "groups" and self.kind == "whole" and self.title.endswith("s"):
            return "measure"  # Such as how many matches someone played.
        has_digits = 2 * sum(any(map(str.isdigit, v)) for v in self.values) > self.distinct
        return "id" if said == "name" and has_digits and self.heading.role == "node" else said

    @cached_property
    def is_personal(self) -> bool:
        """Whether it says that it identifies a person. A bare `ID` may only number the rows."""
        is_bare_id = self.topic == "id" and len(self.title) <= len("code")
        return self.topic in PERSON_TOPICS and not is_bare_id

    @property
    def is_bare_number(self) -> bool:
        """Whether it holds numbers that its header does not explain."""
        return not (self.is_wordy or self.is_personal or self.topic in ("groups", "place", "time"))

    @cached_property
    def may_hold_lists(self) -> bool:
        """Whether its cells can be taken for lists, where lists are expected."""
        return self.kind != "date" and holds_lists(self.cells, self.title, [])

    @cached_property
    def holds_lists(self) -> bool:
        """Whether the cells are lists beyond doubt, even if nothing else suggests it."""
        return self.may_hold_lists and holds_lists(self.cells, self.title, [], likely=False)

    @cached_property
    def items(self) -> Counter[str]:
        """The values, or the members of its lists, with the number of rows that have each."""
        if not self.holds_lists:
            return self.values
        separator = list_separator(self.cells)
        return Counter(item for cell in self.cells for item in split_list(cell, separator))

    @cached_property
    def like_people(self) -> bool:
        """Whether its items look like people's names or addresses."""
        if self.kind != "words":
            return self.topic == "email"
        return look_like_names(list(islice(self.items, _SAMPLED_VALUES)))

    def is_shared(self, columns: list["Column"]) -> bool:
        """Whether it shares its words with another of these."""
        return any(
            self.shares_words_with(other)
            for other in columns[:COMPARED_COLUMNS]
            if other is not self
        )

    def shares_words_with(self, other: "Column") -> bool:
        """Whether more than a stray word is in both. Numbers may well coincide."""
        shared = [value for value in self.values.keys() & other.values if not is_number(value)]
        shared = [value for value in shared if not means_nothing(value, padded=True)]
        return len(shared) > (1 - NEARLY_ALL) * min(self.distinct, other.distinct)


def look_like_names(values: list[str]) -> bool:
    """Whether they are like `Ana Li`, and not like `Chess Club`, or `Oak Hall` and `Elm Hall`."""
    names = [v for v in values if _NAME.fullmatch(v) and topic(v) not in ("groups", "place")]
    words = Counter(word for name in names for word in name.split())
    varied = max(words.values(), default=0) <= max(_COMMONEST_WORD_SHARE * len(names), 2)
    return len(names) > _NAME_SHARE * len(values) and varied


def repeat_within_rows(columns: list[list[str]]) -> bool:
    """Whether over a quarter of the rows have one value in several of the columns.

    Marks repeat in that way, and the members of a list do not.
    """
    rows = [
        [cell for cell in row if cell not in ("", "0") and not means_nothing(cell, padded=True)]
        for row in zip(*columns, strict=True)
    ]
    repeating = sum(len(set(cells)) < len(cells) for cells in rows)
    return len(rows) > FEW_ROWS and repeating > len(rows) / 4


def _nearly_all(answers: list[bool]) -> bool:
    return sum(answers) >= NEARLY_ALL * len(answers)

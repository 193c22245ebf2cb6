"""One table among several, and what it would be by itself."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.choice import Verdict, choose
from hdpso_core.sources.detection.columns import Column
from hdpso_core.sources.detection.people import is_roster
from hdpso_core.sources.detection.table import Table
from hdpso_core.sources.formats.matrix import coded_columns
from hdpso_core.sources.formats.rows import split_rule
from hdpso_core.sources.options import COLUMN_OPTIONS, RULE_OPTIONS, ReadOptions
from hdpso_core.sources.outcome import Reading
from hdpso_core.sources.parsing import delimited, workbook
from hdpso_core.sources.parsing.grid import Grid, cell_at
from hdpso_core.sources.parsing.header_row import find_start
from hdpso_core.sources.parsing.headers import NAME_TOPICS, find_column
from hdpso_core.sources.tabular import read_as, read_grid


@dataclass(eq=False)
class Part:
    """One table of several: a sheet or a file. `is_note` says that it holds only lines of text.

    `asked` is what the user said, with the separator that was found.
    """

    name: str
    grid: Grid
    asked: ReadOptions
    notices: list[str] = field(default_factory=list)
    is_hidden: bool = False
    is_note: bool = False

    @classmethod
    def of_sheet(cls, sheet: workbook.Sheet, asked: ReadOptions) -> "Part":
        """The table in a workbook's sheet."""
        notices = list(sheet.notices)
        if workbook.is_one_column_of_lines(sheet.rows):
            notices.append("The sheet has one column, so its cells were split like lines of text.")
            text = "\n".join(cells[0] for _, cells in sheet.rows)
            grid, asked = delimited.split_text(text, asked, notices)
            return cls(sheet.name, grid, asked, notices, sheet.hidden)
        comments = () if asked.keep_comments else ("#", "%")
        rows = [
            (number, [] if cells[0].startswith(comments) and cells[0] != "#" else cells)
            for number, cells in sheet.rows
        ]
        is_note = all(len(cells) - cells.count("") == 1 for _, cells in sheet.rows[:100])
        return cls(sheet.name, Grid(lambda: iter(rows)), asked, notices, sheet.hidden, is_note)

    def read_alone(self, name: str, notices: list[str]) -> Reading:
        """Reads it as if it were the only table."""
        options = replace(self.asked, sheet=(self.name,))
        return read_grid(self.grid, name, options, notices + self.notices)

    @cached_property
    def table(self) -> Table:
        """Its profile, with only those of the user's columns and rules that it has."""
        plain = self.asked.changed(dict.fromkeys((*COLUMN_OPTIONS, *RULE_OPTIONS), ()))
        whole = Table(self.grid, plain, *find_start(self.grid, plain))
        own = {
            key: [name for name in getattr(self.asked, key) if name_is_in(name, whole.header)]
            for key in COLUMN_OPTIONS
        }
        own |= {key: self._rules_for(whole, getattr(self.asked, key)) for key in RULE_OPTIONS}
        # Marks are for the grids among the tables.
        own["mark"] = list(plain.mark) if len(coded_columns(whole.body[:200])) > 1 else []
        return Table(self.grid, plain.changed(own), whole.start, bool(whole.header))

    @property
    def header(self) -> list[str]:
        """Its header, which is empty if it has none."""
        return self.table.header if len(self.grid.sample) > (self.asked.skip_rows or 0) else []

    @cached_property
    def verdict(self) -> Verdict:
        """How it would be read. It has no candidates if it cannot be."""
        with suppress(InputError):
            if len(self.grid.sample) > (self.asked.skip_rows or 0):
                return choose(self.grid, self.table.asked)
        return Verdict([])

    @cached_property
    def holds_memberships(self) -> bool:
        """Whether it says who is in which group, and is not just a table of people or of groups."""
        if not self.verdict.candidates or self.verdict.score < 0 or self.is_note:
            return False
        best = self.verdict.candidates[0]
        if best.layout != "table":
            return best.layout in ("matrix", "marks") or self.is_sure or not self.table.is_full
        if self.grid.complete and best.group_count >= best.memberships:
            return False
        if best.lists_members or not is_roster(best.table, [best.person]):
            return True
        # With a row for each person, a column is a fact about them unless it is plainly groups.
        is_headed = all(column.topic == "groups" for column in best.groups)
        has_names = any(column.topic in NAME_TOPICS for column in best.table.columns)
        return is_headed and (self.is_sure or not has_names or not best.is_one_a_row)

    @property
    def is_sure(self) -> bool:
        """Whether it would be read without a question."""
        return bool(self.verdict.candidates) and not self.verdict.doubt

    def previews(self) -> Iterator[tuple[Candidate, Reading]]:
        """Its likeliest readings, of the first rows."""
        for candidate in self.verdict.candidates[:5]:
            try:
                yield candidate, read_as(self.grid.shortened(), self.name, candidate.options, [])
            except limits.LimitError:
                raise
            except InputError:
                continue

    def all_values(self, columns: list[Column]) -> set[str]:
        """What these columns hold, joined, in every row and not only in the first."""
        rows = self.grid.header_and_rows(self.table.options)[1]
        joined = (
            filter(None, (cell_at(cells, column.at) for column in columns)) for _, cells in rows
        )
        return set(map(" ".join, joined))

    def _rules_for(self, table: Table, rules: tuple[str, ...]) -> list[str]:
        """The rules whose column and value this table has. Two tables may each have a `Status`."""
        own = []
        for rule in rules:
            name, value = split_rule(rule, table.header)
            if name_is_in(name, table.header):
                rows = self.grid.header_and_rows(table.options)[1]
                (at,) = (column.at for column in table.chosen((name,)))
                cells = (cell_at(row, at).casefold() for _, row in rows)
                if value.strip().casefold() in cells:
                    own.append(rule)
        return own


def name_is_in(name: str, header: list[str]) -> bool:
    """Whether the header has this name. A number would fit every table, so it does not count."""
    return find_column(name, header) is not None and name.casefold() in map(str.casefold, header)

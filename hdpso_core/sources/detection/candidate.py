"""A reading that a layout proposes, and what evidence can ask about it."""

from dataclasses import dataclass, field
from functools import cached_property

from hdpso_core.sources.detection.columns import FEW_ROWS, NEARLY_ALL, Column
from hdpso_core.sources.detection.people import is_about
from hdpso_core.sources.detection.table import Table
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import joined_column


@dataclass(frozen=True, eq=False)
class Candidate:
    """One way in which a table could be read. Its `options` would read it so.

    `layout` is its key in `EVIDENCE`. `people` and `groups` are the columns of each side, or the
    two ends of a link. The counts here are those of the first rows.
    """

    layout: str
    table: Table
    options: ReadOptions
    people: list[Column] = field(default_factory=list)
    groups: list[Column] = field(default_factory=list)
    notices: tuple[str, ...] = ()
    has_attendance: bool = False

    @cached_property
    def person(self) -> Column:
        """The first column of people. A first name comes with its surname."""
        first = self.people[0]
        if len(self.people) > 1 or len(self.options.node_column) <= 1:
            return first
        key = [column.at for column in self.table.chosen(self.options.node_column)]
        return Column(first.at, first.title, joined_column(self.table.body, key))

    @property
    def rows(self) -> int:
        """The number of rows below the header."""
        return len(self.table.body)

    @property
    def group_topics(self) -> set[str]:
        """What the headers of the groups' columns suggest."""
        return {column.topic for column in self.groups}

    @cached_property
    def unused(self) -> list[Column]:
        """The columns with values that say neither who it is nor which group."""
        table, used = self.table, self.people + self.groups
        return [
            column
            for column in table.columns
            if column.values
            and column not in used
            and not any(is_about(table, column, each) for each in self.people[:1])
            and not any(
                each.recurs and table.are_equivalent(column, each) for each in self.groups[:1]
            )
        ]

    @cached_property
    def is_one_a_row(self) -> bool:
        """Whether a row is one membership, and not a person's groups or a group's people."""
        return len(self.people) == len(self.groups) == 1 and self.options.format != "groups"

    @cached_property
    def memberships(self) -> int:
        """How many memberships this reading would give."""
        if self.is_one_a_row:
            return self.table.count_pairs(self.person, self.groups[0])
        several = self.people if self.lists_members else self.groups
        return sum(column.items.total() for column in several)

    @property
    def lists_members(self) -> bool:
        """Whether a row is a group."""
        return len(self.people) > 1 or (self.person.may_hold_lists and not self.is_one_a_row)

    @cached_property
    def people_count(self) -> int:
        """How many people this reading would give."""
        return len(set().union(*(column.items for column in (self.person, *self.people[1:]))))

    @cached_property
    def group_count(self) -> int:
        """How many groups this reading would give."""
        if self.lists_members:
            return self.rows
        ticked = sum(column.kind == "ticks" for column in self.groups)
        return ticked + len(set().union(*(c.items for c in self.groups if c.kind != "ticks")))

    @property
    def has_only_lone_members(self) -> bool:
        """Whether no group has two members. Only a whole file of some length can show that."""
        return self.table.grid.complete and self.group_count >= self.memberships >= 2 * FEW_ROWS

    @property
    def overlaps(self) -> bool:
        """Whether more people are in several groups than namesakes would explain."""
        return NEARLY_ALL * self.memberships > self.people_count

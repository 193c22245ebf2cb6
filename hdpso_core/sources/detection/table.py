"""The profile of a grid's first rows: where its table starts, its shape, and its columns."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import cached_property, wraps
from itertools import chain, pairwise
from typing import Any, TypeVar, cast

from hdpso_core.sources.detection import measurements
from hdpso_core.sources.detection.columns import COMPARED_COLUMNS, FEW_ROWS, NEARLY_ALL, Column
from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Grid, cell_at, column_of, only_numbers
from hdpso_core.sources.parsing.header_row import heads_numbers, is_apart, is_titled
from hdpso_core.sources.parsing.headers import find_columns, is_row_of_totals, named_columns

MOST_COLUMNS = 100  # Only so many get a profile, unless the user names a later one.
_FULL = 0.8  # In a table with columns, at least this share of the rows reach the last one.

Function = TypeVar("Function", bound=Callable[..., Any])


def cached_per_table(function: Function) -> Function:
    """Keeps the answers of a function of a table and columns, which many candidates ask for."""

    @wraps(function)
    def answer(table: "Table", *columns: Any) -> Any:
        key = (function, *(tuple(each) if isinstance(each, list) else each for each in columns))
        if key not in table.answers:
            table.answers[key] = function(table, *columns)
        return table.answers[key]

    return cast(Function, answer)


class Table:
    """What the first rows of a grid show, worked out once and only when a layout asks.

    `rows` begin at `start`. The first is the `header`, if it has one, and the rest the `body`.
    `asked` is what the user said, and `options` adds where the table starts.
    """

    def __init__(self, grid: Grid, asked: ReadOptions, start: int, has_header: bool) -> None:
        self.grid, self.asked, self.start = grid, asked, start
        self.options = asked.filled(skip_rows=start, header=has_header)
        self.rows = grid.sample[start:]
        self.top = self.rows[0]
        self.header = self.top if has_header else []
        self.body = self.rows
        if has_header:
            self.body = [c for c in self.rows if c != self.top and not is_row_of_totals(c)]
        self.width = max(map(len, self.rows))
        self.answers: dict[Hashable, Any] = {}  # Of the functions that are `cached_per_table`.

    @cached_property
    def columns(self) -> list[Column]:
        """The profile of each column."""
        return [self._profile(at) for at in range(min(self.width, MOST_COLUMNS))]

    def chosen(self, names: tuple[str, ...]) -> list[Column]:
        """The columns that the user named."""
        places = find_columns(names, self.header, min(self.width, SEARCHED_COLUMNS))
        return [self.columns[at] if at < MOST_COLUMNS else self._profile(at) for at in places]

    def names_of(self, columns: list[Column]) -> tuple[str, ...]:
        """These columns, as the options name them."""
        return named_columns([column.at for column in columns], self.header)

    def headed_as(self, role: str) -> list[Column]:
        """The columns under a known header of this role."""
        return [column for column in self.columns if column.heading.role == role]

    @cached_per_table
    def count_pairs(self, one: Column, other: Column) -> int:
        """How many different pairs of values the two have, blanks aside."""
        return sum(map(all, set(zip(one.cells, other.cells, strict=True))))

    def determines(self, one: Column, other: Column) -> bool:
        """Whether nearly every value of `one` goes with a single value of `other`."""
        return NEARLY_ALL * self.count_pairs(one, other) <= one.distinct

    def are_equivalent(self, one: Column, other: Column) -> bool:
        """Whether two columns are just two ways to write the same thing, as an id and a name."""
        is_alike = one.distinct == other.distinct and one.values.total() == other.values.total()
        return is_alike and self.count_pairs(one, other) == one.distinct

    @cached_property
    def is_titled(self) -> bool:
        """Whether the header's own words show that it is one."""
        return bool(self.header) and is_titled(self.header, self.rows[1:])

    @cached_property
    def has_plain_header(self) -> bool:
        """Whether its words show that it is one, or else the numbers below them."""
        return self.is_titled or (bool(self.header) and heads_numbers(self.header, self.body))

    @cached_property
    def is_full(self) -> bool:
        """Whether most rows are as long as the first, and none is longer."""
        longest = sum(len(cells) == self.width for cells in self.rows)
        return len(self.top) == self.width > 1 and longest >= _FULL * len(self.rows)

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each cell occurs in the first rows."""
        return Counter(filter(None, chain.from_iterable(self.rows)))

    @cached_property
    def recurs(self) -> bool:
        """Whether any cell recurs. If none does, a row or a column that stands apart is no sign."""
        return max(self.counts.values()) > 1 or self.grid.headed

    @cached_property
    def holds_words(self) -> bool:
        """Whether it has more than numbers, or else the blank corner that pandas writes."""
        return not only_numbers(self.rows) or (self.top_stands_apart and not self.top[0])

    @cached_property
    def top_stands_apart(self) -> bool:
        """Whether the first row is the widest, and its cells occur nowhere else."""
        is_widest = len(self.rows) >= FEW_ROWS and len(self.top) == self.width > 1
        return self.grid.headed or (is_widest and is_apart(self.top, self.rows[1:]))

    @property
    def top_is_odd(self) -> bool:
        """Whether the first row stands apart while other cells recur, with no `--header` to say
        why.
        """
        is_explained = self.asked.header and not self.grid.headed
        return self.top_stands_apart and self.holds_words and self.recurs and not is_explained

    @cached_property
    def side_stands_apart(self) -> bool:
        """Whether the cells of the first column occur nowhere else."""
        return len(self.rows) > 1 and all(self.counts[cells[0]] == 1 for cells in self.rows)

    @cached_property
    def columns_fill_from_top(self) -> bool:
        """Whether rows have holes, and each column runs from the top without one."""
        if "" in self.top or not any("" in cells for cells in self.rows):
            return False
        filled = [{at for at, cell in enumerate(cells) if cell} for cells in self.rows]
        return all(lower <= upper for upper, lower in pairwise(filled))

    @cached_property
    def measured(self) -> list[int]:
        """The columns of weights, ratings or times, where no header tells."""
        if self.is_titled or len(set(map(len, self.body))) != 1:
            return []
        return measurements.measured_columns(self.body)

    @cached_property
    def runs_past_its_header(self) -> bool:
        """Whether rows go on past their header, as members would after their group's name."""
        longer = (
            sum(len(cells) > len(self.header) for cells in self.body) if len(self.header) > 1 else 0
        )
        if not longer or not self.columns[0].is_unique:
            return False
        first, *rest = self.columns[1 : len(self.header)]
        if rest:
            return all(column.family == first.family for column in rest)
        return first.heading.plural or 2 * longer > len(self.body)

    @cached_property
    def may_have_roles(self) -> bool:
        """Whether the columns may mean different things. Those of a plain list do not."""
        if self.has_plain_header or self.measured:
            return not self.runs_past_its_header
        if not self.holds_words:
            return measurements.are_two_modes(self.grid, self.rows)
        if self.top_is_odd:
            return self.is_full or not self.columns_fill_from_top
        if self.is_full and self.rows[1:] and any(column.holds_lists for column in self.columns):
            return True
        if len(self.rows) < FEW_ROWS or min(map(len, self.rows)) <= 1:
            return False
        # In a list anyone may stand anywhere, so no column keeps its recurring words to itself.
        columns = self.columns[:COMPARED_COLUMNS] if self.is_full else self.columns[:2]
        own = [
            each.recurs and each.is_wordy and not each.is_shared(self.columns) for each in columns
        ]
        return any(own) if self.is_full else all(own)

    def _profile(self, at: int) -> Column:
        return Column(at, cell_at(self.header, at), column_of(self.body, at))

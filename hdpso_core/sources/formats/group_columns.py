"""The columns of a table that name a person's groups: in a cell each, in lists, or by ticks."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.formats.cell_lists import (
    COMMA_OR_SEMICOLON,
    holds_lists,
    inseparable,
    list_separator,
    rejoined,
    split_list,
)
from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import (
    MISSING,
    Cells,
    Grid,
    cell_at,
    column_of,
    joined_column,
    mark_value,
)
from hdpso_core.sources.parsing.headers import family

_NOTHING = {"none", "(none)", "none of these", "none of the above", "n/a", "#n/a", "–", "—"}


def means_nothing(cell: str, padded: bool = False) -> bool:
    """Whether the cell says that it is empty. `NA` is a name, unless short rows are `padded`."""
    word = cell.lower()
    return word in _NOTHING or (padded and word in MISSING) or (word != "" and not word.strip("-"))


def is_written_by_us(header: list[str]) -> bool:
    """Whether it is the header of our own export, where even `None` and `Total` are labels."""
    return header[:1] == ["node"] and "".join(header[1:2]).rstrip("_") == "hyperedge"


def holds_ticks(cells: list[str]) -> bool:
    """Whether the cells only say yes or no, so that the header must be the group."""
    return any(cells) and all(mark_value(cell) in (0, 1) for cell in set(cells))


def answer_columns(body: Cells, ticked: Iterable[int]) -> set[int]:
    """The few `ticked` columns that say yes and no, where most are ticked in another way.

    Such a column answers a question, such as “Opted out”, and is no group.
    """
    used = {
        at: {cell.lower() for cell in column_of(body[:200], at) if cell}
        for at in ticked
        if at < SEARCHED_COLUMNS
    }
    filled = [at for at in used if used[at]]
    answers = {at for at in filled if used[at] <= {"yes", "no"}}
    return answers if 2 * len(answers) < len(filled) else set()


class GroupColumns:
    """Finds the names of the groups in each row, from the columns `edges`.

    Numbered columns, such as `Club 1` and `Club 2`, share their groups. Unlike ones do not: `Floor`
    2 is not `Team` 2.
    """

    def __init__(
        self, grid: Grid, options: ReadOptions, nodes: list[int], edges: list[int], builder: Builder
    ) -> None:
        header, body = grid.header_and_sample(options)
        body = [cells for cells in body if cells != header]
        self._builder, self._edges = builder, edges
        self._titles = {at: cell_at(header, at) for at in edges}
        self._families = {at: family(title) for at, title in self._titles.items()}
        several = len(edges) > 1
        self._ticks = {
            at for at in edges if several and self._titles[at] and holds_ticks(column_of(body, at))
        }
        self._separators: dict[int, str] = {}
        if options.format == "groups":
            people = joined_column(body, nodes)
            for at in edges:
                cells = column_of(body, at)
                if not several or holds_lists(cells, self._titles[at], people, likely=False):
                    self._separators[at] = list_separator(cells)
        self._keeps_all = is_written_by_us(header)
        # Nobody lists a group twice, so a 0 that a row repeats only fills the rest of it.
        rows = zip(*(column_of(body, at) for at in edges), strict=True)
        is_numbered = len(set(self._families.values())) == 1 and not self._ticks
        self._pads_with_zeros = is_numbered and any(cells.count("0") > 1 for cells in rows)
        self._plain = not (several or self._separators)
        self._together: set[tuple[str, str]] = set()
        if options.join_commas is not False:
            self._find_inseparable(grid, options)
        self._prefixed = self._families_to_prefix(body) if several else set()
        self._names: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def of(self, cells: list[str]) -> list[str]:
        """The names of the groups in this row."""
        if self._plain:
            cell = cells[self._edges[0]]
            return [] if not cell or self._is_no_group(cell) else [cell]
        return [self._name(at, part) for at in self._edges for part in self._parts(at, cells[at])]

    def kinds(self) -> dict[str, str]:
        """For each group, the column that it came from. Nothing if they are all alike."""
        titles = {self._families[at]: self._titles[at] for at in reversed(self._edges)}
        ticked = {self._families[at] for at in self._ticks}
        if len(titles.keys() - ticked) + bool(ticked) < 2:
            return {}
        return {
            name: _without_number(titles[own])
            for (own, _), name in self._names.items()
            if own not in ticked and titles[own]
        }

    def _is_no_group(self, cell: str) -> bool:
        is_padding = cell == "0" and self._pads_with_zeros
        if self._keeps_all or not (is_padding or means_nothing(cell, padded=len(self._edges) > 1)):
            return False
        self._builder.notice(f"“{cell[:40]}” was read as being in no group.")
        return True

    def _parts(self, at: int, cell: str) -> list[str]:
        """The groups that one cell names, as they are written."""
        if at in self._ticks:
            if mark_value(cell) is None:
                self._builder.notice(f"Under “{self._titles[at]}”, any word but no is a tick.")
            return [self._titles[at]] if mark_value(cell) != 0 else []
        if self._is_no_group(cell):
            return []
        if at in self._separators:
            return rejoined(split_list(cell, self._separators[at]), self._together)
        return [cell] if cell else []

    def _name(self, at: int, part: str) -> str:
        """The name of the group that this `part` of a cell stands for. No two get the same."""
        key = (self._families[at], part)
        if key not in self._names:
            title = _without_number(self._titles[at])
            name = f"{title} {part}".strip() if key[0] in self._prefixed else part
            while name in self._taken:
                name = f"{name} ({title})"
            self._names[key] = name
            self._taken.add(name)
        return self._names[key]

    def _families_to_prefix(self, body: Cells) -> set[str]:
        """The families whose groups get the header in front of their names.

        Those are names that say little alone, such as `2` or `7A`, or that another family has too.
        """
        values: dict[str, set[str]] = defaultdict(set)
        for at in set(self._edges) - self._ticks:
            values[self._families[at]].update(filter(None, column_of(body, at)))
        owners = Counter(value for own in values.values() for value in own)

        def is_vague(value: str) -> bool:
            return owners[value] > 1 or sum(map(str.isalpha, value)) <= 1

        if len(values) <= 1:
            return set()
        return {name for name, own in values.items() if 2 * sum(map(is_vague, own)) > len(own)}

    def _find_inseparable(self, grid: Grid, options: ReadOptions) -> None:
        if not (columns := [at for at, separator in self._separators.items() if "," in separator]):
            return
        _, rows = grid.header_and_rows(options)
        cells = (cell_at(row, at) for _, row in rows for at in columns)
        self._together = inseparable(
            split_list(c, COMMA_OR_SEMICOLON) for c in cells if c[:1] not in "[{"
        )
        if self._together:
            self._builder.notice(
                f"Parts that never occur apart were kept as one hyperedge, such as "
                f"“{', '.join(min(self._together))}” (else --no-join-commas)."
            )


def _without_number(title: str) -> str:
    return re.sub(r"[\W\d_]+$", "", title[:60])

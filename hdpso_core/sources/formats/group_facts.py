"""The columns of a table of memberships that have one value for each group."""

from hdpso_core.sources.parsing.grid import Cells, column_of
from hdpso_core.sources.parsing.headers import column_names

KIND = "Kind"  # The fact that says which column or sheet a group came from.


class GroupFacts:
    """Finds the facts about groups. A column is dropped once two rows of one group disagree."""

    def __init__(self, header: list[str], sample: Cells, columns: list[int]) -> None:
        self._titles = column_names(header, 0)
        self._columns = columns
        self._rows: dict[str, list[str]] = {}
        self._has_group_of_two_rows = False
        # A blank is no disagreement. But a few scattered notes or ticks would then agree by chance.
        self._scattered = {at for at in columns if _is_scattered(column_of(sample, at))}

    @property
    def columns(self) -> list[int]:
        """The places of the facts about groups. If no group has two rows, none can be told."""
        return self._columns if self._has_group_of_two_rows else []

    def add_row(self, group: str, cells: list[str]) -> None:
        """Takes in a row that names this group."""
        if not self._columns:
            return
        known = self._rows.get(group)
        if known is None:
            self._rows[group] = list(cells)
            return
        self._has_group_of_two_rows = True
        for at in self._columns:
            if not cells[at] or cells[at] == known[at]:
                continue
            if known[at] or at in self._scattered:
                self._columns = [other for other in self._columns if other != at]
            else:
                known[at] = cells[at]

    def by_group(self, kinds: dict[str, str]) -> dict[str, dict[str, str]]:
        """The facts under each group's name, with its `kinds` unless a column has that header."""
        facts = {
            group: {self._titles[at]: cells[at] for at in self.columns if cells[at]}
            for group, cells in self._rows.items()
        }
        if KIND.casefold() not in map(str.casefold, self._titles):
            for group, kind in kinds.items():
                facts.setdefault(group, {})[KIND] = kind
        return facts


def _is_scattered(cells: list[str]) -> bool:
    """Whether the column is mostly blank, or has only one value."""
    return 2 * cells.count("") > len(cells) or len(set(cells) - {""}) <= 1

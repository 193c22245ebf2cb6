"""Which rows of a table count: not its totals, and not those that the user's rules leave out."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from hdpso_core.errors import InputError
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.group_columns import is_written_by_us
from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, padded
from hdpso_core.sources.parsing.headers import find_column, find_columns, is_row_of_totals
from hdpso_core.sources.parsing.spreadsheet import tidy
from hdpso_core.wording import counted, listed

_MOST_VALUES = 10  # How many of a column's values a message names.


def split_rule(rule: str, header: list[str]) -> tuple[str, str]:
    """The column and the value of `COLUMN=VALUE`. Either may hold an equals sign itself.

    >>> split_rule("a=b=1", ["a=b"])
    ('a=b', '1')
    """
    splits = [(rule[:at], rule[at + 1 :]) for at, sign in enumerate(rule) if at and sign == "="]
    return next((each for each in splits if find_column(each[0], header) is not None), splits[0])


class RowRules:
    """Applies the options `where` and `without` to the rows of a table.

    A row counts if it has one of the `where` values in each such column, and no `without` value.
    Letter case does not matter.
    """

    def __init__(self, header: list[str], options: ReadOptions) -> None:
        self._options, self._header = options, header
        self._wanted, self._unwanted = self._values(options.where), self._values(options.without)
        self._seen: dict[int, dict[str, str]] = {at: {} for at in self._wanted | self._unwanted}
        self.width = max(self._seen, default=-1) + 1
        self._left_out = 0

    def keep(self, cells: list[str]) -> bool:
        """Whether this row, of at least `width` cells, counts."""
        counts = True
        for at, seen in self._seen.items():
            value = cells[at].casefold()
            seen.setdefault(value, cells[at])
            is_wanted = at not in self._wanted or value in self._wanted[at]
            counts = counts and is_wanted and value not in self._unwanted.get(at, ())
        self._left_out += not counts
        return counts

    def report(self, builder: Builder) -> None:
        """Says what the rules did. A value that no row has is probably mistyped."""
        for rule in self._options.where + self._options.without:
            column, value = split_rule(rule, self._header)
            (at,) = find_columns((column,), self._header)
            seen = self._seen[at]
            if seen and tidy(value).casefold() not in seen:
                known = [f"“{each[:40]}”" for each in list(seen.values())[:_MOST_VALUES]]
                message = f"No row has “{value}” under “{column}”, which holds {listed(known)}"
                message += " and more." if len(seen) > _MOST_VALUES else "."
                if at in self._wanted and self._wanted[at].isdisjoint(seen):
                    raise InputError(f"{message} Choose another value (--where).")
                builder.notice(message)
        if self._left_out:
            kinds = {"lack": self._options.where, "have": self._options.without}
            reasons = [f"{verb} “{'” or “'.join(rules)}”" for verb, rules in kinds.items() if rules]
            count = counted(self._left_out, "row")
            builder.notice(f"{count} left out: those that {', or '.join(reasons)}.")

    def _values(self, rules: tuple[str, ...]) -> dict[int, set[str]]:
        values: dict[int, set[str]] = defaultdict(set)
        for rule in rules:
            column, value = split_rule(rule, self._header)
            (at,) = find_columns((column,), self._header, len(self._header) or SEARCHED_COLUMNS)
            values[at].add(tidy(value).casefold())
        return dict(values)


def table_rows(
    grid: Grid, options: ReadOptions, builder: Builder, least: int = 0
) -> Iterator[list[str]]:
    """The rows below the header that count, padded to hold every role and `least` cells."""
    header, rows = grid.header_and_rows(options)
    nodes, edges = (find_columns(c, header) for c in (options.node_column, options.edge_column))
    if any(cell.casefold() in ("weight", "weights") for cell in header):
        builder.notice(WEIGHTS_IGNORED)
    if options.fill_down:
        builder.notice("Blank cells were read as repeats of the label above (--no-fill-down).")
    rules = RowRules(header, options)
    may_have_totals = bool(header) and not is_written_by_us(header)
    labels = _labels_like_totals(grid.header_and_sample(options)[1])
    totals: list[int] = []
    left = min(nodes, edges or nodes)  # The side that stands first is the one that is filled down.
    width = max(len(header), least, rules.width, *(at + 1 for at in (*nodes, *edges)))
    above = [""] * width
    for line, cells in rows:
        if cells == header:
            builder.notice("Repeats of the header were skipped.")
            continue
        if header and len(cells) > width and cells[width] and grid.uneven:
            raise InputError(
                f"Line {line} has {len(cells)} cells, but the header has {width}. Put quotes "
                "around a label that holds the separator, or give the extra column a header."
            )
        if may_have_totals and is_row_of_totals(cells) and cells[0] not in labels:
            totals.append(line)
            continue
        if len(cells) < width:
            cells = padded(cells, width)
        if options.fill_down:
            if not any(cells[at] for at in left):
                cells = [above[at] if at in left else cell for at, cell in enumerate(cells)]
            above = cells
        if not rules.width or rules.keep(cells):
            yield cells
    if totals:
        builder.notice(f"{counted(len(totals), 'row')} of totals skipped, from line {totals[0]}.")
    rules.report(builder)


def _labels_like_totals(body: Cells) -> set[str]:
    """The first cells that are labels, even if they read like `Total`.

    Where every row is a word beside numbers, a firm of that name shows by having several rows.
    """
    if not all(is_row_of_totals(["Total", *cells[1:]]) for cells in body):
        return set()
    return {label for label, count in Counter(cells[0] for cells in body).items() if count > 1}

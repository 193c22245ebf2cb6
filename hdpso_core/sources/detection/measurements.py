"""Finding numbers that no header explains and that are no nodes: weights, times and counts.

These tests only lead to a question, never to a reading. Their thresholds are rules of thumb, set so
that a plain list of random members seldom passes one by chance.
"""

import math
import re
from itertools import pairwise
from statistics import median

from hdpso_core.sources.detection.columns import FEW_ROWS
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, is_date, is_number

_WIDEST = 30  # Rows longer than this are lists.
_SOME_ROWS, _MANY_ROWS = 5, 20  # A weaker pattern needs more rows before it counts.
_LONGEST_COUNT, _LONGEST_NUMBER = 18, 29  # In digits. Anything longer is a label.
_TIME_FACTOR = 1000  # Timestamps exceed the ids beside them by at least this.
_MOST_UNLINKED = 1.2  # A stated number of nodes may exceed those that have links by this factor.
_UNLIKELY = 8  # The log of the odds against chance, at which smaller values are a sign.
_FAR_FEWER = 4  # The ends of links seldom differ by this factor in how many values they have.
_DENSE_ROWS, _DENSE_VALUES = 15, 1.3  # More rows than this, with fewer values a row, would overlap.
_RECURRING = 0.8  # A column's values recur if it has fewer than this many a row.


def measured_columns(rows: Cells) -> list[int]:
    """Of rows of equal length, the columns that hold another kind of thing than the rest."""
    if len(rows) <= 1 or not 1 < len(rows[0]) <= _WIDEST:
        return []
    columns = [column_of(rows, at) for at in range(len(rows[0]))]
    kinds = [_kind(column) for column in columns]
    # Whole numbers are measures only beside several columns of words, since one may name the row.
    beside_words = len(rows) >= FEW_ROWS and kinds.count("word") > 1
    measures = ("whole", "fraction", "date") if beside_words else ("fraction", "date")
    found = [at for at, kind in enumerate(kinds) if kind in measures]
    if 0 < len(found) < len(kinds):
        return found
    if set(kinds) != {"whole"} or len(kinds) <= 2 or len(rows) < FEW_ROWS:
        return []
    # All are whole numbers, so only their sizes can tell. Two columns must be left for the nodes.
    numbers = [list(map(int, column)) for column in columns]
    times = _far_larger(numbers)
    if not times and _each_in_order(rows):
        return []
    rest = [at for at in range(len(numbers)) if at not in times]
    unlike = [at for at in rest if len(rest) > 2 and _is_unlike(at, rest, numbers)]
    return sorted(times + unlike[: len(rest) - 2]) if len(unlike) < len(rest) else times


def measured_end(rows: Cells) -> int | None:
    """Of rows of any length, 0 or -1 if the cell at that end is a weight or a time."""
    if len(rows) <= 1 or min(map(len, rows)) <= 1:
        return None
    for end, others in ((-1, slice(-1)), (0, slice(1, None))):
        own = [cells[end] for cells in rows]
        rest = [cell for cells in rows for cell in cells[others] if cell]
        match _kind(own), _kind(rest):
            case "fraction" | "date", "whole" | "word":
                # pandas writes a whole number as 3.0, but only in the columns that have blanks.
                whole = all(cell.removesuffix(".0").isdigit() for cell in own)
                measured = not whole or all("." in cell for cell in own)
            case "whole", "word":
                measured = len(rows) >= FEW_ROWS and not any(map(is_number, rest))
            case "whole", "whole":
                measured = min(map(int, own)) > _TIME_FACTOR * max([1, *map(int, rest)])
            case _:
                measured = False
        if measured:
            return end
    return None


def counts_the_rest(grid: Grid, rows: Cells) -> bool:
    """Whether the first row is like `nodes links`, above a list of links."""
    top, body = rows[0], rows[1:]
    widths = set(map(len, body))
    are_counts = len(top) <= 3 and all(map(str.isdecimal, top))
    if not are_counts or len(widths) != 1 or len(body) < FEW_ROWS:
        return False
    is_narrower = len(top) < min(widths)
    if is_narrower and (len(body) > _MANY_ROWS or str(len(body)) in top):
        return True
    if len(top) <= 1 or len(top[0]) > _LONGEST_COUNT or len(body) < _SOME_ROWS:
        return False
    nodes, links = int(top[0]), top[-1]
    ends = {cell for cells in body for cell in cells[:2]}
    if nodes < len(ends):
        return False
    if grid.complete:
        return links == str(len(body)) and nodes <= _MOST_UNLINKED * len(ends)
    beyond_sample = sum(1 for _ in grid.rows()) - len(grid.sample)
    return links == str(len(body) + beyond_sample)


def are_two_modes(grid: Grid, rows: Cells) -> bool:
    """Whether two columns of numbers are people and groups, and not the ends of links."""
    if set(map(len, rows)) != {2} or len(rows) < _SOME_ROWS:
        return False
    few, many = sorted((set(column_of(rows, at)) for at in (0, 1)), key=len)
    if few.isdisjoint(many) and len(few) > 1 and len(many) < len(rows):
        # The ends of a few links may share nothing by chance, so it takes one more sign: values
        # recur a lot, or all those of one column are below all those of the other.
        low, high = sorted(sorted((len(cell), cell) for cell in side) for side in (few, many))
        is_dense = len(rows) > _DENSE_ROWS and len(few) + len(many) < _DENSE_VALUES * len(rows)
        if is_dense or (low[-1] < high[0] and len(many) < _RECURRING * len(rows)):
            return True
    if not 1 < len(few) <= len(many) / _FAR_FEWER:
        return False
    # Sorted links begin with few sources too, so this takes the whole file.
    first, second = set(), set()
    for _, cells in grid.rows():
        first.add(cells[0])
        second.add(cells[-1])
    return _FAR_FEWER * min(len(first), len(second)) <= max(len(first), len(second))


def _kind(cells: list[str]) -> str:
    """What all the cells are: "whole", "fraction", "date", or else "word"."""
    if all(cell.isascii() and cell.isdigit() and len(cell) <= _LONGEST_NUMBER for cell in cells):
        return "whole"
    if all(is_number(cell) or not cell for cell in cells):
        return "fraction" if any(re.search("[-+.,eE]", cell) for cell in cells) else "word"
    return "date" if all(map(is_date, cells)) else "word"


def _each_in_order(rows: Cells) -> bool:
    """Whether every row is sorted. That makes columns unlike, and no weight would keep to it."""
    return any(
        all(before(one, other) for cells in rows for one, other in pairwise(cells))
        for before in (lambda a, b: int(a) < int(b), lambda a, b: int(a) > int(b), str.__lt__)
    )


def _far_larger(numbers: list[list[int]]) -> list[int]:
    """The columns whose numbers are far larger than those of the rest, as times are."""
    order = sorted(range(len(numbers)), key=lambda at: max(numbers[at]))
    # Few rows of sorted members can be lopsided by chance.
    factor = _TIME_FACTOR
    if len(numbers[0]) > _SOME_ROWS:
        factor = 4 if len(numbers[0]) > _MANY_ROWS else 20
    for cut in range(len(order) - 1, 1, -1):
        if all(median(numbers[at]) > factor * max(numbers[order[cut - 1]]) for at in order[cut:]):
            return order[cut:]
    return []


def _is_unlike(at: int, columns: list[int], numbers: list[list[int]]) -> bool:
    """Whether the first or last of these columns holds weights, and the others members."""
    if at not in (columns[0], columns[-1]):
        return False
    own, others = numbers[at], [numbers[other] for other in columns if other != at]
    rows = list(zip(*others, strict=True))
    distinct, fewest_elsewhere = len(set(own)), min(len(set(column)) for column in others)

    # No list repeats a member, but a weight may well equal one.
    clashes = sum(value in row for value, row in zip(own, rows, strict=True))
    clashes_elsewhere = sum(len(set(row)) < len(row) for row in rows)
    if clashes > 10 * clashes_elsewhere and (clashes > 1 or distinct < fewest_elsewhere):
        return clashes >= _SOME_ROWS or distinct <= fewest_elsewhere

    has_far_fewer_values = 5 * distinct <= fewest_elsewhere
    if at == 0 and (own == sorted(own) or not has_far_fewer_values):
        return False  # A list may well begin with its smallest or its commonest members.
    is_constant = distinct == 1 and len(own) >= _SOME_ROWS
    return has_far_fewer_values or is_constant or _is_mostly_smaller(own, rows)


def _is_mostly_smaller(own: list[int], rows: list[tuple[int, ...]]) -> bool:
    """Whether four fifths of `own` lie below a bound that few of the other numbers lie below."""
    bound = sorted(own)[(len(own) * 4 - 1) // 5]
    share = sum(value <= bound for value in own) / len(own)
    others = [value for row in rows for value in row]
    usual_share = (1 + sum(value <= bound for value in others)) / (2 + len(others))  # Never 0.
    log_odds = len(own) * share * math.log(share / usual_share)
    return share > usual_share + 0.5 and log_odds > _UNLIKELY

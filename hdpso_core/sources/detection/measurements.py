"""Numbers that no header explains and that are no nodes: weights, ratings, times and counts."""

import math
import re
from itertools import pairwise
from statistics import median

from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, is_date, is_number

_WIDEST = 30
_FAR_FEWER = 4  # The ends of links seldom differ by this factor in how many values they have.


def measured_columns(rows: Cells) -> list[int]:
    """Of rows of equal length, the columns that hold another kind of thing than the rest."""
    if len(rows) < 2 or not 1 < len(rows[0]) <= _WIDEST:
        return []
    columns = [column_of(rows, at) for at in range(len(rows[0]))]
    kinds = [_kind(column) for column in columns]
    # In a row or two, a word beside numbers may be chance.
    choices = [("whole", "fraction", "date"), ("fraction", "date")]
    for odd in choices if len(rows) > 2 else choices[1:]:
        found = [at for at, kind in enumerate(kinds) if kind in odd]
        if "whole" in odd and kinds.count("word") < 2 and "whole" in kinds:
            continue
        if 0 < len(found) < len(kinds):
            return found
    if set(kinds) != {"whole"} or len(kinds) < 3 or len(rows) < 3:
        return []
    numbers = [list(map(int, column)) for column in columns]
    times = _far_larger(numbers)
    if not times and _each_in_order(rows):
        return []
    rest = [at for at in range(len(numbers)) if at not in times]
    unlike = [at for at in rest if len(rest) > 2 and _is_unlike(at, rest, numbers)]
    return sorted(times + unlike[: len(rest) - 2]) if len(unlike) < len(rest) else times


def measured_end(rows: Cells) -> int | None:
    """Of rows of any length, 0 or -1 if the cell at that end is a weight or a time."""
    if len(rows) < 2 or min(map(len, rows)) < 2:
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
                measured = len(rows) > 2 and not any(map(is_number, rest))
            case "whole", "whole":
                measured = min(map(int, own)) > 1000 * max([1, *map(int, rest)])
            case _:
                measured = False
        if measured:
            return end
    return None


def counts_the_rest(grid: Grid, rows: Cells) -> bool:
    """Whether the first row is like `nodes links`, above a list of links."""
    top, body = rows[0], rows[1:]
    widths = set(map(len, body))
    if len(top) > 3 or len(widths) != 1 or len(body) < 3 or not all(map(str.isdecimal, top)):
        return False
    if len(top) < min(widths) and (len(body) > 20 or str(len(body)) in top):
        return True
    ends = {cell for cells in body for cell in cells[:2]}
    if len(top) < 2 or len(top[0]) > 18 or int(top[0]) < len(ends) or len(body) < 5:
        return False
    if grid.complete:
        return top[-1] == str(len(body)) and int(top[0]) <= 1.2 * len(ends)
    return top[-1] == str(sum(1 for _ in grid.rows()) - len(grid.sample) + len(body))


def are_two_modes(grid: Grid, rows: Cells) -> bool:
    """Whether two columns of numbers are people and groups, and not the ends of links."""
    if set(map(len, rows)) != {2} or len(rows) < 5:
        return False
    few, many = sorted((set(column_of(rows, at)) for at in (0, 1)), key=len)
    if few.isdisjoint(many) and len(few) > 1 and len(many) < len(rows):
        # The ends of a few links may share nothing by chance, so it takes one more sign.
        low, high = sorted(sorted((len(cell), cell) for cell in side) for side in (few, many))
        is_dense = len(rows) > 15 and len(few) + len(many) < 1.3 * len(rows)
        if is_dense or (low[-1] < high[0] and len(many) < 0.8 * len(rows)):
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
    if all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in cells):
        return "whole"
    if all(is_number(cell) or not cell for cell in cells):
        return "fraction" if any(re.search("[-+.,eE]", cell) for cell in cells) else "word"
    return "date" if all(map(is_date, cells)) else "word"


def _each_in_order(rows: Cells) -> bool:
    """Sorted members make the columns unlike, and no weight would keep to that order."""
    return any(
        all(before(one, other) for cells in rows for one, other in pairwise(cells))
        for before in (lambda a, b: int(a) < int(b), lambda a, b: int(a) > int(b), str.__lt__)
    )


def _far_larger(numbers: list[list[int]]) -> list[int]:
    order = sorted(range(len(numbers)), key=lambda at: max(numbers[at]))
    # Few rows of sorted members can be lopsided by chance.
    factor = 4 if len(numbers[0]) > 20 else 20 if len(numbers[0]) > 5 else 1000
    for cut in range(len(order) - 1, 1, -1):
        if all(median(numbers[at]) > factor * max(numbers[order[cut - 1]]) for at in order[cut:]):
            return order[cut:]
    return []


def _is_unlike(at: int, columns: list[int], numbers: list[list[int]]) -> bool:
    """Whether it repeats a member of its row, or has smaller or fewer values than chance allows."""
    own, others = numbers[at], [numbers[other] for other in columns if other != at]
    rows = list(zip(*others, strict=True))
    clashes = sum(value in row for value, row in zip(own, rows, strict=True))
    elsewhere = sum(len(set(row)) < len(row) for row in rows)
    fewest = min(len(set(column)) for column in others)
    at_an_end = at in (columns[0], columns[-1])
    if at_an_end and clashes > 10 * elsewhere and (clashes > 1 or len(set(own)) < fewest):
        return clashes > 4 or len(set(own)) <= fewest
    if not at_an_end or (at == 0 and (own == sorted(own) or 5 * len(set(own)) > fewest)):
        return False  # A list may well begin with its smallest or its commonest members.
    if 5 * len(set(own)) <= fewest or (len(set(own)) == 1 and len(own) > 4):
        return True
    bound = sorted(own)[(len(own) * 4 - 1) // 5]
    share = sum(value <= bound for value in own) / len(own)
    usual = (1 + sum(value <= bound for row in rows for value in row)) / (
        2 + len(rows) * len(others)
    )
    return share > usual + 0.5 and len(own) * share * math.log(share / usual) > 8

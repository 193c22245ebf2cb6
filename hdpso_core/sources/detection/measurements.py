"""Columns of weights, ratings or times, which must not be read as nodes."""

import math
import re
from itertools import combinations, pairwise
from statistics import median

from hdpso_core.sources.parsing.grid import Cells, column_of, is_number

_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}(?:[ T].*)?|\d{1,2}:\d\d(?::\d\d)?")
_WIDEST = 30


def measured_columns(rows: Cells) -> list[int]:
    """Of rows of equal length, the columns that hold another kind of thing than the rest."""
    if len(rows) < 2 or not 1 < len(rows[0]) <= _WIDEST:
        return []
    columns = [column_of(rows, at) for at in range(len(rows[0]))]
    kinds = [_kind(column) for column in columns]
    # In a row or two, a word beside numbers may be chance.
    for odd in (("fraction", "date"), ("whole", "fraction", "date"))[: 1 + (len(rows) > 2)][::-1]:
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


def linked_columns(rows: Cells, columns: list[int]) -> list[tuple[int, int]]:
    """Pairs of these columns that share values, as the two ends of links do. The closest first."""
    values = {at: set(column_of(rows, at)) - {""} for at in columns[:_WIDEST]}
    shares = {
        (one, other): len(values[one] & values[other]) / len(values[one] | values[other])
        for one, other in combinations(values, 2)
        if values[one] & values[other]
    }
    return sorted(shares, key=shares.__getitem__, reverse=True)


def _kind(cells: list[str]) -> str:
    if all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in cells):
        return "whole"
    if all(is_number(cell) or not cell for cell in cells):
        return "fraction" if any(re.search("[-+.,eE]", cell) for cell in cells) else "word"
    return "date" if all(map(_DATE.fullmatch, cells)) else "word"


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

"""Cells that hold a list, such as `Ana; Bo`: telling them from labels, and splitting them."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain, pairwise

from hdpso_core.sources.parsing.grid import is_number
from hdpso_core.sources.parsing.headers import heading
from hdpso_core.sources.parsing.spreadsheet import tidy

COMMA_OR_SEMICOLON = ",;"
_SEPARATORS = ("\n", ";", ",", "|", " / ")
_ITEM = "'[^']*+'|\"[^\"]*+\""
# Python's lists and sets of text, and NumPy's arrays, which have no commas.
_QUOTED_ITEMS = re.compile(rf"[\[{{](?:(?:{_ITEM}),?\s*+)*+[\]}}]")
_INITIALS = re.compile(r"(?:[^\W\d_a-z]\.[ -]?){1,5}|[JS]r\.?")
_MOST_RESENT = 0.2  # The share of a form's rows that may be someone's second answer.
_CHANCE_MARGIN = 20  # How unlikely it must be that two groups have the same members by chance.


def holds_lists(cells: list[str], title: str, beside: list[str], *, likely: bool = True) -> bool:
    """Whether the cells are lists, as `Ana; Bo` is, and not labels, as `Smith, J.` is.

    Unless lists are `likely` there, it takes a plural title or members that recur. Where the labels
    `beside` them repeat, each row is probably one membership, and it takes more.
    """
    separator = list_separator(cells)
    lists = [split_list(cell, separator) for cell in set(cells)]
    several = [members for members in lists if len(members) > 1]
    if not several:
        return False
    # Only a DataFrame's own lists end in a line feed.
    if all(map(_QUOTED_ITEMS.fullmatch, cells)) or any(cell.endswith("\n") for cell in cells):
        return True

    is_plural = heading(title).plural
    parts = Counter(member for members in lists for member in set(members))
    parts_recur = max(parts.values()) > 1
    # `Surname, First name` always has two parts, but lists differ in length.
    is_uneven = {len(members) for members in lists if members} != {2} and len(several) > 1
    listed = set(chain.from_iterable(several))
    also_alone = len(listed & {members[0] for members in lists if len(members) == 1})
    if separator == " / " and (also_alone <= 1 or 2 * also_alone < len(parts)):
        return False

    repeats = len(beside) - len(set(beside))
    if repeats and (separator == " " or also_alone <= 1 or repeats > _MOST_RESENT * len(beside)):
        are_comma_lists = separator == "," and is_uneven and max(map(len, several)) > 2
        return is_plural and parts_recur and (";" in separator or are_comma_lists)
    if separator == " ":
        return all(map(is_number, parts)) or (is_plural and parts_recur)
    if separator == ",":
        return is_plural or (parts_recur and is_uneven) or also_alone == len(listed)
    return is_plural or likely or (parts_recur and len(several) > 1)


def list_separator(cells: list[str]) -> str:
    """What separates the members of these lists. People may type commas or semicolons at will."""
    if any(cell.count(" and ") > 1 and ";" not in cell for cell in cells) and _are_authors(cells):
        return " and "
    cells_with = {separator: sum(separator in cell for cell in cells) for separator in _SEPARATORS}
    if cells_with["\n"] < max(cells_with[";"], cells_with[","]):
        del cells_with["\n"]  # A stray line break.
    separator = next((separator for separator in cells_with if cells_with[separator]), " ")
    return (
        COMMA_OR_SEMICOLON
        if separator == ";" and cells_with[","] and _are_mixed(cells)
        else separator
    )


def _are_authors(cells: list[str]) -> bool:
    """Whether the cells are as in BibTeX: “and” between authors, and at most a comma in each."""
    parts = [part for cell in cells for part in cell.split(" and ")]
    return all(" " in part and part.count(",") <= 1 and part[0].isupper() for part in parts if part)


def _are_mixed(cells: list[str]) -> bool:
    """Whether what stands between commas in some cells stands between semicolons in others."""
    by_semicolons = {part for cell in cells if ";" in cell for part in split_list(cell, ";")}
    with_commas = (cell for cell in cells if "," in cell and ";" not in cell)
    by_commas = {part for cell in with_commas for part in split_list(cell, ",")}
    return 2 * len(by_semicolons & by_commas) >= min(len(by_semicolons), len(by_commas)) > 0


def split_list(cell: str, separator: str) -> list[str]:
    """The members of the list in a cell. A comma between a surname and its initials stays."""
    if _QUOTED_ITEMS.fullmatch(cell):
        return [tidy(item[1:-1]) for item in re.findall(_ITEM, cell) if item[1:-1].strip()]
    if separator == COMMA_OR_SEMICOLON:
        return [member for part in cell.split(";") for member in split_list(part.strip(), ",")]
    quotes = ""
    if cell[:1] + cell[-1:] in ("[]", "{}"):  # A Python list that pandas wrote into a cell.
        cell, quotes = cell[1:-1], "'\""
    members = [member for part in cell.split(separator) if (member := part.strip().strip(quotes))]
    may_have_initials = "." in cell or "r" in cell  # As in `J.` or `Jr`.
    if separator != "," or not may_have_initials:
        return members
    tails = {
        (head, tail)
        for head, tail in pairwise(members)
        if _INITIALS.fullmatch(tail) and (tail[1] == "r" or not _INITIALS.fullmatch(head))
    }
    return rejoined(members, tails)


def inseparable(lists: Iterable[list[str]]) -> set[tuple[str, str]]:
    """The neighbours in lists that are really one name, such as “Health, Safety & Wellbeing”.

    They never occur apart. Where that could be chance, their wording must show it too.
    """
    parts: Counter[str] = Counter()
    neighbours: Counter[tuple[str, str]] = Counter()
    rows = 0
    for members in lists:
        parts.update(members)
        neighbours.update(pairwise(members))
        rows += 1

    def is_one(head: str, tail: str, count: int) -> bool:
        if head.count("(") > head.count(")") or tail.count(")") > tail.count("("):
            return True
        if re.match(r"(and|&) ", tail) or (head[0].isupper() and tail[0].islower()):
            return True
        if re.search(r" (and|&) ", tail):
            return count > 1
        # The ways to choose those rows, against the pairs of groups that could have chosen alike.
        ways = math.comb(rows, min(count, rows - count, 8))
        return count > 2 and ways > _CHANCE_MARGIN * len(parts) ** 2

    return {
        (head, tail)
        for (head, tail), count in neighbours.items()
        if count == parts[head] == parts[tail] and is_one(head, tail, count)
    }


def rejoined(members: list[str], together: set[tuple[str, str]]) -> list[str]:
    """The members, with a comma put back between neighbours that belong `together`."""
    if not together:
        return members
    runs = [[member] for member in members[:1]]
    for pair in pairwise(members):
        if pair in together:
            runs[-1].append(pair[1])
        else:
            runs.append([pair[1]])
    return [", ".join(run) for run in runs]

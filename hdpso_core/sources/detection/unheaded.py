"""Rows with no header that we know: a plain list, unless something in them says otherwise."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hdpso_core.errors import InputError
from hdpso_core.sources.detection import measurements, proposals
from hdpso_core.sources.detection.headed import is_apart, share_nothing
from hdpso_core.sources.detection.roles import settle_table
from hdpso_core.sources.formats import matrix
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, is_number, only_numbers
from hdpso_core.sources.parsing.headers import heading, topic


class Verdict(NamedTuple):
    """One layout if it is clear, and else the candidates, the likeliest first, and why."""

    layouts: list[ReadOptions]
    doubt: str = "The headers do not say which column holds the people and which their groups."


def judge_unheaded(grid: Grid, options: ReadOptions, title: int, notices: list[str]) -> Verdict:
    rows, options = grid.sample[title:], options.filled(skip_rows=title)
    if len(rows) == 1 and len({topic(cell) for cell in rows[0][:50]} - {""}) > 2:
        raise InputError(
            "The file has a header, but no rows below it. If that row is a hyperedge, say so "
            "(--format list)."
        )
    as_list = options.filled(format="list", header=False)
    numbers = _measured(grid, rows, options)
    found = _by_recurrence(grid, rows, options)
    if numbers.layouts and not (found and found[0].format in ("matrix", "named-list")):
        return Verdict([*numbers.layouts, *found[:2], as_list], numbers.doubt)
    if found:
        doubt = "The rows may be a table, or the first row or column may name the groups."
        return Verdict([*found, *numbers.layouts, as_list], doubt)
    top, widths = rows[0], Counter(map(len, rows))
    if {len(cells) for cells in rows[bool(options.header) :]} == {2}:
        notices.append(
            "The rows were read as pairs: each is a hyperedge of two nodes. If one column names "
            "the hyperedges, choose the columns (--node-column, --edge-column)."
        )
    elif _is_full(rows) and len(rows) > 2:
        notices.append(
            f"Every row was read as a hyperedge of up to {len(top)} nodes. If the columns mean "
            "different things, choose another layout (--format)."
        )
    elif len(top) == widths[1] == 1 < len(rows) and is_apart(top, rows[1:]):
        notices.append(
            f"“{top[0][:60]}” was read as a node. If it is a title, skip it (--skip-rows 1)."
        )
    return Verdict([options.filled(format="list")])


def tables(rows: Cells, options: ReadOptions) -> list[ReadOptions]:
    options = options.filled(header=len(rows) > 1 and is_apart(rows[0], rows[1:]))
    header, body = (rows[0], rows[1:]) if options.header else ([], rows)
    return proposals.any_two_columns(header, body, options)


def _by_recurrence(grid: Grid, rows: Cells, options: ReadOptions) -> list[ReadOptions]:
    """Other layouts, if the cells recur in a way that a list's would not."""
    top, body = rows[0], rows[1:]
    counts = Counter(cell for cells in rows for cell in cells if cell)
    full, apart = _is_full(rows), is_apart(top, body)
    titled = grid.headed or (apart and full and sum(bool(topic(cell)) for cell in top[:50]) > 1)
    recurs = max(counts.values()) > 1 or titled
    disjoint = full and len(rows) > 2 and _columns_share_nothing(rows)
    has_lists = len(rows) > 1 and full and bool(proposals.list_columns(rows))
    top_names = grid.headed or (len(rows) > 2 and len(top) >= max(map(len, rows)) > 1 and apart)
    side_names = len(rows) > 1 and all(counts[cells[0]] == 1 for cells in rows)

    found: list[ReadOptions] = []
    if not only_numbers(rows) or (top_names and not top[0]):
        if has_lists or (disjoint and recurs):
            found += tables(rows, options)
        if side_names and recurs:
            found += [options.filled(format="named-list", header=False)]
            described = len(set(column_of(rows, 1))) in (1, len(rows)) and min(map(len, rows)) > 2
            if described and options.separator == "tab":
                found += [options.filled(format="gmt", header=False)]
        if top_names and recurs:
            found += [] if found or not full else tables(rows, options)[:2]
            found += [options.filled(format="named-columns", header=False)]
            found += [options.filled(format="list", header=True)]
        if found and apart and len(set(column_of(body, 0))) == len(body):
            found += [options.filled(format="named-list", header=True)]
        if found and len(top) > 1 and all(heading(cell).role for cell in top):
            turned = heading(top[1]).role == "edge" or None
            found.insert(0, options.filled(format="named-list", header=True, transpose=turned))
    elif set(map(len, rows)) == {2} and _are_two_modes(rows):
        found += [
            settle_table(options.filled(header=False), [], rows, [n], [1 - n]) for n in (0, 1)
        ]
    if 2 * sum(matrix.repeats_a_mark(cells) for cells in rows) > len(rows):
        found.insert(0, matrix.settle_matrix(options, rows))
    if _hangs_in_columns(rows):
        found += [options.filled(format="named-columns", header=False)] * top_names
        found += [options.filled(format="columns")]
    if options.header and not (side_names or disjoint or grid.headed):
        return []
    if found and top_names and only_numbers([top]):
        # pandas numbers the columns of a list, below a blank corner if it names the rows.
        found.insert(0, options.filled(format="list" if top[0] else "named-list", header=True))
    elif top_names and not (full and disjoint):
        found.sort(key=lambda layout: layout.format != "named-columns")
    if found and top_names and full and (ends := _ends_of_links(body)):
        as_pairs = options.filled(format="pairs", header=True)
        found.insert(0, settle_table(as_pairs, top, body, ends[:1], ends[1:]))
    return found


def _measured(grid: Grid, rows: Cells, options: ReadOptions) -> Verdict:
    """Readings that leave out weights and times, and a first line that only counts the rest."""
    top, body = rows[0], rows[1:]
    counted = len(top) <= 3 and only_numbers([top]) and _counts_the_rest(grid, top, body)
    header = top if options.header or (options.header is None and _heads(top, body)) else []
    options = options.filled(header=bool(header))
    if counted:
        options = replace(options, skip_rows=(options.skip_rows or 0) + 1)
    elif not header:
        body = rows
    doubt = "The columns hold different kinds of thing: some may be weights, ratings or times."
    if len(set(map(len, body))) != 1:
        end = measurements.measured_end(body)
        layouts = [options.filled(format="weighted-list" if end else "named-list")]
        return Verdict(layouts * (end is not None), doubt)
    if not (odd := measurements.measured_columns(body)):
        doubt = "The first line may only count the nodes and links below it."
        return Verdict([options.filled(format="list")] * counted, doubt)
    width = len(body[0])
    labels = [at for at in range(width) if at not in odd]
    labels += odd[: max(2 - len(labels), 0)]
    if len(odd) > 1 and all(len(set(column_of(body, at))) < 0.1 * len(body) for at in labels):
        # Words that take few values, beside columns of numbers, are classes of those numbers.
        labels = list(next(iter(measurements.linked_columns(body, odd)), labels))
    linked = measurements.linked_columns(body, labels)
    one, other = linked[0] if linked else labels[:2]
    layouts = [
        settle_table(options, header, body, [node], [edge])
        for node, edge in ((one, other), (other, one))
    ]
    as_pairs = replace(layouts[0], format="pairs", fill_down=None)
    # Users and items may both count from 1, and then some row has the same number twice.
    is_graph = linked and all(cells[one] != cells[other] for cells in body)
    layouts.insert(0 if is_graph else 1 if linked else 2, as_pairs)
    if len(labels) > 2 and odd in ([0], [width - 1]):
        layouts.insert(0, options.filled(format="weighted-list" if odd[0] else "named-list"))
    return Verdict(layouts, doubt)


def _heads(top: list[str], body: Cells) -> bool:
    """Whether a word stands above a column that is otherwise all numbers."""
    return (
        bool(body)
        and is_apart(top, body)
        and any(
            not is_number(title) and all(map(is_number, column_of(body, at)))
            for at, title in enumerate(top[:30])
        )
    )


def _counts_the_rest(grid: Grid, top: list[str], body: Cells) -> bool:
    """As `nodes links` does, above a list of links."""
    widths = set(map(len, body))
    if len(widths) != 1 or len(body) < 3 or not all(cell.isdecimal() for cell in top):
        return False
    if len(top) < min(widths) and (len(body) > 20 or str(len(body)) in top):
        return True
    ends = {cell for cells in body for cell in cells[:2]}
    if len(top) < 2 or len(top[0]) > 18 or int(top[0]) < len(ends) or len(body) < 5:
        return False
    below = (
        len(body) if grid.complete else sum(1 for _ in grid.rows()) - len(grid.sample) + len(body)
    )
    return top[-1] == str(below) and (not grid.complete or int(top[0]) <= 1.2 * len(ends))


def _ends_of_links(body: Cells) -> list[int]:
    """Two columns that share most of their values, and repeat them as no list of members would."""
    for ends in measurements.linked_columns(body, list(range(len(body[0]))))[:1] if body else ():
        one, other = (set(column_of(body, at)) for at in ends)
        if max(len(one), len(other)) < len(body) and 3 * len(one & other) > len(one | other):
            return list(ends) * ("" not in one | other and len(one | other) > 2)
    return []


def _are_two_modes(rows: Cells) -> bool:
    """The ends of a few links may share nothing by chance, so numbers need one more sign."""
    if len(rows) < 5 or not share_nothing(rows, 0, 1):
        return False
    low, high = sorted(sorted((len(c), c) for c in set(column_of(rows, at))) for at in (0, 1))
    often = max(len(low), len(high)) < 0.8 * len(rows)
    return (low[-1] < high[0] and often) or (len(rows) > 15 and len(low + high) < 1.3 * len(rows))


def _is_full(rows: Cells) -> bool:
    widths = Counter(map(len, rows))
    return len(rows[0]) == max(widths) > 1 and widths[len(rows[0])] >= 0.8 * len(rows)


def _columns_share_nothing(rows: Cells) -> bool:
    """Numbers aside, since a year and a score may well coincide."""
    column: dict[str, int] = {}
    return all(
        column.setdefault(cell, index) == index
        for cells in rows
        for index, cell in enumerate(cells)
        if cell and not is_number(cell)
    )


def _hangs_in_columns(rows: Cells) -> bool:
    """Whether rows have holes, and each column runs from the top without one."""
    filled = [{index for index, cell in enumerate(cells) if cell} for cells in rows]
    shrinks = all(lower <= upper for upper, lower in pairwise(filled))
    return shrinks and any("" in cells for cells in rows[1:]) and "" not in rows[0]

"""Working out how a grid is laid out, or which layouts it could have."""

from collections import Counter
from itertools import chain, pairwise, permutations

from hdpso_core.sources.detection.headed import by_chosen_columns, by_known_header, is_apart
from hdpso_core.sources.detection.roles import settle_table
from hdpso_core.sources.formats import hmetis, lists, matrix
from hdpso_core.sources.formats.cell_lists import holds_lists
from hdpso_core.sources.options import TABLE_FORMATS, ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, is_number
from hdpso_core.sources.parsing.headers import columns_with, heading


def find_layouts(
    grid: Grid, options: ReadOptions, extension: str, notices: list[str]
) -> list[ReadOptions]:
    """One layout if it is clear, and else the candidates, the likeliest first."""
    rows = grid.sample[options.skip_rows or 0 :]
    if not rows or grid.named:
        return [options.filled(format="list")]
    title = _title_rows(grid) if options.skip_rows is None else options.skip_rows
    if options.format is None and not (options.node_column or options.edge_column):
        return _recognise(grid, options, title, extension, notices)
    if options.format == "matrix":
        plain = matrix.settle_matrix(options.filled(skip_rows=title), grid.sample[title:])
        return [_find_matrix(grid.sample, options, title) or plain]
    if options.format in (None, *TABLE_FORMATS):
        return (
            by_chosen_columns(grid.sample, options, title, notices)
            or by_known_header(grid.sample, options, title, notices)
            or _tables(grid.sample[title:], options.filled(skip_rows=title))
        )
    return [options]


def _recognise(
    grid: Grid, options: ReadOptions, title: int, extension: str, notices: list[str]
) -> list[ReadOptions]:
    rows, below_title = grid.sample[title:], options.filled(skip_rows=title)
    if not title and hmetis.has_header(grid):
        if extension == ".hgr":
            return [options.filled(format="hmetis")]
        if hmetis.matches_header(grid):
            # In a short list, the first line can pass for that header by chance.
            if grid.comment_count or (len(rows) > 10 and {len(cells) for cells in rows} != {2}):
                notices.append("The first line was read as an hMETIS header (else --format list).")
                return [options.filled(format="hmetis")]
            notices.append("The first line could also be an hMETIS header (--format hmetis).")
    if lists.is_numbered(rows):
        return [below_title.filled(format="numbered")]
    heard: list[str] = []
    headed = by_known_header(grid.sample, options, title, heard)
    as_matrix = _find_matrix(grid.sample, options, title)
    # Over marks, “Team 1” is the name of a hyperedge.
    as_table = any(not heading("".join(layout.edge_column[:1])).numbered for layout in headed)
    if as_matrix and not (as_table and matrix.could_be_table(as_matrix, grid.sample)):
        return [as_matrix]
    notices += heard
    if headed:
        return headed
    # A short row above a plain list is a hyperedge, unless it is plainly a title.
    sure = _title_rows(grid, above_header=False) if options.skip_rows is None else title
    if sure != title and len(doubts := _unheaded(grid, options, title, [])) > 1:
        return [*doubts[:-1], options.filled(format="list", header=False, skip_rows=sure)]
    return _unheaded(grid, options, sure, notices)


def _find_matrix(rows: Cells, options: ReadOptions, title: int) -> ReadOptions | None:
    """A matrix's own header may lie below rows that do not look like a title."""
    for skip in range(title, min(title + 4, len(rows)) if options.skip_rows is None else title + 1):
        found = matrix.settle_matrix(options.filled(skip_rows=skip), rows[skip:])
        if (skip == title or (found.header and len(rows) - skip > 3)) and matrix.is_matrix(
            found, rows[skip:]
        ):
            return found
        if _only_numbers(rows[skip : skip + 1]):
            break
    return None


def _title_rows(grid: Grid, above_header: bool = True) -> int:
    """How many rows of words stand above a table, set off by a blank line or by being narrow."""
    rows = grid.sample
    recurring = Counter(chain.from_iterable(rows))
    title = 0
    for count in range(1, min(6, len(rows) - 1)):
        above, top, below = rows[count - 1], rows[count], rows[count:]
        filled = [cell for cell in above if cell]
        if all(map(is_number, filled)) or any(recurring[c] > 1 for c in filled if not is_number(c)):
            break
        widest = max(map(len, below))
        words = len(" ".join(filled).split())
        gap = grid.lines[count] - grid.lines[count - 1] > 1
        # In a file with a blank line after every row, a gap tells nothing.
        gap = gap and grid.lines[count + 1] - grid.lines[count] == 1
        narrow = len(filled) == 1 and len(top) > 1
        heads = above_header and len(top) >= max(widest - 1, 2) and is_apart(top, below[1:])
        if _only_numbers(below):
            is_title = gap or len(above) not in (widest - 1, widest) or narrow
        else:
            is_title = (gap or narrow) and (heads or (words > 2 * len(filled) and gap))
        if is_title:
            title = count
    return title


def _unheaded(
    grid: Grid, options: ReadOptions, title: int, notices: list[str]
) -> list[ReadOptions]:
    """A plain list, unless the cells recur in a way that a list's would not."""
    rows, options = grid.sample[title:], options.filled(skip_rows=title)
    top, body = rows[0], rows[1:]
    listed = rows[bool(options.header) :]
    counts = Counter(cell for cells in rows for cell in cells if cell)
    recurs = max(counts.values()) > 1
    widths = Counter(map(len, rows))
    full = len(top) == max(widths) > 1 and widths[len(top)] >= 0.8 * len(rows)
    disjoint = full and len(rows) > 2 and _columns_share_nothing(rows)
    has_lists = len(rows) > 1 and full and bool(_list_columns(rows))
    top_names = len(rows) > 2 and len(top) >= max(widths) > 1 and is_apart(top, body)
    side_names = len(rows) > 1 and all(counts[cells[0]] == 1 for cells in rows)

    found: list[ReadOptions] = []
    if not _only_numbers(rows) or (top_names and not top[0]):
        if has_lists or (disjoint and recurs):
            found += _tables(rows, options)
        if side_names and recurs:
            found += [options.filled(format="named-list", header=False)]
        if top_names and recurs:
            found += [] if found or not full else _tables(rows, options)[:2]
            found += [options.filled(format="named-columns", header=False)]
            found += [options.filled(format="list", header=True)]
        if found and is_apart(top, body) and len(set(column_of(body, 0))) == len(body):
            found += [options.filled(format="named-list", header=True)]
        if found and len(top) > 1 and all(heading(cell).role for cell in top):
            turned = heading(top[1]).role == "edge" or None
            found.insert(0, options.filled(format="named-list", header=True, transpose=turned))
    if 2 * sum(matrix.repeats_a_mark(cells) for cells in rows) > len(rows):
        found.insert(0, matrix.settle_matrix(options, rows))
    if _hangs_in_columns(rows):
        found += [options.filled(format="named-columns", header=False)] * top_names
        found += [options.filled(format="columns")]
    if found and not (options.header and not side_names and not disjoint):
        if top_names and _only_numbers([top]):
            # pandas numbers the columns of a list, below a blank corner if it names the rows.
            layout = "list" if top[0] else "named-list"
            found.insert(0, options.filled(format=layout, header=True))
        elif top_names and not (full and disjoint):
            found.sort(key=lambda layout: layout.format != "named-columns")
        return list(dict.fromkeys([*found, options.filled(format="list", header=False)]))

    if {len(cells) for cells in listed} == {2}:
        notices.append(
            "The rows were read as pairs: each is a hyperedge of two nodes. If one column names "
            "the hyperedges, choose the columns (--node-column, --edge-column)."
        )
    elif full and len(rows) > 2:
        notices.append(
            f"Every row was read as a hyperedge of up to {len(top)} nodes. If the columns mean "
            "different things, choose another layout (--format)."
        )
    elif len(top) == widths[1] == counts[top[0]] == 1 < len(rows) and not is_number(top[0]):
        notices.append(
            f"“{top[0][:60]}” was read as a node. If it is a title, skip it (--skip-rows 1)."
        )
    return [options.filled(format="list")]


def _tables(rows: Cells, options: ReadOptions) -> list[ReadOptions]:
    """Each likely choice of two columns. A column of many different words likely holds nodes."""
    options = options.filled(header=len(rows) > 1 and is_apart(rows[0], rows[1:]))
    header, body = (rows[0], rows[1:]) if options.header else ([], rows)
    width = min(max(map(len, rows)), 30)
    if width == 1:
        return [settle_table(options, header, body, [0], [])]
    columns = [column_of(body, index) for index in range(width)]
    listing = _list_columns(body)

    distinct = [len(set(column)) for column in columns]
    wordy = [2 * sum(map(_is_word, column)) > len(column) - column.count("") for column in columns]
    named = ["name" in column_of([header], index)[0].casefold() for index in range(width)]
    known = {role: columns_with(role, header) for role in ("node", "edge")}

    def promise(choice: tuple[int, ...]) -> tuple[int, ...]:
        node, edge = choice
        lists = node in listing or edge in listing
        pairs = len(set(zip(columns[node], columns[edge], strict=True)))
        return (
            (node in known["node"]) + (edge in known["edge"]),
            *(lists, lists and (named[node] or named[edge]), node in listing),
            wordy[node] + wordy[edge],
            # Hyperedges should overlap, but not in a column such as yes and no.
            pairs > max(distinct[node], distinct[edge]) and distinct[node] > 3,
            1 < distinct[edge] < len(body),
            *(named[node], distinct[node]),
        )

    choices = sorted(permutations(range(width), 2), key=promise, reverse=True)[:4]
    return [settle_table(options, header, body, [node], [edge]) for node, edge in choices]


def _list_columns(body: Cells) -> set[int]:
    width = min(max(map(len, body), default=0), 30)
    return {
        index
        for index in range(width)
        if holds_lists(column_of(body, index), "", column_of(body, int(index == 0)), likely=False)
    }


def _is_word(cell: str) -> bool:
    """Numbers and dates are not."""
    return any(map(str.isalpha, cell))


def _only_numbers(rows: Cells) -> bool:
    return all(is_number(cell) for cells in rows for cell in cells if cell)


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

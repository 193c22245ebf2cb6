"""Layouts that a header settles, by words that we know or by columns that the user chose."""

from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.sources.detection import proposals
from hdpso_core.sources.detection.roles import settle_table
from hdpso_core.sources.formats import bibliography
from hdpso_core.sources.formats.cell_lists import holds_lists
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, column_of, is_number
from hdpso_core.sources.parsing.headers import (
    column_names,
    columns_with,
    find_column,
    find_columns,
    heading,
    named_columns,
)

_LOWEST_HEADER = 12


def is_apart(top: list[str], body: Cells) -> bool:
    """Whether the cells of `top` all differ and occur nowhere below, as a header's do."""
    filled = [cell for cell in top if cell]
    distinct = set(filled)
    below = (cell for cells in body if cells != top for cell in cells)
    words = not top[0] or not all(map(is_number, filled)) or filled[:2] == ["0", "1"]
    if not top[0] and all(map(is_number, filled)):
        return filled == [str(index) for index in range(len(filled))]  # As pandas writes it.
    return words and len(distinct) == len(filled) and distinct.isdisjoint(below)


def share_nothing(rows: Cells, one: int, other: int) -> bool:
    """Whether two columns look like two modes: each has values that recur, and none is in both."""
    first, second = (set(column_of(rows, at)) for at in (one, other))
    return first.isdisjoint(second) and all(1 < len(each) < len(rows) for each in (first, second))


def header_places(rows: Cells, options: ReadOptions) -> range:
    if options.skip_rows is not None:
        return range(options.skip_rows, options.skip_rows + 1)
    return range(min(len(rows), _LOWEST_HEADER))


def as_bibliography(rows: Cells, options: ReadOptions) -> list[ReadOptions]:
    for place in header_places(rows, options) if options.header is not False else ():
        header, body = rows[place], rows[place + 1 :]
        if not (authors := bibliography.author_columns(header)):
            continue
        chosen = [find_column(name, header) for name in options.node_column] or authors[:1]
        if chosen[0] not in authors or options.format not in (None, "bibliography"):
            break
        titles = bibliography.title_column(header)
        # Under a lone `Authors`, as in any such table, the first column without repeats names rows.
        if len(columns_with("node", header)) == 1 and heading(header[authors[0]]).plural:
            titles = _unique_column(header, body, authors[0]) or titles
        found = options.filled(
            node_column=named_columns(authors[:1], header),
            edge_column=named_columns(titles, header),
        )
        return [found.filled(format="bibliography", header=True, skip_rows=place)]
    if options.format == "bibliography":
        raise InputError(
            "This has not the header of an export from Scopus, Web of Science, PubMed or Zotero. "
            "Choose the column of authors instead (--node-column)."
        )
    return []


def _unique_column(header: list[str], body: Cells, taken: int) -> list[int]:
    others = (at for at in range(min(len(header), 30)) if at != taken)
    return list(islice((at for at in others if len(set(column_of(body, at))) == len(body)), 1))


def by_chosen_columns(
    rows: Cells, options: ReadOptions, title: int, notices: list[str]
) -> list[ReadOptions]:
    chosen = options.node_column + options.edge_column
    if not chosen:
        return []
    if names := [wanted for wanted in chosen if not wanted.lstrip("#").isdigit()]:
        for place in header_places(rows, options):
            if all(find_column(name, rows[place]) is not None for name in names):
                title, options = place, options.filled(header=True)
                break
    if options.header is None:
        known = any(heading(cell).role for cell in rows[title])
        options = options.filled(header=known or is_apart(rows[title], rows[title + 1 :]))
        if options.header:
            notices.append("The first row was read as a header (else --no-header).")
    options = options.filled(skip_rows=title)
    header, body = (rows[title], rows[title + 1 :]) if options.header else ([], rows[title:])
    width = min(max(map(len, rows[title:])), 1000)
    nodes, edges = (
        find_columns(wanted, header, width) for wanted in (options.node_column, options.edge_column)
    )
    if set(nodes) & set(edges):
        choices = ", ".join(column_names(header, width)[:20])
        raise InputError(f"Nodes and hyperedges need different columns. Choose from {choices}.")
    others = [index for index in range(width) if index not in nodes + edges]
    if nodes and (edges or not others or options.format == "groups"):
        return [settle_table(options, header, body, nodes, edges)]
    if not others:
        raise InputError("There is no column left for the nodes.")
    known_others = [at for at in columns_with("edge" if nodes else "node", header) if at in others]
    proposed = [] if known_others else proposals.about_people(header, body, options)
    return proposed + [
        settle_table(options, header, body, nodes or [other], edges or [other])
        for other in (known_others or others)[:6]
    ]


def by_known_header(
    rows: Cells, options: ReadOptions, title: int, notices: list[str]
) -> list[ReadOptions]:
    """A header that names both sides may lie below any title. Any other must be the first row."""
    if options.header is False:
        return []
    for place in header_places(rows, options):
        header, body = rows[place], rows[place + 1 :]
        if _is_header(header, body) and (found := _both_sides(header, body, options, notices)):
            return [layout.filled(header=True, skip_rows=place) for layout in found]
    header, body = rows[title], rows[title + 1 :]
    if body and _is_header(header, body) and is_apart(header, body):
        found = _one_side(header, body, options, notices)
        return [layout.filled(header=True, skip_rows=title) for layout in found]
    return []


def _is_header(top: list[str], body: Cells) -> bool:
    """`Member 1` heads a column, unless the labels below are `Member 2` and the like too."""
    known = [found for found in map(heading, top[:1000]) if found.role]
    words = {found.word for found in known if found.numbered}
    below = (heading(cell) for cells in body[:50] for cell in cells[:50])
    if words and (not body or any(found.numbered and found.word in words for found in below)):
        return False
    # In a list, a node that happens to be called “user” turns up in other columns as well.
    plain = {cell: at for at, cell in enumerate(top[:1000]) if heading(cell).role}
    moves = any(plain.get(cell, at) != at for cells in body for at, cell in enumerate(cells))
    widths = set(map(len, [top, *body]))
    return bool(known) and not (moves and len(widths) > 1 and max(widths) > 2)


def _both_sides(
    header: list[str], body: Cells, options: ReadOptions, notices: list[str]
) -> list[ReadOptions]:
    nodes, edges, sources, targets, names = (
        columns_with(role, header) for role in ("node", "edge", "source", "target", "name")
    )
    if sources and targets and not (nodes and edges):
        ends = sources[:1], targets[:1]
        pairs = settle_table(options.filled(format="pairs"), header, body, *ends)
        if options.format or not share_nothing(body, sources[0], targets[0]):
            return [pairs]
        tables = [settle_table(options, header, body, *each) for each in (ends, ends[::-1])]
        return [tables[0], pairs, tables[1]]
    if bool(nodes) != bool(edges) and not _only_names(names, nodes or edges, header, body):
        nodes, edges = nodes or names, edges or names
    if not (nodes and edges):
        return []
    if options.format is None:
        for first, rest, transpose in ((edges, nodes, None), (nodes, edges, True)):
            if first == [0] and _runs_across(header, body, rest):
                return [options.filled(format="named-list", transpose=transpose)]
    nodes, edges = _best_of(nodes, header, body, notices), _best_of(edges, header, body, notices)
    return [settle_table(options, header, body, [n], [e]) for n in nodes[:3] for e in edges[:3]]


def _only_names(names: list[int], known: list[int], header: list[str], body: Cells) -> bool:
    """Whether `Name` says what to call each `Employee ID`, and so is not the other side."""
    if not names or len(header) < 3 or heading(header[known[0]]).numbered:
        return False
    keys, called = column_of(body, known[0]), column_of(body, names[0])
    if heading(header[known[0]]).plural or holds_lists(keys, "", called, likely=False):
        return False
    count = len(set(keys))
    return len(set(zip(keys, called, strict=True))) <= 1.1 * count < 2 * len(set(called))


def _runs_across(header: list[str], body: Cells, columns: list[int]) -> bool:
    """As under `Club,Member 1,Member 2`, or under `Club,Members` with rows that are longer."""
    if columns != list(range(1, len(header))):
        return False
    headings = [heading(cell) for cell in header[1:]]
    if len(columns) > 1:
        filled = [list(filter(None, cells[1:])) for cells in body]
        if 4 * sum(len(set(cells)) < len(cells) for cells in filled) > len(body) > 3:
            return False  # Rows that repeat a value hold marks or counts, and not names.
        return all(found.numbered for found in headings) or len(set(header[1:])) == 1
    longer = sum(len(cells) > 2 for cells in body)
    unique = len(set(column_of(body, 0))) == len(body)
    return longer > 0 and unique and (headings[0].plural or 2 * longer > len(body))


def _best_of(columns: list[int], header: list[str], body: Cells, notices: list[str]) -> list[int]:
    """Of `Student ID` and `Student name`, the name, unless it fails to tell the ids apart."""
    headings = [heading(header[index]) for index in columns]
    if len(columns) != 2 or headings[0].word != headings[1].word:
        return columns
    if headings[0].is_id == headings[1].is_id:
        return columns
    by_id, by_name = columns if headings[0].is_id else columns[::-1]
    ids, names = column_of(body, by_id), column_of(body, by_name)
    matched = len(set(ids)) == len(set(names)) == len(set(zip(ids, names, strict=True)))
    # Two of one name may lie beyond the rows that were looked at.
    best, other = (by_name, by_id) if matched and len(body) < 1000 else (by_id, by_name)
    notices.append(f"Labels come from “{header[best]}”, not from “{header[other]}”.")
    return [best]


def _one_side(
    header: list[str], body: Cells, options: ReadOptions, notices: list[str]
) -> list[ReadOptions]:
    nodes, edges = columns_with("node", header), columns_with("edge", header)
    width = max(map(len, body))
    if len(nodes) == 1 and width <= len(header):
        cells = column_of(body, nodes[0])
        if holds_lists(cells, header[nodes[0]], []) and heading(header[nodes[0]]).plural:
            return [
                settle_table(options, header, body, nodes, _unique_column(header, body, *nodes))
            ]
    if options.format is None:
        if len(nodes) == len(header) or (len(header) == 1 and edges and heading(header[0]).plural):
            return [options.filled(format="list")]
        if len(edges) == len(header) >= width > 1:
            return [options.filled(format="named-columns", header=False)]
    if len(header) == width == 2 and len(nodes + edges) == 1 and all(header):
        node = nodes[0] if nodes else 1 - edges[0]
        shared = set(column_of(body, 0)) & set(column_of(body, 1))
        if all(is_number(cell) for cell in shared if cell):
            notices.append(
                f"Only one header is a known one, so “{header[node]}” was taken for the nodes and "
                f"“{header[1 - node]}” for the hyperedges."
            )
            return [settle_table(options, header, body, [node], [1 - node])]
    return []

"""Where a table starts below any title, and whether its first row is a header."""

from collections import Counter
from itertools import chain

from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, is_date, is_number, only_numbers
from hdpso_core.sources.parsing.headers import PERSON_TOPICS, find_column, heading, topic

_LOWEST_HEADER = (
    12  # Known headers are looked for in so many rows, to get past a report's preamble.
)
_LONGEST_TITLE = 5  # Without known headers, at most so many rows are taken for a title.
_CHECKED_CELLS = 100  # Of a row or a column. More would be slow, and would show nothing new.


def header_places(rows: Cells, options: ReadOptions) -> range:
    """The rows in which a header is looked for."""
    if options.header is False:
        return range(0)
    if options.skip_rows is not None:
        return range(options.skip_rows, options.skip_rows + 1)
    return range(min(len(rows), _LOWEST_HEADER))


def find_start(grid: Grid, options: ReadOptions) -> tuple[int, bool]:
    """The index of the table's first row, and whether that row is a header.

    A row of known headers is taken whatever stands above it.
    """
    rows = grid.sample
    if grid.named:
        return options.skip_rows or 0, bool(options.header)
    for place in header_places(rows, options):
        if _is_sure_header(rows, place, options):
            return place, True
    start = title_rows(grid) if options.skip_rows is None else options.skip_rows
    if options.header is not None:
        return start, options.header
    top, body = rows[start], rows[start + 1 :]
    holds_data = any(_is_value(cell) or "@" in cell for cell in top)
    is_numbering = only_numbers([top])  # As pandas heads columns that have no names.
    stands_apart = bool(body) and is_apart(top, body) and (is_numbering or not holds_data)
    return start, stands_apart or is_titled(top, body) or heads_numbers(top, body)


def heads_numbers(top: list[str], body: Cells) -> bool:
    """Whether the row is all words, and one of them stands above a column of numbers or dates."""
    if len(body) <= 1 or len(top) < max(map(len, body)) or any(map(_is_value, top)):
        return False
    columns = (
        list(filter(None, column_of(body[:_CHECKED_CELLS], at))) for at in range(min(len(top), 30))
    )
    return any(len(cells) > 1 and all(map(_is_value, cells)) for cells in columns)


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def is_apart(top: list[str], body: Cells) -> bool:
    """Whether the cells of `top` all differ and occur nowhere below, as a header's do."""
    filled = [cell for cell in top if cell]
    if only_numbers([filled]):
        if not top[0]:
            return filled == [str(index) for index in range(len(filled))]  # As pandas writes it.
        if filled[:2] != ["0", "1"]:
            return False
    below = (cell for cells in body if cells != top for cell in cells)
    return len(set(filled)) == len(filled) and set(filled).isdisjoint(below)


def is_titled(top: list[str], body: Cells) -> bool:
    """Whether the row's words show that it is a header.

    It takes one known header or one about a person, or else any two that suggest a topic.
    """
    titles = [cell for cell in top[:_CHECKED_CELLS] if topic(cell) or heading(cell).role]
    if not titles or _names_both_sides(top):
        return bool(titles) and _are_no_labels(top, body)
    below = Counter(cell for cells in body if cells != top for cell in cells)
    # Under `Role` a cell may well say “Member”, but in a list “user” is a label like any other.
    own = [title for title in titles if not below[title]]
    is_sure = any(topic(title) in PERSON_TOPICS or heading(title).role for title in own)
    recurs_below = any(below[cell] for cell in top if cell)
    return (len(own) > 1 or (is_sure and not recurs_below)) and _are_no_labels(top, body)


def _is_sure_header(rows: Cells, place: int, options: ReadOptions) -> bool:
    """Whether this row has the columns that the user named, or else headers for both sides."""
    top = rows[place]
    chosen = options.node_column + options.edge_column
    if names := [name for name in chosen if not name.lstrip("#").isdigit()]:
        return all(find_column(name, top) is not None for name in names)
    if _names_both_sides(top):
        return _are_no_labels(top, rows[place + 1 :])
    if place == 0 or len(top) <= max(map(len, rows[:place])):
        return False
    topics = set(map(topic, top[:_CHECKED_CELLS])) - {""}
    return len(topics) > 1 and is_titled(top, rows[place:])


def _names_both_sides(top: list[str]) -> bool:
    roles = {heading(cell).role for cell in top[:SEARCHED_COLUMNS]}
    return len(roles & {"node", "edge", "name"}) > 1 or roles >= {"source", "target"}


def _are_no_labels(top: list[str], body: Cells) -> bool:
    """Whether the known words in `top` are headers, and not just labels that look like them.

    `Member 1` heads a column, unless the labels below are `Member 2` and the like too.
    """
    known = {cell: at for at, cell in enumerate(top[:SEARCHED_COLUMNS]) if heading(cell).role}
    words = {heading(cell).word for cell in known if heading(cell).numbered}
    below = (heading(cell) for cells in body[:50] for cell in cells[:50])
    if words and len(known) == len(top) == sum(heading(cell).numbered for cell in top):
        return bool(body) and not any(found.numbered and found.word in words for found in below)
    # In a list, a node that happens to be called “user” turns up in other columns as well.
    moves = any(known.get(cell, at) != at for cells in body for at, cell in enumerate(cells))
    widths = set(map(len, [top, *body]))
    is_ragged = len(widths) > 1 and max(widths) > max(len(top), 2)
    return not (moves and not words and is_ragged)


def title_rows(grid: Grid, above_header: bool = True) -> int:
    """How many rows at the top are a title: words set off by a blank line, or by being narrow.

    With `above_header` false, no header is expected below them. A short row is then taken for a
    hyperedge, unless it is plainly a title.
    """
    rows = grid.sample
    recurring = Counter(chain.from_iterable(rows))
    title = 0
    for count in range(1, min(_LONGEST_TITLE + 1, len(rows) - 1)):
        above, top, below = rows[count - 1], rows[count], rows[count:]
        filled = [cell for cell in above if cell]
        if all(map(is_number, filled)) or any(recurring[c] > 1 for c in filled if not is_number(c)):
            break
        widest = max(map(len, below))
        # In a file with a blank line after every row, a gap tells nothing.
        before, own, after = grid.lines[count - 1 : count + 2]
        gap = own - before > 1 and after - own == 1
        narrow = len(filled) == 1 and len(top) > 1
        heads = above_header and len(top) >= max(widest - 1, 2) and is_apart(top, below[1:])
        word_count = len(" ".join(filled).split())
        is_prose = word_count > (1 if narrow else 2 * len(filled))
        if only_numbers(below):
            is_title = gap or narrow or len(above) not in (widest - 1, widest)
        else:
            is_title = (gap and is_prose) or ((gap or narrow) and heads)
        if is_title:
            title = count
    return title

"""A workbook with a sheet for each group, stacked into one table of memberships."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.sources.detection.columns import NEARLY_ALL, Column
from hdpso_core.sources.detection.people import identify, possible_people
from hdpso_core.sources.detection.table import MOST_COLUMNS, Table
from hdpso_core.sources.options import AUTOMATIC, ReadOptions
from hdpso_core.sources.outcome import Reading
from hdpso_core.sources.parsing.grid import Grid, Row, cell_at, is_number, padded
from hdpso_core.sources.parsing.headers import PERSON_TOPICS, columns_with, is_total, topic
from hdpso_core.sources.parsing.workbook import Sheet, is_one_column_of_lines
from hdpso_core.sources.tabular import read_as
from hdpso_core.wording import listed

_LOWEST_HEADER = 6  # A sheet's header is looked for in so many rows.
_MOST_UNLISTED = 0.1  # The share of people whom a sheet of everyone may lack.
_WIDEST_UNHEADED = 3  # Without a header, longer rows are more likely hyperedges than people.
_EVERYONE = re.compile(r"(all|everyone|everybody|master|roster|directory)\b", re.IGNORECASE)


def read_stacked(
    sheets: list[Sheet], name: str, options: ReadOptions, notices: list[str]
) -> Reading:
    """Reads each sheet as a group.

    The columns are matched by their headers, and a last one holds the name of the sheet.
    """
    if len(options.sheet) > 1:
        wanted = set(map(str.casefold, options.sheet))
        sheets = [sheet for sheet in sheets if sheet.name.casefold() in wanted]
    else:
        options = replace(options, sheet=())
    tables = _tables(sheets, options)
    if not tables:
        raise InputError("No sheet holds a list of people. Choose another layout (--format).")
    if left_out := [f"“{sheet.name}”" for sheet in sheets if sheet.name not in tables]:
        notices.append(f"Left out, as hidden or unlike the other sheets: {listed(left_out[:20])}.")
    spelled = {title.casefold(): title for own, _ in tables.values() for title in own if title}
    widest = max((len(cells) for _, rows in tables.values() for _, cells in rows), default=1)
    header = list(spelled.values())[:MOST_COLUMNS] or [""] * min(widest, MOST_COLUMNS)
    title = "Sheet"
    while title.casefold() in spelled:
        title += "_"

    def rows(everyone: str | None = None) -> Iterator[Row]:
        yield 0, [*header, title]
        for sheet, (own, body) in tables.items():
            group = "" if sheet == everyone else sheet
            for number, cells in _under(header, own, body):
                yield number, [*cells, group]

    grid = Grid(rows, headed=True)
    table = Table(grid, replace(options, format=None, edge_column=()), 0, True)
    column, groups = _people_column(table, len(header)), table.columns[len(header) :]
    person = identify(table, column, groups, keeps_column=not column.is_personal)
    if set(person.key) & set(groups):
        raise InputError("Nodes and hyperedges need different columns.")
    if everyone := _sheet_of_everyone(list(tables), rows(), [each.at for each in person.key]):
        notices.append(f"“{everyone}” lists everyone, and was not read as a group.")
        grid = Grid(partial(rows, everyone), headed=True)
    options = replace(person.fill(table, options), format="sheets")
    options = replace(options, edge_column=(*options.edge_column, title))
    notices += [notice for sheet in sheets for notice in sheet.notices]
    return read_as(grid, name, options, notices)


def _under(header: list[str], own_header: list[str], body: list[Row]) -> Iterator[Row]:
    """A sheet's rows, with their cells in the order of the common `header`."""
    folded = [title.casefold() for title in own_header]
    places = [folded.index(t.casefold()) if t.casefold() in folded else None for t in header]
    for number, cells in body:
        if cells == own_header or is_total(next(filter(None, cells))):
            continue
        if own_header:
            yield number, ["" if at is None else cell_at(cells, at) for at in places]
        else:
            yield number, padded(cells, len(header))[: len(header)]


def _sheet_of_everyone(names: list[str], rows: Iterator[Row], key: list[int]) -> str | None:
    """The sheet whose name says that it lists everyone, if it does."""
    name = next(filter(_EVERYONE.match, names), None)
    if name is None or len(names) <= 2:
        return None
    inside, outside = set[tuple[str, ...]](), set[tuple[str, ...]]()
    for _, cells in islice(rows, 1, None):
        (inside if cells[-1] == name else outside).add(tuple(cells[at].casefold() for at in key))
    return name if len(outside - inside) <= _MOST_UNLISTED * len(outside) else None


def look_like_groups(sheets: list[Sheet], options: ReadOptions) -> bool:
    """Whether the sheets are alike, and each lists different people without naming a group."""
    tables = _tables(sheets, options)
    if len(tables) <= 1 or any(is_one_column_of_lines(rows) for _, rows in tables.values()):
        return False
    for header, rows in tables.values():
        body = [cells for _, cells in rows[:200]]
        width = max(map(len, body), default=0)
        if not body:
            continue
        lines = list(enumerate([header, *body] if header else body))
        table = Table(Grid(partial(iter, lines)), AUTOMATIC, 0, bool(header))
        own = _people_column(table, width).cells
        if len(columns_with("edge", header)) > 1 or (not header and width > _WIDEST_UNHEADED):
            return False
        if columns_with("edge", header) and len(set(own)) < len(own):
            return False
        if not header and (len(set(map(len, body))) > 1 or len(set(own)) < NEARLY_ALL * len(own)):
            return False
    return True


def _tables(sheets: list[Sheet], options: ReadOptions) -> dict[str, tuple[list[str], list[Row]]]:
    """Each sheet's header, which may be none, and the rows below it."""
    shown = {s.name: s.rows[options.skip_rows or 0 :] for s in sheets if not s.hidden}
    heads = {name: [cells for _, cells in rows[:_LOWEST_HEADER]] for name, rows in shown.items()}
    if options.header:
        heads = {name: rows[:1] for name, rows in heads.items()}
    shapes = Counter(shape for rows in heads.values() for shape in dict.fromkeys(map(_shape, rows)))
    # The common header is the commonest early row that is about people, or that every sheet has.
    usual = next(
        (
            shape
            for shape in sorted(shapes, key=lambda shape: (shapes[shape], len(shape)), reverse=True)
            if options.header
            or any(topic(title) in PERSON_TOPICS for title in shape)
            or (shapes[shape] == len(shown) > 1 and len(shape) > 1 and _are_titles(shape))
        ),
        None,
    )
    if usual is None or options.header is False:
        lists = {name: rows for name, rows in shown.items() if rows and not _is_prose(rows)}
        # Where every sheet begins with its own name, that is a title.
        titled = all(
            rows[0][1][-1].casefold().startswith(name.casefold()) for name, rows in lists.items()
        )
        return {name: ([], rows[1:] if titled else rows) for name, rows in lists.items()}
    tables = {}
    for name, rows in shown.items():
        for place, cells in enumerate(heads[name]):
            if 2 * len(usual & _shape(cells)) > len(usual):
                tables[name] = (cells, rows[place + 1 :])
                break
    return tables


def _shape(cells: list[str]) -> frozenset[str]:
    return frozenset(cell.casefold() for cell in cells if cell)


def _are_titles(shape: frozenset[str]) -> bool:
    return not any(is_number(title) or "@" in title for title in shape)


def _is_prose(rows: list[Row]) -> bool:
    """Whether most rows have far more words than a name or two a cell, as notes do."""
    sentences = sum(len(" ".join(cells).split()) > 4 + 2 * len(cells) for _, cells in rows)
    return 2 * sentences > len(rows)


def _people_column(table: Table, width: int) -> Column:
    """The column that the user chose, or that is a person's, or else that has most words."""
    columns = [column for column in possible_people(table) if column.at < width]
    personal = [column for column in columns if column.is_personal]
    wordiest = sorted(columns, key=lambda column: (not column.is_wordy, -column.distinct))
    return (table.chosen(table.asked.node_column) or personal or wordiest or table.columns)[0]

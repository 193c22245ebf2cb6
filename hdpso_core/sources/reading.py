"""The one entry point for files: bytes and a name in, a hypergraph and notices out."""

import re
from contextlib import suppress
from dataclasses import replace

from hdpso_core.errors import InputError
from hdpso_core.sources.detection import foreign, sheets
from hdpso_core.sources.formats import (
    benson,
    bibliography,
    graph_files,
    hif,
    konect,
    matrix_market,
    pajek,
    plain_json,
    ucinet,
)
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.options import AUTOMATIC, GRID_FORMATS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.outcome import LayoutInDoubtError, Reading, finish
from hdpso_core.sources.parsing import decoding, delimited, json_text, workbook
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.tabular import extension_of, read_each_sheet_as_group, read_grid

__all__ = ["AUTOMATIC", "LayoutInDoubtError", "ReadOptions", "Reading", "read"]

_RECORDS = re.compile(r'\s*+\[?\s*+\{\s*+"[^"\n]*+"\s*+:')
_NETWORK_OPENINGS = {"pajek": pajek.OPENING, "ucinet": ucinet.OPENING, **graph_files.OPENINGS}


def read(
    data: bytes, name: str, options: ReadOptions = AUTOMATIC, beside: benson.Beside = lambda _: None
) -> Reading:
    """Content decides the format, and the name's extension only breaks ties.

    `beside` gives the bytes of another file by its name, for a format that comes in several.

    >>> read(b"Chess: Ana, Bo\\nChoir: Bo, Cy", "clubs.txt").preview()
    ['Chess: {Ana, Bo}', 'Choir: {Bo, Cy}']
    """
    name = re.split(r"[/\\]", name)[-1].encode(errors="replace").decode() or "hypergraph"
    data = decoding.unpack(data)
    if data.startswith(workbook.OPENINGS):
        return _read_workbook(data, name, options)
    text, notices = decoding.decode(data, options.encoding)
    del data
    if not text or text.isspace():
        raise InputError("The file is empty. It needs at least one line, such as “Ana, Bo, Cy”.")
    if format := _own_format(text, name, options):
        builder = Builder(options)
        if format == "benson":
            benson.read_benson(text, name, beside, builder)
        elif format in graph_files.OPENINGS:
            graph_files.read_graph(text, format, builder, as_pairs=options.format == "pairs")
        else:
            (pajek.read_pajek if format == "pajek" else ucinet.read_ucinet)(text, builder)
        return finish(builder, name, options.filled(format=format), notices)
    if options.format is None:
        decoding.refuse_other_text(text)
        foreign.refuse_by_opening(text)
    if options.format in (None, "bibliography") and bibliography.TAGGED.match(text):
        grid = Grid(lambda: bibliography.tagged_rows(text), headed=True)
        return read_grid(grid, name, options, notices)
    if options.format in ("hif", "json") or (
        options.format in (None, *(GRID_FORMATS if _RECORDS.match(text) else TABLE_FORMATS))
        and json_text.looks_like_json(text, extension_of(name))
    ):
        return _read_json(text, name, options, notices)
    return _read_text(text, name, options, notices)


def _own_format(text: str, name: str, options: ReadOptions) -> str | None:
    """One of the formats that are not rows of cells."""
    if options.format in ("benson", *_NETWORK_OPENINGS):
        return options.format
    if options.format is None and benson.is_half(text, name):
        return "benson"
    openings = {None: _NETWORK_OPENINGS, "pairs": graph_files.OPENINGS}.get(options.format, {})
    return next((format for format in openings if openings[format].match(text[:65_536])), None)


def _read_workbook(data: bytes, name: str, options: ReadOptions) -> Reading:
    notices: list[str] = []
    book = workbook.read_sheets(data, notices)
    names = tuple(sheet.name for sheet in book)
    if options.format == "sheets":
        return replace(read_each_sheet_as_group(book, name, options, notices), sheets=names)
    candidates: list[Reading] = []
    unsaid = options.format is None and options.sheet is None and not options.edge_column
    if unsaid and sheets.look_like_groups(book, options):
        with suppress(InputError):
            candidates.append(read_each_sheet_as_group(book, name, options, list(notices)))
    sheet = workbook.choose_sheet(book, options.sheet, notices)
    reason = "Each sheet may be a group, or one sheet may hold them all."
    try:
        reading = _read_sheet(sheet, name, replace(options, sheet=sheet.name), notices)
        if not candidates:
            return replace(reading, sheets=names)
        candidates.append(reading)
    except LayoutInDoubtError as doubt:
        reason = reason if candidates else doubt.reason
        if (
            unsaid
            and not candidates
            and (others := _tables_on_other_sheets(book, sheet, name, options))
        ):
            candidates, reason = others, "Another sheet may hold the people and their groups."
        candidates += doubt.candidates[: 2 if candidates else None]
    except InputError as error:
        choice = f" Its sheets (--sheet) are {', '.join(names)}." * (len(names) > 1)
        if not candidates:
            raise type(error)(f"In the sheet “{sheet.name}”: {error}{choice}") from None
    raise LayoutInDoubtError(tuple(replace(each, sheets=names) for each in candidates), reason)


def _tables_on_other_sheets(
    book: list[workbook.Sheet], first: workbook.Sheet, name: str, options: ReadOptions
) -> list[Reading]:
    found = []
    for sheet in [sheet for sheet in book if sheet is not first and not sheet.hidden][:5]:
        with suppress(InputError):
            found.append(_read_sheet(sheet, name, replace(options, sheet=sheet.name), []))
    return [each for each in found if each.options.format in (*TABLE_FORMATS, "matrix")]


def _read_sheet(
    sheet: workbook.Sheet, name: str, options: ReadOptions, notices: list[str]
) -> Reading:
    notices += sheet.notices
    if workbook.is_one_column_of_lines(sheet.rows):
        notices.append("The sheet has one column, so its cells were split like lines of text.")
        return _read_text("\n".join(row[0] for _, row in sheet.rows), name, options, notices)
    comments = () if options.keep_comments else ("#", "%")
    rows = [
        (number, [] if row[0].startswith(comments) and row[0] != "#" else row)
        for number, row in sheet.rows
    ]
    return read_grid(Grid(lambda: iter(rows)), name, options, notices)


def _read_json(text: str, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    document = json_text.parse_json(text)
    builder = Builder(options)
    if options.format == "hif" or hif.is_hif(document):
        hif.read_hif(document, builder)
        return finish(builder, name, replace(options, format="hif"), notices)
    if plain_json.is_hypergraphx(document):
        plain_json.read_hypergraphx(document, builder)
        return finish(builder, name, replace(options, format="json"), notices)
    document = plain_json.unwrap(document, builder)
    if grid := plain_json.as_table(document):
        layout = None if options.format == "json" else options.format
        return read_grid(grid, name, replace(options, format=layout), notices, builder=builder)
    plain_json.read_json(document, builder)
    return finish(builder, name, replace(options, format="json"), notices)


def _read_text(text: str, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    is_market = matrix_market.BANNER.match(text)
    if is_market:
        options = options.filled(format="matrix-market")
    elif not (options.node_column or options.edge_column) and konect.OPENING.match(text[:4096]):
        options = options.filled(format="konect")
    grid, options = delimited.split_text(text, options, notices)
    builder = Builder(options)
    if options.format == "matrix-market" or (is_market and options.format == "adjacency"):
        matrix_market.read_matrix_market(text, grid, builder, options.format == "adjacency")
        return finish(builder, name, options, notices)
    if options.format == "konect":
        konect.read_konect(text, grid, builder)
        return finish(builder, name, options, notices)
    # R quotes its row numbers. Bare ones may be the names of hyperedges.
    if options.format in (None, *TABLE_FORMATS) and '\n"1"' in text[:4096]:
        grid = grid.with_corner()
    return read_grid(grid, name, options, notices, text=text)

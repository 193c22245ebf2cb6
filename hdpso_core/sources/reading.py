"""The one entry point for files: bytes and a name in, a hypergraph and notices out."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from hdpso_core.errors import InputError
from hdpso_core.sources import limits, signatures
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
from hdpso_core.sources.formats.builder import Builder, numbered_apart
from hdpso_core.sources.joining import stacking
from hdpso_core.sources.joining.matching import plan_for
from hdpso_core.sources.joining.parts import Part
from hdpso_core.sources.joining.table_set import TableSet
from hdpso_core.sources.options import AUTOMATIC, GRID_FORMATS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.outcome import LayoutInDoubtError, Reading, finish
from hdpso_core.sources.parsing import decoding, delimited, json_text, workbook
from hdpso_core.sources.parsing.decoding import extension_of
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.tabular import read_grid

__all__ = ["AUTOMATIC", "LayoutInDoubtError", "ReadOptions", "Reading", "joining", "read"]

_RECORDS = re.compile(r'\s*+\[?\s*+\{\s*+"[^"\n]*+"\s*+:')
_NETWORK_OPENINGS = {"pajek": pajek.OPENING, "ucinet": ucinet.OPENING, **graph_files.OPENINGS}
_NETWORK_OPENING_LENGTH = 65_536  # Long comments may come before a network file names its format.


def read(
    data: bytes, name: str, options: ReadOptions = AUTOMATIC, beside: benson.Beside = lambda _: None
) -> Reading:
    """Reads a file's bytes. The content decides the format, and the extension only breaks ties.

    `beside` gives the bytes of another file by its name, for a format that comes in several, and
    for the files that the options `join`.

    >>> read(b"Chess: Ana, Bo\\nChoir: Bo, Cy", "clubs.txt").preview()
    ['Chess: {Ana, Bo}', 'Choir: {Bo, Cy}']
    """
    name = _base_name(name)
    if options.join:
        return _read_together(data, name, options, beside)
    data = decoding.unpack(data)
    if data.startswith(workbook.OPENINGS):
        return _read_workbook(data, name, options)
    text, notices = decoding.decode(data, options.encoding)
    del data
    if not text or text.isspace():
        raise InputError("The file is empty. It needs at least one line, such as “Ana, Bo, Cy”.")
    if format := _network_format(text, name, options):
        builder = _read_network(text, name, format, options, beside)
        return finish(builder, name, options.filled(format=format), notices)
    if options.format is None:
        decoding.refuse_other_text(text)
        signatures.refuse_by_opening(text)
    if options.format in (None, "bibliography") and bibliography.TAGGED.match(text):
        grid = Grid(lambda: bibliography.tagged_rows(text), headed=True)
        return read_grid(grid, name, options, notices)
    if _is_json(text, name, options):
        return _read_json(text, name, options, notices)
    return _read_text(text, name, options, notices)


def _network_format(text: str, name: str, options: ReadOptions) -> str | None:
    """The format of a file that is neither rows of cells nor JSON, or None for any other."""
    if options.format in ("benson", *_NETWORK_OPENINGS):
        return options.format
    if options.format is None and benson.is_one_of_pair(text, name):
        return "benson"
    if options.format not in (None, "pairs"):
        return None
    openings = graph_files.OPENINGS if options.format == "pairs" else _NETWORK_OPENINGS
    start = text[:_NETWORK_OPENING_LENGTH]
    return next((format for format, opening in openings.items() if opening.match(start)), None)


def _read_network(
    text: str, name: str, format: str, options: ReadOptions, beside: benson.Beside
) -> Builder:
    builder = Builder(options)
    if format == "benson":
        benson.read_benson(text, name, beside, builder)
    elif format == "pajek":
        pajek.read_pajek(text, builder)
    elif format == "ucinet":
        ucinet.read_ucinet(text, builder)
    else:
        graph_files.read_graph(text, format, builder, as_pairs=options.format == "pairs")
    return builder


def _is_json(text: str, name: str, options: ReadOptions) -> bool:
    """Whether to parse the text as JSON. A list of records is a table, and may have any layout."""
    if options.format in ("hif", "json"):
        return True
    layouts = GRID_FORMATS if _RECORDS.match(text) else TABLE_FORMATS
    may_be_json = options.format is None or options.format in layouts
    return may_be_json and json_text.looks_like_json(text, extension_of(name))


def _read_workbook(data: bytes, name: str, options: ReadOptions) -> Reading:
    notices: list[str] = []
    book = workbook.read_sheets(data, notices)
    if options.format == "sheets":
        reading = stacking.read_stacked(book, name, options, notices)
        return replace(reading, sheets=tuple(sheet.name for sheet in book))
    stacked = None
    is_undecided = not (options.format or options.sheet or options.edge_column)
    if is_undecided and stacking.look_like_groups(book, options):
        with suppress(InputError):
            stacked = stacking.read_stacked(book, name, options, list(notices))
    parts = [Part.of_sheet(sheet, options) for sheet in book]
    return TableSet(parts, name, options, notices).read(stacked)


def _read_together(data: bytes, name: str, options: ReadOptions, beside: benson.Beside) -> Reading:
    files = {name: data}
    for other in options.join:
        if (content := beside(other)) is None:
            raise InputError(f"There is no file “{other}” to join.")
        files[_base_name(other)] = content
    limits.check_bytes(sum(map(len, files.values())))
    parts = [part for file in files for part in _parts_in(files[file], file, options)]
    for part, own in zip(parts, numbered_apart([part.name for part in parts]), strict=True):
        part.name = own
    return TableSet(parts, name, options, []).read()


def joining(files: Mapping[str, bytes]) -> list[str]:
    """The names of the files that together are one hypergraph. It is empty if no two join."""
    owners: dict[Part, str] = {}
    for name, data in files.items():
        with suppress(InputError):
            owners |= dict.fromkeys(_parts_in(data, name, AUTOMATIC), name)
    headed = [part for part in owners if part.header and not part.is_hidden]
    while used := plan_for(headed, insists=False).parts:
        if len(names := list(dict.fromkeys(owners[part] for part in used))) > 1:
            return names
        headed = [part for part in headed if part not in used]  # Those join nothing else.
    return []


def _parts_in(data: bytes, name: str, options: ReadOptions) -> list[Part]:
    """The tables of a file that is to be joined with others."""
    data, notices = decoding.unpack(data), list[str]()
    if data.startswith(workbook.OPENINGS):
        parts = [Part.of_sheet(sheet, options) for sheet in workbook.read_sheets(data, notices)]
        parts[0].notices += notices
        return parts if len(parts) > 1 else [replace(parts[0], name=name)]
    text, notices = decoding.decode(data, options.encoding)
    if _network_format(text, name, AUTOMATIC) or json_text.looks_like_json(
        text, extension_of(name)
    ):
        raise InputError(f"{name} is no table of rows and columns, so it cannot be joined.")
    grid, options = delimited.split_text(text, options, notices)
    return [Part(name, grid.with_row_number_header(), options, notices)]


def _base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1].encode(errors="replace").decode() or "hypergraph"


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
    start = text[: limits.OPENING_LENGTH]
    is_market = matrix_market.BANNER.match(text)
    if is_market:
        options = options.filled(format="matrix-market")
    elif not (options.node_column or options.edge_column) and konect.OPENING.match(start):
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
    if options.format in (None, *TABLE_FORMATS) and '\n"1"' in start:
        grid = grid.with_row_number_header()
    return read_grid(grid, name, options, notices, text=text)

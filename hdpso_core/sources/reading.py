"""The one entry point for files: bytes and a name in, a hypergraph and notices out."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources import limits
from hdpso_core.sources.detection import roles
from hdpso_core.sources.detection.layout import find_layouts
from hdpso_core.sources.formats import hif, hmetis, lists, matrix, matrix_market, plain_json, tables
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.options import AUTOMATIC, FORMATS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.parsing import decoding, delimited, json_text
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.parsing.headers import column_names
from hdpso_core.sources.parsing.workbook import is_one_column_of_lines, read_sheet
from hdpso_core.wording import counted

__all__ = ["AUTOMATIC", "LayoutInDoubtError", "ReadOptions", "Reading", "read"]

_GRID_READERS: dict[str | None, Callable[[Grid, ReadOptions, Builder], None]] = {
    "list": lists.read_rows,
    "named-list": lists.read_rows,
    "columns": lists.read_columns,
    "named-columns": lists.read_columns,
    "numbered": lists.read_numbered,
    "memberships": tables.read_table,
    "groups": tables.read_table,
    "pairs": tables.read_pairs,
    "matrix": matrix.read_matrix,
    "hmetis": hmetis.read_hmetis,
}


@dataclass(frozen=True)
class Reading:
    """`options` are the ones settled on. `columns` and `sheets` are what there is to choose."""

    hypergraph: Hypergraph
    notices: tuple[str, ...] = ()
    description: str = ""
    options: ReadOptions = AUTOMATIC
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()

    @property
    def layout(self) -> str:
        """The description without the separator and the sheet."""
        return _describe(replace(self.options, separator=None, sheet=None))

    def preview(self, hyperedges: int = 5, members: int = 8) -> list[str]:
        """The first hyperedges, one a line."""
        graph, lines = self.hypergraph, []
        for edge in range(min(hyperedges, graph.hyperedge_count)):
            shown = [label[:40] for label in graph.names_of(graph.members(edge)[:members])]
            more = ["…"] * bool(graph.sizes[edge] > members)
            name = f"{graph.edge_name(edge)[:40]}: " if graph.edge_names else ""
            lines.append(" ".join(f"{name}{{{', '.join(shown + more)}}}".split()))
        return lines


class LayoutInDoubtError(InputError):
    """Each candidate was made from the first rows only. Read again with its `options`."""

    def __init__(self, candidates: tuple[Reading, ...]) -> None:
        self.candidates = candidates
        lines = [
            "The layout is in doubt: which column holds the nodes, or does each row or column "
            "hold a hyperedge? Say so with --node-column and --edge-column, or with --format:"
        ]
        for reading in candidates:
            flags = replace(reading.options, separator=None, sheet=None).flags()
            lines += [f"  {flags}", f"      {'  '.join(reading.preview(2, 4))}"]
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), (self.candidates,)


def read(data: bytes, name: str, options: ReadOptions = AUTOMATIC) -> Reading:
    """Content decides the format, and the name's extension only breaks ties.

    >>> read(b"Chess: Ana, Bo\\nChoir: Bo, Cy", "clubs.txt").preview()
    ['Chess: {Ana, Bo}', 'Choir: {Bo, Cy}']
    """
    name = re.split(r"[/\\]", name)[-1].encode(errors="replace").decode() or "hypergraph"
    notices: list[str] = []
    data = decoding.unpack(data)
    if data.startswith(b"PK\x03\x04"):
        return _read_workbook(data, name, options, notices)
    text, notices = decoding.decode(data, options.encoding)
    del data
    if not text or text.isspace():
        raise InputError("The file is empty. It needs at least one line, such as “Ana, Bo, Cy”.")
    if options.format is None:
        decoding.refuse_other_text(text)
    looks_like_json = json_text.looks_like_json(text, _extension(name))
    if options.format in ("hif", "json") or (
        looks_like_json and options.format in (None, *TABLE_FORMATS)
    ):
        return _read_json(text, name, options, notices)
    return _read_text(text, name, options, notices)


def _extension(name: str) -> str:
    return PurePath(name.lower().removesuffix(".gz")).suffix


def _read_workbook(data: bytes, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    sheet = read_sheet(data, options, notices)
    options = replace(options, sheet=sheet.name)
    try:
        if is_one_column_of_lines(sheet.rows):
            notices.append("The sheet has one column, so its cells were split like lines of text.")
            reading = _read_text("\n".join(row[0] for _, row in sheet.rows), name, options, notices)
        else:
            comments = () if options.keep_comments else ("#", "%")
            rows = [
                (number, [] if row[0].startswith(comments) and row[0] != "#" else row)
                for number, row in sheet.rows
            ]
            reading = _read_grid(Grid(lambda: iter(rows)), name, options, notices)
    except LayoutInDoubtError as doubt:
        candidates = tuple(replace(each, sheets=sheet.names) for each in doubt.candidates)
        raise LayoutInDoubtError(candidates) from None
    except InputError as error:
        others = f" Its sheets (--sheet) are {', '.join(sheet.names)}." * (len(sheet.names) > 1)
        raise type(error)(f"In the sheet “{sheet.name}”: {error}{others}") from None
    return replace(reading, sheets=sheet.names)


def _read_json(text: str, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    document = json_text.parse_json(text)
    builder = Builder(options)
    if options.format == "hif" or hif.is_hif(document):
        hif.read_hif(document, builder)
        return _finish(builder, name, replace(options, format="hif"), notices)
    document = plain_json.unwrap(document, builder)
    if grid := plain_json.as_table(document):
        layout = None if options.format == "json" else options.format
        options = replace(options, format=layout, header=True, skip_rows=0)
        return _read_grid(grid, name, options, notices, builder=builder)
    plain_json.read_json(document, builder)
    return _finish(builder, name, replace(options, format="json"), notices)


def _read_text(text: str, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    if options.format is None and matrix_market.BANNER.match(text):
        options = options.filled(format="matrix-market")
    grid, options = delimited.split_text(text, options, notices)
    if options.format == "matrix-market":
        builder = Builder(options)
        matrix_market.read_matrix_market(text, grid, builder)
        return _finish(builder, name, options, notices)
    # R quotes its row numbers. Bare ones may be the names of hyperedges.
    if options.format in (None, *TABLE_FORMATS) and '\n"1"' in text[:4096]:
        grid = grid.with_corner()
    return _read_grid(grid, name, options, notices, text=text)


def _read_grid(
    grid: Grid,
    name: str,
    options: ReadOptions,
    notices: list[str],
    *,
    text: str = "",
    builder: Builder | None = None,
) -> Reading:
    if options.format not in (None, *_GRID_READERS):
        raise InputError(f"This is a table, not {FORMATS[str(options.format)]}. Drop the format.")
    if not grid.sample and grid.comment_count and options.format is None:
        raise InputError(
            "The file is empty but for comments. If the lines that start with # or % are data, "
            "keep them (--keep-comments)."
        )
    if not grid.sample and options.format is None:
        raise InputError("The file is empty: all its cells are blank.")
    if options.skip_rows and options.skip_rows >= len(grid.sample):
        raise InputError(f"At most {max(len(grid.sample) - 1, 0):,} rows can be skipped here.")
    if options.format in (None, "matrix") and not options.skip_rows:
        grid = grid.with_one_header(notices)
    layouts = find_layouts(grid, options, _extension(name), notices)
    if len(layouts) > 1:
        candidates = []
        for layout in layouts:
            with suppress(InputError):
                candidates.append(_read_as(grid.shortened(), name, layout, []))
        if len(candidates) > 1:
            raise LayoutInDoubtError(tuple(candidates))
    delimited.check_size(text, layouts[0])
    if layouts[0].skip_rows and not options.skip_rows:
        title = " ".join(filter(None, grid.sample[0]))[:60]
        skipped = counted(layouts[0].skip_rows, "row")
        notices.append(f"{skipped} skipped as a title: “{title}” (else --skip-rows 0).")
    layout = layouts[0]
    if not options.node_column and layout.format in ("memberships", "groups", "matrix"):
        layout = roles.told_apart(grid, layout, notices)
    return _read_as(grid, name, layout, notices, builder)


def _read_as(
    grid: Grid, name: str, options: ReadOptions, notices: list[str], builder: Builder | None = None
) -> Reading:
    builder = builder or Builder(options)
    builder.transposed = bool(options.transpose)
    if options.format in ("memberships", "groups", "matrix"):
        options = roles.with_names(options, *grid.header_and_sample(options))
    try:
        _GRID_READERS[options.format](grid, options, builder)
    except limits.LabelTooLongError as error:
        raise limits.LimitError(f"Line {grid.line}: {error}") from None
    if grid.comment_count and options.format != "hmetis":
        notices.append(
            f"{counted(grid.comment_count, 'comment line')} skipped, from line "
            f"{grid.first_comment}. If # or % starts a label, keep them (--keep-comments)."
        )
    rows = grid.sample[options.skip_rows or 0 :]
    header = rows[0] if rows and options.header else []
    columns = column_names(header, min(max(map(len, rows), default=0), 100))
    reading = _finish(builder, name, replace(options, skip_rows=options.skip_rows or None), notices)
    return replace(reading, columns=tuple(columns))


def _finish(builder: Builder, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    hypergraph = builder.build(name)
    if options.separator and options.format != "matrix":
        _notice_unsplit_labels(hypergraph, builder)
    all_notices = tuple(dict.fromkeys([*notices, *builder.notices]))
    return Reading(hypergraph, all_notices, _describe(options), options)


def _notice_unsplit_labels(hypergraph: Hypergraph, builder: Builder) -> None:
    for label in hypergraph.labels[:1000] + hypergraph.labels[-1000:]:
        if re.search(r"[\t;|]|,\S|^\d+(,? +\d+)+$|^[(\[{][^)\]}]*$", label):
            builder.notice(
                f"“{label[:40]}” was read as one label. If it is not, check the brackets and the "
                "separator (--separator): a file has only one."
            )
            return


def _describe(options: ReadOptions) -> str:
    parts = [FORMATS[str(options.format)]]
    if options.format == "pairs":
        parts.append(
            f"from “{' + '.join(options.node_column)}” to “{' + '.join(options.edge_column)}”"
        )
    elif options.format in TABLE_FORMATS:
        parts.append(f"nodes in column “{' + '.join(options.node_column)}”")
        parts += [f"hyperedges in column “{' + '.join(options.edge_column)}”"] * bool(
            options.edge_column
        )
    elif options.format in ("matrix", "matrix-market"):
        parts.append("nodes in columns" if options.transpose else "nodes in rows")
    elif options.header:
        parts.append("below a header")
    if options.transpose and options.format not in ("matrix", "matrix-market"):
        parts.append("with nodes and hyperedges swapped")
    parts += [f"split at each {options.separator}"] * bool(options.separator)
    parts += [f"in the sheet “{options.sheet}”"] * bool(options.sheet)
    return ", ".join(parts)

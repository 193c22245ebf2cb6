"""Matrix Market files, with a row for each node. A symmetric one is a graph, and gives pairs."""

import re
from collections.abc import Iterator

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.hmetis import numbered_node
from hdpso_core.sources.formats.network import add_network, blank_vertices, links_of_matrix
from hdpso_core.sources.parsing.grid import Grid, Row, is_number
from hdpso_core.wording import counted

BANNER = re.compile(r"\s*+%%?MatrixMarket\b(.*)", re.IGNORECASE)
# The SuiteSparse collection says what a matrix is in a comment.
_GRAPH_COMMENT = re.compile(r"(?m)^% kind: (?:un)?directed .*graph")


def read_matrix_market(text: str, grid: Grid, builder: Builder, as_graph: bool) -> None:
    """Reads each column as a hyperedge. In a graph, or with `as_graph`, each entry is a link."""
    banner = BANNER.match(text)
    kind = banner[1].lower().split() if banner else []
    is_dense = "array" in kind
    is_mirrored = bool({"symmetric", "skew-symmetric", "hermitian"} & set(kind))
    rows = grid.rows()
    height, width, promised = _sizes(next(rows, (1, [])), is_dense)
    limits.check_nodes(width if builder.transposed else height)
    limits.check_memberships(height if builder.transposed else width, "hyperedges")
    says_graph = _GRAPH_COMMENT.search(text[: limits.OPENING_LENGTH]) is not None
    as_graph = as_graph or is_mirrored or (says_graph and height == width)
    if (is_mirrored and is_dense) or (as_graph and height != width):
        raise InputError("A graph's matrix must be square, and in coordinate form if symmetric.")
    if not is_dense:
        limits.check_memberships(promised)

    def entries() -> Iterator[tuple[str, str]]:
        count = 0
        for count, (line, cells) in enumerate(rows, 1):
            if count > promised:
                break
            if is_dense:  # The values are listed column by column.
                column, row = divmod(count - 1, height)
                cells = [str(row + 1), str(column + 1), *cells]
            if entry := _entry(cells, line, height, width, builder):
                yield entry
        if count != promised:
            raise InputError(
                f"The Matrix Market header promises {promised:,} entries, but the file has "
                f"{'more' if count > promised else count}. It may be cut short: get it again."
            )

    if as_graph:
        _add_links(entries(), height, builder)
    else:
        _add_columns(entries(), height, width, builder)


def _sizes(first_row: Row, is_dense: bool) -> tuple[int, int, int]:
    """The numbers of rows, columns and entries."""
    line, cells = first_row
    are_counts = all(re.fullmatch("[0-9]{1,100}", cell) for cell in cells)
    if len(cells) != (2 if is_dense else 3) or not are_counts:
        raise InputError(
            f"Line {line} should give the Matrix Market sizes: rows, columns and, unless the "
            "matrix is an array, entries."
        )
    height, width = int(cells[0]), int(cells[1])
    return height, width, height * width if is_dense else int(cells[2])


def _add_links(entries: Iterator[tuple[str, str]], size: int, builder: Builder) -> None:
    links = [(int(row), int(column)) for row, column in entries]
    if any(row == column for row, column in links):
        builder.notice("The diagonal was ignored: a link to oneself spreads nothing.")
    add_network(builder, blank_vertices(size), links_of_matrix(links))


def _add_columns(
    entries: Iterator[tuple[str, str]], height: int, width: int, builder: Builder
) -> None:
    columns: dict[int, list[str]] = {}
    for row, column in entries:
        columns.setdefault(int(column), []).append(row)
    if height == width:
        builder.notice(
            "Each column was read as a hyperedge. As the matrix is square, it could also be a "
            "graph's (--format adjacency)."
        )
    if not builder.transposed and len(columns) < width:
        builder.notice(f"{counted(width - len(columns), 'empty hyperedge')} dropped.")
    for index in range(1, width + 1) if builder.transposed else sorted(columns):
        builder.add_members(columns.pop(index, []), str(index))
    if not builder.transposed:
        builder.add_nodes(map(str, range(1, height + 1)))


def _entry(
    cells: list[str], line: int, height: int, width: int, builder: Builder
) -> tuple[str, str] | None:
    """The row and the column that a line gives, or None if its value is zero."""
    if len(cells) <= 1 or not all(map(is_number, cells[2:])):
        raise InputError(f"Line {line} should be a row, a column and perhaps a number. Mend it.")
    row, column = numbered_node(cells[0], height, line), numbered_node(cells[1], width, line)
    values = [float(cell.replace(",", ".")) for cell in cells[2:]] or [1]
    if not any(values):
        return None
    if values != [1]:
        builder.notice(WEIGHTS_IGNORED)
    return row, column

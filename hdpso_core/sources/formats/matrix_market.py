"""Matrix Market files, with a row for each node. A symmetric one is a graph, and gives pairs."""

import re
from collections.abc import Iterator

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.formats.hmetis import numbered_node
from hdpso_core.sources.formats.network import add_network, blank_vertices, links_of_matrix
from hdpso_core.sources.parsing.grid import Grid, is_number
from hdpso_core.wording import counted

BANNER = re.compile(r"\s*+%%?MatrixMarket\b(.*)", re.IGNORECASE)


def read_matrix_market(text: str, grid: Grid, builder: Builder, as_graph: bool) -> None:
    banner = BANNER.match(text)
    kind = banner[1].lower().split() if banner else []
    rows = grid.rows()
    line, sizes = next(rows, (1, []))
    dense = "array" in kind
    mirrored = bool({"symmetric", "skew-symmetric", "hermitian"} & set(kind))
    if len(sizes) != 3 - dense or not all(re.fullmatch("[0-9]{1,100}", size) for size in sizes):
        raise InputError(
            f"Line {line} should give the Matrix Market sizes: rows, columns and, unless the "
            "matrix is an array, entries."
        )
    height, width = int(sizes[0]), int(sizes[1])
    limits.check_nodes(width if builder.transposed else height)
    limits.check_memberships(height if builder.transposed else width, "hyperedges")
    # The SuiteSparse collection says what a matrix is in a comment.
    said = re.search(r"(?m)^% kind: (?:un)?directed .*graph", text[:4096])
    as_graph = as_graph or mirrored or bool(said and height == width)
    if (mirrored and dense) or (as_graph and height != width):
        raise InputError("A graph's matrix must be square, and in coordinate form if symmetric.")
    expected = height * width if dense else int(sizes[2])
    limits.check_memberships(0 if dense else expected)
    columns: dict[int, list[str]] = {}
    links: list[tuple[int, int]] = []
    count = 0
    for count, (line, cells) in enumerate(rows, 1):
        if count > expected:
            break
        if dense:
            cells = [str((count - 1) % height + 1), str((count - 1) // height + 1), *cells]
        for row, column in _entries(cells, line, height, width, builder):
            if as_graph:
                links.append((int(row), int(column)))
            else:
                columns.setdefault(int(column), []).append(row)
    if count != expected:
        raise InputError(
            f"The Matrix Market header promises {expected:,} entries, but the file has "
            f"{'more' if count > expected else count}. It may be cut short: get it again."
        )
    if as_graph:
        if any(row == column for row, column in links):
            builder.notice("The diagonal was ignored: a link to oneself spreads nothing.")
        return add_network(builder, blank_vertices(height), links_of_matrix(links))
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


def _entries(
    cells: list[str], line: int, height: int, width: int, builder: Builder
) -> Iterator[tuple[str, str]]:
    if len(cells) < 2 or not all(map(is_number, cells[2:])):
        raise InputError(f"Line {line} should be a row, a column and perhaps a number. Mend it.")
    row, column = numbered_node(cells[0], height, line), numbered_node(cells[1], width, line)
    values = [float(cell.replace(",", ".")) for cell in cells[2:]] or [1]
    if any(values):
        if values != [1]:
            builder.notice(WEIGHTS_IGNORED)
        yield row, column

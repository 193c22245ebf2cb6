"""hMETIS files: a header `hyperedges nodes [weights]`, then nodes numbered from 1."""

import re
from collections.abc import Iterator

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Grid

_HEADER = re.compile(r"([0-9]{1,100}) ([0-9]{1,100})(?: 0*(0|1|10|11))?")
# The header's third number says what has weights: 1 the hyperedges, 10 the nodes, and 11 both.
_EDGE_WEIGHTS, _NODE_WEIGHTS = (1, 11), (10, 11)
_CHANCE_ROWS = 10  # In a list no longer than this, the first line may fit the rest by chance.
_MOST_DIGITS = 18  # No count is longer, and converting a huge number would be slow.


def read_hmetis(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Reads the hyperedges, and adds every node that the header counts."""
    for members in _hyperedges(grid):
        builder.add_hyperedge(members)
    _, nodes, weights = _header(grid)
    builder.add_nodes(map(str, range(1, nodes + 1)))
    if weights:
        builder.notice(WEIGHTS_IGNORED)


def numbered_node(cell: str, count: int, line: int) -> str:
    """The label of a node that is given by its number, which must be from 1 to `count`."""
    is_number = cell.isascii() and cell.isdigit() and len(cell) <= _MOST_DIGITS
    if not (is_number and 0 < int(cell) <= count):
        raise InputError(
            f"Line {line} holds “{cell[:30]}”, where the header allows a number from 1 to "
            f"{count:,}. Mend the one or the other."
        )
    return cell.lstrip("0")


def _header(grid: Grid) -> tuple[int, int, int]:
    found = _match_header(grid)
    if not found:
        raise InputError(
            "An hMETIS file starts with its numbers of hyperedges and nodes, and then 1, 10 or 11 "
            "if it has weights. Add that line, or choose another format."
        )
    limits.check_nodes(int(found[2]))
    limits.check_memberships(int(found[1]), "hyperedges")
    return int(found[1]), int(found[2]), int(found[3] or 0)


def _match_header(grid: Grid) -> re.Match[str] | None:
    return _HEADER.fullmatch(" ".join(grid.sample[0][:4])) if grid.sample else None


def _rows_fit_header(grid: Grid) -> bool:
    try:
        return sum(1 for _ in _hyperedges(grid)) > 0
    except InputError:
        return False


def _hyperedges(grid: Grid) -> Iterator[list[str]]:
    edges, nodes, weights = _header(grid)
    expected = edges + (nodes if weights in _NODE_WEIGHTS else 0)
    first_member = 1 if weights in _EDGE_WEIGHTS else 0
    _, rows = grid.header_and_rows(ReadOptions(header=True))
    count = 0
    for count, (line, cells) in enumerate(rows, 1):
        if count <= edges:
            yield [numbered_node(cell, nodes, line) for cell in cells[first_member:]]
        elif count > expected:
            break
    if count != expected:
        raise InputError(
            f"The hMETIS header promises {expected:,} more lines, but the file has "
            f"{'more' if count > expected else count} (see line {grid.line}). Mend the header, or "
            "read the file as a plain list (--format list)."
        )


def is_hmetis(grid: Grid, extension: str, notices: list[str]) -> bool:
    """Whether the first line is an hMETIS header. In a short list it can pass for one by chance."""
    if not _match_header(grid):
        return False
    if extension == ".hgr":
        return True
    if not _rows_fit_header(grid):
        return False
    if grid.comment_count or (
        len(grid.sample) > _CHANCE_ROWS and set(map(len, grid.sample)) != {2}
    ):
        notices.append("The first line was read as an hMETIS header (else --format list).")
        return True
    notices.append("The first line could also be an hMETIS header (--format hmetis).")
    return False

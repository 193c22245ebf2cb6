"""hMETIS files: a header `hyperedges nodes [weights]`, then nodes numbered from 1."""

import re
from collections.abc import Iterator

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats.builder import WEIGHTS_IGNORED, Builder
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Grid

_HEADER = re.compile(r"([0-9]{1,100}) ([0-9]{1,100})(?: 0*(0|1|10|11))?")


def has_header(grid: Grid) -> bool:
    """Whether the first line could be `hyperedges nodes`, perhaps with a code for weights."""
    return bool(grid.sample and _HEADER.fullmatch(" ".join(grid.sample[0][:4])))


def matches_header(grid: Grid) -> bool:
    """Whether the rows below fit what the first line states."""
    try:
        return has_header(grid) and sum(1 for _ in _hyperedges(grid)) > 0
    except InputError:
        return False


def read_hmetis(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    for members in _hyperedges(grid):
        builder.add_hyperedge(members)
    _, nodes, weights = _header(grid)
    builder.add_nodes(map(str, range(1, nodes + 1)))
    if weights:
        builder.notice(WEIGHTS_IGNORED)


def numbered_node(cell: str, count: int, line: int) -> str:
    if not (cell.isascii() and cell.isdigit() and len(cell) < 19 and 0 < int(cell) <= count):
        raise InputError(
            f"Line {line} holds “{cell[:30]}”, where the header allows a number from 1 to "
            f"{count:,}. Mend the one or the other."
        )
    return cell.lstrip("0")


def _header(grid: Grid) -> tuple[int, int, int]:
    found = _HEADER.fullmatch(" ".join(grid.sample[0][:4])) if grid.sample else None
    if not found:
        raise InputError(
            "An hMETIS file starts with its numbers of hyperedges and nodes, and then 1, 10 or 11 "
            "if it has weights. Add that line, or choose another format."
        )
    limits.check_nodes(int(found[2]))
    limits.check_memberships(int(found[1]), "hyperedges")
    return int(found[1]), int(found[2]), int(found[3] or 0)


def _hyperedges(grid: Grid) -> Iterator[list[str]]:
    edges, nodes, weights = _header(grid)
    expected = edges + (nodes if weights >= 10 else 0)
    count = 0
    for count, (line, cells) in enumerate(grid.header_and_rows(ReadOptions(header=True))[1], 1):
        if count <= edges:
            yield [numbered_node(cell, nodes, line) for cell in cells[weights % 10 :]]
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
    if not has_header(grid):
        return False
    if extension == ".hgr":
        return True
    if not matches_header(grid):
        return False
    if grid.comment_count or (len(grid.sample) > 10 and set(map(len, grid.sample)) != {2}):
        notices.append("The first line was read as an hMETIS header (else --format list).")
        return True
    notices.append("The first line could also be an hMETIS header (--format hmetis).")
    return False

"""Working out how a grid is laid out, or which layouts it could have."""

from collections import Counter
from dataclasses import replace
from itertools import chain

from hdpso_core.sources.detection import foreign, proposals
from hdpso_core.sources.detection.headed import (
    as_bibliography,
    by_chosen_columns,
    by_known_header,
    header_places,
    is_apart,
)
from hdpso_core.sources.detection.marks import find_matrix, with_labels
from hdpso_core.sources.detection.unheaded import Verdict, judge_unheaded, tables
from hdpso_core.sources.formats import hmetis, lists, matrix
from hdpso_core.sources.options import TABLE_FORMATS, ReadOptions
from hdpso_core.sources.parsing.grid import Grid, is_number, only_numbers
from hdpso_core.sources.parsing.headers import heading, topic

_NO_SHARED_LABEL = (
    "The two columns have no label in common, so one may name groups rather than people."
)


def find_layouts(grid: Grid, options: ReadOptions, extension: str, notices: list[str]) -> Verdict:
    if not grid.sample or grid.named:
        return _unless_single(grid, options, Verdict([options.filled(format="list")]))
    if found := as_bibliography(grid.sample, options):
        return Verdict(found)
    title = title_rows(grid) if options.skip_rows is None else options.skip_rows
    if options.format is None and not (options.node_column or options.edge_column):
        return _unless_single(grid, options, _recognise(grid, options, title, extension, notices))
    if options.format in ("matrix", "adjacency"):
        plain = with_labels(options.filled(skip_rows=title), grid.sample[title:])
        return Verdict([find_matrix(grid.sample, options, title) or plain])
    if options.format in (None, *TABLE_FORMATS):
        return Verdict(
            by_chosen_columns(grid.sample, options, title, notices)
            or by_known_header(grid.sample, options, title, notices)
            or _about_people(grid, options)
            + tables(grid.sample[title:], options.filled(skip_rows=title))
        )
    return Verdict([options])


def _recognise(
    grid: Grid, options: ReadOptions, title: int, extension: str, notices: list[str]
) -> Verdict:
    rows, below_title = grid.sample[title:], options.filled(skip_rows=title)
    if options.separator == "tab" and (extension == ".gmt" or lists.is_gene_sets(rows)):
        return Verdict([below_title.filled(format="gmt")])
    foreign.refuse_by_counts(grid, extension)
    if not title and _is_hmetis(grid, extension, notices):
        return Verdict([options.filled(format="hmetis")])
    if lists.is_numbered(rows):
        return Verdict([below_title.filled(format="numbered")])
    heard: list[str] = []
    headed = by_known_header(grid.sample, options, title, heard)
    as_matrix = find_matrix(grid.sample, options, title)
    # Over marks, “Team 1” is the name of a hyperedge.
    as_table = any(not heading("".join(layout.edge_column[:1])).numbered for layout in headed)
    if as_matrix and not (as_table and matrix.could_be_table(as_matrix, grid.sample)):
        if not matrix.is_adjacency(as_matrix, grid.sample[as_matrix.skip_rows :]):
            return Verdict([as_matrix])
        return Verdict(
            [replace(as_matrix, format="adjacency"), as_matrix],
            "The rows and the columns may be the same people, as in an adjacency matrix.",
        )
    notices += heard
    if any(layout.format == "pairs" for layout in headed):
        return Verdict(headed, _NO_SHARED_LABEL)
    proposed = _about_people(grid, options) if len(rows[0]) > 2 or len(headed) != 1 else []
    if len(headed) == 1:
        table = grid.header_and_sample(headed[0])
        if proposed and proposals.misses_groups(headed[0], proposed[0], *table):
            return Verdict(proposed[:2] + headed, "Several columns may hold groups.")
        return Verdict(headed)
    if (
        proposed
        and not headed
        and proposals.is_plain(proposed[0], *grid.header_and_sample(proposed[0]))
    ):
        return Verdict(proposed[:1])
    if headed:
        return Verdict(proposed + headed)
    verdict = _without_header(grid, options, title, notices)
    if not proposed:
        return verdict
    # Where the headers tell who it is, nobody's surname or address is a group.
    personal = {*proposed[0].node_column, *proposed[0].name_column}
    rest = [each for each in verdict.layouts if personal.isdisjoint(each.edge_column)]
    return Verdict(proposed + rest)


def _is_hmetis(grid: Grid, extension: str, notices: list[str]) -> bool:
    if not hmetis.has_header(grid) or extension == ".hgr" or not hmetis.matches_header(grid):
        return hmetis.has_header(grid) and extension == ".hgr"
    # In a short list, the first line can pass for that header by chance.
    if grid.comment_count or (len(grid.sample) > 10 and set(map(len, grid.sample)) != {2}):
        notices.append("The first line was read as an hMETIS header (else --format list).")
        return True
    notices.append("The first line could also be an hMETIS header (--format hmetis).")
    return False


def _about_people(grid: Grid, options: ReadOptions) -> list[ReadOptions]:
    """Below the first row that could head the whole table."""
    rows = grid.sample
    for place in header_places(rows, options) if options.header is not False else ():
        header, body = rows[place], rows[place + 1 :]
        if len(body) > 1 and len(header) >= max(2, *map(len, body)):
            # A survey's export may repeat an answer's header in the rows that ticked it.
            own = [
                [c for c, title in zip(cells, header, strict=False) if c != title] for cells in body
            ]
            # Under `Role`, a cell may well say “Member”, as a header does.
            if sum(map(bool, map(topic, header[:100]))) > 1:
                known = {title for title in header[:100] if heading(title).role}
                own = [[cell for cell in cells if cell not in known] for cells in own]
            if grid.headed or is_apart(list(dict.fromkeys(header)), own):
                return proposals.about_people(header, body, options.filled(skip_rows=place))
            break
    return []


def _without_header(grid: Grid, options: ReadOptions, title: int, notices: list[str]) -> Verdict:
    """A short row above a plain list is a hyperedge, unless it is plainly a title."""
    sure = title_rows(grid, above_header=False) if options.skip_rows is None else title
    if sure != title and len((below := judge_unheaded(grid, options, title, [])).layouts) > 1:
        as_list = options.filled(format="list", header=False, skip_rows=sure)
        return Verdict([*below.layouts[:-1], as_list], below.doubt)
    return judge_unheaded(grid, options, sure, notices)


def _unless_single(grid: Grid, asked: ReadOptions, verdict: Verdict) -> Verdict:
    """Rows that each have one member are seldom meant as hyperedges."""
    layout = verdict.layouts[-1]
    body = grid.header_and_sample(layout)[1]
    if asked.format or layout.format != "list" or len(body) < 2:
        return verdict
    if any(len(cells) != 1 + grid.named for _, cells in grid.header_and_rows(layout)[1]):
        return verdict
    other = replace(layout, transpose=True) if grid.named else replace(layout, format="columns")
    return Verdict(
        [other, layout],
        "Every row has one node, so nothing could spread. A column of groups may be missing, or "
        "the separator may be another (--separator).",
    )


def title_rows(grid: Grid, above_header: bool = True) -> int:
    """How many rows of words stand above a table, set off by a blank line or by being narrow."""
    rows = grid.sample
    recurring = Counter(chain.from_iterable(rows))
    title = 0
    for count in range(1, min(6, len(rows) - 1)):
        above, top, below = rows[count - 1], rows[count], rows[count:]
        filled = [cell for cell in above if cell]
        if all(map(is_number, filled)) or any(recurring[c] > 1 for c in filled if not is_number(c)):
            break
        widest = max(map(len, below))
        words = len(" ".join(filled).split())
        gap = grid.lines[count] - grid.lines[count - 1] > 1
        # In a file with a blank line after every row, a gap tells nothing.
        gap = gap and grid.lines[count + 1] - grid.lines[count] == 1
        narrow = len(filled) == 1 and len(top) > 1
        heads = above_header and len(top) >= max(widest - 1, 2) and is_apart(top, below[1:])
        if only_numbers(below):
            is_title = gap or len(above) not in (widest - 1, widest) or narrow
        else:
            is_title = (gap or narrow) and (heads or (gap and words > 2 * len(filled) - narrow))
        if is_title:
            title = count
    return title

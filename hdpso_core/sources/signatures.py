"""Formats that name themselves by their first lines.

Those that we do not read are refused by name, since they would otherwise pass for a plain list.
"""

import re
from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.formats import bibliography, hmetis, lists
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.parsing.header_row import header_places, title_rows
from hdpso_core.sources.parsing.headers import columns_with, topic

_WAY_OUT = "Save the data as a list with one hyperedge a line, or as HIF"
_MOST_ARCS = 500_000  # A file that keeps to METIS's rules for so long is taken for one,
_FEWEST_VERTICES = 1000  # if that took more lines than this.
_MOST_COUNTS = 6  # In the first line of PaToH. METIS has up to four.
_FORM_TOPICS = 3  # Headers about so many things, such as a time, a name and a club, are a form's.
_COMMENTS = r"(?:\s*+[%#].*+)*+\s*+"
_KEY = r"[^\n,;:]++:(?=\s)"
_OPENINGS = {
    "Hygra's adjacency format": r"\s*+(Weighted)?Adjacency(Hypergraph|Graph)\s",
    "SimpleHypergraphs' .hgf": rf'{_COMMENTS}(?:"""(?s:.*?)"""\s*+)?\d++ \d++\s++\d++=\S',
    "SimpleHypergraphs' JSON": r'\s*+\{(?=(?s:.*?)"(?:v2he|he_meta|v_meta)"\s*+:)',
    "a DIMACS or PACE instance": r"(?:\s*+c(?: .*+)?\n)*+\s*+p [a-z]++ \d++ \d++[ \d]*+\n",
    "a graph in DOT": rf"{_COMMENTS}(strict )?(di)?graph\b[^\n,;]*\{{\s*\n",
    "a graph in GDF or Netdraw's VNA": r"(?i)\s*+(nodedef>|\*(node|tie) data\s)",
    "YAML": rf"{_COMMENTS}(---\s*+\n|- {_KEY}|- [-\[]|({_KEY} .*+\n)*+{_KEY}\n( *+- | ++{_KEY}))",
}


def refuse_by_opening(text: str) -> None:
    """Raises an error if the text begins as a format that is not read."""
    start = text[: limits.OPENING_LENGTH]
    if re.match(rf"{_COMMENTS}(?:Scopus\s++EXPORT DATE.*+\s++)?@[A-Za-z]++\{{", start):
        raise InputError("This is BibTeX, which is not read. Export the works as CSV or RIS.")
    if re.match(r"\s*+<(\?xml|svg)\s", start, re.IGNORECASE):
        raise InputError(f"This is XML, but neither GraphML nor GEXF. {_WAY_OUT}.")
    for what, pattern in _OPENINGS.items():
        if re.match(pattern, start):
            raise InputError(f"This is {what}, which is not read. {_WAY_OUT}.")


def recognise(
    grid: Grid, options: ReadOptions, extension: str, notices: list[str]
) -> ReadOptions | None:
    """The options that read these rows, if they bear the signature of a format."""
    rows = grid.sample
    for place in header_places(rows, options) if not grid.named else ():
        if found := bibliography.options_for(rows[place], rows[place + 1 :], options):
            return found.filled(skip_rows=place)
    if options.format == "bibliography":
        raise InputError(
            "This has not the header of an export from Scopus, Web of Science, PubMed or Zotero. "
            "Choose the column of authors instead (--node-column)."
        )
    if options.states_layout or grid.named:
        return None
    title = title_rows(grid) if options.skip_rows is None else options.skip_rows
    if options.separator == "tab" and (extension == ".gmt" or lists.is_gene_sets(rows[title:])):
        return options.filled(format="gmt", skip_rows=title)
    _refuse_by_counts(grid, extension)
    if not title and hmetis.is_hmetis(grid, extension, notices):
        return options.filled(format="hmetis")
    _refuse_lone_header(grid)
    if lists.is_numbered(rows[title:]):
        return options.filled(format="numbered", skip_rows=title)
    return None


def _refuse_lone_header(grid: Grid) -> None:
    """Raises an error if the only row is the header of a form or of a matrix."""
    top = grid.sample[0]
    topics = [topic(cell) for cell in top[:50]]
    has_blank_corner = grid.indent == 1 and len(top) > 1
    has_name_corner = topics[0] == "name" and len(top) > 2
    is_header = has_blank_corner or has_name_corner or len(set(topics) - {""}) >= _FORM_TOPICS
    if len(grid.sample) == 1 and is_header and not columns_with("edge", top):
        raise InputError(
            "The file has a header, but no rows below it. If that row is a hyperedge, say so "
            "(--format list)."
        )


def _refuse_by_counts(grid: Grid, extension: str) -> None:
    """Raises an error for PaToH and METIS files, whose first line counts what follows."""
    top = grid.sample[0]
    if not 1 < len(top) <= _MOST_COUNTS or not all(
        re.fullmatch("[0-9]{1,18}", cell) for cell in top
    ):
        return
    counts = list(map(int, top))
    for what, matches in (("PaToH", _is_patoh), ("METIS", _is_metis)):
        if extension == f".{what.lower()}" or (extension != ".hgr" and matches(grid, counts)):
            raise InputError(
                f"This is a {what} file, which is not read: its first line counts what follows. "
                f"{_WAY_OUT}. If it is such a list already, say so (--format list)."
            )


def _is_patoh(grid: Grid, counts: list[int]) -> bool:
    """Whether the rows fit the header `base nodes hyperedges memberships [scheme [constraints]]`.

    Nodes are numbered from `base`. The scheme is 1 for weights of nodes, 2 for those of hyperedges,
    and 3 for both. Each node has a weight for each constraint, after the last hyperedge.
    """
    if len(counts) < 4:
        return False
    base, nodes, edges, memberships, *optional = counts
    scheme = optional[0] if optional else 0
    constraints = optional[1] if len(optional) > 1 else 1
    if base not in (0, 1) or scheme not in (0, 1, 2, 3) or not 0 < edges <= memberships:
        return False
    if len(grid.sample) - 1 < min(edges, 100):
        return False
    rows = (cells for _, cells in islice(grid.rows(), 1, None))
    allowed = range(base, base + nodes)
    for cells in islice(rows, edges):
        members = cells[1:] if scheme in (2, 3) else cells
        if not all(cell.isdecimal() and int(cell[:18]) in allowed for cell in members):
            return False
        edges -= 1
        memberships -= len(members)
    node_weights = nodes * constraints if scheme in (1, 3) else 0
    return edges == memberships == 0 and sum(map(len, rows)) == node_weights


def _is_metis(grid: Grid, counts: list[int]) -> bool:
    """Whether the rows fit the header `vertices links [scheme [weights]]`.

    Line i lists the neighbours of vertex i, so that each link stands twice, as two arcs. The
    scheme is 1 for a weight after each neighbour, 10 for weights before them all, and 11 for both.
    """
    vertices, links, *optional = counts
    scheme = optional[0] if optional else 0
    weights = optional[1] if len(optional) > 1 else 1
    if len(optional) > 2 or scheme not in (0, 1, 10, 11) or min(vertices, links) <= 1:
        return False
    first = weights if scheme in (10, 11) else 0
    step = 2 if scheme in (1, 11) else 1
    arcs: set[tuple[str, str]] = set()
    rows = grid.rows()
    start = next(rows)[0] - grid.comment_count
    for line, cells in rows:
        vertex = line - start - grid.comment_count
        label, neighbours = str(vertex), cells[first::step]
        earlier = (cell for cell in neighbours if (len(cell), cell) <= (len(label), label))
        if vertex > vertices or any((cell, label) not in arcs for cell in earlier):
            return False
        arcs.update((label, cell) for cell in neighbours)
        if len(arcs) > 2 * links:
            return False
        if len(arcs) > _MOST_ARCS:
            return vertex > _FEWEST_VERTICES and any(arc[::-1] in arcs for arc in arcs)
    return len(arcs) == 2 * links and all(arc[::-1] in arcs for arc in arcs)

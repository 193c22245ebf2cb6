"""Formats that name themselves. Those that are not read are refused, lest they pass for a list."""

import re
from itertools import islice

from hdpso_core.errors import InputError
from hdpso_core.sources.formats import bibliography, hmetis, lists
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.parsing.header_row import header_places, title_rows
from hdpso_core.sources.parsing.headers import columns_with, topic

_WAY_OUT = "Save the data as a list with one hyperedge a line, or as HIF"
_MOST_ARCS = 500_000  # Enough to tell by.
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
    start = text[:4096]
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
    """One row of a form's titles, or of a matrix's below a corner that is blank or says Name."""
    top, topics = grid.sample[0], [topic(cell) for cell in grid.sample[0][:50]]
    has_corner = len(top) > 1 and (grid.indent == 1 or (topics[0] == "name" and len(top) > 2))
    is_header = has_corner or len(set(topics) - {""}) > 2
    if len(grid.sample) == 1 and is_header and not columns_with("edge", top):
        raise InputError(
            "The file has a header, but no rows below it. If that row is a hyperedge, say so "
            "(--format list)."
        )


def _refuse_by_counts(grid: Grid, extension: str) -> None:
    """PaToH and METIS, whose first line counts what follows."""
    top = grid.sample[0]
    if not 2 <= len(top) <= 6 or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in top):
        return
    counts = list(map(int, top))
    for what, matches in (("PaToH", _is_patoh), ("METIS", _is_metis)):
        if extension == f".{what.lower()}" or (extension != ".hgr" and matches(grid, counts)):
            raise InputError(
                f"This is a {what} file, which is not read: its first line counts what follows. "
                f"{_WAY_OUT}. If it is such a list already, say so (--format list)."
            )


def _is_patoh(grid: Grid, counts: list[int]) -> bool:
    if len(counts) < 4 or counts[0] > 1 or len(grid.sample) - 1 < min(counts[2], 100):
        return False
    nets, pins, scheme = counts[2], counts[3], (*counts, 0)[4]
    if not 0 < nets <= pins or scheme > 3:
        return False
    rows = (cells for _, cells in islice(grid.rows(), 1, None))
    allowed = range(counts[0], counts[0] + counts[1])
    for cells in islice(rows, nets):
        members = cells[scheme >= 2 :]
        if not all(cell.isdecimal() and int(cell[:18]) in allowed for cell in members):
            return False
        nets, pins = nets - 1, pins - len(members)
    constraints = (*counts, 1, 1)[5]
    return nets == pins == 0 and sum(map(len, rows)) == counts[1] * constraints * (scheme % 2)


def _is_metis(grid: Grid, counts: list[int]) -> bool:
    """Line i lists the neighbours of vertex i, so that each link stands twice."""
    vertices, links, scheme = (*counts, 0)[:3]
    if len(counts) > 4 or scheme not in (0, 1, 10, 11) or min(vertices, links) < 2:
        return False
    weights = counts[3] if counts[3:] else 1  # How many each vertex has, if the scheme gives any.
    first, step = weights if scheme >= 10 else 0, 1 + scheme % 10
    arcs: set[tuple[str, str]] = set()
    rows = grid.rows()
    start = next(rows)[0] - grid.comment_count
    for line, cells in rows:
        vertex = line - start - grid.comment_count
        neighbours = cells[first::step]
        earlier = (c for c in neighbours if (len(c), c) <= (len(str(vertex)), str(vertex)))
        if vertex > vertices or any((cell, str(vertex)) not in arcs for cell in earlier):
            return False
        arcs.update((str(vertex), cell) for cell in neighbours)
        if len(arcs) > min(2 * links, _MOST_ARCS):
            return len(arcs) <= 2 * links and vertex > 1000 and any(a[::-1] in arcs for a in arcs)
    return len(arcs) == 2 * links and all(arc[::-1] in arcs for arc in arcs)

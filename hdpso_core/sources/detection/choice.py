"""Choosing a layout: every layout proposes, the evidence scores, and a clear winner is taken."""

from dataclasses import replace
from typing import NamedTuple

from hdpso_core.sources.detection import attendance, grids, lists, measurements, roles
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.evidence import Weighing, weigh
from hdpso_core.sources.detection.table import Table
from hdpso_core.sources.options import TABLE_FORMATS, ReadOptions
from hdpso_core.sources.parsing.grid import Grid
from hdpso_core.sources.parsing.header_row import find_start, title_rows

_MARGIN = 10  # By which a settled reading must lead the next, to be taken.
_FAR_BEHIND = 7  # A choice of columns that is so many points behind the best is not offered.
_WHICH_COLUMNS = "The headers do not say which column holds the people and which their groups."


class Verdict(NamedTuple):
    """The readings of a grid, the best first, and the `score` of that one.

    It is taken unless there is a `doubt`, which is then the reason to give the user.
    """

    candidates: list[Candidate]
    doubt: str = ""
    score: int = 0


def choose(grid: Grid, asked: ReadOptions) -> Verdict:
    """How a grid with at least one row is laid out, within what the user `asked` for."""
    table = Table(grid, asked, *find_start(grid, asked))
    if asked.format in ("matrix", "adjacency") or (asked.mark and not asked.format):
        return Verdict(list(grids.propose(table)))
    if asked.format not in (None, *TABLE_FORMATS) or (grid.named and asked.states_layout):
        return Verdict([Candidate("rows", table, asked.filled(format="list"))])
    if asked.states_layout:
        links = [] if asked.node_column or asked.edge_column else roles.propose_links(table)
        candidates = links if links and asked.format == "pairs" else links + roles.propose(table)
        return _decided(candidates) if len(candidates) > 1 else Verdict(candidates, score=1)
    candidates = [] if grid.named else _propose(table)
    # A short row above a plain list is a hyperedge, unless it is plainly a title.
    start = title_rows(grid, above_header=False) if asked.skip_rows is None else table.start
    if start != table.start:
        table = Table(grid, asked, start, bool(asked.header))
        candidates = candidates or _propose(table)
    candidates += lists.propose_for_single_members(table)
    plain = lists.plain_list(table)
    return _decided([*candidates, plain]) if candidates else Verdict([plain])


def _propose(table: Table) -> list[Candidate]:
    """The readings that something speaks for. The plain list is what remains."""
    found = []
    if measurements.counts_the_rest(table.grid, table.rows):
        below = table.start + 1
        table = Table(table.grid, replace(table.asked, skip_rows=below), below, False)
        found.append(Candidate("counted", table, table.options.filled(format="list")))
    found += grids.propose(table)
    if any(weigh(candidate).is_settled for candidate in found):
        return found
    if table.may_have_roles:
        for candidate in roles.propose_links(table) + roles.propose(table):
            found += attendance.with_rules(candidate)
    return found + list(lists.propose(table))


def _decided(candidates: list[Candidate]) -> Verdict:
    """Ranks the readings, and takes the best if it is settled and leads by the margin."""
    ranked: dict[ReadOptions, Weighing] = {}
    for weighing in sorted(map(weigh, candidates), key=lambda each: each.score, reverse=True):
        ranked.setdefault(weighing.candidate.options, weighing)
    sensible = [each for each in ranked.values() if not each.is_absurd]
    best, *rest = sensible or list(ranked.values())[:1]
    is_clear = best.is_settled and all(best.score - each.score >= _MARGIN for each in rest)
    least = best.points - _FAR_BEHIND
    rest = [each for each in rest if each.points > least or each.candidate.layout != "table"]
    reasons = (each.reason for each in (best, *rest[:2]) if each.reason)
    doubt = "" if is_clear else next(reasons, _WHICH_COLUMNS)
    return Verdict(
        [each.candidate for each in (best, *rest)], doubt, best.score if sensible else -1
    )

"""What reading gives: a hypergraph and how it was read, or a question with its possible answers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.options import (
    AUTOMATIC,
    COLUMN_OPTIONS,
    FORMATS,
    TABLE_FORMATS,
    ReadOptions,
)
from hdpso_core.sources.parsing.headers import are_members
from hdpso_core.wording import listed

_LONGEST_QUOTE = 60
_CHECKED_LABELS, _CHECKED_NAMES = 1000, 5000  # A wrong separator shows early, so these are enough.
# A label with a separator in it, several numbers, or a bracket that is never closed.
_UNSPLIT = r"[\t;|]|,\S|^\d+(,? +\d+)+$|^[(\[{][^)\]}]*$"


@dataclass(frozen=True)
class Reading:
    """One way of reading an input: the hypergraph that it gives, and what to tell the user.

    - `options` would read it this way again, and `description` says them in words.
    - `offers` are other options that the `notices` speak of, each under its button's title.
    - `columns` and `sheets` are what there is to choose from, and `rows` are the first few.
    - `values` lists what each column holds, if that is little. Rows can be left out by those.
    - `marked` are the columns of a matrix that were read as hyperedges, and `marks` their cells.
    - `gave` says what came from each table, where several were joined.
    - `partial` is true for a preview that was made from the first rows only.
    """

    hypergraph: Hypergraph
    notices: tuple[str, ...] = ()
    description: str = ""
    options: ReadOptions = AUTOMATIC
    offers: Mapping[str, ReadOptions] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    marked: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    partial: bool = False
    gave: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    marks: tuple[str, ...] = ()

    @property
    def layout(self) -> str:
        """The description without the separator."""
        return self.description if self.gave else _describe(self._shown_options)

    @property
    def flags(self) -> str:
        """The flags that choose this reading, on one line.

        A column whose header has a line break is named by its number.
        """
        numbers = {name: f"#{at}" for at, name in enumerate(self.columns, 1) if "\n" in name}
        columns: dict[str, Any] = {
            key: [numbers.get(name, name) for name in getattr(self.options, key)]
            for key in COLUMN_OPTIONS
        }
        return replace(self._shown_options, **columns).flags()

    @property
    def _shown_options(self) -> ReadOptions:
        sheet = self.options.sheet if len(self.sheets) > 1 else ()
        return replace(self.options, separator=None, sheet=sheet)

    def preview(self, hyperedges: int = 5, members: int = 8) -> list[str]:
        """The first hyperedges, one a line."""
        graph, lines = self.hypergraph, []
        for edge in range(min(hyperedges, graph.hyperedge_count)):
            shown = [name[:40] for name in graph.names_of(graph.members(edge)[:members])]
            more = ["…"] if graph.sizes[edge] > members else []
            name = f"{graph.edge_name(edge)[:40]}: " if graph.edge_names else ""
            lines.append(" ".join(f"{name}{{{', '.join(shown + more)}}}".split()))
        return lines


class LayoutInDoubtError(InputError):
    """A file can be read in several ways. Read it again with the `options` of one candidate."""

    def __init__(self, candidates: tuple[Reading, ...], reason: str) -> None:
        self.candidates, self.reason = candidates, reason
        lines = [
            f"The layout is in doubt. {reason}",
            "Say which column holds the nodes with --node-column and --edge-column, or name the "
            "layout with --format (in Python, node_column= and so on). The likeliest comes first:",
        ]
        for reading in candidates:  # Only the lines of flags are indented, for scripts to find.
            graph, part = reading.hypergraph, " in the first rows" if reading.partial else ""
            lines += [
                f"  {reading.flags}",
                f"gives {graph.node_count:,} nodes in {graph.hyperedge_count:,} hyperedges{part}: "
                f"{'  '.join(reading.preview(2, 3))}",
            ]
            if reading is candidates[0] and reading.offers:
                lines += [" ".join(notice.split("\n")) for notice in reading.notices]
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), (self.candidates, self.reason)


def finish(builder: Builder, name: str, options: ReadOptions, notices: list[str]) -> Reading:
    """The reading of what a format put into the builder."""
    has_rules = options.where or options.without
    if has_rules and options.format not in (*TABLE_FORMATS, "matrix"):
        raise InputError("Only a table with columns has rows to leave out (--where, --without).")
    if options.mark and options.format not in ("matrix", "adjacency"):
        raise InputError("Only a grid of marks has marks to choose (--mark).")
    hypergraph = builder.build(name)
    if options.separator and options.format not in ("matrix", "bibliography"):
        _notice_unsplit_labels(hypergraph, builder)
    if options.format == "memberships" and not options.transpose:
        _notice_unsplit_groups(hypergraph, options, builder)
    if builder.has_alike:
        builder.offers["Merge them"] = replace(options, merge_alike=True)
    all_notices = tuple(dict.fromkeys([*notices, *builder.notices]))
    return Reading(hypergraph, all_notices, _describe(options), options, builder.offers)


def quoted(columns: tuple[str, ...], joint: str | None = None) -> str:
    """Each in quotes, listed with commas and “and”, or else with the `joint` between them."""
    clipped = (
        name if len(name) <= _LONGEST_QUOTE else name[: _LONGEST_QUOTE - 1] + "…"
        for name in columns
    )
    names = [f"“{name}”" for name in clipped]
    return joint.join(names) if joint else listed(names)


def _notice_unsplit_labels(hypergraph: Hypergraph, builder: Builder) -> None:
    for label in hypergraph.labels[:_CHECKED_LABELS] + hypergraph.labels[-_CHECKED_LABELS:]:
        if re.search(_UNSPLIT, label):
            builder.notice(
                f"“{label[:40]}” was read as one label. If it is not, check the brackets and the "
                "separator (--separator): a file has only one."
            )
            return


def _notice_unsplit_groups(hypergraph: Hypergraph, options: ReadOptions, builder: Builder) -> None:
    names = (hypergraph.edge_names or ())[:_CHECKED_NAMES]
    known = set(names)
    for name in names:
        parts = [part.strip() for part in re.split(r"[;,|\n]", name)]
        if len(parts) > 1 and known.issuperset(parts):
            builder.notice(
                f"“{name[:60]}” was read as one hyperedge, though its parts are hyperedges too. "
                "Such cells can be read as lists (--format groups)."
            )
            builder.offers["Read them as lists"] = replace(options, format="groups")
            return


def describe_rules(options: ReadOptions) -> list[str]:
    """Phrases that say which marks and rows count."""
    parts = []
    if options.mark:
        parts.append(f"members marked {quoted(options.mark, ' or ')}")
    if options.where:
        parts.append(f"only rows with {quoted(options.where)}")
    if options.without:
        parts.append(f"no rows with {quoted(options.without, ' or ')}")
    return parts


def _describe(options: ReadOptions) -> str:
    """The options in words."""
    parts = _describe_layout(options)
    if options.transpose and options.format != "matrix":
        parts.append("with nodes and hyperedges swapped")
    parts += describe_rules(options)
    if options.separator:
        parts.append(f"split at each {options.separator}")
    if len(options.sheet) == 1:
        parts.append(f"in the sheet “{options.sheet[0]}”")
    return ", ".join(parts)


def _describe_layout(options: ReadOptions) -> list[str]:
    parts = [FORMATS[str(options.format)]]
    if options.format == "pairs":
        if options.node_column and options.edge_column:
            parts.append(f"from {quoted(options.node_column)} to {quoted(options.edge_column)}")
    elif options.format in TABLE_FORMATS:
        return _describe_table(options)
    elif options.format == "matrix":
        parts.append("nodes in columns" if options.transpose else "nodes in rows")
    elif options.header and options.format != "adjacency":
        parts.append("below a header")
    return parts


def _describe_table(options: ReadOptions) -> list[str]:
    nodes, names, edges = options.node_column, options.name_column, options.edge_column
    is_by_sheet = options.format == "sheets"
    if options.format == "member-columns" or are_members(list(nodes), list(range(len(nodes)))):
        parts = [FORMATS["member-columns"], f"nodes in columns {quoted(nodes)}"]
    else:
        is_roster = len(edges) > 1 and not is_by_sheet
        layout = "One node a row" if is_roster else FORMATS[str(options.format)]
        parts = [layout, f"nodes in column {quoted(nodes, ' + ')}"]
    if set(names) - set(nodes):
        parts.append(f"names in {quoted(names, ' + ')}")
    if edges and not is_by_sheet:
        parts.append(f"hyperedges in {'columns' if len(edges) > 1 else 'column'} {quoted(edges)}")
    return parts

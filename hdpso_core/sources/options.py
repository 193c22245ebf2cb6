"""What a user can say about how a file is read."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral
from typing import Any

from hdpso_core.errors import InputError

FORMATS = {
    "list": "One hyperedge a row",
    "named-list": "One hyperedge a row, its name first",
    "weighted-list": "One hyperedge a row, a weight or a time last",
    "columns": "One hyperedge a column",
    "named-columns": "One hyperedge a column, its name on top",
    "memberships": "One membership a row",
    "groups": "A list in one cell of each row",
    "member-columns": "One hyperedge a row, its members in several columns",
    "pairs": "One link a row, its ends in two columns",
    "sheets": "One hyperedge a sheet",
    "bibliography": "A bibliography, one hyperedge of authors a work",
    "matrix": "Incidence matrix",
    "adjacency": "Adjacency matrix, one pair a mark",
    "numbered": "Numbered list (id, members, -1)",
    "gmt": "Gene sets (GMT)",
    "hmetis": "hMETIS",
    "konect": "KONECT",
    "benson": "Benson's pair (nverts and simplices)",
    "matrix-market": "Matrix Market",
    "pajek": "Pajek",
    "ucinet": "UCINET DL",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "hif": "Hypergraph Interchange Format (HIF)",
    "json": "JSON",
}
TABLE_FORMATS = ("memberships", "groups", "member-columns", "pairs", "sheets", "bibliography")
_LISTS = ("list", "named-list", "weighted-list", "columns", "named-columns", "numbered", "gmt")
GRID_FORMATS = (*_LISTS, "matrix", "adjacency", *TABLE_FORMATS)
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "space": " ", "bar": "|"}
COLUMN_OPTIONS = ("node_column", "name_column", "edge_column", "skip_column")
RULE_OPTIONS = ("where", "without")
_REPEATED = (*COLUMN_OPTIONS, *RULE_OPTIONS, "mark", "sheet", "join")


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file, as in docs/formats.md. What is None or empty is worked out from it.

    A column is a header, or a number from 1, and a rule for rows is `COLUMN=VALUE`. Where a tuple
    is expected, one item may be given bare. `join` names further files.
    """

    format: str | None = None
    node_column: tuple[str, ...] = ()
    name_column: tuple[str, ...] = ()
    edge_column: tuple[str, ...] = ()
    skip_column: tuple[str, ...] = ()
    header: bool | None = None
    row_labels: bool | None = None
    transpose: bool | None = None
    fill_down: bool | None = None
    join_commas: bool | None = None
    skip_rows: int | None = None
    separator: str | None = None
    sheet: tuple[str, ...] = ()
    encoding: str | None = None
    keep_comments: bool = False
    merge_alike: bool = False
    where: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    mark: tuple[str, ...] = ()
    join: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for key in _REPEATED:
            object.__setattr__(self, key, _texts(key, getattr(self, key)))
        for rule in self.where + self.without:
            if "=" not in rule[1:]:
                raise InputError(f"Write a rule for rows as COLUMN=VALUE, not as “{rule}”.")
        for what, value, known in (
            ("format", self.format, FORMATS),
            ("separator", self.separator, SEPARATORS),
        ):
            if value is not None and value not in list(known):
                raise InputError(f"No {what} is called “{value}”. Choose from {', '.join(known)}.")
        if not isinstance(self.skip_rows or 0, Integral) or (self.skip_rows or 0) < 0:
            raise InputError(f"The rows to skip must be 0 or more, not {self.skip_rows!r}.")
        if not isinstance(self.encoding, str | None):
            raise InputError(f"The encoding is given by its name, not as {self.encoding!r}.")

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "ReadOptions":
        """Options from a mapping: the arguments of `load`, or what `given` returned."""
        known = [field.name for field in fields(cls)]
        if unknown := options.keys() - known:
            raise InputError(
                f"There is no option for reading called {min(unknown)}. "
                f"Choose from {', '.join(known)}."
            )
        return cls(**options)

    @property
    def states_layout(self) -> bool:
        """Whether they say what the layout is, or which columns hold the nodes or hyperedges."""
        return bool(self.format or self.node_column or self.edge_column)

    def changed(self, changes: Mapping[str, Any]) -> "ReadOptions":
        """A copy with these `changes`, which replace what was set."""
        return replace(self, **changes)

    def filled(self, **found: Any) -> "ReadOptions":
        """A copy with what was `found` in the file, but only where nothing was set."""
        unsaid = (key for key in found if getattr(self, key) in (None, ()))
        return replace(self, **{key: found[key] for key in unsaid})

    def given(self) -> dict[str, Any]:
        """The options that are set, as JSON values."""
        values = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        for key in values.keys() & _REPEATED:
            values[key] = list(values[key]) if len(values[key]) > 1 else values[key][0]
        return values

    def flags(self) -> str:
        """The command line's flags for these options.

        >>> ReadOptions("memberships", node_column=("Last name", "Year"), header=True).flags()
        "--format memberships --node-column 'Last name' --node-column Year --header"
        """
        words = []
        for key, value in self.given().items():
            flag = key.replace("_", "-")
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
                continue
            for each in map(str, value if isinstance(value, list) else [value]):
                joint = "=" if each.startswith("-") else " "  # Or it would pass for another flag.
                words.append(f"--{flag}{joint}{shlex.quote(each)}")
        return " ".join(words)


def _texts(key: str, value: Any) -> tuple[str, ...]:
    """The value of an option that may be repeated, from one item, a list of them or None."""
    if value is None or (isinstance(value, tuple) and not value):
        return ()
    several = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(each, str | Integral | os.PathLike) for each in several):
        raise InputError(f"{key} takes text, a whole number or a list of them, not {value!r}.")
    return tuple(dict.fromkeys(str(each) for each in several if each != ""))


AUTOMATIC = ReadOptions()

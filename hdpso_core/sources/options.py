"""What a user can say about how a file is read."""

import shlex
from dataclasses import asdict, dataclass, replace
from typing import Any

from hdpso_core.errors import InputError

FORMATS = {
    "list": "One hyperedge a row",
    "named-list": "One hyperedge a row, its name first",
    "columns": "One hyperedge a column",
    "named-columns": "One hyperedge a column, its name on top",
    "memberships": "One membership a row",
    "groups": "A list in one cell of each row",
    "pairs": "One link a row, its ends in two columns",
    "matrix": "Incidence matrix",
    "numbered": "Numbered list (id, members, -1)",
    "hmetis": "hMETIS",
    "matrix-market": "Matrix Market",
    "hif": "Hypergraph Interchange Format (HIF)",
    "json": "JSON",
}
TABLE_FORMATS = ("memberships", "groups", "pairs")
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "space": " ", "bar": "|"}


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is None is worked out from the file. A column is a header, or a number from 1."""

    format: str | None = None
    node_column: str | None = None
    edge_column: str | None = None
    header: bool | None = None
    row_labels: bool | None = None
    transpose: bool | None = None
    fill_down: bool | None = None
    skip_rows: int | None = None
    separator: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    keep_comments: bool = False

    def __post_init__(self) -> None:
        for what, value, known in (
            ("format", self.format, FORMATS),
            ("separator", self.separator, SEPARATORS),
        ):
            if value is not None and value not in known:
                raise InputError(f"No {what} is called “{value}”. Choose from {', '.join(known)}.")
        if (self.skip_rows or 0) < 0:
            raise InputError(f"The rows to skip must be 0 or more, not {self.skip_rows}.")

    def filled(self, **found: Any) -> "ReadOptions":
        """With what was found in the file wherever the user said nothing."""
        return replace(self, **{key: found[key] for key in found if getattr(self, key) is None})

    def flags(self) -> str:
        """The command line's flags for these options.

        >>> ReadOptions("memberships", node_column="Last name", header=True).flags()
        "--format memberships --node-column 'Last name' --header"
        """
        words = []
        for key, value in asdict(self).items():
            flag = key.replace("_", "-")
            if value is True or (value is False and key != "keep_comments"):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            elif value is not None and value is not False:
                joint = "=" if str(value).startswith("-") else " "
                words.append(f"--{flag}{joint}{shlex.quote(str(value))}")
        return " ".join(words)


AUTOMATIC = ReadOptions()

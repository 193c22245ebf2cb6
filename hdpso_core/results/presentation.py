"""What each module of `results/kinds` provides, to present its kind of study."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hdpso_core.results.table import Table
from hdpso_core.studies.plan import Done, Study
from hdpso_core.studies.storage.records import SavedStudy

Records = list[dict[str, Any]]
# By heading, as Plotly's JSON. What draws them is slow to import and most commands draw nothing,
# so each `figures` function imports what it needs.
Figures = dict[str, dict[str, Any]]


class Told(NamedTuple):
    """What a study found: an answer in words, and its tables.

    `summary` is the main table as JSON values. `tables` go by heading, the main one first.
    """

    answer: str
    summary: Records
    tables: dict[str, Table]


@dataclass(frozen=True)
class Presentation:
    """The functions that present one kind of study.

    `tell` and `figures` get the plan, its study and its runs, of which there is one at least.
    `json_keys` turns the summary into what the command prints beside `answer` and `runs`. `exports`
    maps an extension to a function that writes it, in place of the usual report or main table.
    """

    tell: Callable[[Any, Study, Done], Told]
    figures: Callable[[Any, Study, Done], Figures]
    json_keys: Callable[[Records], dict[str, Any]] = lambda summary: {"summary": summary}
    exports: Mapping[str, Callable[[SavedStudy], bytes]] = field(default_factory=dict)

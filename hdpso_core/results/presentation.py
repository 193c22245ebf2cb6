"""How a kind of study is told. `results/kinds` has one of these for each."""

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
    """The functions that tell one kind of study.

    `tell` and `figures` get the plan, its study and one run at least. Figures go by heading.

    `json_keys` gives what the command prints beside `answer` and `runs`. `exports` maps an
    extension to what writes it, where that is not the usual report or main table.
    """

    tell: Callable[[Any, Study, Done], Told]
    figures: Callable[[Any, Study, Done], Figures]
    json_keys: Callable[[Records], dict[str, Any]] = lambda summary: {"summary": summary}
    exports: Mapping[str, Callable[[SavedStudy], bytes]] = field(default_factory=dict)

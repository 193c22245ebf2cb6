"""What a study found, in a sentence and a table. Pages, reports and commands all say the same."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from math import inf
from typing import TYPE_CHECKING, Any

from hdpso_core.display import card
from hdpso_core.results.changes import changes_text
from hdpso_core.results.kinds import presentation_of
from hdpso_core.results.model_words import is_papers, model_text
from hdpso_core.results.presentation import Figures, Told
from hdpso_core.results.table import Table
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.curves import Curves
from hdpso_core.studies.plan import Done, Plan, Study
from hdpso_core.studies.runs.run import RUN_KEYS, Run
from hdpso_core.studies.storage.records import SavedStudy
from hdpso_core.wording import counted, listed

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Findings:
    """What `compare`, `sweep`, `screen`, `reach`, `curve` and `open_study` give.

    `answer` is the result in words, and `runs` holds every `Run`. `summary` is the main table as
    plain records, under the keys of the command's JSON. It prints as text, and a notebook shows it
    as a table. `export` writes it to a file.

    >>> import hdpso_core as hd
    >>> found = hd.compare(hd.load("davis"), k=4, p=0.7, methods=["random", "hhd"], runs=3)
    >>> [row["method"] for row in found.summary], len(found.runs)
    (['random', 'hhd'], 4)
    """

    answer: str
    summary: list[dict[str, Any]] = field(repr=False)
    runs: list[Run] = field(repr=False)
    _tables: dict[str, Table] = field(repr=False)
    _study: Study = field(repr=False, compare=False)

    def to_frame(self) -> pd.DataFrame:
        """A pandas DataFrame with a row for each run, whose columns are a run's JSON keys.

        `method` holds the title. A method's rows are together, in the order of their random seeds.

        >>> import hdpso_core as hd
        >>> frame = hd.compare(hd.load("davis"), 4, 0.7, ["random", "hhd"], runs=2).to_frame()
        >>> frame[["method", "seed"]].values.tolist()
        [['random', 0], ['random', 1], ['hhd', 0]]
        """
        import pandas as pd

        methods = list(dict.fromkeys(run.method for run in self.runs))
        runs = sorted(self.runs, key=lambda run: (methods.index(run.method), run.random_seed))
        return pd.DataFrame([run.to_json() for run in runs], columns=None if runs else RUN_KEYS)

    def figures(self, *, log: bool = False) -> dict[str, go.Figure]:
        """The report's figures by title, each a Plotly Figure. `log` makes the y axes logarithmic.

        >>> import hdpso_core as hd
        >>> list(hd.sweep(hd.load("tiny"), 2, 0.6, {"k": [1, 2, 3]}, "hhd").figures())
        ['Mean spread of HHD in tiny']
        """
        from hdpso_core.figures.theme import as_plotly

        drawn = figures_of(self._study, self._study.by_task(self.runs))
        return {title: as_plotly(figure, title, log) for title, figure in drawn.items()}

    def __str__(self) -> str:
        parts = [self.answer]
        for table in self._tables.values():
            # The main table names the model for when it stands alone. Here the answer may have.
            notes = [note for note in table.notes if note not in self.answer]
            parts.append(replace(table, notes=notes).to_text())
        return "\n\n".join(parts)

    def _repr_html_(self) -> str:
        tables = {name: (table.columns, table.shown()) for name, table in self._tables.items()}
        return card(self.answer, tables)


def tables_of(found: Findings) -> dict[str, Table]:
    """The findings' tables by heading, the main one first."""
    return found._tables


def study_of(found: Findings) -> SavedStudy:
    """The study behind these findings, ready to be exported."""
    return SavedStudy(found._study.plan.question, found._study, found._study.by_task(found.runs))


def json_of(found: Findings) -> dict[str, Any]:
    """What a command prints with `--json`."""
    own = presentation_of(found._study.plan.kind).json_keys(found.summary)
    return {"answer": found.answer, "runs": [run.to_json() for run in found.runs], **own}


def findings(study: Study, done: Done, **view: Any) -> Findings:
    """What the runs that are `done` show.

    `view` goes to the kind's own `tell`, as the `reference` of a comparison does.
    """
    runs, plan = study.runs(done), study.plan
    told = Told("No run has finished.", [], {})
    if runs:
        told = presentation_of(plan.kind).tell(plan, study, done, **view)
    answer = told.answer
    if runs and not is_papers(plan) and not isinstance(plan, Curves):  # Its answer names each.
        answer += f" Model: {model_text(plan)}."
    if cut := sum(map(_cut_by_a_server, runs)):
        answer += f" The shared server's limit cut {counted(cut, 'run')} short, "
        answer += "which will not repeat."
    return Findings(answer, told.summary, runs, _with_settings(told.tables, plan), study)


def _with_settings(tables: dict[str, Table], plan: Plan) -> dict[str, Table]:
    """Add the model and the changed settings to the main table's notes, as it is exported alone."""
    if not tables or not (model := model_text(plan)):
        return tables
    (heading, main), *_ = tables.items()
    notes = [f"Model: {model}."]
    if (changes := changes_text(plan)) and not isinstance(plan, Comparison):  # It has its own.
        notes.append(f"Changed settings: {changes}.")
    return tables | {heading: replace(main, notes=[*notes, *main.notes])}


def _cut_by_a_server(run: Run) -> bool:
    """Whether a time limit ended the run over a second before its own would have."""
    return run.ended == "time limit" and run.seconds + 1 < (run.time_limit or inf)


def figures_of(study: Study, done: Done) -> Figures:
    """A study's figures by heading. A heading names the model, unless that is the paper's."""
    plan = study.plan
    drawn = presentation_of(plan.kind).figures(plan, study, done) if study.runs(done) else {}
    if is_papers(plan):
        return drawn
    return {f"{heading}. Model: {model_text(plan)}": figure for heading, figure in drawn.items()}


def revision_notice(study: Study, done: Done) -> str | None:
    """A warning, if a method's answers have changed since it made runs of this study."""
    titles = list(dict.fromkeys(run.title for run in study.outdated(done).values()))
    if not titles:
        return None
    return (
        f"This study was made with another revision of {listed(titles)}, and is shown as it was "
        "stored. The same settings may give other answers today."
    )

"""What every study has on its page: Start and Stop, progress, a live result, and downloads."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any, Literal, NoReturn

import streamlit as st

from hdpso_core.parameters import Values
from hdpso_core.results.findings import Findings, findings, revision_notice
from hdpso_core.results.model_words import spreadings_of
from hdpso_core.results.overviews import runs_table, settings_table
from hdpso_core.results.repeating import command_lines, hif_name, needed_exports, python_lines
from hdpso_core.results.report import report_html
from hdpso_core.results.table import Entry, Table
from hdpso_core.sources.writing import write
from hdpso_core.studies.executing.estimate import cost_sentence
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Threads, core_count
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.plan import Done, Plan, Study, Task
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.runs.searching import is_compiling
from hdpso_core.studies.storage.records import export_file
from hdpso_core.ui import controls, hosting
from hdpso_core.ui.jobs import Job
from hdpso_core.ui.navigation import go_to
from hdpso_core.ui.text import errors_shown, plain
from hdpso_core.ui.workspace import workspace
from hdpso_core.wording import counted, duration

Maker = Callable[[], Study]
FileMaker = Callable[[], bytes | str]

_DRAWN_RUNNING = "the job that the buttons show as running"
_STARTS = "how often this tab has started a study"
_MEANINGS = {
    "p-value": "The chance of so large a gap by luck alone, were the two methods alike.",
    "Holm p-value": "The p-value, raised to allow for making several tests.",
    "A12": "The chance that a run of the method tested against beats a run of this one.",
    "Evaluations": "How many seed sets a run considered, on average.",
    "Paper": "The mean and standard deviation that the paper gives for these settings.",
}
_WIDEST_COLUMN = 40  # In letters.
_CELL_PADDING, _LETTER_WIDTH = 16, 7  # In pixels.
_FORMATS = {
    "p": "%g",
    "Threshold p": "%g",
    "p-value": "%.2g",
    "Holm p-value": "%.2g",
    "Seconds": "%.3f",
    "Evaluations": "localized",
}


def checked(make: Maker) -> Study | None:
    """The study that the controls describe, or None after saying what is wrong with them."""
    with errors_shown():
        study = make()
        hosting.check_allowed(study)
        return study
    return None


def start_and_stop_buttons(panel: str, label: str, start: Callable[[], None] | None) -> None:
    """Draw a button that calls `start`, and one that stops the job in this panel.

    A press is acted on before the buttons are drawn, which spares running the page a second time.
    """
    row = st.container(horizontal=True, gap="xsmall", wrap=False)
    is_pressed = st.session_state.get(_start_key(panel))
    if start and is_pressed and not _running_in(panel):
        st.session_state[_STARTS] = st.session_state.get(_STARTS, 0) + 1
        with errors_shown():
            start()
    running = _running_in(panel)
    st.session_state[_DRAWN_RUNNING] = running
    row.button(
        label,
        _start_key(panel),
        type="primary",
        icon=":material/play_arrow:",
        width="stretch",
        disabled=running is not None or start is None,
    )
    if row.button("Stop", icon=":material/stop:", disabled=running is None) and running:
        running.stop()
        running.wait(0.5)
        st.rerun()


def _running_in(panel: str) -> Job | None:
    job = workspace().jobs.get(panel)
    return job if job and job.running else None


def _start_key(panel: str) -> str:
    """The start button's key. Each start changes it, so a double click starts only one study."""
    return f"start.{panel}.{st.session_state.get(_STARTS, 0)}"


def start_and_stop(panel: str, study: Study | None, label: str = "Run") -> None:
    """The buttons that start the `study` in this panel, and stop the one that is running.

    Look up the panel's job after this, as it may be a new one.
    """
    start = partial(workspace().start, panel, study) if study else None
    start_and_stop_buttons(panel, label, start)


def cost(study: Study | None) -> None:
    """Says how long a study would take. Call it last on a page, as it times a few short runs."""
    if study is None:
        return
    known = st.session_state.setdefault("costs", {})
    key = repr((study.plan, [hypergraph.digest for hypergraph in study.hypergraphs.values()]))
    if key not in known:
        if workspace().running:
            st.caption(f"{counted(study.size, 'run')}.")
            return
        known[key] = cost_sentence(study, core_count())
    st.caption(known[key])


def live(
    job: Job, draw: Callable[[], None], every: float = 1.0, busy: Callable[[], bool] | None = None
) -> None:
    """Draws again and again while the job runs, and reruns the whole page when it has ended."""
    is_busy = busy or (lambda: job.running)
    was_busy = is_busy()
    if not job.running and st.session_state.get(_DRAWN_RUNNING) is job:
        del st.session_state[_DRAWN_RUNNING]
        st.rerun()  # It ended after its Start and Stop buttons were drawn.

    @st.fragment(run_every=every if was_busy else None)
    def refresh() -> None:
        if was_busy and not is_busy():
            st.rerun()
        draw()

    refresh()


def found_by(job: Job, **view: str) -> Findings:
    """The findings of the job's runs so far."""
    return job.derived(("findings", *view.items()), lambda done: findings(job.study, done, **view))


def status(panel: str, job: Job, wanted: Study | None, **view: str) -> None:
    """The answer, and how far it can be trusted. It is one element, so the plot below stays put."""
    # Asked first: a study that ends meanwhile must not show a part of its runs as the answer.
    execution, running = job.execution, job.running
    with st.container(gap="xsmall"):
        done = execution.done
        if running:
            _progress_bar(job, done)
        elif job.derived("remaining", job.study.remaining):
            _offer_to_resume(panel, job, done)
        if execution.waiting:
            st.warning(plain(execution.waiting), icon=":material/hourglass:")
        if notice := execution.renewed or revision_notice(job.study, done):
            st.info(plain(notice))
        if job.error:
            st.error(plain(job.error))
        if execution.unsaved:
            st.warning(plain(f"This result is not saved, so download it. {execution.unsaved}"))
        if done and not running:
            st.success(f"**{plain(found_by(job, **view).answer)}**")
        if is_stale(job, wanted):
            st.markdown(":orange-badge[:material/history: Stale] The settings have changed since.")


def _progress_bar(job: Job, done: Done) -> None:
    count, size = sum(run.whole for run in done.values()), job.study.size
    text = f"{count:,} of {counted(size, 'run')} finished"
    if is_compiling():
        text += ". Preparing the methods, which takes a while only on the very first start"
    if not job.study.plan.live and (left := job.execution.seconds_left):
        text += f", about {duration(left)} left"
    st.progress(min(count / size, 1.0), text)


def _offer_to_resume(panel: str, job: Job, done: Done) -> None:
    count = sum(run.whole for run in done.values())
    with st.container(horizontal=True, vertical_alignment="center"):
        if count < len(done):
            st.markdown("Stopped. The best so far is kept.")
        else:
            size = counted(job.study.size, "run")
            st.markdown(f"Stopped after {count:,} of {size}, which are kept.")
        if st.button("Resume", icon=":material/resume:", key=f"resume.{panel}"):
            with errors_shown():
                workspace().resume(panel, job)
                st.rerun()


def is_stale(job: Job, wanted: Study | None) -> bool:
    """Whether the controls no longer describe the job's study."""
    if wanted is None or job.study.plan != wanted.plan:
        return True
    hypergraphs = job.study.hypergraphs.items()
    return any(each.digest != wanted.hypergraphs[name].digest for name, each in hypergraphs)


def show_table(table: Table, height: int | Literal["auto", "content"] = "auto") -> None:
    """A grid that can be sorted, with the table's notes below it."""
    columns = {name: [row[place] for row in table.rows] for place, name in enumerate(table.columns)}
    formats = {name: _column_format(name, values) for name, values in columns.items()}
    st.dataframe(columns, hide_index=True, column_config=formats, height=height, placeholder="")
    if table.notes:
        st.caption(plain("\n".join(table.notes)))


def _column_format(name: str, values: list[Entry]) -> Any:
    meaning = _MEANINGS.get(name)
    if texts := [value for value in values if isinstance(value, str)]:
        # The grid measures a column once, and would clip the rows that a live study adds later.
        letters = min(max(map(len, [name, *texts])), _WIDEST_COLUMN)
        return st.column_config.TextColumn(
            width=_CELL_PADDING + _LETTER_WIDTH * letters, help=meaning
        )
    if name in _FORMATS or any(isinstance(value, float) for value in values):
        return st.column_config.NumberColumn(format=_FORMATS.get(name, "%.2f"), help=meaning)
    return st.column_config.Column(help=meaning)


def download(label: str, name: str, make: FileMaker, key: str | None = None) -> None:
    """A button for a file, which is made only when it is asked for."""
    st.download_button(label, make, name, key=key, on_click="ignore", icon=":material/download:")


def explore(job: Job, run: Run) -> NoReturn:
    """Open the run's seeds on the Cascade page."""
    space = workspace()
    space.add(job.study.hypergraphs[run.hypergraph])
    space.spreading, space.seeds = run.spreading, run.seeds
    go_to("cascade")


def set_controls(plan: Plan, methods: Mapping[str, Values]) -> None:
    """Sets the controls that all pages share as the plan has them."""
    space, settings = workspace(), vars(plan)
    space.k = settings.get("k", space.k)
    if spreadings := spreadings_of(plan):
        space.spreading = spreadings[0]
    space.choices |= {"random_seed": plan.random_seed, "time_limit": settings.get("time_limit")}
    for method, values in methods.items():
        controls.set_values(method, values)


def show_on_optimize(job: Job, task: Task) -> NoReturn:
    """Opens Optimize with the settings of one run of a study, and with that run if it is done."""
    space = workspace()
    space.add(job.study.hypergraphs[task.hypergraph])
    methods = {task.method: asdict(task.parameters)}
    study = Race.checked(
        space.hypergraph,
        task.k,
        task.p,
        methods,
        random_seed=task.random_seed,
        time_limit=task.time_limit,
    )
    set_controls(study.plan, methods)
    space.choices["race.methods"] = list(methods)
    if run := job.execution.done.get(task):
        done = study.by_task([replace(run, hypergraph=space.current)])
        execution = Execution(study, space.store, None, done)
        execution.run(Threads(1))  # Nothing is left to do but to save it.
        space.show(Race.kind, Job(execution))
    go_to("optimize")


def downloads_and_settings(
    job: Job, table: Table | None = None, seeds: Table | None = None
) -> None:
    """One menu of downloads, and the settings with the lines that repeat the study."""
    if job.running or not job.execution.done:
        return
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        with st.popover("Download", icon=":material/download:"), st.container(gap=None):
            for label, (name, make) in _files(job, table, seeds).items():
                st.download_button(label, make, name, on_click="ignore", type="tertiary")
        with st.expander("Settings, and how to repeat this"):
            settings = settings_table(job.study.plan).rows
            st.text("\n".join(f"{name}: {value}" for name, value in settings))
            st.code(command_lines(job.study), language="bash", wrap_lines=True)
            st.code(python_lines(job.study), language="python", wrap_lines=True)


def _files(job: Job, table: Table | None, seeds: Table | None) -> dict[str, tuple[str, FileMaker]]:
    """By the label in the menu: each file's name, and what makes it."""
    study, runs = job.study, partial(job.study.runs, job.execution.done)
    files: dict[str, tuple[str, FileMaker]] = {
        "Report": ("hdpso-report.html", lambda: report_html(job.saved()))
    }
    if seeds:
        files["Seeds CSV"] = ("seeds.csv", seeds.to_csv)
    if table:
        files["Table CSV"] = ("hdpso-table.csv", table.to_csv)
        files["Table LaTeX"] = ("hdpso-table.tex", table.to_latex)
    files["Runs CSV"] = ("hdpso-runs.csv", lambda: runs_table(runs(), study.hypergraphs).to_csv())
    files["Runs JSON"] = (
        "hdpso-runs.json",
        lambda: json.dumps({"runs": [run.to_json() for run in runs()]}),
    )
    files["Study file"] = ("study.hdpso", lambda: export_file(job.saved()))
    for hypergraph in needed_exports(study):
        name = hif_name(hypergraph)
        files[plain(f"{name}, to repeat this")] = (name, partial(write, hypergraph, "hif"))
    return files

"""A sweep, which varies one or two settings over a grid. Every cell has the same random seeds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from math import prod
from statistics import fmean
from typing import Any

from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.models.registry import Spreading, as_model, as_p
from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.methods.contract import Method
from hdpso_core.parameters import Value, Values
from hdpso_core.studies.arguments import (
    OnStray,
    changed,
    checked_hypergraph,
    parameters_by_method,
    several,
)
from hdpso_core.studies.axes import axes_of, checked_axis
from hdpso_core.studies.plan import Call, Done, Plan, Study, Task, check_size
from hdpso_core.studies.runs import outside
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import too_close
from hdpso_core.studies.statistics import LEVEL, any_difference, p_text
from hdpso_core.wording import counted, listed

_FEWEST_RUNS_TO_TEST = 3  # A cell. With fewer, the Kruskal–Wallis test has hardly any power.


@dataclass(frozen=True)
class Cell:
    """One point of the grid, with its runs. It is `frozen` if no particle can move there."""

    values: dict[str, Value]
    frozen: bool
    runs: list[Run]

    @property
    def mean(self) -> float:
        """The mean spread of its runs."""
        return fmean(self.sample())

    def sample(self, measure: str = "spread") -> list[float]:
        """One attribute of each of its runs."""
        return [getattr(run, measure) for run in self.runs]


@dataclass(frozen=True)
class Sweep(Plan):
    """One method over a grid of settings. The `axes` override `k`, the model and `values`.

    For a user's function, `method` is its name and `algorithm` is "function".
    """

    kind = "sweep"

    hypergraph: str
    k: int
    p: Spreading
    method: str
    values: Values
    axes: Mapping[str, Sequence[Value]]
    runs: int = 30
    random_seed: int = 0
    time_limit: float | None = None
    algorithm: str | None = None

    @classmethod
    def checked(
        cls,
        hypergraph: Hypergraph,
        k: int,
        p: Spreading,
        vary: Mapping[str, Iterable[Value]],
        method: str | outside.Function,
        values: Values,
        on_stray: OnStray = None,
        **repeating: Any,
    ) -> Study:
        """The study. `repeating` takes `runs`, `random_seed` and `time_limit`."""
        name = checked_hypergraph(hypergraph).name
        axes = {axis: several(each) for axis, each in vary.items()}
        if isinstance(method, str):
            own = parameters_by_method(values, [method], on_stray)[method]
            return Study.on(cls(name, k, p, method, own, axes, **repeating), hypergraph)
        if not callable(method):
            raise InputError(f"A sweep takes a method's name or a function, not {method!r:.60}.")
        title = outside.name_of(method)
        plan = cls(name, k, p, title, values, axes, algorithm=outside.FUNCTION, **repeating)
        return Study(plan, {name: hypergraph}, {title: method})

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.algorithm not in (None, outside.FUNCTION):
            raise InputError(f"A sweep cannot run {self.algorithm!r:.40}.")
        if not self._ignores_p:
            self.set_checked("p", as_p(self.p))
        axes = {
            name: checked_axis(self.searcher, name, each, self.model)
            for name, each in self.axes.items()
        }
        self.set_checked("axes", axes)
        self.set_checked("values", asdict(self.searcher.configured(self.values)))
        if len(axes) not in (1, 2):
            raise InputError("A sweep varies one or two different settings.")

    @property
    def _ignores_p(self) -> bool:
        """Whether `p` is a bare threshold that an axis overrides. It may then be anything."""
        return "p" in self.axes and not isinstance(self.p, Model | Mapping)

    @property
    def searcher(self) -> Method:
        """The method that runs in each cell."""
        return outside.titled(self.method, self.algorithm)

    @property
    def model(self) -> Model:
        """The model, before the axes change its settings."""
        return as_model(0.5 if self._ignores_p else self.p)

    def calls(self) -> list[Call]:
        options = self.options("k", "p", "method", "runs", "random_seed", "time_limit")
        options["vary"] = self.axes
        if self.algorithm:
            options["method"] = {self.method: self.algorithm}
        else:
            options |= changed(self.method, self.values)
        return [Call("sweep", [self.hypergraph], options)]

    def settings(self) -> list[Task]:
        check_size(self.runs, prod(map(len, self.axes.values())))
        model, method = self.model, self.searcher
        tasks = []
        for point in self._points():
            k = int(point.get("k", self.k))
            p = as_p(model.varied({name: point[name] for name in model.axes() if name in point}))
            parameters = method.configured({**self.values, **method.pick(point)})
            tasks.append(
                Task(
                    self.hypergraph,
                    k,
                    p,
                    self.method,
                    parameters,
                    self.random_seed,
                    self.time_limit,
                    self.algorithm,
                )
            )
        return tasks

    def repeats(self, method: str) -> int:
        return self.runs if self.searcher.stochastic else 1

    def _points(self) -> list[dict[str, Value]]:
        return [dict(zip(self.axes, point, strict=True)) for point in product(*self.axes.values())]

    def cells(self, done: Done) -> list[Cell]:
        """Every point of the grid, with the runs that are done there."""
        points, tasks = self._points(), self.tasks(done)  # The tasks go round the points in turn.
        return [
            Cell(
                point,
                frozen=getattr(tasks[place].parameters, "frozen", False),
                runs=[done[task] for task in tasks[place :: len(points)] if task in done],
            )
            for place, point in enumerate(points)
        ]

    def symbol(self, axis: str) -> str:
        """The short name of an axis, such as ω."""
        declaration = axes_of(self.searcher, self.model)[axis]
        return declaration.symbol or declaration.label.lower()

    def described(self, values: Values) -> str:
        """Settings as text, such as "ω = 0.5, τ = 1"."""
        return ", ".join(f"{self.symbol(axis)} = {value}" for axis, value in values.items())

    @property
    def question(self) -> str:
        varied = listed([self.symbol(axis) for axis in self.axes])
        title = self.searcher.title
        where = self.where
        if isinstance(self.p, Model):
            where += f" {self.p.condition}"
        return f"How does the spread of {title} in {where} depend on {varied}?"


def verdict(plan: Sweep, cells: Sequence[Cell]) -> str:
    """How much the spread varies over the grid, and whether that is more than noise."""
    filled = [cell for cell in cells if cell.runs]
    if len(filled) <= 1:
        return "A verdict needs a result in two cells at least."
    low = min(filled, key=lambda cell: cell.mean)
    high = max(filled, key=lambda cell: cell.mean)
    if low is high:
        where = "every cell" if len(filled) == len(cells) else f"all {len(filled)} cells so far"
        sentence = f"The mean spread is {low.mean:,.1f} in {where}."
        if all(cell.frozen for cell in filled):
            sentence += " The swarm is frozen in all of them."
        return sentence
    span = f"The mean spread runs from {_cell_text(plan, low)} to {_cell_text(plan, high)}."
    if ties := sum(cell.mean == high.mean for cell in filled) - 1:
        span += f" {counted(ties, 'other cell')} reached as much."
    if high.frozen:
        span += " In that best cell the swarm is frozen: no push moves a particle."
    if set(plan.axes) <= {"k", *plan.model.axes()} and (step := _steepest_step(plan, cells)):
        return f"{span} {step}"
    if too_close(low.runs, high.runs):
        return f"{span} That gap is within the error of the measurement."
    if not plan.searcher.stochastic:
        return span
    return f"{span} {_about_noise(filled)}"


def _about_noise(cells: Sequence[Cell]) -> str:
    """Whether these cells differ by more than the runs within one do."""
    if min(len(cell.runs) for cell in cells) < _FEWEST_RUNS_TO_TEST:
        return "It takes three runs a cell to tell that from noise."
    p_value = any_difference([cell.sample() for cell in cells])
    if p_value < LEVEL:
        return f"The cells differ by more than the noise between runs ({p_text(p_value)})."
    return f"These runs cannot tell that from noise ({p_text(p_value)}), though more might."


def _cell_text(plan: Sweep, cell: Cell) -> str:
    return f"{cell.mean:,.1f} ({plan.described(cell.values)})"


def _steepest_step(plan: Sweep, cells: Sequence[Cell]) -> str:
    """The tipping point: the two neighbouring cells between which the spread changes most."""
    # The cells lie row by row. Each is paired with the one to its right, and the one below it.
    across = len(list(plan.axes.values())[-1])
    pairs = [(at, at + 1) for at in range(len(cells)) if (at + 1) % across]
    pairs += [(at, at + across) for at in range(len(cells) - across)]
    steps = [
        (cells[one], cells[other]) for one, other in pairs if cells[one].runs and cells[other].runs
    ]
    if len(steps) <= 1:
        return ""
    one, other = max(steps, key=lambda step: abs(step[0].mean - step[1].mean))
    return f"The largest step is from {_cell_text(plan, one)} to {_cell_text(plan, other)}."

"""One or two settings varied over a grid, with the same random seeds in every cell."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import prod
from statistics import fmean
from typing import Any

from hdpso_core.errors import InputError
from hdpso_core.methods.parameters import Declaration, Value
from hdpso_core.methods.registry import METHODS, method_named
from hdpso_core.studies.plan import Done, Plan, Task, Values, check_size
from hdpso_core.studies.runs import Run
from hdpso_core.studies.statistics import LEVEL, any_difference, p_text
from hdpso_core.wording import listed

MOST_VALUES = 1_000
_PROBLEM_AXES = {
    "k": Declaration(20, "Seeds", "How many nodes go first.", symbol="k", low=1, high=10**7),
    "p": Declaration(
        0.5, "Threshold", "The share that fires a hyperedge.", symbol="p", above_low=True
    ),
}


def axes_of(method: str) -> dict[str, Declaration]:
    """All that a sweep of this method can vary."""
    return {**_PROBLEM_AXES, **method_named(method).parameters.declarations()}


def checked_axis(method: str, name: str, values: Iterable[Any]) -> list[Any]:
    if name not in (axes := axes_of(method)):
        raise InputError(f"{method} has no “{name}” to vary. Choose from: {', '.join(axes)}.")
    return list(dict.fromkeys(axes[name].checked(name, value) for value in values))


def parse_axis(method: str, name: str, text: str) -> list[Any]:
    """The values of `first:last:step`, where the step may be left out, or of a list `a,b,c`."""
    words = [word.strip() for word in text.split(",")]
    if name in axes_of(method) and not axes_of(method)[name].choices:
        return checked_axis(method, name, [each for word in words for each in _numbers(word)])
    return checked_axis(method, name, words)


def _numbers(text: str) -> list[float]:
    """In decimals, so that 0.1:0.9:0.1 ends on 0.9 itself."""
    try:
        parts = [Decimal(part) for part in text.split(":")]
        if len(parts) == 1:
            return [float(parts[0])]
        first, last, step = parts if len(parts) != 2 else (*parts, Decimal(1))
        count = int((last - first) // step) + 1 if step > 0 and first <= last else 0
    except (ArithmeticError, ValueError):
        raise InputError(
            f"“{text}” is not a number or a range. Write first:last:step, or a list such as 1,2,5."
        ) from None
    if not 1 <= count <= MOST_VALUES:
        raise InputError(f"The range {text} must rise, and give from 1 to {MOST_VALUES:,} values.")
    return [float(first + step * place) for place in range(count)]


def axis_text(values: Sequence[Value]) -> str:
    """What `parse_axis` reads as these values."""
    if len(values) > 2 and not isinstance(values[0], str):
        text = f"{values[0]}:{values[-1]}:{Decimal(str(values[1])) - Decimal(str(values[0]))}"
        with suppress(InputError):
            if _numbers(text) == list(values):
                return text
    return ", ".join(map(str, values))


def suggested_range(declared: Declaration, name: str, k: int, nodes: int) -> str:
    """A first range worth looking at, around the current k or the parameter's default."""
    if name == "k":
        step = max(1, min(k, nodes) // 4)
        return f"{step}:{min(8 * step, nodes)}:{step}"
    if isinstance(declared.default, str):
        return axis_text(declared.choices)
    if name == "p":
        return "0.3:0.9:0.1"
    values = (declared.default * thirds / 3 for thirds in range(1, 7))
    rounded = (type(declared.default)(float(f"{value:.2g}")) for value in values)
    return axis_text([value for value in rounded if declared.low <= value <= declared.high])


@dataclass(frozen=True)
class Cell:
    values: dict[str, Value]
    frozen: bool
    runs: list[Run]

    def sample(self, measure: str = "spread") -> list[float]:
        return [getattr(run, measure) for run in self.runs]


@dataclass(frozen=True)
class Sweep(Plan):
    """`axes` overrides `k`, `p` and `values`."""

    kind = "sweep"

    hypergraph: str
    k: int
    p: float
    method: str
    values: Values
    axes: Mapping[str, Sequence[Value]]
    runs: int = 10
    random_seed: int = 0
    time_limit: float | None = None

    def settings(self) -> list[Task]:
        if len(self.axes) not in (1, 2):
            raise InputError("A sweep varies one or two different settings.")
        check_size(self.runs, prod(map(len, self.axes.values())))
        tasks = []
        for point in self._points():
            values: dict[str, Any] = {"k": self.k, "p": self.p, **self.values, **point}
            problem = (self.hypergraph, values.pop("k"), values.pop("p"))
            parameters = method_named(self.method).configured(values)
            tasks.append(Task(*problem, self.method, parameters, self.random_seed, self.time_limit))
        return tasks

    def repeats(self, method: str) -> int:
        return self.runs if METHODS[method].stochastic else 1

    def _points(self) -> list[dict[str, Value]]:
        return [dict(zip(self.axes, point, strict=True)) for point in product(*self.axes.values())]

    def cells(self, done: Done) -> list[Cell]:
        points, tasks = self._points(), self.tasks(done)
        return [
            Cell(
                point,
                frozen=getattr(tasks[place].parameters, "frozen", False),
                runs=[done[task] for task in tasks[place :: len(points)] if task in done],
            )
            for place, point in enumerate(points)
        ]

    def symbol(self, axis: str) -> str:
        declaration = axes_of(self.method)[axis]
        return declaration.symbol or declaration.label.lower()

    def described(self, values: Values) -> str:
        return ", ".join(f"{self.symbol(axis)} = {value}" for axis, value in values.items())

    @property
    def question(self) -> str:
        varied = listed([self.symbol(axis) for axis in self.axes])
        title = METHODS[self.method].title
        return f"How does the spread of {title} in {self.hypergraph} depend on {varied}?"


def verdict(plan: Sweep, cells: Sequence[Cell]) -> str:
    filled = [cell for cell in cells if cell.runs]
    if len(filled) < 2:
        return "A verdict needs a result in two cells at least."
    low, high = (pick(filled, key=lambda cell: fmean(cell.sample())) for pick in (min, max))
    if low is high:
        return f"The mean spread is {fmean(low.sample()):,.1f} in every cell: nothing changes."
    span = (
        f"The mean spread runs from {fmean(low.sample()):,.1f} ({plan.described(low.values)}) "
        f"to {fmean(high.sample()):,.1f} ({plan.described(high.values)})."
    )
    if set(plan.axes) <= {"k", "p"} and (step := _steepest_step(plan, cells)):
        return f"{span} {step}"
    if not METHODS[plan.method].stochastic:
        return span
    if min(len(cell.runs) for cell in filled) < 3:
        return f"{span} It takes three runs a cell to tell that from noise."
    p_value = any_difference([cell.sample() for cell in filled])
    judged = "more than" if p_value < LEVEL else "no more than"
    return f"{span} That is {judged} the noise between runs ({p_text(p_value)})."


def _steepest_step(plan: Sweep, cells: Sequence[Cell]) -> str:
    """The tipping point: the two neighbouring cells between which the spread changes most."""
    across = len(list(plan.axes.values())[-1])
    pairs = [(at, at + 1) for at in range(len(cells)) if (at + 1) % across]
    pairs += [(at, at + across) for at in range(len(cells) - across)]
    steps = [
        (cells[one], cells[other]) for one, other in pairs if cells[one].runs and cells[other].runs
    ]
    if len(steps) < 2:
        return ""
    one, other = max(steps, key=lambda step: abs(fmean(step[0].sample()) - fmean(step[1].sample())))
    return (
        f"It tips most steeply from {fmean(one.sample()):,.1f} ({plan.described(one.values)}) "
        f"to {fmean(other.sample()):,.1f} ({plan.described(other.values)})."
    )

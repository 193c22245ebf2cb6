"""Reads, checks and suggests an *axis*: the values that one setting takes in a study."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from hdpso_core.cascade.models.registry import Spreading, as_model
from hdpso_core.errors import InputError
from hdpso_core.methods.contract import Method
from hdpso_core.methods.registry import method_named
from hdpso_core.parameters import Declaration, Value

MOST_VALUES = 1_000  # On one axis. More come from a mistyped step, and could not be drawn.
_FEWEST_IN_A_RANGE = 3  # Two values are shorter as a list.
_K = Declaration(20, "Seeds", "How many nodes go first.", symbol="k", low=1, high=10**7)


def axes_of(method: str | Method, p: Spreading = 0.5) -> dict[str, Declaration]:
    """All that a sweep of this method can vary under this model."""
    chosen = method_named(method) if isinstance(method, str) else method
    return {"k": _K, **as_model(p).axes(), **chosen.parameters.declarations()}


def checked_axis(
    method: str | Method, name: str, values: Iterable[Any], p: Spreading = 0.5
) -> list[Any]:
    """The distinct values, each checked against the setting's declaration."""
    if name not in (axes := axes_of(method, p)):
        raise InputError(
            f"There is no “{name}” to vary in this method or in the model {as_model(p).name}. "
            f"Choose from: {', '.join(axes)}."
        )
    return list(dict.fromkeys(axes[name].checked(name, value) for value in values))


def parse_axis(method: str | Method, name: str, text: str, p: Spreading = 0.5) -> list[Any]:
    """The values of `first:last:step`, where the step may be left out, or of a list `a,b,c`."""
    values: list[Any] = [word.strip() for word in text.split(",")]
    declared = axes_of(method, p).get(name)
    if declared and not declared.choices:
        values = [number for word in values for number in _numbers(word)]
    return checked_axis(method, name, values, p)


def _numbers(text: str) -> list[float]:
    """The numbers of one value or range. It counts in decimals, so that 0.1:0.9:0.1 ends on 0.9."""
    try:
        if ":" not in text:
            return [float(Decimal(text))]
        with_step = f"{text}:1" if text.count(":") == 1 else text
        first, last, step = map(Decimal, with_step.split(":"))
        count = int((last - first) // step) + 1 if step > 0 and first <= last else 0
    except (ArithmeticError, ValueError):
        raise InputError(
            f"“{text}” is not a number or a range. Write first:last:step, or a list such as 1,2,5."
        ) from None
    if not 1 <= count <= MOST_VALUES:
        raise InputError(f"The range {text} must rise, and give from 1 to {MOST_VALUES:,} values.")
    return [float(first + step * place) for place in range(count)]


def axis_text(values: Sequence[Value]) -> str:
    """The values as a person would type them, as a range where they are one."""
    if len(values) >= _FEWEST_IN_A_RANGE and not isinstance(values[0], str):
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
    # A default at one end gets that half of the range. Any other goes from a third to twice itself.
    if declared.default == declared.low:
        return axis_text([round(declared.high * tenths / 10, 9) for tenths in range(6)])
    if declared.default == declared.high:
        return axis_text([round(declared.high * tenths / 10, 9) for tenths in range(5, 11)])
    values = (declared.default * thirds / 3 for thirds in range(1, 7))
    rounded = (type(declared.default)(float(f"{value:.2g}")) for value in values)
    return axis_text([value for value in rounded if declared.low <= value <= declared.high])

"""Parameters are declared once. Validation, widgets, flags and sweep axes all come from that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from hdpso_core.errors import InputError

Value = int | float | str
Values = Mapping[str, Value]


@dataclass(frozen=True)
class Declaration:
    """What a parameter means and may be. The type of `default` is the parameter's type."""

    default: Value
    label: str
    help: str
    symbol: str = ""
    low: float = 0
    high: float = 1
    above_low: bool = False
    choices: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """The label and the symbol, as a control shows them."""
        return f"{self.label} {self.symbol}".strip()

    @property
    def allowed(self) -> str:
        """The allowed values in words, such as "from 0 to 1"."""
        if self.choices:
            return " or ".join(self.choices)
        if isinstance(self.default, int):
            return f"a whole number from {self.low:,.0f} to {self.high:,.0f}"
        if self.above_low:
            return f"above {self.low:g} and at most {self.high:g}"
        return f"from {self.low:g} to {self.high:g}"

    def checked(self, name: str, value: Any) -> Value:
        """The value as the declared type, or an error that says what is allowed."""
        if self.choices:
            valid = value in self.choices
        else:
            valid = (
                isinstance(value, Real)
                and not isinstance(value, bool)
                and self.low <= value <= self.high  # type: ignore[operator]
                and not (self.above_low and value == self.low)
                and (isinstance(self.default, float) or value % 1 == 0)
            )
        if not valid:
            raise InputError(f"{self.label} ({name}) must be {self.allowed}. It is {value!r}.")
        return type(self.default)(value)


def declare(default: Value, label: str, help: str, **details: Any) -> Any:
    """A dataclass field that carries its `Declaration`, whose other fields are the `details`.

    A number lies from 0 to 1, unless `low` and `high` say otherwise.
    """
    declared = Declaration(default, label, help, **details)
    if not isinstance(default, str) and not declared.low <= default <= declared.high:
        raise TypeError(f"The default of {label} is outside its limits. Pass low= and high=.")
    return field(default=default, metadata={"declared": declared})


@dataclass(frozen=True)
class Parameters:
    """Declared values, checked when they are set: the parameters of a method, or a model."""

    def __post_init__(self) -> None:
        for name, declaration in self.declarations().items():
            object.__setattr__(self, name, declaration.checked(name, getattr(self, name)))

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        """The declaration of each parameter, by name."""
        return {each.name: each.metadata["declared"] for each in fields(cls)}

    def warning(self) -> str | None:
        """Why these values, though allowed, will not do what the user expects."""
        return None

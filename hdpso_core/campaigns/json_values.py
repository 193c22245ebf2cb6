"""An answer's dataclasses as JSON values, and back again with every field's type checked."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import cache
from math import isfinite
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

_LARGEST_COUNT = 2**53  # Up to here, a float holds every whole number.


def to_plain(value: Any) -> Any:
    """The value as JSON holds it: dataclasses become maps, and tuples become lists."""
    value = vars(value) if is_dataclass(value) else value
    if isinstance(value, Mapping):
        return {key: to_plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(one) for one in value]
    return value


def from_plain(kind: Any, value: Any, name: str) -> Any:
    """Turn a JSON value into the type `kind`, or raise a `ValueError` that gives its `name`.

    No number of an answer is negative or infinite, so such a one is refused too.
    """
    origin, parts = get_origin(kind), get_args(kind)  # For tuple[int, str]: tuple, (int, str).
    if origin is UnionType:
        return None if value is None and NoneType in parts else from_plain(parts[0], value, name)
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, Mapping):
        types = _field_types(kind)
        return kind(**{key: from_plain(types[key], one, key) for key, one in value.items()})
    if origin is Mapping and isinstance(value, Mapping):
        return {
            from_plain(str, key, name): from_plain(parts[1], one, name)
            for key, one in value.items()
        }
    if origin is tuple and isinstance(value, list | tuple):
        kinds = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        if len(kinds) == len(value):
            return tuple(from_plain(of, one, name) for of, one in zip(kinds, value, strict=True))
    if _is_simple(kind, value):
        return value
    raise ValueError(f"a campaign's “{name}” cannot be {value!r:.40}")


def _is_simple(kind: Any, value: Any) -> bool:
    if kind is int:
        return type(value) is int and 0 <= value < _LARGEST_COUNT
    if kind is float:
        return type(value) in (int, float) and isfinite(value) and value >= 0
    if kind is str:
        # Half of a surrogate pair is valid JSON, but cannot be written to a file.
        return type(value) is str and value.encode(errors="replace").decode() == value
    return kind is bool and type(value) is bool


@cache
def _field_types(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)

"""Checking a user's keywords, so that a wrong one is refused in plain words before any work."""

from __future__ import annotations

import dataclasses
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from chartagger.errors import ChartaggerError

T = TypeVar("T")


def make_options(options_type: type[T], given: Mapping[str, Any], owner: str) -> T:
    """A dataclass of `option` fields from keywords. `owner` names what takes them, for errors."""
    fields = {field.name: field for field in dataclasses.fields(options_type)}  # type: ignore[arg-type]
    values = {}
    for name, value in given.items():
        if name not in fields:
            takes = ", ".join(fields) or "none"
            raise ChartaggerError(f"{owner} has no option {name!r}; its options are: {takes}")
        values[name] = checked(name, value, fields[name].default, fields[name].metadata)
    return options_type(**values)


def checked(name: str, value: Any, default: Any, rules: Mapping[str, Any]) -> Any:
    """The value as the plain type of `default`, if it keeps to the `rules` of an option."""
    if "type" in rules:
        return _paths(name, value) if rules["type"] is list else _path(name, value)
    value = _of_type(name, value, type(default))
    if "choices" in rules and value not in rules["choices"]:
        raise _refusal(name, f"one of {', '.join(map(str, rules['choices']))}", value)
    if "least" in rules and not rules["least"] <= value <= rules.get("most", math.inf):
        upper = f" and at most {rules['most']}" if "most" in rules else ""
        raise _refusal(name, f"at least {rules['least']}{upper}", value)
    return value


def _of_type(name: str, value: Any, wanted: type) -> Any:
    if hasattr(value, "item") and not getattr(value, "ndim", 0):
        value = value.item()  # one of NumPy's scalars
    is_number = isinstance(value, numbers.Real) and math.isfinite(value)
    if wanted is bool:
        fits, expected = is_number and value in (0, 1), "True or False"
    elif wanted is int:
        fits, expected = is_number and value == int(value), "a whole number"
    elif wanted is float:
        fits, expected = is_number, "a number"
    else:
        # A `torch.device` stands for its name.
        fits, expected = isinstance(value, str) or type(value).__name__ == "device", "text"
    if not fits:
        raise _refusal(name, expected, value)
    return wanted(value)


def _path(name: str, value: Any) -> Any:
    if not isinstance(value, str | os.PathLike):
        raise _refusal(name, "a path", value)
    return value


def _paths(name: str, value: Any) -> list[Any]:
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return [_path(name, path) for path in (value if is_list else [value]) if path != ""]


def _refusal(name: str, expected: str, value: Any) -> ChartaggerError:
    return ChartaggerError(f"{name}: expected {expected}, got {value!r}")

"""The one error that users see, and the wording shared by its common causes."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from types import ModuleType


class ChartaggerError(Exception):
    """Bad input or a missing requirement. The message says what is wrong and what to do."""


class RowError(ChartaggerError):
    """A malformed line in a file."""

    def __init__(self, source: str, line: int, cause: str) -> None:
        super().__init__(source, line, cause)

    def __str__(self) -> str:
        return "{}, line {}: {}".format(*self.args)


def unknown_name(what: str, name: str, valid: Iterable[str]) -> ChartaggerError:
    """The error for a mistyped name, with the nearest valid one."""
    import difflib

    names = list(valid)
    nearest = difflib.get_close_matches(str(name), names, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    return ChartaggerError(f"unknown {what} {name!r}: {hint}Choose from {', '.join(names)}")


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import a heavy library, or name the extra that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ChartaggerError(
            f"{purpose} needs {module.partition('.')[0]}: install the extra {extra!r} "
            f'(in the chartagger folder: pip install ".[{extra}]")'
        ) from error

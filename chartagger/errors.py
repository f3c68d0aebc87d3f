"""The one error that users see, and the wording shared by its common causes."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from types import ModuleType

# The argument of `pip install` for each module whose package has another name.
_REQUIREMENTS = {
    "dask": '"dask[dataframe,distributed]"',
    "distributed": '"dask[dataframe,distributed]"',
    "sklearn": "scikit-learn",
    "torch": "torch scipy",
}


class ChartaggerError(Exception):
    """Bad input or a missing requirement. The message says what is wrong and what to do."""


class ArgumentTypeError(ChartaggerError, TypeError):
    """An argument of the wrong type. A caller may catch it as either of its bases."""


class RowError(ChartaggerError):
    """A malformed line in a file."""

    def __init__(self, source: str, line: int, cause: str) -> None:
        super().__init__(source, line, cause)

    def __str__(self) -> str:
        return "{}, line {}: {}".format(*self.args)


def wrong_type(argument: str, expected: str, value: object) -> ArgumentTypeError:
    return ArgumentTypeError(f"{argument}: expected {expected}, got {type(value).__name__}")


def unknown_name(category: str, name: str, valid: Iterable[str]) -> ChartaggerError:
    """The error for a mistyped name, with the nearest valid one."""
    import difflib

    names = list(valid)
    nearest = difflib.get_close_matches(str(name), names, n=1, cutoff=0.5)
    suggestion = f"did you mean {nearest[0]!r}? " if nearest else ""
    error = ChartaggerError if isinstance(name, str) else ArgumentTypeError
    return error(f"unknown {category} {name!r}: {suggestion}Choose from {', '.join(names)}")


def missing_library(module: str, purpose: str, extra: str | None = None) -> ChartaggerError:
    """The error for a library that is not installed.

    It names the library to install and not `chartagger[extra]`, since installing chartagger again
    could replace the open edition with the full one.
    """
    library = module.partition(".")[0]
    command = f"pip install {_REQUIREMENTS.get(library, library)}"
    outcome = f" to install the extra {extra!r}" if extra else ""
    return ChartaggerError(f"{purpose} needs {library}: run `{command}`{outcome}")


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import a heavy library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise missing_library(module, purpose, extra) from error

"""The models that come with the package."""

from __future__ import annotations

import functools
import os
from pathlib import Path
from typing import TYPE_CHECKING

from chartagger.errors import ChartaggerError, unknown_name
from chartagger.files import FilePath
from chartagger.shipped_files import FOLDER

if TYPE_CHECKING:
    from chartagger.models.bundle import Bundle

SUFFIX = ".model"
# The models that the open edition of the package leaves out, and why.
_RESTRICTED = {"msa": "non-commercial", "padt": "non-commercial", "quran": "GPL"}


def default_model() -> str:
    """`msa`, or `open` in the open edition."""
    return "msa" if (FOLDER / f"msa{SUFFIX}").exists() else "open"


def shipped_models() -> dict[str, Path]:
    """The path of each shipped model by its name, with the default first."""
    default = default_model()
    paths = sorted(FOLDER.glob(f"*{SUFFIX}"), key=lambda path: (path.stem != default, path.stem))
    return {path.stem: path for path in paths}


def find_model(model: FilePath | None) -> FilePath:
    """The file for a shipped model's name, or a path as it is."""
    shipped = shipped_models()
    name = default_model() if model is None else model
    if not isinstance(name, str | os.PathLike):
        raise TypeError(f"expected a model's name or path, got {type(name).__name__}")
    if isinstance(name, str) and name in shipped:
        return shipped[name]
    if os.path.exists(name):
        return name
    if isinstance(name, str) and name in _RESTRICTED:
        raise ChartaggerError(
            f"the model {name!r} is {_RESTRICTED[name]}, and this is the open edition of "
            "chartagger: use the model 'open', or install the full edition"
        )
    if isinstance(name, str) and name.replace("-", "").isalnum():
        raise ChartaggerError(
            f"{unknown_name('model', name, shipped)}, or give a model file's path"
        )
    raise ChartaggerError(f"there is no model file {name}: check the path")


@functools.cache
def shipped_bundle(name: str) -> Bundle:
    """A shipped model that other models borrow from. It is read only once."""
    # These need NumPy, whose absence the command must be able to report.
    from chartagger import modelfile
    from chartagger.models.bundle import Bundle

    with modelfile.opened(find_model(name)) as (header, arrays):
        return Bundle.restore(header, arrays)

"""Builds the open edition from the full one's code and metadata, so that they cannot drift."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

# A source distribution carries what it needs of the repository in this folder.
COPIED_SOURCE = "source"


def repository(edition: str) -> Path:
    """The folder with the code and the models, given the folder of this edition."""
    copied = Path(edition, COPIED_SOURCE)
    return copied if copied.is_dir() else Path(edition).parents[1]


class SharedMetadataHook(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        root = repository(self.root)
        full = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        source = (root / "chartagger/__init__.py").read_text(encoding="utf-8")
        (version,) = re.findall('^__version__ = "(.*)"', source, re.M)
        shared = full | {"version": f"{version}+open"}
        metadata.update({name: shared[name] for name in metadata["dynamic"]})


class OpenFilesHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        shipped = ["LICENSE", *(f"models/{name}" for name in self.config["models"])]
        if self.target_name == "sdist":
            paths = ["chartagger", "pyproject.toml", *shipped]
            places = {path: f"{COPIED_SOURCE}/{path}" for path in paths}
        else:
            places = {path: f"chartagger/shipped/{Path(path).name}" for path in shipped}
            places["chartagger"] = "chartagger"
        root = repository(self.root)
        build_data["force_include"] |= {str(root / path): place for path, place in places.items()}

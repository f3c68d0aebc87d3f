"""The state of a training run after an epoch, from which an interrupted run goes on."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import torch

from chartagger.errors import ChartaggerError
from chartagger.files import write_atomically


class Checkpoint:
    def __init__(self, path: Path, inputs: Iterable[object], *, resume: bool) -> None:
        """`inputs` are all that the run depends on. A file saved with other inputs is refused."""
        self._path = path
        self.resume = resume
        digest = hashlib.sha256()
        for run_input in inputs:
            digest.update(repr(run_input).encode())
        self._fingerprint = digest.hexdigest()

    def write(self, **state: Any) -> None:
        with write_atomically(self._path) as stream:
            torch.save(state | {"fingerprint": self._fingerprint}, stream)

    def read(self) -> dict[str, Any]:
        path = self._path
        if not path.exists():
            raise ChartaggerError(f"there is no {path} to resume from: train without --resume")
        try:
            saved: dict[str, Any] = torch.load(path, map_location="cpu", weights_only=True)
            matches = saved["fingerprint"] == self._fingerprint
        except Exception as error:
            raise ChartaggerError(f"{path} is damaged: train without --resume") from error
        if not matches:
            raise ChartaggerError(
                f"{path} comes from other data or options: repeat that command, or leave out "
                "--resume"
            )
        return saved

"""The stages that a recipe builds a shipped model in."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import corpora
import teacher

import chartagger
from chartagger import Document, Tagger
from chartagger.progress import notify

# A third quicker than the usual width, and as right once it has had a teacher.
NARROW = 64
STUDENT_DROPOUT = 0.15


class Stages:
    """Each stage's model is kept in a folder, so that an interrupted rebuild goes on."""

    def __init__(self, folder: Path, device: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder, self._device = folder, device

    def run(self, name: str, data: Callable[[], list[Document]], **options: Any) -> Tagger:
        path = self._folder / f"{name}.model"
        if not path.exists():
            notify(f"== {name}")
            resume = Path(f"{path}.checkpoint").exists()
            chartagger.train(data(), output=path, resume=resume, device=self._device, **options)
        return chartagger.load(path)

    def vectors(self) -> Path:
        """A model whose only use is to lend the Wikipedia vectors and pieces to the others."""
        sentences = corpora.everyday("train")
        self.run("vectors", lambda: [sentences], dev=sentences, raw=corpora.wikipedia(), epochs=1)
        return self._folder / "vectors.model"

    def afresh(self) -> dict[str, Any]:
        """The options for a network of the shipped size that starts from the vectors alone."""
        return {"vectors": self.vectors(), "matches": False, "width": NARROW}

    def large_teacher(
        self, name: str, data: list[Document], like: Tagger, **options: Any
    ) -> Tagger:
        return teacher.train(data, like, self._folder / name, **options)

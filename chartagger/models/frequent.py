"""The baseline: each word gets the analysis that it had most often in training."""

from __future__ import annotations

from collections.abc import Iterable

from chartagger.arrays import Arrays
from chartagger.labels import Pattern, Reading, follows, pieces
from chartagger.models.base import Batch, Decoded, Model, Search, Settings


class FrequentModel(Model):
    def __init__(
        self, tags: list[str], words: dict[str, Reading], segments: dict[str, str], default: str
    ) -> None:
        self.tags = tags
        self._words = words
        self._segments = segments
        self._default = default

    def decode(self, batch: Batch, search: Search) -> Decoded:
        words = enumerate(batch.words)
        return Decoded([self._read(word, batch.patterns.get(index)) for index, word in words])

    def _read(self, word: str, pattern: Pattern | None) -> Reading:
        commonest = self._words.get(word)
        if commonest and (pattern is None or follows(commonest, pattern)):
            return commonest
        if pattern is None:
            return ((len(word), self._default),)
        return tuple(
            (length, tag or self._segments.get(piece, self._default))
            for piece, (length, tag) in zip(pieces(word, pattern), pattern, strict=True)
        )

    def store(self) -> tuple[Settings, Arrays]:
        return {"words": self._words, "segments": self._segments, "default": self._default}, {}

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> FrequentModel:
        words = {
            word: checked_reading(word, reading, tags)
            for word, reading in settings["words"].items()
        }
        if not {settings["default"], *settings["segments"].values()} <= set(tags):
            raise ValueError("a segment has a tag that the model does not have")
        return cls(tags, words, settings["segments"], settings["default"])


def checked_reading(word: str, stored: Iterable[tuple[int, str]], tags: list[str]) -> Reading:
    """A reading from a model file, which must fit its word and the tag set."""
    reading = tuple((int(length), tag) for length, tag in stored)
    fits = sum(length for length, _ in reading) == len(word)
    if not fits or not all(length > 0 and tag in tags for length, tag in reading):
        raise ValueError(f"the analysis of {word!r} does not fit it")
    return reading

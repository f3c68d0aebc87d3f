"""The interface between the tagging pipeline and each kind of model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays
from chartagger.labels import Pattern, Reading

Settings = dict[str, Any]
# A word's likeliest readings, each with its probability.
Ranked = list[tuple[Reading, float]]
# The index of each segment's last letter in its word, and the segment's tag.
SegmentEnds = tuple[tuple[int, str], ...]


@dataclass
class Batch:
    """The words of some sentences, laid end to end, and what is known about them."""

    words: list[str]
    lengths: list[int]  # the number of words in each sentence
    # For the words at some indices, the cuts and tags that the reading must have.
    patterns: dict[int, Pattern] = field(default_factory=dict)
    # [sentences, width]: what an earlier stage knows about each sentence, for a model that asks.
    sentence_features: NDArray[np.float32] | None = None
    # For the words at some indices, the segments that the writer's vowels speak against.
    unlikely: dict[int, SegmentEnds] = field(default_factory=dict)

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]]) -> Batch:
        non_empty = [sentence for sentence in sentences if sentence]
        return cls(
            [word for words in non_empty for word in words], [len(words) for words in non_empty]
        )

    def sentences(self) -> Iterator[tuple[list[str], list[Pattern | None]]]:
        """The words of each sentence, and each word's pattern or None."""
        start = 0
        for length in self.lengths:
            indices = range(start, start + length)
            yield (
                self.words[start : start + length],
                [self.patterns.get(index) for index in indices],
            )
            start += length


@dataclass(frozen=True)
class Search:
    """How to decode. `beam` is None for the kind's own default."""

    beam: int | None = None
    nbest: int = 0
    confidence: bool = True
    # Whether to bypass the caches. Their rounding can show in a confidence's last digit.
    repeatable: bool = False
    # Whether to work out lemmas, roots and features.
    morphology: bool = True
    # Whether to restore vowels, which needs the morphology.
    vowels: bool = False
    # Whether the restored vowels include those of case and mood.
    endings: bool = True
    # Whether the output shows the vowels and nothing else of the analysis.
    only_vowels: bool = False
    # Whether to find named entities, if the model can.
    entities: bool = True


class Decoded(NamedTuple):
    """A model's output. Each list has one element for each word of the batch."""

    readings: list[Reading]
    confidences: list[float] | None = None
    ranked: list[Ranked] | None = None
    # [words, width]: the encoder's states, if a further head is to read them.
    states: NDArray[np.float32] | None = None


class Model(ABC):
    """Gives each word of a sentence a reading. Words arrive normalised and are never empty."""

    # Which of "beam", "nbest", "confidence" and "explain" this kind offers.
    supports: ClassVar[frozenset[str]] = frozenset()

    tags: list[str]

    @abstractmethod
    def decode(self, batch: Batch, search: Search) -> Decoded:
        """A reading for each word, which follows the word's pattern if it has one."""

    @abstractmethod
    def store(self) -> tuple[Settings, Arrays]:
        """Everything but the tags that `restore` needs, as JSON values and arrays."""

    @classmethod
    @abstractmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> Model:
        """The model that `store` described. It raises on anything that would fail later."""

    def explain(self, batch: Batch) -> list[list[str | None]]:
        """For each segment of each word's reading, the rule that gave its tag, if any did."""
        raise NotImplementedError

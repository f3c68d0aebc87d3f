"""A bounded store of encoded words, shared by all the threads that use a network."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable

import numpy as np

from chartagger.taggers.neural.lstm import Floats
from chartagger.taggers.neural.packing import Indices

_MAX_WORDS = 32_000
_MAX_CHARACTERS = 200_000


class EncodedWords:
    """Rows are only ever added, so a thread may read its own while another adds more."""

    def __init__(self, words: int, characters: int, widths: tuple[int, int]) -> None:
        self.slots: dict[str, int] = {}
        self.vectors = np.empty((words, widths[0]), np.float32)
        self.starts = np.empty(words, np.intp)
        self.lengths = np.empty(words, np.intp)
        self.letters = np.empty((characters, widths[1]), np.float32)
        self._characters = 0

    def has_room(self, words: list[str]) -> bool:
        characters = self._characters + sum(map(len, words))
        return len(self.slots) + len(words) <= len(self.vectors) and characters <= len(self.letters)

    def add(self, words: list[str], encoded: Iterable[tuple[Floats, Floats]]) -> None:
        first = slot = len(self.slots)
        start = self._characters
        lengths = np.array([len(word) for word in words])
        self.lengths[first : first + len(words)] = lengths
        self.starts[first : first + len(words)] = start + np.cumsum(lengths) - lengths
        for vectors, letters in encoded:
            self.vectors[slot : slot + len(vectors)] = vectors
            self.letters[start : start + len(letters)] = letters
            slot, start = slot + len(vectors), start + len(letters)
        self._characters = start
        self.slots.update(zip(words, range(first, slot), strict=True))


class WordCache:
    """Starts again when it is full: the common words are back within one batch."""

    def __init__(self, vector_width: int, letter_width: int) -> None:
        self._widths = (vector_width, letter_width)
        self._encoded = EncodedWords(0, 0, self._widths)
        self._lock = threading.Lock()

    def find(
        self, words: list[str], encode: Callable[[list[str]], Iterable[tuple[Floats, Floats]]]
    ) -> tuple[EncodedWords, Indices]:
        """The store and each word's slot in it, after encoding the words that were not there."""
        distinct = list(dict.fromkeys(words))
        with self._lock:
            missing = [word for word in distinct if word not in self._encoded.slots]
            if not self._encoded.has_room(missing):
                missing = distinct
                characters = max(_MAX_CHARACTERS, sum(map(len, missing)))
                self._encoded = EncodedWords(
                    max(_MAX_WORDS, len(missing)), characters, self._widths
                )
            encoded = self._encoded
            if missing:
                missing.sort(key=len)
                encoded.add(missing, encode(missing))
        return encoded, np.fromiter(map(encoded.slots.__getitem__, words), np.intp, len(words))

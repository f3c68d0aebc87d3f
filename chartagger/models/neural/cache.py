"""A bounded store of encoded words, shared by all the threads that use a network."""

from __future__ import annotations

import itertools
import os
import threading
from collections.abc import Callable, Iterable

import numpy as np

from chartagger.arrays import Floats, Indices, ranges

_MAX_WORDS = 26_000
_MAX_CHARACTERS = 150_000
# When a store is full, its most used words stay, up to this share of its size.
_KEPT_SHARE = 0.4


class EncodedWords:
    """The token encoder's output for some words. A word's slot is its row in the arrays.

    Rows are only ever added, so one thread may read while another adds more.

    Args:
        words: How many words there is room for.
        characters: How many characters there is room for.
        widths: The width of a word's vector, and that of a character's.
    """

    def __init__(self, words: int, characters: int, widths: tuple[int, int]) -> None:
        self.slots: dict[str, int] = {}
        self.vectors = np.empty((words, widths[0]), np.float32)  # [words, token width]
        self.starts = np.empty(words, np.intp)  # [words]: each one's first row in `letters`
        self.lengths = np.empty(words, np.intp)  # [words]: each one's number of characters
        self.uses = np.zeros(words, np.intp)  # [words]: how many batches have asked for each
        # [characters, hidden width]: each character's share of the hidden layer.
        self.letters = np.empty((characters, widths[1]), np.float32)
        self._characters = 0

    def has_room(self, words: list[str]) -> bool:
        characters = self._characters + sum(map(len, words))
        return len(self.slots) + len(words) <= len(self.vectors) and characters <= len(self.letters)

    def add(self, words: list[str], encoded: Iterable[tuple[Floats, Floats]]) -> None:
        """Store some new words.

        `encoded` has a pair for each run of the words, in order: their [words, token width] vectors
        and their [characters, hidden width] letters.
        """
        first = slot = len(self.slots)
        start = self._characters
        lengths = np.fromiter(map(len, words), np.intp, len(words))
        self.lengths[first : first + len(words)] = lengths
        self.starts[first : first + len(words)] = start + np.cumsum(lengths) - lengths
        for vectors, letters in encoded:
            self.vectors[slot : slot + len(vectors)] = vectors
            self.letters[start : start + len(letters)] = letters
            slot, start = slot + len(vectors), start + len(letters)
        self._characters = start
        self.slots.update(zip(words, range(first, slot), strict=True))

    def thinned(self, wanted: list[str]) -> EncodedWords:
        """A new store with this one's most used words, and with room for all the `wanted`."""
        size = len(self.slots)
        kept = np.zeros(size, bool)
        ranked = np.argsort(-self.uses[:size], kind="stable")
        fitting = self.lengths[ranked].cumsum() <= _KEPT_SHARE * _MAX_CHARACTERS
        kept[ranked[fitting][: int(_KEPT_SHARE * _MAX_WORDS)]] = True
        words = list(itertools.compress(self.slots, kept))
        needed = {*words, *wanted}
        store = EncodedWords(
            max(_MAX_WORDS, len(needed)),
            max(_MAX_CHARACTERS, sum(map(len, needed))),
            (self.vectors.shape[1], self.letters.shape[1]),
        )
        slots = np.flatnonzero(kept)
        groups = np.array_split(slots, 10)  # so that no second copy of them all is held
        rows = ((group, ranges(self.starts[group], self.lengths[group])) for group in groups)
        store.add(words, ((self.vectors[group], self.letters[letters]) for group, letters in rows))
        # Halved, so that a change of subject is followed.
        store.uses[: len(slots)] = self.uses[slots] // 2
        return store


class WordCache:
    """Moves to a new store when one is full, since other threads may be reading the old one."""

    def __init__(self, vector_width: int, letter_width: int) -> None:
        self._encoded = EncodedWords(0, 0, (vector_width, letter_width))
        self._lock = threading.Lock()
        self._process = os.getpid()

    def find(
        self, distinct: list[str], encode: Callable[[list[str]], Iterable[tuple[Floats, Floats]]]
    ) -> tuple[EncodedWords, Indices]:
        """Look up some words, and encode those that the store lacks.

        Args:
            distinct: The words, without repeats.
            encode: Gives the arrays of new words, as `EncodedWords.add` takes them.

        Returns:
            The store, and each word's slot in it as [words].
        """
        if self._process != os.getpid():
            # If another thread held the lock at the fork, the store may be half written.
            if self._lock.locked():
                widths = self._encoded.vectors.shape[1], self._encoded.letters.shape[1]
                self._encoded, self._lock = EncodedWords(0, 0, widths), threading.Lock()
            self._process = os.getpid()
        with self._lock:
            encoded = self._encoded
            missing = list(itertools.filterfalse(encoded.slots.__contains__, distinct))
            if not encoded.has_room(missing):
                encoded = self._encoded = encoded.thinned(distinct)
                missing = list(itertools.filterfalse(encoded.slots.__contains__, distinct))
            if missing:
                missing.sort(key=len)
                encoded.add(missing, encode(missing))
            slots = np.fromiter(map(encoded.slots.__getitem__, distinct), np.intp, len(distinct))
            encoded.uses[slots] += 1
        return encoded, slots

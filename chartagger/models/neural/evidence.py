"""What the dictionary allows a word to be: an input for each character.

A model that a user saves carries the index that it was trained with, so that a newer dictionary
cannot change its cuts and tags.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from chartagger.arrays import Arrays, Floats, starts_of
from chartagger.morphology.dictionary import shipped_dictionary
from chartagger.morphology.index import CLASSES, Index, lengths_of

# A parse's strength falls from 1 to 0 as its cost exceeds that of the word's best parse by this
# much, but it never drops below `_FAINTEST`.
_RANGE = 9.0
_FAINTEST = 0.2
_WORST_COST = 34.0
# What each letter of a word that is in no dictionary would cost.
_LETTER_COST = 2.8


class DictionaryEvidence:
    width = 2 * len(CLASSES) + 2

    def __init__(self, index: Index) -> None:
        self.index = index

    @classmethod
    def restore(cls, arrays: Arrays) -> DictionaryEvidence:
        """Use the shipped index if it is the stored one, so that a word is parsed only once."""
        if "digest" in arrays:
            shipped = shipped_dictionary().index
            if np.array_equal(arrays["digest"], shipped.arrays["digest"]):
                return cls(shipped)
        return cls(Index(arrays))

    @property
    def arrays(self) -> Arrays:
        return self.index.arrays

    def features(self, words: Sequence[str]) -> Floats:
        """[characters end to end, width]: the evidence for each character of the words.

        The columns are the strength of each of the `CLASSES` of host that may start at the
        character, the same for those that may end there, and two measures of the word's best parse.
        """
        index, lengths = self.index, lengths_of(words)
        parses = index.parse(words)
        word, costs, classes = parses.word, index.costs(parses), index.classes[parses.stem]
        starts = starts_of(lengths)[word]
        first = starts + index.prefixes.clitic_lengths[parses.prefix]
        host_ends = lengths[word] - index.suffixes.clitic_lengths[parses.suffix]
        last = starts + np.maximum(host_ends, 1) - 1
        best = np.full(len(words), np.inf, np.float32)
        np.minimum.at(best, word, costs)
        strength = np.maximum(1 - (costs - best[word]) / _RANGE, _FAINTEST)
        features = np.zeros((lengths.sum(), self.width), np.float32)
        np.maximum.at(features.ravel(), first * self.width + classes, strength)
        np.maximum.at(features.ravel(), last * self.width + classes + len(CLASSES), strength)
        features[:, -2] = np.maximum((_WORST_COST - best) / 16, 0).repeat(lengths)
        features[:, -1] = np.maximum((_LETTER_COST * lengths - best) / 10 + 1, 0).repeat(lengths)
        return features

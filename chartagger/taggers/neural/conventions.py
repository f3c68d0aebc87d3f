"""A guess at which of a corpus's conventions a sentence would be labelled under.

Where the parts of a corpus were labelled in different ways, a network that is told the odds of each
need not take the differences for noise. The guess is a logistic regression on the sentence's clues.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from itertools import pairwise, repeat

import numpy as np

from chartagger.taggers.model import Arrays, unpack_words
from chartagger.taggers.neural.lstm import Floats
from chartagger.text.normalize import fold

# Spellings differ most in their alefs and hamzas.
_SKELETON = str.maketrans("ىة", "يت", "اأإآءئؤ")
_REMEMBERED_WORDS = 20_000


@functools.lru_cache(_REMEMBERED_WORDS)
def _skeleton(word: str) -> str:
    return word.translate(_SKELETON)


def clues(words: Sequence[str]) -> list[str]:
    """A sentence's words, pairs of words, rhyme and length, each once."""
    bare = list(map(_skeleton, words))
    pairs = map(" ".join, pairwise(["^", *bare, "$"]))
    rhymes = (f"-{fold(words[-1][-size:])}" for size in (1, 2))
    lengths = (f"≥{step}" for step in range(int(2 * math.log2(len(words))) + 1))
    return list(dict.fromkeys([*bare, *pairs, *rhymes, *lengths]))


class Conventions:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        known = unpack_words(arrays["clues"])
        self._rows = dict(zip(known, range(1, len(known) + 1), strict=True))
        self._bias = arrays["bias"].astype(np.float32)
        self.count = len(self._bias)
        # [1 + clues, conventions]. The first row is for a clue that is not known.
        self._weights = np.vstack([np.zeros_like(self._bias), arrays["weights"]], dtype=np.float32)
        if len(self._weights) != 1 + len(known):
            raise ValueError("the clues do not match their weights")
        if not np.isfinite(self._weights + self._bias).all():
            raise ValueError("some weights are not numbers")

    def chances(self, sentences: Sequence[Sequence[str]]) -> Floats:
        """[sentences, conventions]"""
        found = [clues(words) for words in sentences]
        rows = [row for own in found for row in map(self._rows.get, own, repeat(0))]
        counts = np.array([len(own) for own in found])
        scores = np.add.reduceat(self._weights[rows], counts.cumsum() - counts)
        scores /= np.sqrt([len(words) for words in sentences])[:, None]
        scores += self._bias
        odds: Floats = np.exp(scores - scores.max(axis=1, keepdims=True))
        odds /= odds.sum(axis=1, keepdims=True)
        return odds

    def chances_in_training(
        self, sentences: Sequence[Sequence[str]], rng: np.random.Generator
    ) -> Floats:
        """A recipe that knows its sentences' conventions tells the network here."""
        return self.chances(sentences)

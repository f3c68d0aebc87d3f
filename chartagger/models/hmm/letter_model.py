"""The inner layer of the two-layer model: a Kneser-Ney letter n-gram model for each tag."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

# Words hold no white space, so it can mark their edges.
START, END = "\t", " "
_DISCOUNT = 0.75


class LetterModel:
    """The probability of a word's spelling under each tag.

    Args:
        words: The training words.
        weights: [words, tags]: how many times each word counts for each tag.
        gram: The order of the model, which is the number of letters in an n-gram.
    """

    def __init__(self, words: Sequence[str], weights: NDArray[np.generic], gram: int) -> None:
        self._gram = gram
        self.alphabet = {END, *"".join(words)}
        # One more outcome stands for every letter that was never seen.
        self._uniform = np.full(weights.shape[1], 1 / (len(self.alphabet) + 1))
        grams = [self._grams(word) for word in words]
        owners = np.repeat(np.arange(len(words)), [len(word_grams) for word_grams in grams])
        index, counts = _sum_by(
            [ngram for word_grams in grams for ngram in word_grams], weights[owners]
        )
        # For each order, from the highest: the row of each n-gram and their [n-grams, tags] counts,
        # then the row of each context and their [contexts, tags] counts of occurrences and of
        # distinct next letters.
        self._levels: list[tuple[dict[str, int], Vector, dict[str, int], Vector, Vector]] = []
        for _ in range(gram):
            contexts, totals = _sum_by(
                [ngram[:-1] for ngram in index], np.hstack([counts, counts > 0])
            )
            occurrences, successors = np.hsplit(totals, 2)
            self._levels.append((index, counts, contexts, occurrences, successors))
            # Lower orders count the distinct letters before an n-gram, not its occurrences.
            index, counts = _sum_by([ngram[1:] for ngram in index], counts > 0)
        self._log_letter = functools.lru_cache(1 << 16)(lambda ngram: np.log(self.letter(ngram)))

    def _grams(self, word: str) -> list[str]:
        padded = START * (self._gram - 1) + word + END
        return [padded[at : at + self._gram] for at in range(len(word) + 1)]

    def letter(self, gram: str) -> Vector:
        """[tags]: the probability of the n-gram's last letter after its other letters."""
        probability = self._uniform
        for size, (index, counts, contexts, totals, successors) in enumerate(
            reversed(self._levels), 1
        ):
            context = contexts.get(gram[-size:-1])
            if context is None:
                break
            row = index.get(gram[-size:])
            discounted = 0 if row is None else np.maximum(counts[row] - _DISCOUNT, 0)
            backed_off = _DISCOUNT * successors[context] * probability
            mixed = (discounted + backed_off) / np.maximum(totals[context], 1)
            probability = np.where(totals[context] > 0, mixed, probability)
        return probability

    def log_probability(self, word: str) -> Vector:
        """[tags]: the log probability of the word's letters and of its end."""
        return np.asarray(sum(map(self._log_letter, self._grams(word))))


def _sum_by(keys: list[str], rows: NDArray[np.generic]) -> tuple[dict[str, int], Vector]:
    """Add up the rows that have the same key.

    Args:
        keys: A key for each row.
        rows: [rows, columns].

    Returns:
        The row of each distinct key, and the [distinct keys, columns] sums.
    """
    index: dict[str, int] = {}
    groups = np.array([index.setdefault(key, len(index)) for key in keys])
    sums = [np.bincount(groups, column.astype(float), len(index)) for column in rows.T]
    return index, np.stack(sums, axis=1).astype(float)

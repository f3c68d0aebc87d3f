"""The head that scores a word's candidates in its sentence, in NumPy.

A candidate's vector is the sum of embeddings for its stem, lexeme, pattern, class and affixes. Its
score is that vector times a query, which the head makes from the encoder's states.
`training/neural/torch_chooser.py` has the same head in PyTorch.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, Floats, Indices, least_by_group
from chartagger.models.neural.lstm import BiLSTM, linear, side_by_side
from chartagger.models.neural.packing import Packing
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.features import STATES
from chartagger.morphology.index import lengths_of, letter_codes
from chartagger.morphology.morphs import Morphs

# The numbers that follow a candidate's embedding in its vector, and a word's in its summary.
MEASURES, WORD_MEASURES = 3, 2


class ChoiceTables(NamedTuple):
    """What training counts for the head. Both are sorted."""

    # The dictionary's keys that have an embedding, from row 1. Any other key adds nothing.
    keys: NDArray[np.uint32]
    # The lexemes and tags that fit each other in this scheme: see `morphology/fit.py`.
    pairs: NDArray[np.int64]

    def rows(self, morphs: Morphs, numbers: Indices) -> Indices:
        """[numbers, keys]: the rows of some morphs' keys."""
        keys = morphs.keys[numbers]
        places = self.keys.searchsorted(keys)
        return np.where(self.keys.take(places, mode="clip") == keys, places + 1, 0)


class Measures(NamedTuple):
    """What the dictionary says of candidates, as inputs that the head learns to weigh."""

    candidates: Floats  # [candidates, MEASURES]
    words: Floats  # [words, WORD_MEASURES]
    shares: Floats  # [candidates]: the probability of each, given only its word


def measure(dictionary: Dictionary, found: Candidates, words: int) -> Measures:
    priors = dictionary.priors(found)
    costs = found.misspelling - priors
    least = least_by_group(costs, found.word)
    shares = np.exp(least - costs)
    shares /= np.bincount(found.word, shares, words)[found.word]
    of_words = np.zeros((words, WORD_MEASURES), np.float32)
    of_words[found.word, 0], of_words[found.word, 1] = 1, 1.5 - least / 10
    columns = (priors + least) / 4, 1.5 - least / 10, -found.misspelling / 4
    return Measures(np.stack(columns, axis=1), of_words, shares)


class Queries(NamedTuple):
    """What the head makes of each token of some sentences."""

    queries: Floats  # [tokens, embedding + MEASURES]
    none: Floats  # [tokens, states]
    moves: Floats  # [tokens, states, states]
    hidden: Floats  # [tokens, width]


class Chooser:
    def __init__(self, tables: ChoiceTables, stored: Arrays) -> None:
        self.tables = tables
        self._weights = weights = {name: array.astype(np.float32) for name, array in stored.items()}
        self._embeddings = weights["embeddings.weight"]
        self._sentence, self._spelling = BiLSTM(weights, "sentence"), BiLSTM(weights, "spelling")
        self._none_tags = _log_softmax(weights["none_tags"])
        if len(self._embeddings) != len(tables.keys) + 1:
            raise ValueError("the embeddings do not match the dictionary's keys")

    def vectors(
        self, dictionary: Dictionary, prefix: Indices, stem: Indices, suffix: Indices
    ) -> Floats:
        """[candidates, embedding]"""
        total = np.zeros((len(stem), self._embeddings.shape[1]), np.float32)
        tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
        for morphs, numbers in zip(tables, (prefix, stem, suffix), strict=True):
            used, places = _distinct(numbers, len(morphs))
            summed = self._embeddings.take(self.tables.rows(morphs, used).T, axis=0).sum(axis=0)
            total += summed.take(places, axis=0)
        return total

    def tag_scores(self, vectors: Floats, tags: Indices) -> Floats:
        """[candidates]: the log probability that each is given its token's tag."""
        return _log_softmax(linear(self._weights, "tags", vectors))[np.arange(len(tags)), tags]

    def none_tag_scores(self, tags: Indices) -> Floats:
        """[tokens, states]: the same for "none of these"."""
        return self._none_tags.T[tags]

    def read(self, states: Floats, summaries: Floats, words: Indices, lengths: Indices) -> Queries:
        """Run the head over sentences that are laid end to end.

        Args:
            states: [tokens, width], from the encoder.
            summaries: [words, embedding + WORD_MEASURES]: each word's mean candidate.
            words: [tokens]: each token's row in `summaries`.
            lengths: [sentences].
        """
        mixed = states @ self._weights["from_encoder.weight"].T
        mixed += linear(self._weights, "from_summary", summaries).take(words, axis=0)
        np.tanh(mixed, mixed)
        packing = Packing(lengths)
        context = side_by_side(self._sentence.run_on(mixed, packing), packing)
        hidden = linear(self._weights, "hidden", np.concatenate([context, mixed], axis=1))
        np.maximum(hidden, 0, out=hidden)
        moves = linear(self._weights, "moves", hidden).reshape(
            len(hidden), len(STATES), len(STATES)
        )
        return Queries(
            linear(self._weights, "queries", hidden),
            linear(self._weights, "none", hidden),
            moves,
            hidden,
        )

    def vowel_scores(self, words: Sequence[str], hidden: Floats, states: Indices) -> Floats:
        """[letters end to end, labels], for words that have no candidate to take vowels from."""
        lengths = lengths_of(words)
        context = np.tanh(
            linear(self._weights, "to_letters", hidden) + self._weights["states.weight"][states]
        )
        letters = self._weights["letters.weight"][letter_codes("".join(words))]
        packing = Packing(lengths)
        inputs = np.concatenate([letters, context.repeat(lengths, axis=0)], axis=1)
        return linear(
            self._weights, "vowels", side_by_side(self._spelling.run_on(inputs, packing), packing)
        )

    def calibrated(self, signals: Floats) -> Floats:
        """[tokens]: the probability of being right, from `confidence_signals`."""
        weights = self._weights.get("calibration", np.array([1, 0, 0, 0], np.float32))
        probabilities: Floats = 1 / (1 + np.exp(-signals @ weights))
        return probabilities


def confidence_signals(posterior: Floats, is_none: NDArray[np.bool_], of_tags: Floats) -> Floats:
    """[tokens, 4], from the winner's posterior and the confidence in the token's cuts and tags."""
    odds = np.log((posterior + 1e-4) / (1 - posterior.clip(0, 1) + 1e-4))
    return np.stack([odds, is_none, np.log(of_tags + 1e-4), np.ones_like(odds)], axis=1)


def _distinct(numbers: Indices, limit: int) -> tuple[Indices, Indices]:
    """As `np.unique` with its inverse, without sorting, for numbers below `limit`."""
    is_used = np.zeros(limit, bool)
    is_used[numbers] = True
    used, places = np.flatnonzero(is_used), np.empty(limit, np.intp)
    places[used] = np.arange(len(used))
    return used, places[numbers]


def _log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True)))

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

# How many numeric features follow the embedding in a candidate's vector and in a word's summary.
MEASURES, WORD_MEASURES = 3, 2


class ChoiceTables(NamedTuple):
    """The tables that training counts for the head. Both are sorted."""

    # [known keys]: the dictionary's keys that have an embedding, in the rows from 1 on.
    keys: NDArray[np.uint32]
    # [pairs]: the lexemes and tags that fit each other in this scheme, from `fit.pair_keys`.
    pairs: NDArray[np.int64]

    def rows(self, morphs: Morphs, numbers: Indices) -> Indices:
        """[morphs, keys]: the embedding rows of the morphs with these [morphs] numbers.

        A key without an embedding gets row 0, which adds nothing.
        """
        keys = morphs.keys[numbers]
        places = self.keys.searchsorted(keys)
        return np.where(self.keys.take(places, mode="clip") == keys, places + 1, 0)


class Measures(NamedTuple):
    """What the dictionary says of candidates, as inputs that the head learns to weigh."""

    # [candidates, MEASURES]: each one's prior relative to its word's best candidate, the likelihood
    # of that best candidate, and minus its cost of misspelling, all scaled to be near 1.
    candidates: Floats
    # [words, WORD_MEASURES]: whether the word has a candidate, and the likelihood of its best one.
    words: Floats
    shares: Floats  # [candidates]: the probability of each, given only its word


def measure(dictionary: Dictionary, candidates: Candidates, num_words: int) -> Measures:
    """The numeric features of the candidates of `num_words` distinct words."""
    priors = dictionary.priors(candidates)
    costs = candidates.misspelling - priors
    least = least_by_group(costs, candidates.word)
    shares = np.exp(least - costs)
    shares /= np.bincount(candidates.word, shares, num_words)[candidates.word]
    of_words = np.zeros((num_words, WORD_MEASURES), np.float32)
    of_words[candidates.word, 0], of_words[candidates.word, 1] = 1, 1.5 - least / 10
    columns = (priors + least) / 4, 1.5 - least / 10, -candidates.misspelling / 4
    return Measures(np.stack(columns, axis=1), of_words, shares)


class Queries(NamedTuple):
    """What the head makes of each token of some sentences."""

    queries: Floats  # [tokens, embedding + MEASURES]: multiplied by each candidate's vector
    none: Floats  # [tokens, states]: the score of "none of these" in each state
    moves: Floats  # [tokens, previous state, state]: the transition scores into each token
    hidden: Floats  # [tokens, width]: the hidden layer, which `vowel_scores` reads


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
        """[candidates, embedding]: the sum of the embeddings of each candidate's morphs.

        `prefix`, `stem` and `suffix` are [candidates], as in `Candidates`.
        """
        total = np.zeros((len(stem), self._embeddings.shape[1]), np.float32)
        tables = dictionary.prefixes, dictionary.stems, dictionary.suffixes
        for morphs, numbers in zip(tables, (prefix, stem, suffix), strict=True):
            used, places = _distinct(numbers, len(morphs))
            summed = self._embeddings.take(self.tables.rows(morphs, used).T, axis=0).sum(axis=0)
            total += summed.take(places, axis=0)
        return total

    def tag_scores(self, vectors: Floats, tags: Indices) -> Floats:
        """The log probability that each candidate is given its token's tag.

        Args:
            vectors: [candidates, embedding], from `vectors`.
            tags: [candidates]: the index in `TAGS` of each one's token's tag.

        Returns:
            [candidates].
        """
        return _log_softmax(linear(self._weights, "tags", vectors))[np.arange(len(tags)), tags]

    def none_tag_scores(self, tags: Indices) -> Floats:
        """[tokens, states]: the log probability that "none of these" gets the [tokens] tags."""
        return self._none_tags.T[tags]

    def read(self, states: Floats, summaries: Floats, words: Indices, lengths: Indices) -> Queries:
        """Run the head over sentences that are laid end to end.

        Args:
            states: [tokens, encoder width]: the encoder's states.
            summaries: [words, embedding + WORD_MEASURES]: each word's mean candidate.
            words: [tokens]: each token's row in `summaries`.
            lengths: [sentences]: the number of tokens in each.
        """
        mixed = states @ self._weights["from_encoder.weight"].T
        mixed += linear(self._weights, "from_summary", summaries).take(words, axis=0)
        np.tanh(mixed, mixed)
        packing = Packing(lengths)
        context = side_by_side(self._sentence.run_on(mixed, packing), packing)
        hidden = linear(self._weights, "hidden", np.concatenate([context, mixed], axis=1))
        np.maximum(hidden, 0, out=hidden)
        shape = len(hidden), len(STATES), len(STATES)
        transitions = linear(self._weights, "moves", hidden).reshape(shape)
        return Queries(
            linear(self._weights, "queries", hidden),
            linear(self._weights, "none", hidden),
            transitions,
            hidden,
        )

    def vowel_scores(self, words: Sequence[str], hidden: Floats, states: Indices) -> Floats:
        """Score the diacritics of words that have no candidate to take their vowels from.

        Args:
            words: The words, one for each token that needs vowels.
            hidden: [words, width]: their rows of `Queries.hidden`.
            states: [words]: the index in `STATES` of each one's case and definiteness.

        Returns:
            [letters end to end, diacritic labels]: unnormalised log probabilities.
        """
        lengths = lengths_of(words)
        context = np.tanh(
            linear(self._weights, "to_letters", hidden) + self._weights["states.weight"][states]
        )
        letters = self._weights["letters.weight"][letter_codes("".join(words))]
        packing = Packing(lengths)
        inputs = np.concatenate([letters, context.repeat(lengths, axis=0)], axis=1)
        letter_states = side_by_side(self._spelling.run_on(inputs, packing), packing)
        return linear(self._weights, "vowels", letter_states)

    def calibrated(self, signals: Floats) -> Floats:
        """[tokens]: the probability of being right, from the [tokens, 4] `confidence_signals`."""
        weights = self._weights.get("calibration", np.array([1, 0, 0, 0], np.float32))
        probabilities: Floats = 1 / (1 + np.exp(-signals @ weights))
        return probabilities


def confidence_signals(
    posterior: Floats, is_none: NDArray[np.bool_], tag_confidence: Floats
) -> Floats:
    """The inputs of the logistic regression that gives the confidence in an analysis.

    Args:
        posterior: [tokens]: the probability of each token's winner.
        is_none: [tokens]: whether the winner is "none of these".
        tag_confidence: [tokens]: the probability of each token's cuts and tags.

    Returns:
        [tokens, 4]: the winner's log odds, `is_none`, the log of `tag_confidence`, and 1.
    """
    odds = np.log((posterior + 1e-4) / (1 - posterior.clip(0, 1) + 1e-4))
    return np.stack([odds, is_none, np.log(tag_confidence + 1e-4), np.ones_like(odds)], axis=1)


def _distinct(numbers: Indices, limit: int) -> tuple[Indices, Indices]:
    """A quicker `np.unique` with its inverse, for numbers below `limit`.

    It gives the [distinct numbers] in order, and each number's index among them as [numbers].
    """
    is_used = np.zeros(limit, bool)
    is_used[numbers] = True
    used, places = np.flatnonzero(is_used), np.empty(limit, np.intp)
    places[used] = np.arange(len(used))
    return used, places[numbers]


def _log_softmax(scores: Floats) -> Floats:
    """Normalise each row of [rows, classes] scores into log probabilities."""
    shifted = scores - scores.max(axis=1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True)))

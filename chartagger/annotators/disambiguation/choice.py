"""Choosing one candidate for each token, among those that fit its cuts and tags."""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.annotators.base import Preference
from chartagger.annotators.disambiguation.shortlist import ROW, Shortlist, Tagged, make_shortlists
from chartagger.arrays import (
    Floats,
    Indices,
    Mask,
    least_by_group,
    owners_of,
    ranges,
    starts_of,
)
from chartagger.caching import BatchCache
from chartagger.document import Token
from chartagger.models.neural.chain import Scores, posteriors
from chartagger.models.neural.chooser import Chooser, confidence_signals
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.fit import possible_states
from chartagger.morphology.morphs import SPELLING_KEY

_REMEMBERED_TOKENS = 6000
# A candidate with at least this share of the best one's probability ties with it.
_TIE = 0.999
# A sentence is in a dialect if at least this share of its words can be nothing else.
_DIALECT_SHARE = 1 / 15
# In any other sentence, the cost of a dialect's reading of a word that has a standard one. Without
# it the chooser takes unusual standard text, such as verse, for a dialect.
_DIALECT_COST = 8.0


class Distribution(NamedTuple):
    """The probabilities behind the picks. The candidates of all tokens are laid end to end."""

    cells: Indices  # [3, cells]: the prefix, stem and suffix of each distinct word's candidates
    places: Indices  # [candidates]: each one's column in `cells`
    token: Indices  # [candidates]: the token that each belongs to
    probabilities: Floats  # [candidates]
    none: Floats  # [tokens, states]: the probability of "none of these" in each state


class Choices(NamedTuple):
    """What was chosen. Each list and array has an item for each token."""

    shortlists: list[Shortlist]
    # The winner's place in the shortlist. "None of these" is negative: -1 minus the number of its
    # state of case and definiteness.
    picks: list[int]
    hidden: Floats  # [tokens, width]: the chooser's last layer
    in_dialect: Mask  # [tokens]: whether the token's sentence is in a dialect
    # [tokens, 4]: what `Chooser.calibrated` reads, if confidence was asked for.
    signals: Floats | None
    distribution: Distribution


class Selector:
    """Scores the shortlists of tokens with a chooser, and picks each token's winner."""

    def __init__(self, chooser: Chooser, dictionary: Dictionary) -> None:
        self.chooser, self.dictionary = chooser, dictionary
        # A shortlist keeps its analyses, and those differ if the user gave the cuts and forms. So
        # there is one cache for each case.
        make = functools.partial(make_shortlists, chooser, dictionary)
        self._shortlists = [BatchCache(make, _REMEMBERED_TOKENS) for _ in range(2)]

    def choose(
        self,
        tokens: Sequence[Tagged],
        states: Floats,
        lengths: Indices,
        *,
        given_cuts: bool = False,
        confidences: Floats | None = None,
        preferences: Sequence[tuple[int, Preference]] = (),
    ) -> Choices:
        """Choose for sentences that are laid end to end.

        Args:
            tokens: The tagged tokens.
            states: [tokens, width]: the encoder's state for each token.
            lengths: [sentences]: the number of tokens in each.
            given_cuts: The cuts and forms are the user's.
            confidences: [tokens]: the probability of each token's cuts and tags. Without them the
                result has no `signals`.
            preferences: The numbers of some tokens, each with what narrows its choice.
        """
        shortlists = self._shortlists[given_cuts](tokens)
        # Equal tokens share a shortlist, and `word` has each token's place among the distinct ones.
        numbers = defaultdict[Shortlist, int](itertools.count().__next__)
        word = np.fromiter(map(numbers.__getitem__, shortlists), np.intp, len(shortlists))
        packed = [shortlist.rows for shortlist in numbers]
        rows = np.frombuffer(b"".join(packed), ROW)
        sizes = np.fromiter(map(len, packed), np.intp, len(packed)) // ROW.itemsize
        summary_bytes = b"".join([shortlist.summary for shortlist in numbers])
        summaries = np.frombuffer(summary_bytes, np.float32)
        traits = np.frombuffer(b"".join([shortlist.traits for shortlist in numbers]), np.uint8)
        tags, is_word, may_be_none = traits.reshape(-1, 3).T.astype(np.intp)
        queries = self.chooser.read(states, summaries.reshape(len(sizes), -1), word, lengths)

        cells = rows["cell"].T.astype(np.intp)
        vectors = np.hstack([self.chooser.vectors(self.dictionary, *cells), rows["measures"]])
        counts = sizes[word]
        places, token = ranges(starts_of(sizes)[word], counts), owners_of(counts)
        scores = np.einsum("cd,cd->c", vectors.take(places, 0), queries.queries.take(token, 0))
        scores += rows["tag_score"][places]
        in_dialect = _in_dialect(list(numbers), word, lengths)
        scores -= _DIALECT_COST * (
            self._has_standard_rival(cells, sizes)[places] & ~in_dialect[token]
        )
        is_possible = possible_states(tags, is_word > 0) & (may_be_none > 0)[:, None]
        none = np.where(is_possible, self.chooser.none_tag_scores(tags), np.float32(-np.inf))
        state = rows["state"][places].astype(np.intp)
        none = queries.none + none[word]
        for number, preference in preferences:
            span = slice(*token.searchsorted([number, number + 1]))
            if (
                counts[number]
                and (kept := preference(self.dictionary, cells[:, places[span]])).any()
            ):
                scores[span][~kept] = none[number] = -np.inf
        marginals = posteriors(Scores(token, state, scores, none, queries.moves, lengths))

        picks, best_none = -1 - marginals.none.argmax(axis=1), marginals.none.max(axis=1)
        # The first of tied candidates wins, so that rounding in another batch changes nothing.
        leaders = np.flatnonzero(
            marginals.candidates >= -_TIE * least_by_group(-marginals.candidates, token)
        )
        leaders = leaders[np.diff(token[leaders], prepend=-1) > 0]
        # "None of these" wins if its states together are likelier than all the candidates together.
        none_total = marginals.none.sum(axis=1)[token[leaders]]
        winners = leaders[1 - none_total >= none_total]
        picks[token[winners]] = winners - starts_of(counts)[token[winners]]
        signals = None
        if confidences is not None:
            # Candidates that differ only in their class give the same output, so they are summed.
            output_keys = self._output_keys(cells)[places] * len(is_possible[0]) + state
            chosen = np.full(len(picks), -1, np.int64)
            chosen[token[winners]] = output_keys[winners]
            is_like_winner = output_keys == chosen[token]
            alike = np.bincount(token, marginals.candidates * is_like_winner, len(picks))
            posterior = np.where(picks < 0, best_none, alike).astype(np.float32)
            signals = confidence_signals(posterior, (picks < 0) & (is_word[word] > 0), confidences)
        distribution = Distribution(cells, places, token, marginals.candidates, marginals.none)
        return Choices(
            shortlists, picks.tolist(), queries.hidden, in_dialect, signals, distribution
        )

    def _has_standard_rival(self, cells: Indices, sizes: Indices) -> Mask:
        """Which candidates are a dialect's, in a shortlist that also has a standard one.

        Args:
            cells: [3, cells]: the prefix, stem and suffix of each candidate of each shortlist.
            sizes: [shortlists]: how many of the cells each one has.

        Returns:
            A mask, [cells].
        """
        is_dialect = self.dictionary.is_dialect(Candidates.of_cells(*cells))
        owners = owners_of(sizes)
        return np.asarray(is_dialect & (np.bincount(owners, ~is_dialect, len(sizes)) > 0)[owners])

    def _output_keys(self, cells: Indices) -> NDArray[np.int64]:
        """A number for each candidate, the same for those with one headword and one spelling.

        `cells` is [3, cells], and the result is [cells].
        """
        dictionary = self.dictionary
        keys: NDArray[np.int64] = dictionary.stems.keys[cells[1], SPELLING_KEY].astype(np.int64)
        for affixes, numbers in ((dictionary.prefixes, cells[0]), (dictionary.suffixes, cells[2])):
            keys = keys * 31 + affixes.keys[numbers].sum(axis=1, dtype=np.int64)
        return keys


def tag_confidences(tokens: Sequence[Token]) -> Floats:
    """[tokens]: the probability of each token's cuts and tags, or 1 if the model gives none."""
    return np.array(
        [1.0 if token.confidence is None else token.confidence for token in tokens], np.float32
    )


def _in_dialect(distinct: Sequence[Shortlist], word: Indices, lengths: Indices) -> Mask:
    """Which tokens are in a sentence that is written in a dialect.

    Args:
        distinct: The distinct shortlists.
        word: [tokens]: each token's place in `distinct`.
        lengths: [sentences]: the number of tokens in each.

    Returns:
        A mask, [tokens].
    """
    flags = np.array(
        [(bool(shortlist.word), shortlist.is_dialect) for shortlist in distinct], np.intp
    )
    words, of_dialect = np.add.reduceat(flags[word], starts_of(lengths)).T
    return np.asarray(of_dialect >= _DIALECT_SHARE * np.maximum(words, 1)).repeat(lengths)

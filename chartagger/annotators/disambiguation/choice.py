"""Disambiguator one candidate for each token, among those that fit its cuts and tags."""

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
from chartagger.models.neural.chain import Scores, posteriors
from chartagger.models.neural.chooser import Chooser, confidence_signals
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.fit import (
    possible_states,
)
from chartagger.morphology.morphs import DIALECT, SPELLING_KEY

_REMEMBERED_TOKENS = 6000
_TIE = 0.999
# A sentence is in a dialect if at least this share of its words can be nothing else.
_DIALECT_SHARE = 1 / 15
# In any other sentence, the cost of a dialect's reading of a word that has a standard one. Without
# it the chooser takes unusual standard text, such as verse, for a dialect.
_DIALECT_COST = 8.0


class Odds(NamedTuple):
    """The probabilities behind the picks. The candidates of all tokens are laid end to end."""

    cells: Indices  # [3, cells]: the prefix, stem and suffix of each distinct word's candidates
    places: Indices  # [candidates]: in `cells`
    token: Indices  # [candidates]
    probabilities: Floats  # [candidates]
    none: Floats  # [tokens, states]


class Choices(NamedTuple):
    """An item for each token."""

    options: list[Shortlist]
    # The number of one of its candidates, or for "none of these" -1 minus the state.
    picks: list[int]
    hidden: Floats  # [tokens, width]: the chooser's last layer
    in_dialect: Mask  # whether its sentence is
    # [tokens, 4]: what `Chooser.calibrated` reads, if confidence was asked for.
    signals: Floats | None
    odds: Odds


class Selector:
    def __init__(self, chooser: Chooser, dictionary: Dictionary) -> None:
        self.chooser, self.dictionary = chooser, dictionary
        # Cuts and forms that the user gave lead to other results than the same from the model.
        read = functools.partial(make_shortlists, chooser, dictionary)
        self._options = [BatchCache(read, _REMEMBERED_TOKENS) for _ in range(2)]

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
            states: [tokens, width], from the encoder.
            lengths: [sentences].
            given_cuts: The cuts and forms are the user's.
            confidences: [tokens]: in the cuts and tags, if one in the choice is wanted too.
            preferences: The numbers of some tokens, each with what narrows its choice.
        """
        options = self._options[given_cuts](tokens)
        numbers = defaultdict[Shortlist, int](itertools.count().__next__)
        word = np.fromiter(map(numbers.__getitem__, options), np.intp, len(options))
        packed = [entry.rows for entry in numbers]
        rows = np.frombuffer(b"".join(packed), ROW)
        sizes = np.fromiter(map(len, packed), np.intp, len(packed)) // ROW.itemsize
        summaries = np.frombuffer(b"".join([entry.summary for entry in numbers]), np.float32)
        traits = np.frombuffer(b"".join([entry.traits for entry in numbers]), np.uint8)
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
        found = posteriors(Scores(token, state, scores, none, queries.moves, lengths))

        picks, best = -1 - found.none.argmax(axis=1), found.none.max(axis=1)
        # Of candidates that all but tie the first wins, however the batch was rounded.
        leaders = np.flatnonzero(
            found.candidates >= -_TIE * least_by_group(-found.candidates, token)
        )
        leaders = leaders[np.diff(token[leaders], prepend=-1) > 0]
        # "None of these" is one answer, whichever its state.
        total = found.none.sum(axis=1)[token[leaders]]
        winners = leaders[1 - total >= total]
        picks[token[winners]] = winners - starts_of(counts)[token[winners]]
        signals = None
        if confidences is not None:
            # Candidates that differ only in their class give the user the same.
            outputs = self._outputs(cells)[places] * len(is_possible[0]) + state
            chosen = np.full(len(picks), -1, np.int64)
            chosen[token[winners]] = outputs[winners]
            alike = np.bincount(token, found.candidates * (outputs == chosen[token]), len(picks))
            posterior = np.where(picks < 0, best, alike).astype(np.float32)
            signals = confidence_signals(posterior, (picks < 0) & (is_word[word] > 0), confidences)
        odds = Odds(cells, places, token, found.candidates, found.none)
        return Choices(options, picks.tolist(), queries.hidden, in_dialect, signals, odds)

    def _has_standard_rival(self, cells: Indices, sizes: Indices) -> Mask:
        """[candidates]: which are a dialect's, of a word that also has a standard one."""
        is_dialect, owners = (
            self.dictionary.prefixes.flags[cells[0]] & DIALECT > 0,
            owners_of(sizes),
        )
        return np.asarray(is_dialect & (np.bincount(owners, ~is_dialect, len(sizes)) > 0)[owners])

    def _outputs(self, cells: Indices) -> NDArray[np.int64]:
        """[candidates]: a number that is the same for those with one headword and one spelling."""
        dictionary = self.dictionary
        keys: NDArray[np.int64] = dictionary.stems.keys[cells[1], SPELLING_KEY].astype(np.int64)
        for affixes, numbers in ((dictionary.prefixes, cells[0]), (dictionary.suffixes, cells[2])):
            keys = keys * 31 + affixes.keys[numbers].sum(axis=1, dtype=np.int64)
        return keys


def _in_dialect(distinct: Sequence[Shortlist], word: Indices, lengths: Indices) -> Mask:
    """[tokens]: which are in a dialect's sentences. `word` is each one's place in `distinct`."""
    flags = np.array([(bool(options.word), options.is_dialect) for options in distinct], np.intp)
    words, of_dialect = np.add.reduceat(flags[word], starts_of(lengths)).T
    return np.asarray(of_dialect >= _DIALECT_SHARE * np.maximum(words, 1)).repeat(lengths)

"""Which of a word's candidates agree with what a corpus says of it.

Each source tells something: tags, vowels, a lemma or features. One loss serves them all, because
each only narrows the set of candidates whose summed probability is maximised.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Floats, Indices, Mask, least_by_group, owners_of, ranges, starts_of
from chartagger.caching import cached_property
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.features import STATES, VALUES, value_number
from chartagger.morphology.fit import (
    NAME,
    OTHER,
    Host,
    best_fitting,
    fit_ranks,
    possible_states,
)
from chartagger.morphology.index import lengths_of, letter_codes
from chartagger.morphology.letters import ARABIC_WORD
from chartagger.morphology.morphs import TAGS, key_of
from chartagger.morphology.spelling import from_written
from chartagger.morphology.vowelled_spelling import conflicts, spell
from chartagger.text import diacritics
from chartagger.text.diacritics import SHADDA, UNKNOWN
from chartagger.text.normalize import fold, normalize
from chartagger.training.examples import WordAnnotation

# Log weights that break ties between candidates which agree equally well. The first two are bonuses
# for the gold tag's class and the sentence's variety. The third caps the penalty for a rare stem.
_SAME_CLASS, _SAME_VARIETY, _MOST_BEHIND = 2.0, 3.0, 2.0
NO_HOST = Host(0, 0, 0, 0, len(TAGS), False)
_STATE_VALUES = {name: np.array([value_number(state, name) for state in STATES]) for name in VALUES}
# The states that a word without a candidate may be in, by the vowel of its last letter.
_STATE_PATTERNS = {
    diacritics.DAMMATAN: "Nom.*Ind",
    diacritics.KASRATAN: "Gen.*Ind",
    diacritics.FATHATAN: "Acc.*Ind",
    diacritics.DAMMA: "^$|Nom",
    diacritics.KASRA: "^$|Gen",
    diacritics.FATHA: "^$|Acc|Gen.*Ind",
}
# [vowels, states]
_STATES_BY_ENDING = np.array(
    [
        [bool(re.search(_STATE_PATTERNS.get(vowel, ""), state)) for state in STATES]
        for vowel in range(SHADDA)
    ]
)


class Agreement(NamedTuple):
    """Which choices the annotations of some tokens allow. A state is a case and a definiteness."""

    candidates: Mask  # [candidates]: whether each agrees
    none: Mask  # [tokens, states]: the states in which "none of these" agrees
    possible_none: Mask  # [tokens, states]: the states in which the word could be "none" at all
    # [candidates]: added to the scores of those that agree, to settle what the annotations cannot.
    preferences: Floats
    tags: Indices  # [tokens]: the host's tag as a place in `TAGS`, or past the end if unknown


@functools.cache
def lemma_keys(headword: str) -> tuple[int, int]:
    """Two hashes of a headword: without its vowels, and with those that sources agree on.

    Both are 0 for an empty headword.
    """
    if not headword:
        return 0, 0
    vowelled = re.sub(
        "a(?=[AY`])|(?<=^A)[aiu]|[aiu]$|[o`]", "", from_written(headword).replace("{", "A")
    )
    return key_of(fold(normalize(headword))), key_of(vowelled)


@functools.cache
def _feature_numbers(features: str) -> list[int]:
    return [value_number(features, name) for name in VALUES]


class Supervisor:
    """Compares the dictionary's candidates with the annotations of training words."""

    def __init__(self, dictionary: Dictionary, pairs: NDArray[np.int64] | None = None) -> None:
        """`pairs`: [pairs], the sorted `pair_keys` that fit besides the families of `fit.py`."""
        self.dictionary, self.pairs = dictionary, pairs

    @cached_property
    def stem_lemmas(self) -> NDArray[np.int64]:
        """[stems, 2]: the `lemma_keys` of each stem's lexeme."""
        lexemes = self.dictionary.stems.arrays["lexemes"]
        headwords = (self.dictionary.lexeme(lexeme).headword for lexeme in range(lexemes.max() + 1))
        return np.array(list(map(lemma_keys, headwords)))[lexemes]

    def agreement(
        self,
        words: Sequence[str],
        candidates: Candidates,
        word_annotations: Sequence[WordAnnotation],
    ) -> Agreement:
        """Narrow each token's candidates by its tag, then its vowels, lemma and features.

        `words` and `word_annotations` have an item for each token, and `candidates.word` numbers
        those tokens.
        """
        token_of = candidates.word
        hosts = [annotation.host or NO_HOST for annotation in word_annotations]
        tags = np.array([host.tag for host in hosts])
        has_tag, is_name = tags < len(TAGS), (tags == NAME) | (tags == OTHER)
        has_vowels = np.array([bool(annotation.vowels) for annotation in word_annotations])
        lemmas = np.array([lemma_keys(annotation.headword) for annotation in word_annotations])
        has_lemma = lemmas[:, 0] > 0
        features = np.array(
            [_feature_numbers(annotation.features) for annotation in word_annotations]
        )

        agrees = np.ones(len(token_of), bool)
        if has_tag.any():
            hosts = [host if host.end else host._replace(tag=OTHER) for host in hosts]
            ranks = fit_ranks(self.dictionary, candidates, lengths_of(words), hosts, self.pairs)
            agrees = best_fitting(ranks, token_of) | ~has_tag[token_of]
        if has_vowels.any():
            agrees = self._by_vowels(agrees, words, candidates, word_annotations)
        if has_lemma.any():
            differs = (self.stem_lemmas[candidates.stem] != lemmas[token_of]) & has_lemma[
                token_of, None
            ]
            # Sources differ on the lemmas of common words, so the nearest lemma will do. A name
            # must have the very letters of its gold lemma.
            agrees &= ~(differs[:, 0] & is_name[token_of])
            agrees = _cheapest(agrees, 2 * differs[:, 0] + differs[:, 1], token_of)
        if features.any():
            agrees = self._by_features(agrees, candidates, features)

        def any_of(mask: Mask) -> Mask:
            """[tokens]: whether any candidate of the token is in `mask`: [candidates]."""
            return np.bincount(token_of[mask], minlength=len(words)) > 0

        is_word = np.array([bool(ARABIC_WORD.fullmatch(word)) for word in words])
        none = _states_of_none(
            possible_states(np.where(has_tag, tags, OTHER), is_word), word_annotations, features
        )
        # A tag alone cannot tell an unlisted name from a word that is spelled alike.
        classes = self.dictionary.stem_tags[candidates.stem]
        is_unlisted_name = is_name & ~any_of(agrees & (classes == NAME))
        is_undecided = ~has_vowels & ~has_lemma & (~has_tag | is_unlisted_name)
        none &= (~any_of(agrees) | is_undecided)[:, None]
        in_dialect = np.array([annotation.in_dialect for annotation in word_annotations])
        bonuses = _SAME_VARIETY * (self.dictionary.is_dialect(candidates) == in_dialect[token_of])
        is_tied = agrees & ((has_vowels | (in_dialect & has_tag)) & ~has_lemma)[token_of]
        preferences = self._preferences(candidates, is_tied, bonuses)
        preferences += _SAME_CLASS * (classes == tags[token_of]) + bonuses - _SAME_VARIETY
        possible = possible_states(np.full(len(words), OTHER), is_word)
        return Agreement(agrees, none, possible, preferences, tags)

    def _by_vowels(
        self,
        agrees: Mask,
        words: Sequence[str],
        candidates: Candidates,
        word_annotations: Sequence[WordAnnotation],
    ) -> Mask:
        """Narrow `agrees`: [candidates] to those with the gold inner vowels and nearest ending."""
        pairs = zip(word_annotations, words, strict=True)
        marks = [annotation.vowels or bytes([UNKNOWN]) * len(word) for annotation, word in pairs]
        spelled = spell(self.dictionary, candidates)
        conflict = conflicts(spelled, marks, candidates.word)
        # Vowelled text is carefully spelled, so a candidate with its very letters comes first.
        places = ranges(starts_of(lengths_of(words))[candidates.word], spelled.lengths)
        differs = letter_codes("".join(words))[places] != spelled.codes
        is_misspelled = np.bincount(owners_of(spelled.lengths), differs, len(agrees)) > 0
        has_vowels = np.array([bool(annotation.vowels) for annotation in word_annotations])
        is_misspelled &= has_vowels[candidates.word]
        agrees = agrees & (conflict.inner == 0) & (conflict.shadda == 0)
        return _cheapest(agrees, 2 * conflict.cost + is_misspelled, candidates.word)

    def _by_features(self, agrees: Mask, candidates: Candidates, features: Indices) -> Mask:
        """Narrow `agrees`: [candidates] to those that go least against the gold features.

        `features`: [tokens, features] has places in `VALUES`, and 0 for a feature that is unknown.
        """
        mismatches = np.zeros(len(agrees), np.intp)
        for name, given in zip(VALUES, features[candidates.word].T, strict=True):
            listed = self.dictionary.feature_values(candidates, name)
            # A feature that a candidate lacks counts half as much as one that it contradicts.
            mismatches += ((listed != given) & (given > 0)) * (1 + (listed > 0))
        return _cheapest(agrees, mismatches, candidates.word)

    def _preferences(self, candidates: Candidates, tied: Mask, bonuses: Floats) -> Floats:
        """[candidates]: how far each tied one's stem is behind the likeliest of its token, in logs.

        Vowels cannot tell the passives of وَجَد and أَوْجَد apart, so without this the network would
        settle on either one by chance. Nor can tags tell a dialect's حبيت from the standard حبا.

        Args:
            candidates: All the candidates.
            tied: [candidates]: those to rank. The others get 0.
            bonuses: [candidates]: added to their log priors.
        """
        preferences = np.zeros(len(tied), np.float32)
        candidates = candidates.take(tied)
        stems = candidates.word * len(self.dictionary.stems) + candidates.stem
        costs = least_by_group(-self.dictionary.priors(candidates) - bonuses[tied], stems)
        preferences[tied] = np.maximum(
            least_by_group(costs, candidates.word) - costs, -_MOST_BEHIND
        )
        return preferences


def _cheapest(agrees: Mask, costs: Indices, words: Indices) -> Mask:
    """Narrow `agrees` to the candidates of each word that cost least.

    All the arrays are [candidates], and `words` has the number of each candidate's word.
    """
    costs = np.where(agrees, costs, np.iinfo(np.intp).max)
    return np.asarray(agrees & (costs == least_by_group(costs, words)))


def _states_of_none(
    possible: Mask, word_annotations: Sequence[WordAnnotation], features: Indices
) -> Mask:
    """[tokens, states]: those of the `possible` states that the gold ending and features allow.

    An ending or a feature that would leave a token no state is ignored. `possible` is
    [tokens, states], and `features` is [tokens, features], as in `_by_features`.
    """
    wanted = [_STATES_BY_ENDING[[_ending(annotation.vowels) for annotation in word_annotations]]]
    for name, given in zip(VALUES, features.T[:, :, None], strict=True):
        wanted.append((_STATE_VALUES[name] == given) | (given == 0))
    for states in wanted:
        possible = np.where(
            (possible & states).any(axis=1, keepdims=True), possible & states, possible
        )
    return possible


def _ending(vowels: bytes) -> int:
    """The vowel of a word's last letter, or the fathatan before a final alef."""
    before, last = (bytes(2) + vowels)[-2:]
    return (last or (before if before % SHADDA == diacritics.FATHATAN else 0)) % SHADDA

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

# Log weights that break ties between candidates which agree equally well.
_SAME_CLASS, _SAME_VARIETY, _MOST_BEHIND = 2.0, 3.0, 2.0
NO_HOST = Host(0, 0, 0, 0, len(TAGS), False)
_STATE_VALUES = {name: np.array([value_number(s, name) for s in STATES]) for name in VALUES}
# The states that a word without a candidate may be in, by the vowel of its last letter.
_STATE_PATTERNS = {
    diacritics.DAMMATAN: "Nom.*Ind",
    diacritics.KASRATAN: "Gen.*Ind",
    diacritics.FATHATAN: "Acc.*Ind",
    diacritics.DAMMA: "^$|Nom",
    diacritics.KASRA: "^$|Gen",
    diacritics.FATHA: "^$|Acc|Gen.*Ind",
}
_STATES_BY_ENDING = np.array(
    [
        [bool(re.search(_STATE_PATTERNS.get(n, ""), state)) for state in STATES]
        for n in range(SHADDA)
    ]
)


class Agreement(NamedTuple):
    candidates: Mask  # [candidates]
    # [tokens, states]: where "none of these" agrees, and where the word could have it at all.
    none: Mask
    possible_none: Mask
    # [candidates]: added to the scores of those that agree, to settle what the annotations cannot.
    preferences: Floats
    tags: Indices  # [tokens]: the host's tag as a place in `TAGS`, or past the end if unknown


@functools.cache
def lemma_keys(headword: str) -> tuple[int, int]:
    """A headword without its vowels, and with those that sources agree on. Both are 0 for none."""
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
    def __init__(self, dictionary: Dictionary, pairs: NDArray[np.int64] | None = None) -> None:
        """`pairs` are the lexemes and tags that fit each other besides the families."""
        self.dictionary, self.pairs = dictionary, pairs

    @cached_property
    def stem_lemmas(self) -> NDArray[np.int64]:
        """[stems, 2]: the `lemma_keys` of each stem's lexeme."""
        lexemes = self.dictionary.stems.arrays["lexemes"]
        headwords = (self.dictionary.lexeme(n).headword for n in range(lexemes.max() + 1))
        return np.array(list(map(lemma_keys, headwords)))[lexemes]

    def agreement(
        self, words: Sequence[str], found: Candidates, word_annotations: Sequence[WordAnnotation]
    ) -> Agreement:
        """For tokens with these words and annotations. `found.word` numbers the tokens."""
        owner = found.word
        hosts = [annotation.host or NO_HOST for annotation in word_annotations]
        tags = np.array([host.tag for host in hosts])
        has_tag, is_name = tags < len(TAGS), (tags == NAME) | (tags == OTHER)
        has_vowels = np.array([bool(annotation.vowels) for annotation in word_annotations])
        lemmas = np.array([lemma_keys(annotation.headword) for annotation in word_annotations])
        has_lemma = lemmas[:, 0] > 0
        features = np.array(
            [_feature_numbers(annotation.features) for annotation in word_annotations]
        )

        agrees = np.ones(len(owner), bool)
        if has_tag.any():
            hosts = [host if host.end else host._replace(tag=OTHER) for host in hosts]
            ranks = fit_ranks(self.dictionary, found, lengths_of(words), hosts, self.pairs)
            agrees = best_fitting(ranks, owner) | ~has_tag[owner]
        if has_vowels.any():
            agrees = self._by_vowels(agrees, words, found, word_annotations)
        if has_lemma.any():
            differs = (self.stem_lemmas[found.stem] != lemmas[owner]) & has_lemma[owner, None]
            # Sources differ on the lemmas of other words, but a name is its own.
            agrees &= ~(differs[:, 0] & is_name[owner])
            agrees = _cheapest(agrees, 2 * differs[:, 0] + differs[:, 1], owner)
        if features.any():
            agrees = self._by_features(agrees, found, features)

        def any_of(mask: Mask) -> Mask:
            return np.bincount(owner[mask], minlength=len(words)) > 0

        is_word = np.array([bool(ARABIC_WORD.fullmatch(word)) for word in words])
        none = _states_of_none(
            possible_states(np.where(has_tag, tags, OTHER), is_word), word_annotations, features
        )
        # A tag alone cannot tell an unlisted name from a word that is spelled alike.
        classes = self.dictionary.stem_tags[found.stem]
        is_unlisted_name = is_name & ~any_of(agrees & (classes == NAME))
        is_open = ~has_vowels & ~has_lemma & (~has_tag | is_unlisted_name)
        none &= (~any_of(agrees) | is_open)[:, None]
        in_dialect = np.array([annotation.in_dialect for annotation in word_annotations])
        bonuses = _SAME_VARIETY * (self.dictionary.is_dialect(found) == in_dialect[owner])
        is_tied = agrees & ((has_vowels | (in_dialect & has_tag)) & ~has_lemma)[owner]
        preferences = self._preferences(found, is_tied, bonuses)
        preferences += _SAME_CLASS * (classes == tags[owner]) + bonuses - _SAME_VARIETY
        possible = possible_states(np.full(len(words), OTHER), is_word)
        return Agreement(agrees, none, possible, preferences, tags)

    def _by_vowels(
        self,
        agrees: Mask,
        words: Sequence[str],
        found: Candidates,
        word_annotations: Sequence[WordAnnotation],
    ) -> Mask:
        """The inner vowels must be the same. Of the endings, the nearest will do."""
        pairs = zip(word_annotations, words, strict=True)
        marks = [annotation.vowels or bytes([UNKNOWN]) * len(word) for annotation, word in pairs]
        spelled = spell(self.dictionary, found)
        against = conflicts(spelled, marks, found.word)
        # Vowelled text is carefully spelled, so a candidate with its very letters comes first.
        places = ranges(starts_of(lengths_of(words))[found.word], spelled.lengths)
        differs = letter_codes("".join(words))[places] != spelled.codes
        is_misspelled = np.bincount(owners_of(spelled.lengths), differs, len(agrees)) > 0
        is_misspelled &= np.array([bool(annotation.vowels) for annotation in word_annotations])[
            found.word
        ]
        agrees = agrees & (against.inner == 0) & (against.shadda == 0)
        return _cheapest(agrees, 2 * against.cost + is_misspelled, found.word)

    def _by_features(self, agrees: Mask, found: Candidates, features: Indices) -> Mask:
        """`features` is [tokens, features]: places in `VALUES`, with 0 for one that is unknown."""
        mismatches = np.zeros(len(agrees), np.intp)
        for name, given in zip(VALUES, features[found.word].T, strict=True):
            listed = self.dictionary.feature_values(found, name)
            # A feature that a candidate lacks counts half as much as one that it contradicts.
            mismatches += ((listed != given) & (given > 0)) * (1 + (listed > 0))
        return _cheapest(agrees, mismatches, found.word)

    def _preferences(self, found: Candidates, tied: Mask, bonuses: Floats) -> Floats:
        """How far each `tied` candidate's stem is behind the likeliest of its token.

        Vowels cannot tell the passives of وَجَد and أَوْجَد apart, so without this the network would
        settle on either one by chance. Nor can tags tell a dialect's حبيت from the standard حبا.
        """
        preferences = np.zeros(len(tied), np.float32)
        found = found.take(tied)
        stems = found.word * len(self.dictionary.stems) + found.stem
        costs = least_by_group(-self.dictionary.priors(found) - bonuses[tied], stems)
        preferences[tied] = np.maximum(least_by_group(costs, found.word) - costs, -_MOST_BEHIND)
        return preferences


def _cheapest(agrees: Mask, costs: Indices, words: Indices) -> Mask:
    """Of the candidates that agree, those of each word that cost least."""
    costs = np.where(agrees, costs, np.iinfo(np.intp).max)
    return np.asarray(agrees & (costs == least_by_group(costs, words)))


def _states_of_none(
    possible: Mask, word_annotations: Sequence[WordAnnotation], features: Indices
) -> Mask:
    """[tokens, states]: those of the `possible` that the endings and features allow, if any do."""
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

"""Which of a token's candidates agree with its correction."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

import numpy as np

from chartagger.annotators.corrections.correction import Correction, contradicts, labels_of
from chartagger.arrays import Indices, Mask, split_bytes
from chartagger.document import parse_features
from chartagger.morphology.dictionary import Candidates, Dictionary
from chartagger.morphology.vowelled_spelling import spell
from chartagger.text.diacritics import SHADDA, UNKNOWN
from chartagger.text.headwords import lemma_of


def agreeing(correction: Correction, word: str, dictionary: Dictionary, cells: Indices) -> Mask:
    """Which candidates agree best with a correction.

    Args:
        correction: What the user has settled.
        word: The token's normal spelling.
        dictionary: The dictionary that the candidates come from.
        cells: [3, candidates]: the prefix, stem and suffix of each candidate.

    Returns:
        [candidates]: true for those that may win. None may if the dictionary lacks the word.
    """
    tests = (np.array(test, bool) for test in _tests(correction, word, dictionary, cells))
    kept: Mask = next(tests, np.zeros(cells.shape[1], bool))
    for passed in tests:
        kept = kept & passed if (kept & passed).any() else kept
    return kept


def is_headword(typed: str, listed: str) -> bool:
    """Whether a headword that a user typed, perhaps with few of its vowels, is the listed one."""
    if lemma_of(typed) != lemma_of(listed):
        return False
    labels = labels_of(typed), labels_of(listed)
    adds_shadda = any(
        typed_label & ~listed_label & SHADDA
        for typed_label, listed_label in zip(*labels, strict=False)
    )
    return not adds_shadda and not contradicts(*labels)


def _tests(
    correction: Correction, word: str, dictionary: Dictionary, cells: Indices
) -> Iterator[list[bool]]:
    """For each thing that the correction settles, whether each candidate agrees with it.

    The most important test comes first. The arguments are those of `agreeing`.
    """
    lexemes = [dictionary.lexeme_of(stem) for stem in cells[1].tolist()]
    if correction.lemma:
        yield [lexeme.lemma == correction.lemma for lexeme in lexemes]
    if typed := correction.headword:
        yield [is_headword(typed, lexeme.headword) for lexeme in lexemes]
        composed = unicodedata.normalize("NFC", typed)
        yield [unicodedata.normalize("NFC", lexeme.headword) == composed for lexeme in lexemes]
    if wanted := correction.vowels:
        end = correction.ending_start(word)
        spelled = spell(dictionary, Candidates.of_cells(*cells))
        spellings = split_bytes(spelled.labels, spelled.lengths)
        yield [not contradicts(wanted[:end], labels) for labels in spellings]
        yield [_same_shaddas(wanted, labels) for labels in spellings]
        if correction.has_ending:
            yield [labels[end:] == wanted[end:] for labels in spellings]
    # Features alone must not turn a name that the dictionary lacks into one of its words.
    if correction.lemma:
        features = [parse_features(dictionary.features_of(*cell)) for cell in cells.T.tolist()]
        for name, value in correction.segments[correction.host].features:
            yield [listed.get(name, "") == value for listed in features]


def _same_shaddas(first: bytes, second: bytes) -> bool:
    pairs = zip(first, second, strict=False)
    return all(UNKNOWN in (one, other) or not (one ^ other) & SHADDA for one, other in pairs)

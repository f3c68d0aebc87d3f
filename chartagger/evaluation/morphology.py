"""Which lemmas and features of a system's words are those of the gold words."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

from chartagger.document import NO_MORPHOLOGY, Morphology, Part
from chartagger.formats.conllu_cells import to_cell
from chartagger.formats.fields import sorted_features

# The features that the Arabic models give.
_OUR_FEATURES = frozenset(
    {"Aspect", "Case", "Definite", "Gender", "Mood", "Number", "Person", "Voice"}
)
# The features that the UD shared tasks score.
_UNIVERSAL_FEATURES = _OUR_FEATURES | {
    *("Abbr", "Animacy", "Degree", "Evident", "Foreign", "NumType", "Polarity"),
    *("Polite", "Poss", "PronType", "Reflex", "Tense", "VerbForm"),
}


class Counts(NamedTuple):
    # The gold words that have a lemma, that have features, and that have either.
    with_lemma: int
    with_features: int
    analysed: int
    # The gold words whose partner in the system is right. The first two follow the shared tasks.
    same_headword: int
    same_features: int
    same_lemma: int
    every_feature: int


class _Word(NamedTuple):
    lemma: str | None
    headword: str
    universal: frozenset[str]
    ours: frozenset[str]
    has_features: bool


@functools.lru_cache(maxsize=1 << 15)
def _word(morphology: Morphology | None) -> _Word:
    """A word's lemma and features as they are written in CoNLL-U, which is what `udeval` sees."""
    morphology = morphology or NO_MORPHOLOGY
    headword = to_cell(morphology.headword or morphology.lemma or "")
    features = to_cell(sorted_features(morphology.features))
    universal, ours = (
        frozenset(feature for feature in features.split("|") if feature.partition("=")[0] in names)
        for names in (_UNIVERSAL_FEATURES, _OUR_FEATURES)
    )
    return _Word(morphology.lemma, headword, universal, ours, bool(morphology.features))


def count(gold: Sequence[Part], pairs: Sequence[tuple[Part, Part]]) -> Counts:
    with_lemma = with_features = analysed = 0
    for word in (_word(part.morphology) for part in gold):
        with_lemma += bool(word.lemma)
        with_features += word.has_features
        analysed += bool(word.lemma) or word.has_features
    headwords = features = lemmas = every_feature = 0
    for gold_part, system_part in pairs:
        gold_word, system_word = _word(gold_part.morphology), _word(system_part.morphology)
        # In the shared tasks any lemma is right where gold has none.
        headwords += not gold_word.lemma or gold_word.headword == system_word.headword
        features += gold_word.universal == system_word.universal
        lemmas += bool(gold_word.lemma) and gold_word.lemma == system_word.lemma
        every_feature += (
            bool(gold_word.lemma) or gold_word.has_features
        ) and gold_word.ours <= system_word.ours
    return Counts(with_lemma, with_features, analysed, headwords, features, lemmas, every_feature)

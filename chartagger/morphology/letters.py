"""Letters that normalising would lose, where the dictionary says that they belong to the word."""

from __future__ import annotations

import re

from chartagger.document import Parts
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.morphs import DAGGER
from chartagger.text.cutting import normal_lengths
from chartagger.text.normalize import normalize_with_origins, to_normal_lengths

ARABIC_WORD = re.compile("[ء-يپچڤگ]+")
DAGGER_ALEF = "\u0670"
_MARKS = "[\u064b-\u0656]*"
# Inside a word a dagger alef may stand on a و or ى, which is then read as the alef.
_ON_A_SEAT = re.compile(f"و(?={DAGGER_ALEF}{_MARKS}[ةت])|ى(?={DAGGER_ALEF}{_MARKS}[ء-ي])")
_WITHOUT_A_SEAT = re.compile(f"(?<![اى]){DAGGER_ALEF}(?![اى])")
_THREE_ALIKE = re.compile(f"([ء-ي]){_MARKS}\\1{_MARKS}\\1")
# If a reading's log probability is below this, the writer more likely stretched a letter.
_LEAST_PRIOR = -28


def may_lose_letters(text: str) -> bool:
    return DAGGER_ALEF in text or bool(_THREE_ALIKE.search(text))


def full_spelling(text: str, dictionary: Dictionary) -> tuple[str, list[int]]:
    """Normalise a token, but keep a dagger alef or a tripled letter that the word needs.

    Normalising drops a dagger alef, and shortens a letter that is repeated for emphasis. That is
    right for هٰذا, which is spelled without its alef, but تشتتت needs all three of its last
    letters.

    Returns:
        The word, and the index in `text` of each of its letters.
    """
    word, origins = normalize_with_origins(text)
    if DAGGER_ALEF in text and (_ON_A_SEAT.search(text) or not _has_dagger(word, dictionary)):
        # Each character is replaced by one, so the origins still point into the written text.
        text = _WITHOUT_A_SEAT.sub("ا", _ON_A_SEAT.sub("ا", text))
        fuller = normalize_with_origins(text)
        if dictionary.knows(fuller[0]) or not dictionary.knows(word):
            word, origins = fuller
    unshortened = normalize_with_origins(text, stretched=False)
    # Three alefs, waws or yehs are nearly always a long vowel that was drawn out.
    is_consonant = not re.search("ااا|ووو|ييي", unshortened[0])
    has_triple = len(unshortened[0]) == len(word) + 2
    if has_triple and is_consonant and _is_likely_word(unshortened[0], dictionary):
        return unshortened
    return word, origins


def spelling_of(
    text: str, parts: Parts, dictionary: Dictionary
) -> tuple[str, list[int], list[int]]:
    """A token's full spelling, the number of its letters in each part, and each letter's origin."""
    if may_lose_letters(text):
        word, origins = full_spelling(text, dictionary)
        return word, to_normal_lengths([part.length for part in parts], origins), origins
    word, origins = normalize_with_origins(text)
    return word, [len(word)] if len(parts) == 1 else normal_lengths(text, parts), origins


def _has_dagger(word: str, dictionary: Dictionary) -> bool:
    """Whether the dictionary spells some stem of the word with a dagger alef."""
    return bool((dictionary.stems.flags[dictionary.index.parse([word]).stem] & DAGGER).any())


def _is_likely_word(word: str, dictionary: Dictionary) -> bool:
    candidates = dictionary.look_up([word], dialects=False)
    is_likely = dictionary.priors(candidates) > _LEAST_PRIOR
    return bool(((candidates.misspelling == 0) & is_likely).any())

"""Leaving off the vowels that the model is unsure of."""

from __future__ import annotations

from chartagger.document import Token
from chartagger.speech.spoken_tokens import pronoun_letters, relabelled
from chartagger.text.diacritics import SHADDA, ending_start


def doubts_word(token: Token, min_confidence: float) -> bool:
    confidence = token.inner_vowel_confidence
    return confidence is not None and confidence < min_confidence


def doubts_ending(token: Token, min_confidence: float) -> bool:
    return token.vowel_confidence is not None and token.vowel_confidence < min_confidence


def without_ending(token: Token) -> str:
    """The token's vowelled text without the vowel of its ending.

    A pronoun after the ending loses its vowels too, since they follow the case: كتابُهُ but
    كتابِهِ.
    """

    def clear(word: str, labels: bytearray) -> None:
        start = ending_start(word, len(word) - pronoun_letters(token.parts))
        labels[start:] = bytes(label & SHADDA for label in labels[start:])

    return relabelled(token.text, token.vowelled or token.text, clear)

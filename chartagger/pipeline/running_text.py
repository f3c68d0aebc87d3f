"""Writing a text back as it was laid out, with its words vowelled or in Latin letters."""

from __future__ import annotations

import copy
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from chartagger.document import Sentence
from chartagger.errors import ChartaggerError
from chartagger.formats.fields import transliterated_text
from chartagger.pipeline.runner import Pipeline
from chartagger.speech.numbers import spell_numbers
from chartagger.speech.pauses import before_stops, pausal_form
from chartagger.speech.unsure_vowels import doubts_ending, doubts_word, without_ending
from chartagger.text.blocks import BLOCK_CHARACTERS, Block, split_blocks
from chartagger.text.diacritics import vowelled_text, without_marks

_LINES_AT_ONCE = 200

# The ligatures of ل and an alef have no place for the vowels of their two letters.
_LIGATURES = {char: unicodedata.normalize("NFKC", char) for char in map(chr, range(0xFEF5, 0xFEFD))}


class Diacritizer:
    """Gives a block its vowels, as `Tagger.diacritize` describes."""

    def __init__(
        self, pipeline: Pipeline, endings: bool, pausal: bool, numbers: bool, min_confidence: float
    ) -> None:
        if pausal and not endings:
            raise ChartaggerError(
                "a pausal form is an ending: ask for pausal forms or for no endings, not for both"
            )
        self._endings, self._pausal, self._numbers = endings, pausal, numbers
        self._min_confidence = min_confidence
        self._pipeline = pipeline.for_output(
            confidence=min_confidence > 0, morphology=numbers, vowels=True, endings=endings
        )

    def with_min_confidence(self, min_confidence: float) -> Diacritizer:
        """A copy with the same caches. Both thresholds must be above 0, or both must be 0."""
        other = copy.copy(self)
        other._min_confidence = min_confidence
        return other

    def __call__(self, block: Block) -> str:
        (sentences,) = self._pipeline.tag_texts([(block.text, 0)], split=True)
        if self._numbers:
            spell_numbers(sentences, self._pipeline.tag, endings=self._endings)
        for sentence in sentences if self._pausal or self._min_confidence else ():
            self._revise(sentence)
        return vowelled_text(block.text, sentences)

    def _revise(self, sentence: Sentence) -> None:
        """Take off the vowels that are in doubt, and give words before a stop their pausal form."""
        for token, is_before_stop in zip(
            sentence.tokens, before_stops(sentence.tokens), strict=True
        ):
            if doubts_word(token, self._min_confidence):
                token.vowelled = token.text
            elif self._pausal and is_before_stop:
                token.vowelled = pausal_form(token)
            elif self._endings and doubts_ending(token, self._min_confidence):
                token.vowelled = without_ending(token)


def rewrite_text(rewrite: Callable[[Block], str], text: str) -> str:
    """Apply `rewrite` to a text block by block, so that a book takes little memory."""
    chunks = (
        text[start : start + BLOCK_CHARACTERS] for start in range(0, len(text), BLOCK_CHARACTERS)
    )
    return "".join(map(rewrite, split_blocks(chunks, lines=False)))


def revowelled(pipeline: Pipeline, lines: Sequence[str]) -> Iterator[str]:
    """Each line with its diacritics taken off, and then restored."""
    pipeline = pipeline.for_output(confidence=False, vowels=True)
    for first in range(0, len(lines), _LINES_AT_ONCE):
        bare = list(map(without_marks, lines[first : first + _LINES_AT_ONCE]))
        yield from map(
            vowelled_text, bare, pipeline.tag_texts([(line, 0) for line in bare], split=True)
        )


class Transliterator:
    """Writes a block in Latin letters, as `Tagger.transliterate` describes."""

    def __init__(self, pipeline: Pipeline, scheme: str) -> None:
        plain = pipeline.for_output(confidence=False)
        self._pipeline = plain.with_scheme(scheme, entities=pipeline.search.entities)

    def __call__(self, block: Block) -> str:
        text = block.text
        for ligature, letters in _LIGATURES.items():
            text = text.replace(ligature, letters)
        return transliterated_text(text, self._pipeline.tag_texts([(text, 0)], split=True)[0])

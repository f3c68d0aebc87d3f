"""Buckwalter transliteration. It is one character for one, so offsets are unchanged."""

from __future__ import annotations

import codecs
import functools
from collections.abc import Callable

from chartagger.document import Part, Parts, Sentence, Token
from chartagger.text.headwords import lemma_of

_LATIN = "'|>&<}AbptvjHxd*rzs$SDTZEg_fqklmnhwYyFNKaui~o`{PJVG"
_ARABIC = (
    "".join(map(chr, range(0x0621, 0x063B)))
    + "".join(map(chr, range(0x0640, 0x0653)))
    + "\u0670\u0671پچڤگ"
)
# The Quranic Arabic Corpus adds the Uthmani signs, at the cost of ASCII punctuation.
_QURANIC_LATIN = '^#:@"[;,.!-+%]'
_QURANIC_ARABIC = (
    "\u0653\u0654\u06dc\u06df\u06e0\u06e2\u06e3\u06e5\u06e6\u06e8\u06ea\u06eb\u06ec\u06ed"
)

# O, W and I stand for >, & and < in the variant that is safe in XML.
_TO_ARABIC = str.maketrans(_LATIN + "OWI", _ARABIC + "أؤإ")
_ASCII_TO_ARABIC = "".join(map(chr, range(128))).translate(_TO_ARABIC)
_FROM_EXTENDED = str.maketrans(_LATIN + _QURANIC_LATIN, _ARABIC + _QURANIC_ARABIC)
_TO_LATIN = str.maketrans(_ARABIC, _LATIN)


def to_arabic(text: str) -> str:
    if text.isascii():  # the codec is several times as quick as `translate`
        return codecs.charmap_decode(text.encode(), "strict", _ASCII_TO_ARABIC)[0]
    return text.translate(_TO_ARABIC)


def to_buckwalter(text: str) -> str:
    return text.translate(_TO_LATIN)


def extended_to_arabic(text: str) -> str:
    return text.translate(_FROM_EXTENDED)


def sentence_to_arabic(sentence: Sentence) -> Sentence:
    return _translated(sentence, to_arabic)


def sentence_to_buckwalter(sentence: Sentence) -> Sentence:
    return _translated(sentence, to_buckwalter)


def _translated(sentence: Sentence, spell: Callable[[str], str]) -> Sentence:
    tokens = [
        Token(
            spell(token.text),
            token.start,
            _respelled(token.parts, spell),
            token.confidence,
            tuple(
                (_respelled(parts, spell), probability) for parts, probability in token.ranked_parts
            ),
            token.vowelled and spell(token.vowelled),
            transliterated=token.transliterated,
        )
        for token in sentence.tokens
    ]
    spans = sentence.entity_spans
    if spans and spell is to_buckwalter:
        # An entity's form is its text without diacritics. They can be recognised only in Arabic
        # letters, so the form is worked out now.
        pairs = zip(spans, sentence.entities, strict=True)
        spans = [span._replace(form=entity.form) for span, entity in pairs]
    spans = spans and tuple(span._replace(form=span.form and spell(span.form)) for span in spans)
    return Sentence(spell(sentence.text), sentence.start, tokens, entity_spans=spans)


@functools.lru_cache(maxsize=1 << 15)
def _respelled(parts: Parts, spell: Callable[[str], str]) -> Parts:
    def respell(part: Part) -> Part:
        if morphology := part.morphology:
            morphology = morphology._replace(
                # A lemma that was read in Latin letters still has its vowels.
                lemma=morphology.lemma and lemma_of(spell(morphology.lemma)),
                headword=morphology.headword and spell(morphology.headword),
                root=morphology.root and spell(morphology.root),
                pattern=morphology.pattern and spell(morphology.pattern),
            )
        return part._replace(form=spell(part.form), morphology=morphology)

    return tuple(map(respell, parts))

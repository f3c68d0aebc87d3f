"""Writing labelled text in the Uthmani spelling, which Wikipedia does not use."""

from __future__ import annotations

import random
import re
from collections import Counter, defaultdict

from chartagger import Document, Sentence, Token
from chartagger.document import Part, Parts
from chartagger.labels import pieces
from chartagger.text.cutting import normal_lengths
from chartagger.text.normalize import normalize
from chartagger.training.examples import UNANALYSED

# A segment's letters, its tag, and whether it ends its word.
_Key = tuple[str, str, bool]

# About half of the alefs inside words are written as a mark, which models do not see.
_DROPPED_ALEFS = 0.5


def _keys(token: Token) -> list[_Key]:
    lengths = normal_lengths(token.text, token.parts)
    letters = pieces(normalize(token.text), tuple((length, None) for length in lengths))
    kept = [(piece, part.tag) for piece, part in zip(letters, token.parts, strict=True) if piece]
    return [(piece, tag, place == len(kept)) for place, (piece, tag) in enumerate(kept, 1)]


def respell(document: Document, simple: Document, uthmani: Document, seed: int) -> Document:
    """Spell each segment as the same verses in both spellings show, or else by rule."""
    seen: defaultdict[_Key, Counter[str]] = defaultdict(Counter)
    for in_simple, in_uthmani in zip(simple.sentences, uthmani.sentences, strict=True):
        keys, spelled = (
            [key for token in verse.tokens for key in _keys(token)]
            for verse in (in_simple, in_uthmani)
        )
        if len(keys) == len(spelled):
            for key, (letters, _, _) in zip(keys, spelled, strict=True):
                seen[key][letters] += 1
    rng = random.Random(seed)

    def spell(key: _Key) -> str:
        if key in seen:
            return rng.choices(list(seen[key]), list(seen[key].values()))[0]
        letters, tag, last = key
        letters = letters.replace("آ", "ءا").replace("اء", "آء").replace("ائ", "آئ")
        if tag != UNANALYSED and rng.random() < _DROPPED_ALEFS:
            letters = re.sub("(?<=[^ء])ا(?=.)", "", letters)
        return re.sub("ي$", "ى", letters) if last else letters

    def respelled(token: Token) -> tuple[str, Parts]:
        segments = [(spell(key), key[1]) for key in _keys(token)]
        parts = tuple(Part(len(letters), letters, tag) for letters, tag in segments)
        return "".join(part.form for part in parts), parts

    return Document.from_sentences(
        Sentence.from_parts(map(respelled, sentence.tokens)) for sentence in document.sentences
    )

"""Which tokens and segments of two analyses of one text stand for the same letters."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence

from chartagger.document import Document, Parts, Token
from chartagger.errors import ChartaggerError
from chartagger.text.cutting import cut, normal_lengths
from chartagger.text.lineup import Group, TextsDiffer, line_up, match_key
from chartagger.text.normalize import normalize
from chartagger.text.tokens import Span


def line_up_documents(first: Document, second: Document, names: Sequence[str]) -> Iterator[Group]:
    """Groups of token indices, or an error that shows where the texts part."""
    keys = ([match_key(token.text) for token in it.tokens] for it in (first, second))
    try:
        yield from line_up(*keys)
    except TextsDiffer as error:
        places = map(_describe, (first, second), error.places, names)
        raise ChartaggerError("the texts are not the same: " + ", but ".join(places)) from None


def _describe(document: Document, index: int, name: str) -> str:
    for number, sentence in enumerate(document.sentences, 1):
        if index < len(sentence.tokens):
            words = " ".join(token.text[:30] for token in sentence.tokens[index : index + 5])
            return f"{name} has {words!r} at sentence {number}, token {index + 1}"
        index -= len(sentence.tokens)
    return f"{name} ends there"


def letter_spans(tokens: Sequence[Token], reference: Sequence[Token]) -> list[Span]:
    """Where each segment of `tokens` lies in the letters of `reference`."""
    if not tokens:
        return []
    letters, own = ("".join(match_key(it.text) for it in side) for side in (reference, tokens))
    if letters == own:
        lengths = [length for token in tokens for length in _lengths(token.text, token.parts)]
    else:
        lengths = cut(letters, [normalize(part.form) for token in tokens for part in token.parts])
    return list(itertools.pairwise(itertools.accumulate(lengths, initial=0)))


@functools.lru_cache(maxsize=1 << 16)
def _lengths(text: str, parts: Parts) -> list[int]:
    lengths = normal_lengths(text, parts)
    return [lengths[0] + len(match_key(text)) - sum(lengths), *lengths[1:]]

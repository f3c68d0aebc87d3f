"""Giving a corpus's tokens other analyses."""

from __future__ import annotations

from collections.abc import Callable

from chartagger import Document, Sentence, Token
from chartagger.document import Part, Parts
from chartagger.labels import Reading, pieces
from chartagger.training.examples import UNANALYSED

# A token's text, and its analysis.
Word = tuple[str, Parts]


def map_tokens(document: Document, relabel: Callable[[Token], Parts]) -> Document:
    return Document.from_sentences(
        Sentence.from_parts((token.text, relabel(token)) for token in sentence.tokens)
        for sentence in document.sentences
    )


def without_analysis(token: Token) -> Parts:
    """Return parts that tell training that neither the token's cuts nor its tags are known."""
    return (Part(len(token.text), token.text, UNANALYSED),)


def as_read(word: str, reading: Reading) -> Word:
    """Build a word from its reading. Each piece's form is the piece as it is written."""
    cut = zip(pieces(word, reading), reading, strict=True)
    return word, tuple(Part(length, piece, tag) for piece, (length, tag) in cut)


def of_pieces(*tagged: tuple[str, str]) -> Word:
    """Build a word from each piece as it is written and its tag."""
    parts = tuple(Part(len(piece), piece, tag) for piece, tag in tagged)
    return "".join(piece for piece, _ in tagged), parts

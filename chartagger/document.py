"""Documents, sentences, tokens and segments: what a tagger returns and what a corpus is read as."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

UNTAGGED = "_"


class Part(NamedTuple):
    """A segment without a position, so that equal tokens can share their analysis."""

    length: int
    form: str
    tag: str


Parts = tuple[Part, ...]


@dataclass(frozen=True, slots=True)
class Segment:
    """A stretch of a token with one tag. `form` is its spelling when it stands alone."""

    text: str
    start: int
    end: int
    form: str
    tag: str


@dataclass(frozen=True, slots=True)
class Analysis:
    """One way to cut and tag a token."""

    segments: tuple[Segment, ...]
    probability: float


@dataclass(slots=True)
class Token:
    """A word, number or mark as written. Its segments tile it."""

    text: str
    start: int
    parts: Parts
    confidence: float | None = None
    ranked_parts: Sequence[tuple[Parts, float]] = ()

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self._place(self.parts)

    @property
    def nbest(self) -> tuple[Analysis, ...]:
        """The likeliest analyses, best first; empty unless the tagger was loaded with `nbest`."""
        return tuple(Analysis(self._place(parts), chance) for parts, chance in self.ranked_parts)

    def _place(self, parts: Parts) -> tuple[Segment, ...]:
        segments = []
        offset = 0
        for length, form, tag in parts:
            start = self.start + offset
            text = self.text[offset : offset + length]
            segments.append(Segment(text, start, start + length, form, tag))
            offset += length
        return tuple(segments)


@dataclass(slots=True)
class Sentence:
    """Tokens and the text that they stand in. Offsets count from the start of the document."""

    text: str
    start: int
    tokens: list[Token]

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def segments(self) -> list[Segment]:
        return [segment for token in self.tokens for segment in token.segments]

    @classmethod
    def from_parts(cls, tokens: Iterable[tuple[str, Parts]], start: int = 0) -> Sentence:
        """A sentence of (text, parts) tokens with one space between them."""
        placed = []
        position = start
        for text, parts in tokens:
            placed.append(Token(text, position, parts))
            position += len(text) + 1
        return cls(" ".join(token.text for token in placed), start, placed)

    def moved_to(self, start: int) -> Sentence:
        """The same sentence at another place in a document."""
        shift = start - self.start
        if not shift:
            return self
        tokens = [
            Token(
                token.text, token.start + shift, token.parts, token.confidence, token.ranked_parts
            )
            for token in self.tokens
        ]
        return Sentence(self.text, start, tokens)


@dataclass(slots=True)
class Document:
    """A text and its analysis: `text[x.start:x.end] == x.text` for everything in it."""

    text: str
    sentences: list[Sentence]

    @property
    def tokens(self) -> list[Token]:
        return [token for sentence in self.sentences for token in sentence.tokens]

    @property
    def segments(self) -> list[Segment]:
        return [segment for sentence in self.sentences for segment in sentence.segments]

    @classmethod
    def from_sentences(cls, sentences: Iterable[Sentence]) -> Document:
        """A document with one sentence a line."""
        placed = []
        position = 0
        for sentence in sentences:
            placed.append(sentence.moved_to(position))
            position += len(sentence.text) + 1
        return cls("\n".join(sentence.text for sentence in placed), placed)

    def _repr_html_(self) -> str:
        """What a notebook shows. Found by name, since this module sits below the formats."""
        page: str = importlib.import_module("chartagger.formats.html").fragment(self)
        return page

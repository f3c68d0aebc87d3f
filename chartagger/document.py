"""Documents, sentences, tokens and segments: what a tagger returns and what a corpus is read as."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from chartagger.entities import WHO_FINDS_ENTITIES, Entity
from chartagger.entities import EntitySpan as EntitySpan
from chartagger.errors import ChartaggerError
from chartagger.parts import NO_MORPHOLOGY as NO_MORPHOLOGY
from chartagger.parts import Morphology as Morphology
from chartagger.parts import Part as Part
from chartagger.parts import Parts as Parts
from chartagger.parts import host_index as host_index
from chartagger.splits import split_parts

UNTAGGED = "_"

_UNSEARCHED = (
    "nothing has looked for named entities in this text, because its model finds none or was "
    f"loaded with entities=False: {WHO_FINDS_ENTITIES}"
)
_UNLABELLED = f"this corpus marks no named entities, so tag its text: {WHO_FINDS_ENTITIES}"


class Features(dict[str, str]):
    """A dict that cannot be changed, so that equal segments can share it and be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Features, (dict(self),)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("features are read-only: change a copy, made with dict(features)")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse


@functools.lru_cache(maxsize=1 << 12)
def parse_features(text: str) -> Features:
    """Read features from CoNLL-U's `Name=Value|Name=Value`, or from the empty string."""
    return Features(feature.partition("=")[::2] for feature in text.split("|") if feature)


@dataclass(frozen=True, slots=True)
class Segment:
    """A part of a token that has its own tag.

    Attributes:
        text: The characters as written.
        start: The offset of its first character in the document.
        end: The offset just past its last character.
        form: Its spelling when it stands alone, without diacritics.
        tag: Its part of speech, in the model's scheme.
        lemma: Its dictionary form without diacritics, for counting and searching. It is None
            only in a corpus without lemmas, or from a model that has none to give.
        headword: The lemma as a dictionary writes it, with its vowels where they are known.
        root: The letters of its root, or None for a particle or a loanword.
        pattern: The headword's pattern, with ف ع ل in place of the root's letters, or None.
        gloss: Its meaning in English, or None.
        features: UD's features, such as `{"Number": "Sing"}`. Read-only, and empty if none.
        guessed: Whether the lemma is a guess, for a word that no dictionary or corpus listed.
    """

    text: str
    start: int
    end: int
    form: str
    tag: str
    lemma: str | None = field(default=None, repr=False)
    headword: str | None = field(default=None, repr=False)
    root: str | None = field(default=None, repr=False)
    pattern: str | None = field(default=None, repr=False)
    gloss: str | None = field(default=None, repr=False)
    # Python 3.10 refuses any dict as a plain default, even one that cannot be changed.
    features: Mapping[str, str] = field(default_factory=Features, repr=False)
    guessed: bool = field(default=False, repr=False)


@dataclass(frozen=True, slots=True)
class Analysis:
    """One way to cut and tag a token.

    Attributes:
        segments: The segments, in order.
        probability: How likely the model finds this analysis, from 0 to 1.
    """

    segments: tuple[Segment, ...]
    probability: float

    @property
    def host(self) -> Segment:
        """The main segment, to which the clitics are attached."""
        parts = tuple(
            Part(len(segment.text), segment.form, segment.tag) for segment in self.segments
        )
        return self.segments[host_index(parts)]


@dataclass(slots=True)
class Token:
    """A word, number or mark as written. Its segments cover it, without gaps or overlaps.

    Attributes:
        text: The characters as written.
        start: The offset of its first character in the document.
        confidence: The probability of all its cuts and tags, or None if the model gives none.
        vowelled: Its text with diacritics added, or None unless loaded with `vowels`.
        analysis_confidence: The probability that its lemma, features and vowels are all right.
            It is None without morphology, and from a model that is not for Arabic.
        vowel_confidence: The probability that all its vowels are right. It is None unless the
            token is an Arabic word and the tagger was loaded with `vowels`.
        inner_vowel_confidence: Like `vowel_confidence`, but without the ending.
        transliterated: Its spelling in Latin letters, or None unless loaded with a `scheme`. It is
            empty if the token is spelled out together with the token before it, as the % of 5% is.
    """

    text: str
    start: int
    parts: Parts
    confidence: float | None = None
    ranked_parts: Sequence[tuple[Parts, float]] = ()
    vowelled: str | None = field(default=None, repr=False)
    analysis_confidence: float | None = field(default=None, repr=False)
    vowel_confidence: float | None = field(default=None, repr=False, compare=False)
    inner_vowel_confidence: float | None = field(default=None, repr=False, compare=False)
    transliterated: str | None = field(default=None, repr=False)

    @property
    def end(self) -> int:
        """The offset just past its last character."""
        return self.start + len(self.text)

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The segments, in order."""
        return self._segments_of(self.parts)

    @property
    def host(self) -> Segment:
        """The main segment, to which the clitics are attached."""
        return self.segments[host_index(self.parts)]

    @property
    def lemma(self) -> str | None:
        """The host's lemma."""
        return (self.parts[host_index(self.parts)].morphology or NO_MORPHOLOGY).lemma

    @property
    def root(self) -> str | None:
        """The host's root."""
        return (self.parts[host_index(self.parts)].morphology or NO_MORPHOLOGY).root

    @property
    def tag(self) -> str:
        """The host's tag."""
        return self.parts[host_index(self.parts)].tag

    @property
    def nbest(self) -> tuple[Analysis, ...]:
        """The token's analysis, then the next likeliest. Empty unless loaded with `nbest`."""
        return tuple(
            Analysis(self._segments_of(parts), probability)
            for parts, probability in self.ranked_parts
        )

    def split(self, name: str) -> tuple[str, ...]:
        """The token's pieces as another scheme cuts it, without diacritics.

        Args:
            name: `word`, `ud`, `d1`, `d2`, `atb`, `d3`, `farasa` or `stem`.

        Returns:
            The forms of the pieces, in order.

        Raises:
            ChartaggerError: There is no split of that name.
        """
        return tuple(part.form for part in split_parts(self.text, self.parts, name))

    def _segments_of(self, parts: Parts) -> tuple[Segment, ...]:
        segments = []
        offset = 0
        for part in parts:
            start = self.start + offset
            text = self.text[offset : offset + part.length]
            morphology = part.morphology or NO_MORPHOLOGY
            segments.append(
                Segment(
                    text,
                    start,
                    start + part.length,
                    part.form,
                    part.tag,
                    morphology.lemma,
                    morphology.headword,
                    morphology.root,
                    morphology.pattern,
                    morphology.gloss,
                    parse_features(morphology.features),
                    morphology.guessed,
                )
            )
            offset += part.length
        return tuple(segments)


@dataclass(slots=True)
class Sentence:
    """One sentence, with its text and its tokens.

    Attributes:
        text: The text from its first token to its last.
        start: The offset of its first character in the document.
        tokens: The tokens, in order.
        tagset: Every tag of the model that tagged it. Empty in a corpus.
    """

    text: str
    start: int
    tokens: list[Token]
    tagset: Sequence[str] = field(default=(), repr=False, compare=False)
    # In order and without overlap. None if nothing has looked for entities.
    entity_spans: Sequence[EntitySpan] | None = field(default=None, repr=False, compare=False)

    @property
    def end(self) -> int:
        """The offset just past its last character."""
        return self.start + len(self.text)

    @property
    def segments(self) -> list[Segment]:
        """The segments of all its tokens."""
        return [segment for token in self.tokens for segment in token.segments]

    @property
    def entities(self) -> list[Entity]:
        """Its named entities, in order.

        Raises:
            ChartaggerError: The text was not searched for entities: the model cannot find them, it
                was loaded with `entities=False`, or the corpus marks none.
        """
        spans = self.known_entity_spans()
        return [span.to_entity(self.tokens, self.text, self.start) for span in spans]

    def known_entity_spans(self) -> Sequence[EntitySpan]:
        """Its spans, or an error if nothing has looked for entities."""
        if self.entity_spans is None and self.tokens:
            raise ChartaggerError(_UNSEARCHED if self.tagset else _UNLABELLED)
        return self.entity_spans or ()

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
                token.text,
                token.start + shift,
                token.parts,
                token.confidence,
                token.ranked_parts,
                token.vowelled,
                token.analysis_confidence,
                token.vowel_confidence,
                token.inner_vowel_confidence,
                token.transliterated,
            )
            for token in self.tokens
        ]
        return Sentence(self.text, start, tokens, self.tagset, self.entity_spans)


@dataclass(slots=True)
class Document:
    """A text and its analysis: `text[x.start:x.end] == x.text` for everything in it.

    Attributes:
        text: The whole text.
        sentences: The sentences, in order.
    """

    text: str
    sentences: list[Sentence]

    @property
    def tokens(self) -> list[Token]:
        """The tokens of all its sentences."""
        return [token for sentence in self.sentences for token in sentence.tokens]

    @property
    def segments(self) -> list[Segment]:
        """The segments of all its tokens."""
        return [segment for sentence in self.sentences for segment in sentence.segments]

    @property
    def entities(self) -> list[Entity]:
        """The named entities of all its sentences.

        Raises:
            ChartaggerError: The text was not searched for entities.
        """
        return [entity for sentence in self.sentences for entity in sentence.entities]

    @classmethod
    def from_sentences(cls, sentences: Iterable[Sentence]) -> Document:
        """A document with one sentence a line."""
        placed = []
        position = 0
        for sentence in sentences:
            placed.append(sentence.moved_to(position))
            position += len(sentence.text) + 1
        return cls("\n".join(sentence.text for sentence in placed), placed)

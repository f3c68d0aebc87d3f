"""Named entities: the segments that one covers, and from those its offsets and spelling."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple, Protocol

from chartagger.parts import Parts
from chartagger.splits.roles import ARTICLE, is_arabic, is_article, length, letters

WHO_FINDS_ENTITIES = (
    "the models msa and open find them, `train --from bio` teaches another model, "
    "and any model follows a list of names (--names, or names= in Python)"
)


@dataclass(frozen=True, slots=True)
class Entity:
    """A name in the text, without the clitics that are written with it.

    Attributes:
        text: The characters as written.
        form: Its spelling when it stands alone, without diacritics.
        type: `PER`, `LOC` or `ORG`, or a type of your own model or list.
        start: The offset of its first character in the document.
        end: The offset just past its last character.
        confidence: The probability that both its ends and its type are right. It is 1 for a
            listed name, and None in a corpus that does not give it.
    """

    text: str
    form: str
    type: str
    start: int
    end: int
    confidence: float | None = None


class CutToken(Protocol):
    """What this module needs of a `Token`."""

    text: str
    start: int
    parts: Parts


class EntitySpan(NamedTuple):
    """A named entity without its offsets: the places of its first and last token and segment."""

    first_token: int
    first_segment: int
    last_token: int
    last_segment: int
    type: str
    confidence: float | None = None
    # How many characters of the first and of the last segment are outside the entity. They are
    # clitics that the model left on a listed name, or that a split has joined to it.
    head_length: int = 0
    tail_length: int = 0
    # Its spelling when it stands alone. If this is None, it is worked out from the segments.
    form: str | None = None

    def places(self, tokens: Sequence[CutToken]) -> Iterator[tuple[int, int]]:
        """The index of the token and of the segment, for each segment that it covers."""
        for index in range(self.first_token, self.last_token + 1):
            yield from ((index, segment) for segment in self._segments_in(index, tokens[index]))

    def to_entity(self, tokens: Sequence[CutToken], text: str, offset: int) -> Entity:
        """Add the offsets. `text` is the sentence's, and starts at `offset` in the document."""
        first, last = tokens[self.first_token], tokens[self.last_token]
        start = first.start + length(first.parts[: self.first_segment]) + self.head_length
        end = last.start + length(last.parts[: self.last_segment + 1]) - self.tail_length
        form = self.form or self._spelling(tokens)
        written = text[start - offset : end - offset]
        return Entity(written, form, self.type, start, end, self.confidence)

    def _segments_in(self, index: int, token: CutToken) -> range:
        start = self.first_segment if index == self.first_token else 0
        return range(start, self.last_segment + 1 if index == self.last_token else len(token.parts))

    def _spelling(self, tokens: Sequence[CutToken]) -> str:
        pieces = []
        previous_end = tokens[self.first_token].start
        for index in range(self.first_token, self.last_token + 1):
            token = tokens[index]
            is_inner = self.first_token < index < self.last_token
            word = (
                token.text if is_inner else _spelled_alone(token, self._segments_in(index, token))
            )
            bare = letters(word) if is_arabic(word) else word
            # A hashtag has an underscore for each space.
            pieces.append(
                " " if is_inner and word == "_" else " " * (token.start > previous_end) + bare
            )
            previous_end = token.start + len(token.text)
        return " ".join("".join(pieces).split())


def _spelled_alone(token: CutToken, segments: range) -> str:
    """Some segments of a token, spelled as they are without the others.

    Forms cannot simply be joined, since a segment may change its letters for the next one.
    """
    parts = token.parts[segments.start : segments.stop]
    if len(parts) == 1:
        return parts[0].form
    bounds = list(accumulate((part.length for part in token.parts), initial=0))
    pieces = [token.text[bounds[index] : bounds[index + 1]] for index in segments]
    if is_article(parts[0]):
        pieces[0] = ARTICLE
    elif segments.start and parts[0].form.startswith(ARTICLE):
        pieces[0] = parts[0].form  # after ل the article is written without its alef
    if segments.stop < len(token.parts):
        pieces[-1] = parts[-1].form
    return "".join(pieces)


def span_over(entity: Entity, tokens: Sequence[CutToken]) -> EntitySpan:
    """The span that gives back `entity`, however the tokens that hold it are cut."""
    first = bisect_right(tokens, entity.start, key=attrgetter("start")) - 1
    last = max(first, bisect_left(tokens, entity.end, key=attrgetter("start")) - 1)
    starts, ends = (
        list(accumulate((part.length for part in token.parts), initial=token.start))
        for token in (tokens[first], tokens[last])
    )
    first_segment = sum(bound <= entity.start for bound in starts[1:-1])
    last_segment = sum(bound < entity.end for bound in ends[1:-1])
    if first == last:
        first_segment = min(first_segment, last_segment)  # for an entity without characters
    outside = entity.start - starts[first_segment], ends[last_segment + 1] - entity.end
    places = first, first_segment, last, last_segment
    return EntitySpan(*places, entity.type, entity.confidence, *outside, entity.form)

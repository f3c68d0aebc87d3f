"""What a user has settled about a word. It holds for any spelling with the same normal letters."""

from __future__ import annotations

from typing import NamedTuple

from chartagger.annotators.constraints import one_part
from chartagger.document import Morphology, Part, Parts, host_index
from chartagger.text.diacritics import SHADDA, UNKNOWN, ending_start, written_labels
from chartagger.text.normalize import normalize_with_origins, to_written_lengths


class CorrectedSegment(NamedTuple):
    # The length is counted in letters of the normal spelling.
    length: int
    # None for an uncut token whose form follows from its spelling.
    form: str | None
    tag: str
    # Its lemma, headword, root, pattern and gloss, or None to leave those to the model.
    lexeme: Morphology | None = None
    # Only the features that the model got wrong. An empty value takes a feature away.
    features: tuple[tuple[str, str], ...] = ()


class Correction(NamedTuple):
    segments: tuple[CorrectedSegment, ...]
    # The host's lemma and headword, by which its candidate is chosen.
    lemma: str | None = None
    headword: str | None = None
    # A diacritic label for each letter. It is empty to leave the vowels to the model.
    vowels: bytes = b""
    # Whether the labels of the ending hold too. Otherwise each sentence decides it.
    has_ending: bool = False
    # The word's labels as far as they are known, corrected or not. They tell it from homographs.
    marks: bytes = b""

    @property
    def settles_morphology(self) -> bool:
        return bool(self.lemma or self.vowels) or any(
            segment.lexeme or segment.features for segment in self.segments
        )

    @property
    def host(self) -> int:
        """The place of the segment that the clitics lean on."""
        return host_index(
            tuple(Part(size, form or "", tag) for size, form, tag, *_ in self.segments)
        )

    def parts(self, text: str) -> Parts:
        """The corrected cuts, forms and tags, for a token that is written as `text`."""
        if len(self.segments) == 1:
            _, form, tag, *_ = self.segments[0]
            return (Part(len(text), form, tag),) if form else one_part(text, tag)
        sizes = [segment.length for segment in self.segments]
        lengths = to_written_lengths(sizes, normalize_with_origins(text)[1], len(text))
        return tuple(
            Part(length, segment.form or "", segment.tag)
            for length, segment in zip(lengths, self.segments, strict=True)
        )

    def ending_start(self, word: str) -> int:
        """The first letter of the normal word whose vowel may change with its case or mood."""
        host_end = sum(segment.length for segment in self.segments[: self.host + 1])
        return max(0, ending_start(word, host_end))


def labels_of(text: str) -> bytes:
    """The diacritic label of each letter in a word's normal spelling, as one byte each."""
    word, origins = normalize_with_origins(text)
    return written_labels(text, word, origins) if word else b""


def contradicts(first: bytes, second: bytes) -> bool:
    """Whether two labellings of the same letters give any of them different vowels."""
    return any(
        UNKNOWN not in (one, other) and 0 != one % SHADDA != other % SHADDA != 0
        for one, other in zip(first, second, strict=False)
    )

"""What is settled about a token before its context is known: by its shape, or by the lexicon."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection
from typing import NamedTuple

from chartagger.annotators.lexicon import Lexicon, find_joined
from chartagger.annotators.written_diacritics import has_telling_marks
from chartagger.document import Part, Parts, Token
from chartagger.labels import Pattern
from chartagger.models.shapes import ShapeRules, View
from chartagger.morphology.dictionary import Dictionary
from chartagger.morphology.letters import full_spelling, may_lose_letters
from chartagger.text.characters import ARABIC_LETTER
from chartagger.text.cutting import normal_lengths
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import normalize, normalize_with_origins, to_written_lengths

REMEMBERED_TOKENS = 24_000


class Constraint(NamedTuple):
    """The word that the model is shown for a token, and the limits on its reading."""

    word: str  # empty if the model is not shown the token
    pattern: Pattern | None  # the cuts, and perhaps tags, that the decoder must follow
    whole: bool  # whether the token must stay uncut
    parts: Parts | None = None  # the whole answer, where a rule or the lexicon gives it
    # Where each letter of `word` is in the text, if the word is not the text's normal spelling.
    origins: list[int] | None = None
    # The forms that the lexicon gives some of the segments, by their places.
    forms: dict[int, str] | None = None
    # The writer's label on each letter, if the diacritics are to guide the tags.
    marks: bytes = b""


class ConstraintFinder:
    def __init__(
        self,
        shapes: ShapeRules,
        lexicon: Lexicon,
        dictionary: Callable[[], Dictionary] | None,
        *,
        keeps_letters: bool,
        reads_vowels: bool,
        hidden: Collection[str] = (),
    ) -> None:
        """With `keeps_letters`, a word keeps the letters that the dictionary says belong in it.

        Normalising would drop a dagger alef, and take the last three letters of تشتتت for
        emphasis. With `reads_vowels`, a word's diacritics count against the readings that they do
        not fit. The model is not shown the signs in `hidden`.
        """
        self._dictionary = dictionary
        self._keeps_letters = keeps_letters
        self._reads_vowels = reads_vowels
        self.hidden = hidden
        self._shapes = shapes
        self._lexicon = lexicon
        self.constraint = functools.lru_cache(REMEMBERED_TOKENS)(self._constraint)

    def is_listed(self, text: str) -> bool:
        """Whether the lexicon has an entry for the whole token."""
        return bool(self._lexicon) and normalize(text) in self._lexicon

    def _constraint(self, text: str) -> Constraint:
        view = self._shapes.view(text)
        if text in self.hidden:
            view = View("", self._shapes.tags["punctuation"], whole=True)
        if self._lexicon and (entry := self._lexicon.get(normalize(text))):
            pattern = view.reading_of(*entry) if view.word else None
            origins = normalize_with_origins(text)[1]
            lengths = to_written_lengths(normal_lengths(*entry), origins, len(text))
            parts = tuple(
                part._replace(length=length) for part, length in zip(entry[1], lengths, strict=True)
            )
            return Constraint(view.word, pattern, view.whole, parts)
        if (
            self._lexicon
            and self._dictionary
            and not view.whole
            and (constraint := self._with_clitics(view.word, self._dictionary()))
        ):
            return constraint
        if self._dictionary and view.word != text and not view.whole:
            return self._for_unnormalised(text, view.word, self._dictionary)
        if view.tag is None:
            return Constraint(view.word, None, view.whole)
        return Constraint(view.word, ((len(view.word), view.tag),), True, one_part(text, view.tag))

    def _for_unnormalised(
        self, text: str, word: str, dictionary: Callable[[], Dictionary]
    ) -> Constraint:
        """The constraint for a word that normalising changes, such as one with diacritics."""
        origins = None
        if self._keeps_letters and may_lose_letters(text):
            word, origins = full_spelling(text, dictionary())
        if self._reads_vowels and has_telling_marks(text, word):
            marks = written_labels(text, word, origins or normalize_with_origins(text)[1])
            return Constraint(word, None, False, origins=origins, marks=marks)
        return Constraint(word, None, False, origins=origins)

    def _with_clitics(self, word: str, dictionary: Dictionary) -> Constraint | None:
        """The constraint for a word that is a lexicon entry with clitics, or else None.

        It fixes all the cuts, and the entry's tags and forms. The model tags the clitics.
        """
        if not (joined := find_joined(word, self._lexicon, dictionary)):
            return None
        lengths = normal_lengths(joined.text, joined.parts)
        lengths[0] -= sum(lengths) - joined.size
        segments = [
            (length, part) for length, part in zip(lengths, joined.parts, strict=True) if length > 0
        ]
        if sum(length for length, _ in segments) != joined.size:
            return None
        pattern = (
            *((1, None) for _ in joined.proclitics),
            *((length, part.tag) for length, part in segments),
            *[(len(joined.pronoun), None)] * bool(joined.pronoun),
        )
        forms = {
            place: part.form for place, (_, part) in enumerate(segments, len(joined.proclitics))
        }
        return Constraint(word, pattern, False, forms=forms)

    def for_given_cuts(self, token: Token) -> Constraint:
        """The constraint that keeps the cuts that the token already has."""
        constraint = self.constraint(token.text)
        if constraint.whole:
            return constraint._replace(
                pattern=constraint.pattern or ((len(constraint.word), None),)
            )
        if constraint.origins or constraint.forms:
            constraint = Constraint(normalize(token.text), None, False)
        lengths = [length for length in normal_lengths(token.text, token.parts) if length]
        if constraint.pattern and [length for length, _ in constraint.pattern] == lengths:
            return constraint
        return constraint._replace(pattern=tuple((length, None) for length in lengths))


def one_part(text: str, tag: str) -> Parts:
    """An uncut token. Only an Arabic word is respelled: a number, URL or emoji is its own form."""
    is_arabic = ARABIC_LETTER.match(normal := normalize(text))
    return (Part(len(text), normal if is_arabic else text, tag),)

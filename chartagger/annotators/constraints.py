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
    word: str  # empty if the model is not shown the token
    pattern: Pattern | None
    whole: bool  # never cut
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

        With `reads_vowels`, its diacritics count against the readings that they do not fit. The
        model is not shown the signs in `hidden`.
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
            parts = tuple(p._replace(length=n) for p, n in zip(entry[1], lengths, strict=True))
            return Constraint(view.word, pattern, view.whole, parts)
        if (
            self._lexicon
            and self._dictionary
            and not view.whole
            and (constraint := self._with_clitics(view.word, self._dictionary()))
        ):
            return constraint
        if self._dictionary and view.word != text and not view.whole:
            return self._marked(text, view.word, self._dictionary)
        if view.tag is None:
            return Constraint(view.word, None, view.whole)
        return Constraint(view.word, ((len(view.word), view.tag),), True, one_part(text, view.tag))

    def _marked(self, text: str, word: str, dictionary: Callable[[], Dictionary]) -> Constraint:
        """For a word that is not written in its normal spelling."""
        origins = None
        if self._keeps_letters and may_lose_letters(text):
            word, origins = full_spelling(text, dictionary())
        if self._reads_vowels and has_telling_marks(text, word):
            marks = written_labels(text, word, origins or normalize_with_origins(text)[1])
            return Constraint(word, None, False, origins=origins, marks=marks)
        return Constraint(word, None, False, origins=origins)

    def _with_clitics(self, word: str, dictionary: Dictionary) -> Constraint | None:
        """The entry binds its own segments and the cuts. The model tags the clitics."""
        if not (found := find_joined(word, self._lexicon, dictionary)):
            return None
        lengths = normal_lengths(found.text, found.parts)
        lengths[0] -= sum(lengths) - found.size
        own = [(n, part) for n, part in zip(lengths, found.parts, strict=True) if n > 0]
        if sum(length for length, _ in own) != found.size:
            return None
        pattern = (
            *((1, None) for _ in found.proclitics),
            *((length, part.tag) for length, part in own),
            *[(len(found.pronoun), None)] * bool(found.pronoun),
        )
        forms = {at: part.form for at, (_, part) in enumerate(own, len(found.proclitics))}
        return Constraint(word, pattern, False, forms=forms)

    def for_given_cuts(self, token: Token) -> Constraint:
        """The constraint that keeps the cuts of the token's own parts."""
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

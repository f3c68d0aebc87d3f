"""Phrase matching for spaCy's rulers that does not depend on where words are cut.

A phrase is cut without context when it is added, and so often not as it is cut in a sentence.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.tokens import Doc

# The attributes that spell a word. Matching on any other, such as the tag, is left to spaCy.
_SPELLINGS = {"ORTH": "text", "TEXT": "text", "LOWER": "lower_", "NORM": "norm_"}


def adapt_rulers(nlp: Language) -> None:
    """Give each ruler a `SpellingMatcher`. A ruler makes a new matcher whenever it is cleared."""
    from spacy.matcher import PhraseMatcher

    for _, component in nlp.components:
        ruler: Any = component
        if type(getattr(ruler, "phrase_matcher", None)) is not PhraseMatcher:
            continue
        attribute = getattr(ruler, "phrase_matcher_attr", "unknown") or "ORTH"
        if spelling := _SPELLINGS.get(str(attribute).upper()):
            ruler.phrase_matcher = SpellingMatcher(ruler.phrase_matcher, spelling)


class SpellingMatcher:
    """Finds what a `PhraseMatcher` does, and any other run of tokens that spells a phrase."""

    def __init__(self, matcher: Any, attribute: str) -> None:
        self._matcher = matcher
        self._attribute = attribute
        self._keys: dict[str, set[str]] = {}
        # Each phrase up to each of its spaces, so that most searches stop after one word.
        self._openings: set[str] = set()
        self._longest = 0

    def __len__(self) -> int:
        return len(self._matcher)

    def __contains__(self, key: str) -> bool:
        return key in self._matcher

    def add(self, key: str, docs: Iterable[Doc], **options: Any) -> None:
        self._matcher.add(key, docs := list(docs), **options)
        for doc in docs:
            phrase = "".join(word + space for word, space in self._words(doc)).rstrip(" ")
            self._keys.setdefault(phrase, set()).add(key)
            self._openings.update(
                phrase[: index + 1] for index, char in enumerate(phrase) if char == " "
            )
            self._longest = max(self._longest, len(phrase))

    def remove(self, key: str) -> None:
        self._matcher.remove(key)
        for keys in self._keys.values():
            keys.discard(key)

    def __call__(self, doc: Doc, *, as_spans: bool = False) -> list[Any]:
        from spacy.tokens import Span

        by_spelling = {(doc.vocab.strings[key], *span) for key, *span in self._search(doc)}
        matches = sorted(by_spelling.union(self._matcher(doc)), key=lambda match: match[1:])
        return [Span(doc, start, end, key) for key, start, end in matches] if as_spans else matches

    def _words(self, doc: Doc) -> list[tuple[str, str]]:
        return [(getattr(token, self._attribute), token.whitespace_) for token in doc]

    def _search(self, doc: Doc) -> Iterator[tuple[str, int, int]]:
        words = self._words(doc) if self._keys else []
        for start in range(len(words)):
            spelled = ""
            for last in range(start, len(words)):
                word, space = words[last]
                spelled += word
                for key in self._keys.get(spelled, ()):
                    yield key, start, last + 1
                spelled += space
                if len(spelled) >= self._longest or (space and spelled not in self._openings):
                    break

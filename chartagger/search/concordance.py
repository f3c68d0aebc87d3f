"""The hits of a pattern, each with its place and its context."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from chartagger.caching import cached_property
from chartagger.document import NO_MORPHOLOGY, Parts, Sentence
from chartagger.formats.table import display_width
from chartagger.pipeline.streaming import BlockTagger
from chartagger.search.query_matching import Pattern, Words

_REMEMBERED_ANALYSES = 1 << 15

_word_width = functools.lru_cache(1 << 14)(display_width)


class Hit(NamedTuple):
    file: str
    line: int
    before: str
    match: str
    after: str
    # The lemmas and the tags of the matched segments, with spaces between them.
    lemma: str
    tag: str


class Passage(NamedTuple):
    """A stretch of raw text that holds whole sentences, with the number of its first line."""

    file: str
    line: int
    text: str
    # False for a table's cell or a document's paragraph, whose lines all share one number.
    has_lines: bool = False


@dataclass(frozen=True)
class Concordance:
    pattern: Pattern
    # The most characters of context on each side, not counting diacritics.
    width: int

    def hits(self, words: Words, file: str, line_of: Callable[[int], int]) -> Iterator[Hit]:
        """The hits in one sentence. `line_of` gives the line of a token, from the token's index."""
        for segments in self.pattern.matches(words):
            first, last = words.token_of(segments[0]), words.token_of(segments[-1])
            start = first - self._fitting(words, range(first - 1, -1, -1))
            end = last + 1 + self._fitting(words, range(last + 1, len(words.texts)))
            parts = list(map(words.part, segments))
            lemmas = [(part.morphology or NO_MORPHOLOGY).lemma or part.form for part in parts]
            yield Hit(
                file,
                line_of(first),
                _text(words, start, first),
                _text(words, first, last + 1),
                _text(words, last + 1, end),
                " ".join(lemmas),
                " ".join([part.tag for part in parts]),
            )

    def sentence_hits(
        self, sentence: Sentence, file: str, line_at: Callable[[int], int]
    ) -> Iterable[Hit]:
        """The hits in a tagged sentence. `line_at` gives the line of an offset in the text."""
        tokens, masks_of = sentence.tokens, self._masks_of
        masks = [mask for token in tokens for mask in masks_of(token.parts)]
        if not self.pattern.may_match(masks):
            return ()
        words = Words(
            [token.text for token in tokens],
            [*(token.end < following.start for token, following in pairwise(tokens)), False],
            [0, *accumulate(len(token.parts) for token in tokens)],
            masks,
            list(chain.from_iterable(token.parts for token in tokens)).__getitem__,
        )
        return self.hits(words, file, lambda token: line_at(tokens[token].start))

    @cached_property
    def _masks_of(self) -> Callable[[Parts], list[int]]:
        mask = self.pattern.mask
        return functools.lru_cache(_REMEMBERED_ANALYSES)(lambda parts: list(map(mask, parts)))

    def __reduce__(self) -> tuple[type[Concordance], tuple[Pattern, int]]:
        return Concordance, (self.pattern, self.width)

    def _fitting(self, words: Words, tokens: range) -> int:
        """How many of these tokens fit the width, each with a space."""
        room = self.width + 1
        for count, token in enumerate(tokens):
            if (room := room - _word_width(words.texts[token]) - 1) < 0:
                return count
        return len(tokens)


def _text(words: Words, start: int, end: int) -> str:
    pairs = zip(words.texts[start:end], words.spaces[start:end], strict=True)
    return "".join([text + " " if spaced else text for text, spaced in pairs]).rstrip(" ")


def search_passages(
    concordance: Concordance, tagger: BlockTagger, passages: Sequence[Passage]
) -> list[Hit]:
    hits: list[Hit] = []
    tagged = tagger.tag_texts([passage.text for passage in passages])
    for passage, sentences in zip(passages, tagged, strict=True):
        line_at = _line_finder(passage)
        for sentence in sentences:
            hits += concordance.sentence_hits(sentence, passage.file, line_at)
    return hits


def _line_finder(passage: Passage) -> Callable[[int], int]:
    """A function that gives the line of an offset in the passage.

    Call it with rising offsets, since it goes through the text only once.
    """
    line, position = passage.line, 0

    def line_at(offset: int) -> int:
        nonlocal line, position
        if passage.has_lines:
            line, position = line + passage.text.count("\n", position, offset), offset
        return line

    return line_at

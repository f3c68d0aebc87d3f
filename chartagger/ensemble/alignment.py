"""One row for each aligned segment of several systems."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from chartagger import modelfile
from chartagger.checks import check_iterable, check_optional_path
from chartagger.document import Parts, Token
from chartagger.ensemble import correspondence
from chartagger.ensemble.aligned_table import AlignedRow, read_aligned
from chartagger.ensemble.correspondence import AlignedTags, Correspondence, Tags
from chartagger.ensemble.needleman import Matrix, Row, align_all
from chartagger.ensemble.word_alignment import Systems, Word
from chartagger.errors import ChartaggerError, unknown_name
from chartagger.files import FilePath
from chartagger.formats import Corpus
from chartagger.text.token_alignment import letter_spans
from chartagger.text.tokens import Span

T = TypeVar("T")

METHODS = ("letters", "baseline", "rules", "unigram", "bigram", "unsupervised")

# A word without its offsets, so that equal words share a place in the cache.
_WordKey = tuple[tuple[tuple[str, Parts], ...], ...]


def by_overlap(spans: Sequence[Sequence[Span]]) -> list[Row]:
    """Rows of the segments that share most letters."""

    def overlap(one: Span, other: Span) -> float:
        shared = min(one[1], other[1]) - max(one[0], other[0])
        # A segment that has no letters is paired with any segment that it touches, if that is free.
        return shared or (0.25 if one[0] == one[1] or other[0] == other[1] else -1)

    def scores(first: int, second: int) -> Matrix:
        return [[overlap(one, other) for other in spans[second]] for one in spans[first]]

    return align_all([len(system_spans) for system_spans in spans], scores)


def by_tags(tags: Sequence[Tags], table: Correspondence) -> list[Row]:
    """Rows of the segments whose tags correspond best."""
    return align_all(
        [len(system_tags) for system_tags in tags],
        lambda first, second: table.scores(first, tags[first], second, tags[second]),
    )


def tags_of(word: Word) -> tuple[Tags, ...]:
    return tuple(tuple(part.tag for token in tokens for part in token.parts) for tokens in word)


def _cells(columns: Sequence[Sequence[T]], row: Row) -> tuple[T | None, ...]:
    """What each system's column has in a row, or None for a gap."""
    places = zip(columns, row, strict=True)
    return tuple(None if place is None else column[place] for column, place in places)


class Alignment:
    """The result of `align`. Iterate over it for its rows, which hold every segment in order."""

    def __init__(self, systems: Systems, table: Correspondence | None) -> None:
        self._systems = systems
        self._table = table
        self._rows = functools.lru_cache(1 << 16)(self._align)

    def __iter__(self) -> Iterator[AlignedRow]:
        for number, word in enumerate(self._systems.words(), 1):
            segments = [
                [segment for token in tokens for segment in token.segments] for tokens in word
            ]
            for row in self._rows_of(word):
                yield AlignedRow(number, _cells(segments, row))

    def correspondences(self) -> list[tuple[int, str, int, str, float]]:
        """List what the method learned. For `letters`, list how often tags share a row.

        Returns:
            Rows of (system, tag, other system, other tag, weight).
        """
        return self._learned().rows()

    def save(self, path: FilePath) -> None:
        """Write the correspondences, for the `table` of another alignment.

        Args:
            path: The file to write.

        Raises:
            ChartaggerError: The file cannot be written.
        """
        modelfile.save(path, self._learned().store(), {})

    def _learned(self) -> Correspondence:
        def aligned_tags(word: Word) -> AlignedTags:
            tags, rows = tags_of(word), self._rows_of(word)
            return [_cells(tags, row) for row in rows]

        words = map(aligned_tags, self._systems.words())
        return self._table or correspondence.from_alignment(
            words, len(self._systems.names), "unigram"
        )

    def _rows_of(self, word: Word) -> list[Row]:
        return self._rows(
            tuple(tuple((token.text, token.parts) for token in tokens) for tokens in word)
        )

    def _align(self, key: _WordKey) -> list[Row]:
        word = tuple([Token(text, 0, parts) for text, parts in tokens] for tokens in key)
        if self._table:
            return by_tags(tags_of(word), self._table)
        reference = next(filter(None, word))
        return by_overlap([letter_spans(tokens, reference) for tokens in word])


def align(
    systems: Iterable[Corpus],
    *,
    method: str = "letters",
    gold: FilePath | None = None,
    mapping: FilePath | None = None,
    table: FilePath | None = None,
) -> Alignment:
    """Line up the segments of two or more analyses of one text.

    Args:
        systems: The analyses, as corpus files or documents.
        method: `letters`, `baseline`, `rules`, `unigram`, `bigram` or `unsupervised`.
        gold: A corrected alignment, which `unigram` and `bigram` learn from.
        mapping: A file with pairs of tags that correspond, for `rules`.
        table: A table saved by `Alignment.save`. The table determines the method.

    Returns:
        The alignment.

    Raises:
        ChartaggerError: A file cannot be read, the texts differ, or the method needs `gold` or
            `mapping` and was not given it.
        TypeError: `systems` is not a list of paths or documents.
    """
    check_iterable("systems", systems, "paths or documents")
    for name, path in (("gold", gold), ("mapping", mapping), ("table", table)):
        check_optional_path(name, path)
    return align_systems(Systems.read(systems), method, gold, mapping, table)


def align_systems(
    systems: Systems,
    method: str,
    gold: FilePath | None,
    mapping: FilePath | None,
    table: FilePath | None,
) -> Alignment:
    count = len(systems.names)
    if count < 2:
        raise ChartaggerError(f"aligning needs at least two systems, got {count}")
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    for flag, given, methods in (
        ("gold", gold, ("unigram", "bigram")),
        ("mapping", mapping, ("rules",)),
    ):
        if bool(given) != (method in methods and not table):
            raise ChartaggerError(
                f"--{flag} FILE and --method {' or '.join(methods)} go together, without --table"
            )
    learned = None
    if table:
        learned = Correspondence.load(table)
    elif gold:
        words = [
            [[cell and cell[1] for cell in row] for row in word] for word in read_aligned(gold)
        ]
        learned = correspondence.from_alignment(words, len(words[0][0]), method)
    elif mapping:
        learned = correspondence.from_rules(mapping, systems.documents)
    elif method == "baseline":
        learned = correspondence.by_priority(systems.documents)
    elif method == "unsupervised":
        learned = correspondence.by_expectation(map(tags_of, systems.words()), count)
    if learned and learned.systems != count:
        raise ChartaggerError(
            f"{table or gold} is for {learned.systems} systems, and here are {count}"
        )
    return Alignment(systems, learned)

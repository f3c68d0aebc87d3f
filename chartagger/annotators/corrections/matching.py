"""Which row of a file of corrections, if any, applies to a token in another text."""

from __future__ import annotations

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from chartagger.annotators.corrections.correction import Correction, contradicts, labels_of
from chartagger.annotators.corrections.proclitics import MOST_PROCLITICS, core_of, with_proclitics
from chartagger.document import Token
from chartagger.text.normalize import normalize
from chartagger.text.token_alignment import match_key

_NEIGHBOURS = 8
# This key stands for the edge of a sentence. No token has it.
_EDGE = ""
_REMEMBERED_TOKENS = 1 << 15


class Context(NamedTuple):
    """The match keys of the tokens on each side of one, the nearest first."""

    before: tuple[str, ...]
    after: tuple[str, ...]

    def shared(self, other: Context) -> int:
        """How many neighbours are the same, counted outwards up to the first that differs."""
        sides = (map(operator.eq, *pair) for pair in zip(self, other, strict=True))
        return sum(sum(itertools.takewhile(bool, side)) for side in sides)


class Row(NamedTuple):
    """One occurrence of a word in the file."""

    context: Context
    # None where the user left the model's analysis as it was.
    correction: Correction | None


class Corrections(NamedTuple):
    """All the rows of each word that has a corrected one, in the order of the file."""

    # By the token's normal spelling.
    words: dict[str, list[Row]]
    # By its spelling without a conjunction or preposition.
    cores: dict[str, list[Row]]


def word_key(text: str) -> str:
    return normalize(text) or text


def context_of(tokens: Sequence[Token], place: int) -> Context:
    before = tokens[max(0, place - _NEIGHBOURS) : place][::-1]
    after = tokens[place + 1 : place + 1 + _NEIGHBOURS]
    sides = ((*(match_key(token.text) for token in side), _EDGE) for side in (before, after))
    return Context(*(side[:_NEIGHBOURS] for side in sides))


class _WordRows:
    """A word's rows by their nearest neighbours, since a common word may have thousands."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        self._by_neighbour: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
        for number, row in enumerate(rows):
            for side, keys in enumerate(row.context):
                self._by_neighbour[side, keys[0]].append(number)
        # The last row of each distinct correction, for a token that shares no neighbour.
        last_rows = {row.correction: number for number, row in enumerate(rows) if row.correction}
        self._corrected = list(last_rows.values())

    def best(self, context: Context, word: str, marks: bytes) -> Correction | None:
        """The correction of the row that shares the most neighbours with a token.

        A row is passed over if it contradicts `marks`, the diacritics that the token is written
        with. Of rows that match equally well, a corrected one wins, and then the last in the file.
        """

        def rank(number: int) -> tuple[int, bool, int]:
            row = self._rows[number]
            return context.shared(row.context), row.correction is not None, number

        def fits(number: int) -> bool:
            correction = self._rows[number].correction
            if correction is None or not any(marks):
                return True
            return not contradicts(marks[: correction.ending_start(word)], correction.marks)

        near = (self._by_neighbour.get((side, keys[0]), ()) for side, keys in enumerate(context))
        best = max(filter(fits, {*self._corrected}.union(*near)), key=rank, default=None)
        return None if best is None else self._rows[best].correction


class Matcher:
    def __init__(self, corrections: Corrections) -> None:
        self._words, self._cores = (
            {word: _WordRows(rows) for word, rows in table.items()} for table in corrections
        )
        # After ل a core may lack the first letter or two of its article.
        self._core_ends = {word[lost:] for word in self._cores for lost in range(3)}
        self._may_match = functools.lru_cache(_REMEMBERED_TOKENS)(self._may_have_rows)

    def find(self, tokens: Sequence[Token]) -> dict[int, Correction]:
        """The corrections for a tagged sentence, by the places of its tokens."""
        places = (place for place, token in enumerate(tokens) if self._may_match(token.text))
        return {
            place: correction for place in places if (correction := self._find_at(tokens, place))
        }

    def _may_have_rows(self, text: str) -> bool:
        """A quick test by spelling alone, which rules out most tokens."""
        word = word_key(text)
        ends = (word[start:] for start in range(min(len(word), MOST_PROCLITICS + 1)))
        return word in self._words or not self._core_ends.isdisjoint(ends)

    def _find_at(self, tokens: Sequence[Token], place: int) -> Correction | None:
        token = tokens[place]
        word, marks = word_key(token.text), labels_of(token.text)
        if rows := self._words.get(word):
            return rows.best(context_of(tokens, place), word, marks)
        core = core_of(token.text, token.parts)
        if not (rows := self._cores.get(core.word)):
            return None
        marks = bytes(core.lost) + marks[len(core.proclitics) :]
        correction = rows.best(context_of(tokens, place), core.word, marks)
        return correction and with_proclitics(correction, core)

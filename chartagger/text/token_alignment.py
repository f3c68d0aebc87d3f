"""Aligning two versions of a text: first their tokens, and then the segments of their analyses.

Either version may split, drop or respell some of the tokens.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence

from chartagger.document import Document, Parts, Token
from chartagger.errors import ChartaggerError
from chartagger.text.cutting import cut, normal_lengths
from chartagger.text.distance import edit_distance
from chartagger.text.normalize import fold, normalize
from chartagger.text.tokens import Span

# The indices of some tokens in the first version, and of their counterparts in the second.
Group = tuple[range, range]

# How many tokens in a row may differ before the texts count as different.
MAX_UNMATCHED_TOKENS = 60
_ANCHOR_TOKENS = 3
_MOST_JOINED = 300
_LONGEST_COMPARED = 40
# How many tokens of each version a group may have. Of two equal groupings, the first found wins.
_GROUP_SIZES = ((1, 1), (1, 0), (0, 1), (1, 2), (1, 3), (1, 4), (2, 1), (3, 1), (4, 1))


class TextsDiffer(ChartaggerError):
    def __init__(self, first: int, second: int) -> None:
        super().__init__(first, second)
        self.places = (first, second)


@functools.lru_cache(maxsize=1 << 16)
def match_key(text: str) -> str:
    """The spelling by which tokens are compared, which is never empty for a token."""
    return fold(normalize(text)) or text[:1]


def line_up(first: Sequence[str], second: Sequence[str]) -> Iterator[Group]:
    """Align two lists of match keys, as the smallest groups that stand for the same text.

    One side of a group may be empty.
    """
    i = j = 0
    while i < len(first) or j < len(second):
        if i < len(first) and j < len(second) and first[i] == second[j]:
            yield range(i, i + 1), range(j, j + 1)
            i, j = i + 1, j + 1
            continue
        if joined := _same_when_joined(first, second, i, j):
            yield range(i, joined[0]), range(j, joined[1])
            i, j = joined
            continue
        end_i, end_j = _next_agreement(first, second, i, j)
        yield from _pair_by_spelling(first, second, range(i, end_i), range(j, end_j))
        i, j = end_i, end_j


def _same_when_joined(
    first: Sequence[str], second: Sequence[str], i: int, j: int
) -> tuple[int, int] | None:
    """The ends of the shortest runs from `i` and `j` that spell the same once joined."""
    left = right = ""
    for _ in range(_MOST_JOINED):
        if len(left) <= len(right) and i < len(first):
            left, i = left + first[i], i + 1
        elif len(right) < len(left) and j < len(second):
            right, j = right + second[j], j + 1
        else:
            break
        if left == right:
            return i, j
        if not (left.startswith(right) or right.startswith(left)):
            break
    return None


def _agree(first: Sequence[str], second: Sequence[str], i: int, j: int) -> bool:
    """Whether the two versions spell the same for a few tokens from `i` and `j`."""
    if i == len(first) and j == len(second):
        return True
    if i >= len(first) or j >= len(second) or first[i][0] != second[j][0]:
        return False
    for _ in range(_ANCHOR_TOKENS):
        if not (joined := _same_when_joined(first, second, i, j)):
            return i == len(first) and j == len(second)
        i, j = joined
    return True


def _next_agreement(first: Sequence[str], second: Sequence[str], i: int, j: int) -> tuple[int, int]:
    for skipped in range(1, MAX_UNMATCHED_TOKENS + 1):
        for left in range(skipped + 1):
            if _agree(first, second, i + left, j + skipped - left):
                end_i, end_j = i + left, j + skipped - left
                # Short texts reach their ends within the limit even when they share nothing.
                everything = (i, j, end_i, end_j) == (0, 0, len(first), len(second))
                if not everything or _alike("".join(first), "".join(second)):
                    return end_i, end_j
    raise TextsDiffer(i, j)


def _alike(first: str, second: str) -> bool:
    first, second = first[:500], second[:500]
    return 2 * edit_distance(first, second) <= max(len(first), len(second))


def _pair_by_spelling(
    first: Sequence[str], second: Sequence[str], left: range, right: range
) -> list[Group]:
    """The grouping with the least edit distance, in which one token may stand for up to four."""
    best: dict[tuple[int, int], tuple[float, list[Group]]] = {(left.start, right.start): (0, [])}
    for i in range(left.start, left.stop + 1):
        for j in range(right.start, right.stop + 1):
            cost, groups = best[i, j]
            for left_size, right_size in _GROUP_SIZES:
                end_i, end_j = i + left_size, j + right_size
                if end_i > left.stop or end_j > right.stop:
                    continue
                left_text = "".join(first[i:end_i])[:_LONGEST_COMPARED]
                right_text = "".join(second[j:end_j])[:_LONGEST_COMPARED]
                distance = edit_distance(left_text, right_text)
                extra_tokens = max(0, left_size + right_size - 2)
                is_respelled = bool(distance and left_size and right_size)
                total = cost + distance + 0.3 * extra_tokens + 0.1 * is_respelled
                if total < best.get((end_i, end_j), (float("inf"),))[0]:
                    best[end_i, end_j] = (total, [*groups, (range(i, end_i), range(j, end_j))])
    return best[left.stop, right.stop][1]


def line_up_documents(first: Document, second: Document, names: Sequence[str]) -> Iterator[Group]:
    """Groups of token indices, or an error that shows where the texts part."""
    keys = ([match_key(token.text) for token in document.tokens] for document in (first, second))
    try:
        yield from line_up(*keys)
    except TextsDiffer as error:
        places = map(_describe, (first, second), error.places, names)
        raise ChartaggerError("the texts are not the same: " + ", but ".join(places)) from None


def _describe(document: Document, index: int, name: str) -> str:
    for number, sentence in enumerate(document.sentences, 1):
        if index < len(sentence.tokens):
            words = " ".join(token.text[:30] for token in sentence.tokens[index : index + 5])
            return f"{name} has {words!r} at sentence {number}, token {index + 1}"
        index -= len(sentence.tokens)
    return f"{name} ends there"


def letter_spans(tokens: Sequence[Token], reference: Sequence[Token]) -> list[Span]:
    """Where each segment of `tokens` lies in the letters of `reference`."""
    if not tokens:
        return []
    letters = "".join(match_key(token.text) for token in reference)
    if letters == "".join(match_key(token.text) for token in tokens):
        lengths = [length for token in tokens for length in _lengths(token.text, token.parts)]
    else:
        lengths = cut(letters, [normalize(part.form) for token in tokens for part in token.parts])
    return list(itertools.pairwise(itertools.accumulate(lengths, initial=0)))


@functools.lru_cache(maxsize=1 << 16)
def _lengths(text: str, parts: Parts) -> list[int]:
    lengths = normal_lengths(text, parts)
    return [lengths[0] + len(match_key(text)) - sum(lengths), *lengths[1:]]

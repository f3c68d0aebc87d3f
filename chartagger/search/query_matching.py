"""A `find` query made ready to match, and its matches in a sentence."""

from __future__ import annotations

import functools
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from chartagger.document import Part, host_index
from chartagger.morphology.dictionary import Dictionary
from chartagger.search.conditions import (
    SegmentTest,
    bare_word_test,
    segment_test,
    spelling_test,
)
from chartagger.search.syntax import BARE, Condition, Position, bad_query

Tested = TypeVar("Tested")
# A condition is a test for each of its alternatives, and whether it is negated.
Conditions = tuple[tuple[tuple[Callable[[Tested], bool], ...], bool], ...]

# An underscore stands for a space between the words of a hashtag.
_UNDERSCORE = "_"


class Words(NamedTuple):
    """A sentence as a pattern sees it. Its segments are numbered from 0, across the tokens."""

    texts: Sequence[str]
    # Whether white space follows each token.
    spaces: Sequence[bool]
    # The number of each token's first segment, and then the number of segments.
    firsts: Sequence[int]
    # For each segment, its `Pattern.mask`.
    masks: Sequence[int]
    part: Callable[[int], Part]

    def token_of(self, segment: int) -> int:
        return bisect(self.firsts, segment) - 1

    def is_host(self, segment: int) -> bool:
        token = self.token_of(segment)
        first, end = self.firsts[token : token + 2]
        if end - first == 1:
            return True
        return first + host_index(tuple(map(self.part, range(first, end)))) == segment


def _all_hold(conditions: Conditions[Tested], tested: Tested) -> bool:
    for tests, negated in conditions:
        for test in tests:
            if holds := test(tested):
                break
        if holds == negated:
            return False
    return True


@dataclass(frozen=True)
class Step:
    """What one position of the query asks of a segment and of its token."""

    on_segment: Conditions[Part]
    on_token: Conditions[str]
    only_hosts: bool

    def allows(self, part: Part) -> bool:
        return _all_hold(self.on_segment, part)

    def allows_in(self, words: Words, segment: int) -> bool:
        """Whether the conditions on the segment's token, and on its being a host, hold."""
        if self.on_token and not _all_hold(self.on_token, words.texts[words.token_of(segment)]):
            return False
        return not self.only_hosts or words.is_host(segment)


@dataclass(frozen=True)
class Pattern:
    steps: tuple[Step, ...]
    # The names of the query's conditions.
    names: frozenset[str]

    def mask(self, part: Part) -> int:
        """A bit for each step that the segment may take."""
        return sum(step.allows(part) << place for place, step in enumerate(self.steps))

    def may_match(self, masks: Sequence[int]) -> bool:
        """Whether each step allows some segment. Most sentences fail this quick test."""
        return functools.reduce(int.__or__, set(masks), 0) == (1 << len(self.steps)) - 1

    def matches(self, words: Words) -> Iterator[list[int]]:
        """The segment of each step, for at most one match that starts in each token."""
        next_token = 0
        for segment in [number for number, mask in enumerate(words.masks) if mask & 1]:
            if segment >= next_token and (segments := self._match(words, 0, segment)):
                next_token = words.firsts[words.token_of(segment) + 1]
                yield segments

    def _match(self, words: Words, place: int, segment: int) -> list[int] | None:
        if not words.masks[segment] >> place & 1 or not self.steps[place].allows_in(words, segment):
            return None
        if place + 1 == len(self.steps):
            return [segment]
        for following in range(segment + 1, len(words.masks)):
            if rest := self._match(words, place + 1, following):
                return [segment, *rest]
            # Clitics may stand between two steps, and words may not.
            if words.is_host(following) and words.texts[words.token_of(following)] != _UNDERSCORE:
                break
        return None


def compile_pattern(
    positions: Sequence[Position],
    query_terms: Callable[[str], list[set[str]]],
    dictionary: Callable[[], Dictionary],
) -> Pattern:
    """The pattern of a parsed query. The two functions are called only if the query needs them."""
    steps = []
    for position in positions:
        is_one_bare_word = (
            len(position) == 1 and position[0].name == BARE and len(position[0].values) == 1
        )
        if is_one_bare_word and len(words := query_terms(position[0].values[0])) > 1:
            # A hashtag, or words that were typed without their space.
            tests = (bare_word_test("", terms) for terms in words)
            steps += [Step((((test,), False),), (), only_hosts=True) for test in tests]
        else:
            steps.append(_step(position, query_terms, dictionary))
    names = frozenset(condition.name for position in positions for condition in position)
    return Pattern(tuple(steps), names)


def _step(
    position: Position,
    query_terms: Callable[[str], list[set[str]]],
    dictionary: Callable[[], Dictionary],
) -> Step:
    def test(condition: Condition, value: str) -> SegmentTest:
        if condition.name != BARE:
            return segment_test(condition.name, value, dictionary)
        if len(words := query_terms(value)) > 1:
            raise bad_query(f"{value!r} is several words: put spaces between them")
        # Punctuation has no terms.
        return bare_word_test(value, words[0]) if words else segment_test("form", value, dictionary)

    of_segment = [condition for condition in position if condition.name != "word"]
    of_token = [condition for condition in position if condition.name == "word"]
    is_bare = any(condition.name == BARE for condition in position)
    on_segment = tuple(
        (tuple(test(condition, value) for value in condition.values), condition.negated)
        for condition in of_segment
    )
    on_token = tuple(
        (tuple(map(spelling_test, condition.values)), condition.negated) for condition in of_token
    )
    only_hosts = is_bare or all(condition.negated for condition in of_segment)
    return Step(on_segment, on_token, only_hosts)

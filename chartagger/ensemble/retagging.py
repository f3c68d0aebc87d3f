"""Transformation-based retagging: readable rules that mend a system's tags, or rename them."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chartagger.text.normalize import normalize

MAX_RULES = 500
_LEAST_GAIN = 3

_EDGE = "<edge>"
# Each test: whether it reads the tags or the forms, the offset, and the letters that it keeps.
_TESTS = {
    "the form": (False, 0, slice(None)),
    "the start": (False, 0, slice(2)),
    "the ending": (False, 0, slice(-2, None)),
    "the previous form": (False, -1, slice(None)),
    "the next form": (False, 1, slice(None)),
    "the previous tag": (True, -1, slice(None)),
    "the next tag": (True, 1, slice(None)),
}
# Simpler templates come first, and win ties.
_TEMPLATES: list[tuple[str, ...]] = [
    (),
    *((test,) for test in _TESTS),
    ("the previous tag", "the next tag"),
    ("the form", "the previous tag"),
    ("the form", "the next tag"),
]

# A template's number, the tag to change, and the values that the template's tests must find.
_Context = tuple[int, str, tuple[str, ...]]


class Rule(NamedTuple):
    old: str
    new: str
    conditions: dict[str, str]

    def __str__(self) -> str:
        tests = " and ".join(f"{test} is {value}" for test, value in self.conditions.items())
        return f"{self.old} -> {self.new}" + (f" if {tests}" if tests else "")

    @classmethod
    def restore(cls, old: str, new: str, conditions: dict[str, str]) -> Rule:
        if not conditions.keys() <= _TESTS.keys():
            raise ValueError("a retagging rule has an unknown test")
        return cls(str(old), str(new), conditions)


class _Text:
    """Sentences of (form, tag) segments end to end, with an edge between them."""

    def __init__(self, sentences: Iterable[Sequence[tuple[str, str]]]) -> None:
        segments = [(_EDGE, _EDGE)]
        self.places: list[int] = []
        for sentence in sentences:
            self.places += range(len(segments), len(segments) + len(sentence))
            segments += [
                *((normalize(form) or form, tag) for form, tag in sentence),
                (_EDGE, _EDGE),
            ]
        self.forms, self.tags = [form for form, _ in segments], [tag for _, tag in segments]
        self._by_tag: defaultdict[str, set[int]] = defaultdict(set)
        for place in self.places:
            self._by_tag[self.tags[place]].add(place)

    def value(self, test: str, place: int) -> str:
        reads_tags, offset, letters = _TESTS[test]
        return (self.tags if reads_tags else self.forms)[place + offset][letters]

    def contexts(self, place: int) -> Iterator[_Context]:
        values = {test: self.value(test, place) for test in _TESTS}
        for number, template in enumerate(_TEMPLATES):
            yield number, self.tags[place], tuple(values[test] for test in template)

    def matches(self, rule: Rule) -> list[int]:
        places = list(self._by_tag[rule.old])
        for test, wanted in rule.conditions.items():
            places = [place for place in places if self.value(test, place) == wanted]
        return places

    def change(self, places: list[int], rule: Rule) -> None:
        self._by_tag[rule.old].difference_update(places)
        self._by_tag[rule.new].update(places)
        for place in places:
            self.tags[place] = rule.new


def apply(rules: Sequence[Rule], sentences: Iterable[Sequence[tuple[str, str]]]) -> list[str]:
    """The new tag of every segment. Each rule changes all its matches at once."""
    text = _Text(sentences)
    for rule in rules:
        text.change(text.matches(rule), rule)
    return [text.tags[place] for place in text.places]


def learn(
    sentences: Iterable[Sequence[tuple[str, str]]], targets: Sequence[str | None]
) -> list[Rule]:
    """Greedily take the rule that mends most segments, net of those that it spoils."""
    text = _Text(sentences)
    gold_tags = {place: tag for place, tag in zip(text.places, targets, strict=True) if tag}
    gold_counts: defaultdict[_Context, Counter[str]] = defaultdict(Counter)
    queue: list[tuple[int, _Context, str]] = []

    def gain(context: _Context, new: str) -> int:
        return gold_counts[context][new] - gold_counts[context][context[1]]

    def count(places: Iterable[int], sign: int) -> set[_Context]:
        touched = set()
        for place in places:
            for context in text.contexts(place):
                gold_counts[context][gold_tags[place]] += sign
                touched.add(context)
        return touched

    touched = count(gold_tags, 1)
    rules: list[Rule] = []
    while len(rules) < MAX_RULES:
        for context in touched:
            for new in gold_counts[context]:
                if gain(context, new) >= _LEAST_GAIN:
                    heapq.heappush(queue, (-gain(context, new), context, new))
        while queue and -queue[0][0] != gain(*queue[0][1:]):
            heapq.heappop(queue)  # its gain is out of date
        if not queue:
            break
        _, (template, old, values), new = heapq.heappop(queue)
        rules.append(Rule(old, new, dict(zip(_TEMPLATES[template], values, strict=True))))
        places = text.matches(rules[-1])
        near = {place + offset for place in places for offset in (-1, 0, 1)} & gold_tags.keys()
        touched = count(near, -1)
        text.change(places, rules[-1])
        touched |= count(near, 1)
    return rules

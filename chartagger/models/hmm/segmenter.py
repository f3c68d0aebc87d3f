"""The ways that a word may be cut: those seen in training, or else by the affixes seen there."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from chartagger.caching import cached_property
from chartagger.labels import Reading, pieces

# One way to cut a word: each segment's length and allowed tags. An empty set allows any tag.
Cutting = tuple[tuple[int, frozenset[str]], ...]
# The stored form: an affix or word, with each of its cuttings as (length, tags) pairs.
Cuttings = dict[str, list[list[tuple[int, list[str]]]]]

_ANY: frozenset[str] = frozenset()
_SHORTEST_STEM = 2
_LEAST_AFFIX_WORDS = 2


@dataclass
class Segmenter:
    # For each training word, the segment lengths of each way that it was cut.
    words: dict[str, list[list[int]]]
    prefixes: Cuttings
    suffixes: Cuttings

    @classmethod
    def learn(cls, labelled: Iterable[tuple[str, Reading]]) -> Segmenter:
        words: defaultdict[str, list[list[int]]] = defaultdict(list)
        prefixes: Counter[tuple[str, Reading]] = Counter()
        suffixes: Counter[tuple[str, Reading]] = Counter()
        for word, reading in dict.fromkeys(labelled):
            lengths = [length for length, _ in reading]
            if lengths not in words[word]:
                words[word].append(lengths)
            stem = lengths.index(max(lengths))
            cut = pieces(word, reading)
            prefixes["".join(cut[:stem]), reading[:stem]] += 1
            suffixes["".join(cut[stem + 1 :]), reading[stem + 1 :]] += 1
        return cls(dict(words), _affixes(prefixes), _affixes(suffixes))

    def check(self) -> None:
        """Raise ValueError unless each stored cutting covers its word or affix exactly."""
        affixes = [*self.prefixes.items(), *self.suffixes.items()]
        stored = [(text, [size for size, _ in way]) for text, ways in affixes for way in ways]
        stored += [(word, sizes) for word, ways in self.words.items() for sizes in ways]
        if not all(
            sum(sizes) == len(text) and all(type(size) is int and size > 0 for size in sizes)
            for text, sizes in stored
        ):
            raise ValueError("a stored cut does not fit its word")

    @cached_property
    def _longest_affix(self) -> int:
        return max(map(len, [*self.prefixes, *self.suffixes]), default=0)

    def cuttings(self, word: str) -> list[Cutting]:
        if self.words.get(word):
            return [tuple((length, _ANY) for length in lengths) for lengths in self.words[word]]
        sizes = range(min(self._longest_affix, max(0, len(word) - _SHORTEST_STEM)) + 1)
        by_lengths: dict[tuple[int, ...], Cutting] = {}
        for prefix_size, before in _matching(self.prefixes, (word[:size] for size in sizes)):
            for suffix_size, after in _matching(
                self.suffixes, (word[len(word) - size :] for size in sizes)
            ):
                stem_size = len(word) - prefix_size - suffix_size
                if stem_size >= min(_SHORTEST_STEM, len(word)):
                    cutting = (*before, (stem_size, _ANY), *after)
                    by_lengths.setdefault(tuple(length for length, _ in cutting), cutting)
        return list(by_lengths.values())


def _affixes(counts: Counter[tuple[str, Reading]]) -> Cuttings:
    """The affixes that enough words have, with the tags that each of their segments was given."""
    ways: defaultdict[str, dict[tuple[int, ...], list[set[str]]]] = defaultdict(dict)
    for (text, reading), count in counts.items():
        if text and count >= _LEAST_AFFIX_WORDS:
            lengths = tuple(length for length, _ in reading)
            slots = ways[text].setdefault(lengths, [set() for _ in reading])
            for slot, (_, tag) in zip(slots, reading, strict=True):
                slot.add(tag)
    return {
        text: [
            list(zip(lengths, map(sorted, slots), strict=True))
            for lengths, slots in by_lengths.items()
        ]
        for text, by_lengths in ways.items()
    }


def _matching(affixes: Cuttings, texts: Iterable[str]) -> Iterator[tuple[int, Cutting]]:
    """The length and each cutting of every text that is an affix. The empty text always is one."""
    for text in texts:
        for way in affixes.get(text, ()) if text else [[]]:
            yield len(text), tuple((length, frozenset(tags)) for length, tags in way)

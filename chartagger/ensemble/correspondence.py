"""How the tags of several systems correspond: the methods of Alosaimy and Atwell (2018)."""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from chartagger import modelfile
from chartagger.document import Document
from chartagger.ensemble.needleman import Matrix
from chartagger.errors import ChartaggerError
from chartagger.files import FilePath
from chartagger.formats.tag_map import read_pairs
from chartagger.text.normalize import normalize

Tags = tuple[str, ...]
# One word of an alignment: for each row, each system's tag or None.
AlignedTags = Sequence[Sequence[str | None]]
# The first system, its tag, the second system and its tag. A bigram is two tags with a space.
Pair = tuple[int, str, int, str]

_KIND = "tag correspondence"
# Two tags of which nothing is known are better paired than given a gap each.
_UNKNOWN_PAIR = 0.001
# fast_align's defaults.
_EM_ITERATIONS = 5
_DIAGONAL_TENSION = 4.0
_UNALIGNED = 0.08


@dataclass
class Correspondence:
    """A weight for each pair of two systems' tags, by which their segments are aligned."""

    method: str
    systems: int
    weights: dict[Pair, float]

    def scores(self, first: int, left: Tags, second: int, right: Tags) -> Matrix:
        """[left, right]: the score for pairing each tag of one system with each of another's.

        `left` are the tags of a word in system `first`, and `right` its tags in system `second`.
        """

        def weight(one: str, other: str) -> float:
            return self.weights.get((first, one, second, other), 0.0)

        if self.method == "baseline":
            offset = self._primary(first, left) - self._primary(second, right)
            return [
                [1.0 if i - j == offset else -1.0 for j in range(len(right))]
                for i in range(len(left))
            ]
        scores = [[weight(one, other) + _UNKNOWN_PAIR for other in right] for one in left]
        for i, j in itertools.product(range(len(left)), range(len(right))):
            if self.method == "bigram":
                scores[i][j] += weight(_bigram(left, i), _bigram(right, j))
            elif self.method == "unsupervised":
                scores[i][j] *= _near_diagonal(i, len(left), j, len(right))
        return scores

    def _primary(self, system: int, tags: Tags) -> int:
        """The place of the tag that is likeliest to be the stem's."""
        priorities = [self.weights.get((system, tag, system, tag), 0.0) for tag in tags]
        return priorities.index(max(priorities))

    def rows(self) -> list[tuple[int, str, int, str, float]]:
        """The weights as a table. Systems count from 1, and a tag's best partner comes first."""
        rows = [
            (first + 1, one, second + 1, other, weight)
            for (first, one, second, other), weight in self.weights.items()
        ]
        return sorted(
            rows, key=lambda row: (row[0], row[2], " " in row[1], row[1], -row[4], row[3])
        )

    def store(self) -> dict[str, Any]:
        weights = [[*pair, weight] for pair, weight in self.weights.items()]
        return {"kind": _KIND, "method": self.method, "systems": self.systems, "weights": weights}

    @classmethod
    def restore(cls, stored: dict[str, Any]) -> Correspondence:
        if stored["kind"] != _KIND:
            raise ChartaggerError(
                f"this is a {stored['kind']} file, not a table from `align --save`"
            )
        weights = {
            (int(first), str(one), int(second), str(other)): float(weight)
            for first, one, second, other, weight in stored["weights"]
        }
        if not all(map(math.isfinite, weights.values())):
            raise ValueError("some weights are not numbers")
        return cls(str(stored["method"]), int(stored["systems"]), weights)

    @classmethod
    def load(cls, path: FilePath) -> Correspondence:
        with modelfile.opened(path) as (header, _):
            return cls.restore(header)


def _bigram(tags: Sequence[str], index: int) -> str:
    return f"{tags[index - 1] if index else '<start>'} {tags[index]}"


def _near_diagonal(i: int, rows: int, j: int, columns: int) -> float:
    return math.exp(-_DIAGONAL_TENSION * abs((i + 0.5) / rows - (j + 0.5) / columns))


def _system_pairs(systems: int) -> Iterator[tuple[int, int]]:
    return itertools.combinations(range(systems), 2)


def by_priority(documents: Sequence[Document]) -> Correspondence:
    """The baseline's ranking: the longer a tag's segments, the likelier it is the stem's."""
    weights: dict[Pair, float] = {}
    for system, document in enumerate(documents):
        letters: Counter[str] = Counter()
        segments: Counter[str] = Counter()
        for part, count in Counter(
            part for token in document.tokens for part in token.parts
        ).items():
            letters[part.tag] += count * len(normalize(part.form))
            segments[part.tag] += count
        weights |= {(system, tag, system, tag): letters[tag] / segments[tag] for tag in segments}
    return Correspondence("baseline", len(documents), weights)


def from_rules(path: FilePath, documents: Sequence[Document]) -> Correspondence:
    """Read a file of pairs of tags, in either order. A pair that is listed twice weighs double."""
    votes = Counter(frozenset(pair) for _, *pair in read_pairs(path))
    if not votes:
        raise ChartaggerError(f"{path} lists no pairs of tags")
    most = max(votes.values())
    tags = [
        sorted({part.tag for token in document.tokens for part in token.parts})
        for document in documents
    ]
    weights = {
        (first, one, second, other): count / most
        for first, second in _system_pairs(len(documents))
        for one, other in itertools.product(tags[first], tags[second])
        if (count := votes[frozenset((one, other))] or most * (one == other))
    }
    return Correspondence("rules", len(documents), weights)


def _dice(together: dict[Pair, float], alone: Counter[tuple[int, str]]) -> dict[Pair, float]:
    return {
        pair: 2 * count / (alone[pair[:2]] + alone[pair[2:]]) for pair, count in together.items()
    }


def from_alignment(words: Iterable[AlignedTags], systems: int, method: str) -> Correspondence:
    """How often tags share a row, against how often they occur. Bigrams add to the unigrams."""
    together: defaultdict[Pair, float] = defaultdict(float)
    alone: Counter[tuple[int, str]] = Counter()
    for rows in words:
        columns = [[tag for tag in column if tag] for column in zip(*rows, strict=True)]
        reached = [0] * systems
        for row in rows:
            present = [system for system, tag in enumerate(row) if tag]
            views = [{system: columns[system][reached[system]] for system in present}]
            if method == "bigram":
                views.append(
                    {system: _bigram(columns[system], reached[system]) for system in present}
                )
            for view in views:
                alone.update(view.items())
                for one, other in itertools.combinations(view.items(), 2):
                    together[(*one, *other)] += 1
            for system in present:
                reached[system] += 1
    return Correspondence(method, systems, _dice(together, alone))


def by_expectation(words: Iterable[tuple[Tags, ...]], systems: int) -> Correspondence:
    """Learn without gold, by EM over each word's tags with fast_align's diagonal prior."""
    counts = Counter(words)
    alone: Counter[tuple[int, str]] = Counter()
    for word, count in counts.items():
        for system_tag in ((system, tag) for system, tags in enumerate(word) for tag in tags):
            alone[system_tag] += count
    together: dict[Pair, float] = {}
    for first, second in _system_pairs(systems):
        pairs: Counter[tuple[Tags, Tags]] = Counter()
        for word, count in counts.items():
            pairs[word[first], word[second]] += count
        links = _expected_links(pairs).items()
        together |= {
            (first, one, second, other): expected
            for (one, other), expected in links
            if one and expected > 0.01
        }
    return Correspondence("unsupervised", systems, _dice(together, alone))


def _expected_links(pairs: Counter[tuple[Tags, Tags]]) -> dict[tuple[str, str], float]:
    """How often each pair of tags is expected to be aligned. An empty first tag is for a gap."""
    probabilities: dict[tuple[str, str], float] = defaultdict(lambda: 1.0)
    for _ in range(_EM_ITERATIONS):
        links: dict[tuple[str, str], float] = defaultdict(float)
        totals: dict[str, float] = defaultdict(float)
        for (left, right), count in pairs.items():
            for j, other in enumerate(right):
                prior = [_near_diagonal(i, len(left), j, len(right)) for i in range(len(left))]
                prior = [_UNALIGNED, *((1 - _UNALIGNED) * share / sum(prior) for share in prior)]
                joint = [
                    share * probabilities[one, other]
                    for share, one in zip(prior, ("", *left), strict=True)
                ]
                for one, weight in zip(("", *left), joint, strict=True):
                    links[one, other] += count * weight / sum(joint)
                    totals[one] += count * weight / sum(joint)
        probabilities = {pair: count / totals[pair[0]] for pair, count in links.items()}
    return links

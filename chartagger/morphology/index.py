"""The first depth of the lookup: every way to read a word as a prefix, a stem and a suffix.

It knows letters and word classes only, which is all that a network needs as evidence.
`dictionary.py` adds the second depth. A whole batch of words takes a few array operations.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, Floats, Indices, owners_of, ranges, split_bytes, starts_of
from chartagger.caching import BatchCache

# The coarse classes of stems that the index tells apart.
CLASSES = ("noun", "adjective", "name", "verb", "imperative", "other", "dialect")
# Costs are negative log probabilities, stored as whole steps of this size. A cost of `RULED_OUT`
# steps means that the thing is impossible.
COST_STEP = 0.25
RULED_OUT = 255
# The number of letter codes. Code 0 is for anything but an Arabic letter.
LETTERS = 43

_BEFORE_LETTERS = 0x620
# The base of the rolling hash, and its inverse modulo 2³².
_BASE = 0x9E3779B1
_INVERSE = pow(_BASE, -1, 1 << 32)
# The callers cache what they make of a word, so this cache need only hold a batch or two.
_REMEMBERED_WORDS = 8000


def code_points(text: str) -> NDArray[np.uint32]:
    """[characters]: the Unicode code point of each."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def to_codes(points: NDArray[np.integer]) -> Indices:
    """[characters] code points as letter codes, which count from 1 and are 0 for a non-letter."""
    codes = points.astype(np.intp) - _BEFORE_LETTERS
    return np.where((codes > 0) & (codes < LETTERS), codes, 0)


def letter_codes(text: str) -> Indices:
    """[characters]: the letter code of each."""
    return to_codes(code_points(text))


# [LETTERS]: for each code, one code for all the letters that writers confuse with it.
FOLDED = np.arange(LETTERS, dtype=np.uint32)
FOLDED[letter_codes("أإآةىؤئ")] = letter_codes("اااهيءء")


def lengths_of(words: Sequence[str]) -> Indices:
    """[words]: the number of characters in each."""
    return np.fromiter(map(len, words), np.intp, len(words))


def span_hashes(codes: Indices, starts: Indices, ends: Indices) -> NDArray[np.uint32]:
    """Hash the folded letters of some spans. A hash is the same wherever its span lies.

    Args:
        codes: [letters]: the letter codes of a text.
        starts: [spans]: the index of each span's first letter.
        ends: [spans]: the index after each span's last letter.

    Returns:
        [spans].
    """
    powers, inverses = (
        np.full(len(codes) + 1, factor, np.uint32).cumprod(dtype=np.uint32)
        for factor in (_BASE, _INVERSE)
    )
    sums = np.zeros(len(codes) + 1, np.uint32)
    np.cumsum((FOLDED[codes] + 1) * powers[:-1], dtype=np.uint32, out=sums[1:])
    hashes: NDArray[np.uint32] = (sums[ends] - sums[starts]) * inverses[starts]
    return hashes


class Parses(NamedTuple):
    """The parses of some words, in the order of the words. Each array is [parses]."""

    word: Indices  # the index of its word
    prefix: Indices  # its row in the trie of prefixes
    stem: Indices  # its stem's number
    suffix: Indices  # its row in the trie of suffixes


class Spans(NamedTuple):
    """The stretches of words that their affixes could leave as a stem. Each array is [spans]."""

    word: Indices
    start: Indices  # counted from the start of its word, as `end` is
    end: Indices
    # The nodes of the two tries that the letters before and after it lead to.
    head: Indices
    tail: Indices


class AffixTrie:
    """Affixes with their clitics, as they are written, from a word's edge inwards.

    A node is a string of letters. It has a row for each number of those letters that may be
    clitics, and no rows if the string is only part of an affix.
    """

    def __init__(self, arrays: Arrays, side: str) -> None:
        # [nodes, LETTERS]: each letter's next node. Node 0 leads nowhere, and node 1 is the root.
        self.children = arrays[f"{side}/children"]
        self.counts = arrays[f"{side}/counts"].astype(np.intp)  # [nodes]: the number of rows
        self.firsts = starts_of(self.counts)  # [nodes]: the first row
        self.clitic_lengths = arrays[f"{side}/clitic_lengths"].astype(np.intp)  # [rows]
        self.costs = arrays[f"{side}/costs"]  # [rows, paradigms]: in units of `COST_STEP`
        # [rows]: each one's group. The rows of a group go with the same rows of the other side.
        self.groups = arrays[f"{side}/groups"]
        if (
            self.children.shape != (len(self.counts), LETTERS)
            or not 0 <= self.children.min() <= self.children.max() < len(self.counts)
            or not self.counts.sum()
            == len(self.costs)
            == len(self.clitic_lengths)
            == len(self.groups)
        ):
            raise ValueError("the affixes do not match their costs")

    def walk(self, codes: Indices, edges: Indices, step: int, lengths: Indices) -> Indices:
        """Follow each word's letters through the trie, from one of its edges.

        Args:
            codes: [letters end to end]: the letter codes of the words.
            edges: [words]: the index in `codes` of each word's first or last letter.
            step: 1 to go forwards, or -1 to go backwards.
            lengths: [words]: the number of letters in each word.

        Returns:
            [depths, words]: the node that each number of letters leads to, from none on. It is 0
            once the letters have left the trie, or would leave no letter for a stem.
        """
        nodes = [np.ones(len(edges), np.intp)]
        while nodes[-1].any():
            letters = codes.take(edges + step * (len(nodes) - 1), mode="clip")
            children = self.children.take(nodes[-1] * LETTERS + letters).astype(np.intp)
            nodes.append(children * (lengths > len(nodes)))
        return np.array(nodes)

    def rows(self, nodes: Indices) -> tuple[Indices, Indices]:
        """All the rows of some [nodes], and the index in `nodes` of each row. Both are [rows]."""
        counts = self.counts[nodes]
        return ranges(self.firsts[nodes], counts), owners_of(counts)


class Index:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.prefixes, self.suffixes = AffixTrie(arrays, "prefixes"), AffixTrie(arrays, "suffixes")
        self._compatible = arrays["compatible"]  # [prefix groups, suffix groups]
        if self._compatible.shape != (
            self.prefixes.groups.max() + 1,
            self.suffixes.groups.max() + 1,
        ):
            raise ValueError("the prefixes do not match the suffixes")
        self._set_stems(arrays)

    def _set_stems(self, arrays: Arrays) -> None:
        # These three are [distinct hashes]: the hashes in order, and each one's run of stems.
        self._hashes = arrays["stems/hashes"]
        self._counts = arrays["stems/counts"].astype(np.intp)
        self._firsts = starts_of(self._counts)
        # [stems]: each one's paradigm, index in `CLASSES`, and cost in units of `COST_STEP`.
        self.paradigms, self.classes, self.stem_costs = (
            arrays[f"stems/{name}"] for name in ("paradigms", "classes", "costs")
        )
        paradigms = min(side.costs.shape[1] for side in (self.prefixes, self.suffixes))
        if (
            {len(self.paradigms), len(self.classes), len(self.stem_costs)} != {self._counts.sum()}
            or len(self._hashes) != len(self._counts)
            or self.paradigms.max() >= paradigms
            or self.classes.max() >= len(CLASSES)
        ):
            raise ValueError("the stems do not match the affixes")
        self._remembered = BatchCache(self._parse_new, _REMEMBERED_WORDS)

    def with_stems(self, arrays: Arrays) -> Index:
        """An index of other stems, between the same affixes."""
        other = copy.copy(self)
        other._set_stems(arrays)
        return other

    def parse(self, words: Sequence[str]) -> Parses:
        """The parses of normal words. A word that was parsed lately is not parsed again."""
        packed = self._remembered(words)
        rows = np.frombuffer(b"".join(packed), np.int32).reshape(-1, 3)
        counts = np.fromiter(map(len, packed), np.intp, len(packed)) // rows.strides[0]
        return Parses(owners_of(counts), *rows.T.astype(np.intp))

    def costs(self, parses: Parses) -> Floats:
        """[parses]: a rough cost of each, which includes any misspelling in its affixes."""
        paradigms = self.paradigms[parses.stem]
        steps = self.stem_costs[parses.stem].astype(np.float32)
        steps += self.prefixes.costs[parses.prefix, paradigms]
        steps += self.suffixes.costs[parses.suffix, paradigms]
        return steps * np.float32(COST_STEP)

    def spans(self, codes: Indices, lengths: Indices) -> Spans:
        """The stretches of some words that lie between a possible prefix and a possible suffix.

        Args:
            codes: [letters end to end]: the letter codes of the words. More codes may follow.
            lengths: [words]: the number of letters in each word.
        """
        starts = starts_of(lengths)
        heads = self.prefixes.walk(codes, starts, 1, lengths)
        tails = self.suffixes.walk(codes, starts + lengths - 1, -1, lengths)
        word, before = (self.prefixes.counts[heads.T] > 0).nonzero()
        is_suffix = self.suffixes.counts[tails.T] > 0
        room = (lengths[word] - before)[:, None]
        pair, after = (is_suffix[word] & (np.arange(len(tails)) < room)).nonzero()
        word, before = word[pair], before[pair]
        return Spans(word, before, lengths[word] - after, heads[before, word], tails[after, word])

    def affixes(self, heads: Indices, tails: Indices) -> tuple[Indices, Indices, Indices]:
        """The prefix rows and suffix rows that go together, for some pairs of nodes.

        Args:
            heads: [pairs]: nodes of the trie of prefixes.
            tails: [pairs]: nodes of the trie of suffixes.

        Returns:
            Three [matches] arrays: the index of each match's pair, its prefix row and its suffix
            row.
        """
        prefix, pair = self.prefixes.rows(heads)
        suffix, owner = self.suffixes.rows(tails[pair])
        groups = self.prefixes.groups[prefix[owner]], self.suffixes.groups[suffix]
        kept = np.flatnonzero(self._compatible[groups])
        return pair[owner[kept]], prefix[owner[kept]], suffix[kept]

    def takes(self, paradigms: NDArray[np.integer], prefix: Indices, suffix: Indices) -> Indices:
        """The indices at which the paradigm takes both the prefix row and the suffix row.

        All three arguments are [parses], and the result is [parses that are kept].
        """
        costs = self.prefixes.costs[prefix, paradigms], self.suffixes.costs[suffix, paradigms]
        return np.flatnonzero(np.maximum(*costs) < RULED_OUT)

    def _parse_new(self, words: list[str]) -> list[bytes]:
        """For each word, the bytes of a [parses, 3] array of prefix rows, stems and suffix rows."""
        codes, lengths = letter_codes("".join(words) + " "), lengths_of(words)
        # The Gulf's pronoun ج is also written چ.
        spans = self.spans(letter_codes("".join(words).replace("چ", "ج") + " "), lengths)
        offsets = starts_of(lengths)[spans.word]
        hashes = span_hashes(codes, offsets + spans.start, offsets + spans.end)
        keys = np.minimum(self._hashes.searchsorted(hashes), len(self._hashes) - 1)
        hits = np.flatnonzero(self._hashes[keys] == hashes)
        pair, prefix, suffix = self.affixes(spans.head[hits], spans.tail[hits])
        hits = hits[pair]
        counts = self._counts[keys[hits]]
        stem = ranges(self._firsts[keys[hits]], counts)
        prefix, suffix, word = (
            array.repeat(counts) for array in (prefix, suffix, spans.word[hits])
        )
        kept = self.takes(self.paradigms[stem], prefix, suffix)
        rows = np.stack([prefix[kept], stem[kept], suffix[kept]], axis=1).astype(np.int32)
        return split_bytes(rows, np.bincount(word[kept], minlength=len(words)))


def cost_steps(costs: NDArray[np.floating]) -> NDArray[np.uint8]:
    """Costs as whole steps, in an array of the same shape. Infinity becomes `RULED_OUT`."""
    steps = np.clip(np.round(costs / COST_STEP), 0, RULED_OUT - 1)
    return np.where(np.isfinite(costs), steps, RULED_OUT).astype(np.uint8)

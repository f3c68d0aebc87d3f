"""Which training segments occur inside a word, and with which tags: an input for each character.

A small corpus shows a stem in one or two words only. This lets the network know it in others.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, pack_words, unpack_words
from chartagger.labels import Reading, pieces
from chartagger.text.normalize import fold

_LONGEST = 10
# A match this long or longer has full strength; shorter ones are often chance.
_FULL_STRENGTH_LENGTH = 5
# This stands in for a row, for a string that is only the beginning of a training segment.
_BEGINNING = -1


class SegmentMatches:
    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        segments = unpack_words(arrays["segments"])
        # A mere beginning of a segment is listed too, so that a search knows when to stop.
        self._rows = {
            segment[:end]: _BEGINNING for segment in segments for end in range(2, len(segment))
        }
        self._rows |= {segment: row for row, segment in enumerate(segments)}
        # [segments, tags]: the number of distinct training words that have the segment and tag.
        self._counts = arrays["counts"].astype(np.int16)
        self.width: int = 2 * self._counts.shape[1]
        if len(self._counts) != len(segments):
            raise ValueError("the segments do not match their counts")
        # Only in training: the segments and tags that each word added to the counts.
        self._contributions: dict[str, set[tuple[str, int]]] = {}

    @classmethod
    def count(cls, labelled: Iterable[tuple[str, Reading]], tags: Sequence[str]) -> SegmentMatches:
        contributions: defaultdict[str, set[tuple[str, int]]] = defaultdict(set)
        for word, reading in set(labelled):
            segments = zip(pieces(fold(word), reading), reading, strict=True)
            contributions[fold(word)] |= {
                (segment, tags.index(tag))
                for segment, (size, tag) in segments
                if 1 < size <= _LONGEST
            }
        word_counts = Counter(pair for pairs in contributions.values() for pair in pairs)
        rows = {
            segment: row
            for row, segment in enumerate(sorted({segment for segment, _ in word_counts}))
        }
        counts = np.zeros((len(rows), len(tags)), np.uint8)
        for (segment, tag), count in word_counts.items():
            counts[rows[segment], tag] = min(count, 255)
        matches = cls({"segments": pack_words(rows), "counts": counts})
        matches._contributions = dict(contributions)
        return matches

    def features(self, words: Sequence[str], *, leave_out: bool = False) -> NDArray[np.float32]:
        """[characters end to end, 2 × tags]: the strength of each tag's matches at each character.

        The first half is for segments that start at the character, and the second for those that
        end there. With `leave_out` a training word is matched as if it were new, so that the
        network learns how far to trust a match.
        """
        matches: list[int] = []  # for each match: its row, first character and last
        removed = []
        offset, find = 0, self._rows.get
        for word in map(fold, words):
            size = len(word)
            for start in range(size - 1):
                end = start + 2
                while end <= size and (row := find(word[start:end])) is not None:
                    if row != _BEGINNING:
                        if leave_out:
                            removed += [
                                (len(matches) // 3, tag)
                                for segment, tag in self._contributions.get(word, ())
                                if segment == word[start:end]
                            ]
                        matches += row, offset + start, offset + end - 1
                    end += 1
            offset += size
        rows, firsts, lasts = np.array(matches, np.intp).reshape(-1, 3).T
        counts = self._counts[rows]
        counts[tuple(np.array(removed, np.intp).reshape(-1, 2).T)] -= 1
        match, tag = np.nonzero(counts)
        length = np.minimum(lasts - firsts + 1, _FULL_STRENGTH_LENGTH)[match]
        frequency = np.log1p(np.minimum(counts[match, tag], 4))
        strength = ((length - 1) * frequency / 2).astype(np.float32)
        features = np.zeros((offset, self.width), np.float32)
        np.maximum.at(features, (firsts[match], tag), strength)
        np.maximum.at(features, (lasts[match], tag + self.width // 2), strength)
        return features

"""Word vectors at four bits a value, and the lookup of a word and its stem in them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, Floats, pack_words, unpack_words
from chartagger.text.normalize import fold

# Sixteen levels, a third of a standard deviation apart, let two values share a byte.
_LEVELS = ((np.arange(16) - 7.5) / 3).astype(np.float32)
# [256, 2]: the two values that each byte stands for.
_BYTE_VALUES = np.stack([np.repeat(_LEVELS, 16), np.tile(_LEVELS, 16)], axis=1)


class WordVectors:
    """Row 0 stands for a word without a vector; the other rows go from common to rare."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        # The words stay as bytes, which load sooner and take less room than strings.
        words = arrays["words"].tobytes().split(b"\n")[:-1]
        self._rows = dict(zip(words, range(1, len(words) + 1), strict=True))
        self._prefixes = frozenset(unpack_words(arrays["prefixes"]))
        self._suffixes = frozenset(unpack_words(arrays["suffixes"]))
        self._codes = arrays["codes"]  # [words + 1, width / 2]: the vectors, two values to a byte
        self.width: int = 2 * self._codes.shape[1]
        if len(self._codes) != len(words) + 1:
            raise ValueError("the word vectors do not match their words")
        if "stems" not in arrays:
            stems = [0, *(self._stem_row(word.decode(), row) for word, row in self._rows.items())]
            self.arrays = arrays | {"stems": np.array(stems, np.int32)}
        # [words + 1]: the row of each word's stem, or 0.
        self._stems = self.arrays["stems"].astype(np.uint32).ravel()
        if len(self._stems) != len(self._codes) or self._stems.max() >= len(self._codes):
            raise ValueError("the stems do not match the word vectors")

    @classmethod
    def empty(cls) -> WordVectors:
        nothing = pack_words([])
        codes = np.zeros((1, 0), np.uint8)
        return cls({"words": nothing, "prefixes": nothing, "suffixes": nothing, "codes": codes})

    def rows(self, word: str) -> tuple[int, int]:
        """The rows of the word and of its longest stem that is commoner than the word."""
        word = fold(word)
        row = self._rows.get(word.encode(), 0)
        return row, self._stems.item(row) if row else self._stem_row(word, len(self._codes))

    def _stem_row(self, word: str, limit: int) -> int:
        """The row of the word's longest stem among the rows below `limit`, or 0 if it has none."""
        find, size = self._rows.get, len(word)
        starts = [0] + [letters for letters in (1, 2, 3) if word[:letters] in self._prefixes]
        trims = [0] + [letters for letters in (1, 2, 3) if word[-letters:] in self._suffixes]
        best, best_length = 0, 2
        for start in starts:
            for trim in trims:
                length = size - start - trim
                if length < best_length or length == size:
                    continue
                stem = word[start : size - trim]
                if start and word.startswith("لل", start - 1):
                    stem = "ا" + stem
                alone = stem[:-1] + "ه" if trim and stem[-1] == "ت" else stem
                row = find(alone.encode()) or find(stem.encode(), 0)
                if 0 < row < limit and (length > best_length or not best or row < best):
                    best, best_length = row, length
        return best

    def lookup(self, rows: NDArray[np.intp]) -> Floats:
        """[words, slots × width]: the vectors at the [words, slots] rows. Row 0 gives zeros."""
        values = _BYTE_VALUES.take(self._codes.take(rows, axis=0), axis=0)
        values[rows == 0] = 0
        return values.reshape(len(rows), rows.shape[1] * self.width)

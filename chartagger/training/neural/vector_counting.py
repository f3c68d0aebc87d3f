"""Counting word vectors from unlabelled text.

Most of a vector says which words stand beside the word, and the rest which affixes it is seen
with. Both follow the part of speech more closely than a window of topics does.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Floats, pack_words
from chartagger.models.neural.vectors import WordVectors
from chartagger.text.normalize import fold

_MAX_WORDS = 130_000
_MIN_COUNT = 3
_NEIGHBOUR_WIDTH = 56
_AFFIX_WIDTH = 24
_AFFIXES_EACH_SIDE = 24
_NEAR_CONTEXTS = 1200
_FAR_CONTEXTS = 200
_EDGE_CONTEXTS = 150
_ROWS_AT_ONCE = 8192


def count_vectors(sentences: Callable[[], Iterable[Sequence[str]]]) -> WordVectors:
    """Build vectors from normalised sentences."""
    word_ids: dict[str, int] = {"": 0}  # the empty word stands between sentences
    stream = np.fromiter(
        (
            word_ids.setdefault(word, len(word_ids))
            for words in sentences()
            for word in (*words, "", "")
        ),
        np.int32,
    )
    counts: Counter[str] = Counter()
    for word, count in zip(word_ids, np.bincount(stream, minlength=1).tolist(), strict=True):
        counts[fold(word)] += count
    ranked = ["", *(word for word, _ in counts.most_common() if word)]
    rank = {word: index for index, word in enumerate(ranked)}
    stream = np.array([rank[fold(word)] for word in word_ids], np.int32)[stream]
    words = [word for word in ranked[1 : _MAX_WORDS + 1] if counts[word] >= _MIN_COUNT]
    if len(words) <= _NEIGHBOUR_WIDTH:
        return WordVectors.empty()
    prefixes = _commonest_affixes(words, lambda word, n: (word[:n], word[n:]))
    suffixes = _commonest_affixes(words, lambda word, n: (word[-n:], word[:-n]))
    affixes = _affix_profile(words, counts, prefixes, suffixes)
    values = np.hstack(
        [
            _principal_components(_neighbours(stream, ranked, len(words)), _NEIGHBOUR_WIDTH),
            _principal_components(lambda: [affixes], _AFFIX_WIDTH),
        ]
    )
    levels = np.clip(np.floor(3 * values + 8), 0, 15).astype(np.uint8)
    codes = np.pad(levels[:, 0::2] << 4 | levels[:, 1::2], ((1, 0), (0, 0)))
    lists = {"words": words, "prefixes": prefixes, "suffixes": suffixes}
    return WordVectors(
        {"codes": codes} | {name: pack_words(strings) for name, strings in lists.items()}
    )


def _commonest_affixes(words: list[str], split: Callable[[str, int], tuple[str, str]]) -> list[str]:
    """The affixes whose removal most often leaves a commoner word."""
    affix_counts: Counter[str] = Counter()
    commoner: set[str] = set()
    for word in words:
        splits = (split(word, size) for size in (1, 2, 3) if len(word) >= size + 4)
        affix_counts.update(affix for affix, rest in splits if rest in commoner)
        commoner.add(word)
    return [affix for affix, _ in affix_counts.most_common(_AFFIXES_EACH_SIDE)]


def _affix_profile(
    words: list[str], counts: Counter[str], prefixes: list[str], suffixes: list[str]
) -> Floats:
    """[words, relatives + 1]: how common each word's relatives are beside it, then its log count.

    A relative is the word with an affix added, or with letters taken off or changed at an edge.
    """
    rows = []
    for word in words:
        bound = word[:-1] + "ت" if word.endswith("ه") else word
        relatives = [prefix + word for prefix in prefixes] + [bound + suffix for suffix in suffixes]
        relatives += [
            word[1:],
            word[2:],
            word[:-1],
            word[:-2],
            "ي" + word[1:],
            "ت" + word[1:],
            word,
        ]
        rows.append([counts.get(relative, 0) if relative else 0 for relative in relatives])
    profile = np.array(rows, np.float32)
    word_counts = profile[:, -1:]
    ratios = np.log1p(20 * profile / (profile + word_counts))
    return np.hstack([ratios, np.log(word_counts)])


def _neighbours(
    stream: NDArray[np.int32], ranked: list[str], size: int
) -> Callable[[], Iterable[Floats]]:
    """A function that yields [words, contexts] blocks: how often each word has each neighbour.

    Args:
        stream: [tokens]: the text, as places in `ranked`. A 0 stands between sentences.
        ranked: The empty word, and then all the words, commonest first.
        size: How many of the commonest words get a row.
    """

    def classes(key: Callable[[str], str], most: int) -> NDArray[np.int64]:
        """[ranked words]: the number of each word's `key` among the `most` commonest, or 0."""
        keys = [key(word) for word in ranked]
        commonest = Counter(keys[:20_000]).most_common(most)
        numbers = {word_key: number for number, (word_key, _) in enumerate(commonest, 1)}
        return np.array([numbers.get(word_key, 0) for word_key in keys])

    starts = classes(lambda word: word[:2], _EDGE_CONTEXTS)
    ends = classes(lambda word: word[-1:] + "ال" * word.startswith("ال"), _EDGE_CONTEXTS)
    near, far = (
        np.minimum(np.arange(len(ranked)), most) for most in (_NEAR_CONTEXTS, _FAR_CONTEXTS)
    )
    # A view is a neighbour's offset from the word, and a table from its rank to its context.
    views = [(side, table) for side in (-1, 1) for table in (near, starts, ends)]
    views += [(-2, far), (2, far)]
    offsets = np.cumsum([0, *(table.max() + 1 for _, table in views)])
    width = int(offsets[-1])
    wanted = (stream > 0) & (stream <= size)
    rows = stream[wanted].astype(np.int64) - 1
    pairs = [
        np.unique(rows * width + table[np.roll(stream, -side)[wanted]] + offset, return_counts=True)
        for (side, table), offset in zip(views, offsets, strict=False)
    ]
    totals = sum(np.bincount(cells % width, counts, width) for cells, counts in pairs)
    expected = (np.maximum(totals, 1) / len(rows)).astype(np.float32)
    frequency = np.bincount(rows, minlength=size).astype(np.float32)

    def blocks() -> Iterable[Floats]:
        for first in range(0, size, _ROWS_AT_ONCE):
            block = np.zeros((min(_ROWS_AT_ONCE, size - first), width), np.float32)
            for cells, counts in pairs:
                low, high = np.searchsorted(cells, [first * width, first * width + block.size])
                row, column = np.divmod(cells[low:high], width)
                share = counts[low:high] / frequency[row]
                # Square roots of shares keep rare words' rows comparable with common words'.
                block[row - first, column] = np.sqrt(share) / expected[column] ** 0.15
            yield block / np.linalg.norm(block, axis=1, keepdims=True)

    return blocks


def _principal_components(blocks: Callable[[], Iterable[Floats]], width: int) -> Floats:
    """[rows, width]: the rows of the [rows, columns] blocks along their main axes.

    Each axis has unit variance. The axes come from the first blocks, which hold the common words.
    """
    sample = np.vstack([block for block, _ in zip(blocks(), range(4), strict=False)])
    mean = sample.mean(axis=0)
    sample -= mean
    axes = np.linalg.eigh(sample.T @ sample)[1][:, ::-1][:, :width]
    values = np.vstack([(block - mean) @ axes for block in blocks()])
    values = (values - values.mean(axis=0)) / (values.std(axis=0) + 1e-6)
    return np.pad(values, ((0, 0), (0, width - values.shape[1])))

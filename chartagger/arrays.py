"""Array types, and the operations on ragged and named arrays that every layer uses.

A ragged array is a flat array of runs that are laid end to end, with the length of each run.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]
Floats = NDArray[np.float32]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def ranges(starts: Indices, lengths: Indices) -> Indices:
    """`range(start, start + length)` for each run, end to end.

    `starts` and `lengths` are [runs], and the result is [sum of lengths]: the starts [7, 2] and the
    lengths [2, 3] give [7, 8, 2, 3, 4].
    """
    ends = lengths.cumsum()
    places: Indices = (starts - ends + lengths).repeat(lengths)
    return places + np.arange(len(places))


def starts_of(lengths: Indices) -> Indices:
    """Where each run starts. Both arrays are [runs]: the lengths [2, 3, 1] give [0, 2, 5]."""
    starts: Indices = lengths.cumsum() - lengths
    return starts


def owners_of(lengths: Indices) -> Indices:
    """The number of the run that each element is in.

    `lengths` is [runs], and the result is [sum of lengths]: [2, 0, 1] gives [0, 0, 2].
    """
    return np.arange(len(lengths)).repeat(lengths)


def least_by_group(values: NDArray[Any], groups: Indices) -> NDArray[Any]:
    """For each value, the least one in its group.

    All three arrays are [values]. `groups` has the number of each value's group, and the members of
    a group must be adjacent.
    """
    if not len(values):
        return values
    firsts = np.flatnonzero(np.diff(groups, prepend=-1))
    return np.minimum.reduceat(values, firsts).repeat(np.diff(firsts, append=len(values)))


def split_bytes(rows: NDArray[Any], counts: Indices) -> list[bytes]:
    """Each run of an array's rows as bytes, which are far quicker to keep and to join than arrays.

    `rows` is [rows, ...], and `counts` is [runs]: the number of rows in each run.
    """
    data, width = rows.tobytes(), rows.itemsize * int(np.prod(rows.shape[1:]))
    return [data[start:end] for start, end in pairwise([0, *(counts.cumsum() * width).tolist()])]


def pack_words(words: Iterable[str]) -> NDArray[np.uint8]:
    """Strings without line breaks as one array, [bytes]: UTF-8 with a line for each string."""
    return np.frombuffer("".join(f"{word}\n" for word in words).encode(), np.uint8)


def unpack_words(array: NDArray[np.uint8]) -> list[str]:
    """The strings in an array, [bytes], that `pack_words` made."""
    return array.tobytes().decode().split("\n")[:-1]


def nest(prefix: str, arrays: Arrays) -> Arrays:
    """The same arrays with `prefix/` before each name, to store one model inside another."""
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def unnest(prefix: str, arrays: Arrays) -> Arrays:
    """The arrays whose names start with `prefix/`, under the rest of their names."""
    start = f"{prefix}/"
    return {name[len(start) :]: array for name, array in arrays.items() if name.startswith(start)}

"""Rows of text under keys, stored as arrays and parsed only when they are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from chartagger.arrays import Arrays
from chartagger.caching import cached_property


def pack_table(name: str, rows_by_key: Mapping[str, Iterable[Sequence[object]]]) -> Arrays:
    """The arrays that `Table` reads.

    They are the keys and the rows as [bytes] of UTF-8, and the size of each key's rows as [keys].
    """
    groups = [
        "\n".join("\t".join(map(str, row)) for row in rows).encode()
        for rows in rows_by_key.values()
    ]
    return {
        f"{name}/keys": np.frombuffer("\n".join(rows_by_key).encode(), np.uint8),
        f"{name}/sizes": np.array(list(map(len, groups)), np.int32),
        f"{name}/rows": np.frombuffer(b"".join(groups), np.uint8),
    }


class Table:
    def __init__(self, name: str, arrays: Arrays) -> None:
        self._keys = arrays[f"{name}/keys"]
        self._rows = arrays[f"{name}/rows"].data
        self._bounds = np.concatenate([[0], arrays[f"{name}/sizes"].cumsum()]).data

    @cached_property
    def index(self) -> dict[str, int]:
        """The number of each key."""
        keys = self._keys.tobytes().decode().split("\n")
        return dict(zip(keys, range(len(self)), strict=False))

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def rows(self, number: int) -> list[list[str]]:
        text = str(self._rows[self._bounds[number] : self._bounds[number + 1]], "utf-8")
        return [line.split("\t") for line in text.split("\n")]

    def get(self, key: str) -> list[list[str]]:
        number = self.index.get(key)
        return [] if number is None else self.rows(number)

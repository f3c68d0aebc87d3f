"""Writes the table that tells the one-byte encodings apart, from Wikipedia's pairs of letters.

python -m scripts.recipes.letter_pairs
"""

from __future__ import annotations

import numpy as np

from chartagger.text.characters import CharacterMap
from chartagger.text.decoding import read_text
from chartagger.text.legacy import KINDS, PAIR_COSTS, kind_of
from scripts import corpora


def main() -> None:
    size = len(KINDS)
    to_kinds = CharacterMap(lambda char: chr(kind_of(char)))
    counts = np.ones(size * size)
    for path in corpora.wikipedia():
        for text in read_text(path):
            kinds = np.frombuffer(text.translate(to_kinds).encode(), np.uint8).astype(np.intp)
            counts += np.bincount(kinds[:-1] * size + kinds[1:], minlength=size * size)
    table = counts.reshape(size, size)
    # Each cost is counted in half nats, and written as one digit in base 36.
    halves = np.rint(-2 * np.log(table / table.sum(axis=1, keepdims=True))).clip(0, 35)
    rows = ("".join(np.base_repr(int(cost), 36) for cost in row) for row in halves)
    PAIR_COSTS.write_text("\n".join(rows) + "\n", encoding="ascii")


if __name__ == "__main__":
    main()

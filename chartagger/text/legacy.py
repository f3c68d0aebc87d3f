"""Guessing which one-byte Arabic encoding some bytes are in.

The bytes are decoded in each encoding, and the one that gives the likeliest pairs of letters wins.
"""

from __future__ import annotations

import functools
import string
import unicodedata
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from chartagger.text.characters import ARABIC_LETTER, is_mark

NAMES = {
    "cp1256": "Windows-1256",
    "iso8859-6": "ISO-8859-6",
    "cp720": "code page 720",
    "mac-arabic": "MacArabic",
}
# Every cost is minus a natural logarithm of odds. These say how rare each encoding is.
_PRIOR_COSTS = np.array([0.0, 6.0, 7.0, 7.0])
_SURE_LEAD = 60.0
# Arabic costs about 3 for each byte outside ASCII.
_MOST_FOR_ARABIC = 6.0

_LETTERS = "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىي"
KINDS = (*_LETTERS, "gap", "mark", "latin", "other")
# A row for each kind, with the cost of each kind after it: one digit in base 36, counting halves.
PAIR_COSTS = Path(__file__).with_name("letter_pairs.txt")


def kind_of(char: str) -> int:
    """The character's place in `KINDS`."""
    if char in _LETTERS:
        return _LETTERS.index(char)
    if is_mark(char):
        return KINDS.index("mark")
    if not char.isalpha():
        return KINDS.index("gap")
    return KINDS.index("latin" if "LATIN" in unicodedata.name(char, "") else "other")


def _character_cost(char: str) -> float:
    """What a byte outside ASCII costs for being this character, beyond the cost of its kind."""
    if char in _LETTERS or char == " ":  # MacArabic has a second space, for right-to-left text
        return 0
    if char == "\ufffd" or unicodedata.category(char) == "Cc":
        return 30
    if is_mark(char) or ARABIC_LETTER.match(char) or char in "،؛؟.":
        return 2
    return 5 if char in string.punctuation + "«»“”‘’–—…\xa0é" or char.isdecimal() else 9


@functools.cache
def _alphabets() -> list[str]:
    """For each encoding, the characters of all 256 bytes."""
    return [bytes(range(256)).decode(encoding, "replace") for encoding in NAMES]


@functools.cache
def _costs() -> NDArray[np.float64]:
    """The cost of each pair of bytes: [encodings, 256 * 256], at 256 * first + second.

    A pair of ASCII bytes is the same in all the encodings, and costs nothing.
    """
    rows = PAIR_COSTS.read_text(encoding="ascii").split()
    pairs = np.array([[int(digit, 36) / 2 for digit in row] for row in rows])
    tables = []
    for alphabet in _alphabets():
        kinds = [kind_of(char) for char in alphabet]
        table = pairs[np.ix_(kinds, kinds)]
        table[:128, :128] = 0
        table[:, 128:] += [_character_cost(char) for char in alphabet[128:]]
        tables.append(table.ravel())
    return np.array(tables)


class LegacyGuess:
    """The likeliest encoding of all the bytes that have been added so far."""

    def __init__(self) -> None:
        self._costs = _PRIOR_COSTS.copy()  # [encodings]: the total cost of the bytes in each
        self._counts = np.zeros(256, np.int64)  # [256]: how often each byte has occurred
        self._last = b" "

    def add(self, data: bytes) -> None:
        """Count these bytes too. Empty `data` is the end of the file, which counts as a space."""
        codes = np.frombuffer(self._last + (data or b" "), np.uint8).astype(np.intp)
        self._costs += _costs().take(codes[:-1] * 256 + codes[1:], axis=1).sum(axis=1)
        self._counts += np.bincount(codes[1:], minlength=256)
        self._last = data[-1:] or b" "

    @property
    def best(self) -> str:
        return list(NAMES)[self._costs.argmin()]

    @property
    def is_sure(self) -> bool:
        """Whether each encoding that would give another text is far behind."""
        seen = np.flatnonzero(self._counts).tolist()
        texts = [[alphabet[code] for code in seen] for alphabet in _alphabets()]
        best = self._costs.argmin()
        leads = self._costs - self._costs[best]
        return all(
            lead > _SURE_LEAD or text == texts[best]
            for lead, text in zip(leads, texts, strict=True)
        )

    @property
    def is_like_arabic(self) -> bool:
        # The constant allows for chance in a short text.
        return bool(self._costs.min() < _MOST_FOR_ARABIC * self._counts[128:].sum() + 25)

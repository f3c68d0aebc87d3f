"""Where a reader stops, and how the word before a stop is spoken."""

from __future__ import annotations

from collections.abc import Sequence

from chartagger.document import Token
from chartagger.speech.spoken_tokens import relabelled
from chartagger.text.diacritics import (
    BARE,
    DAMMA,
    FATHA,
    FATHATAN,
    KASRA,
    SHADDA,
    SUKUN,
    without_marks,
)

_STOPS = frozenset(".؟!،؛:?,;…۔‼⁉")
_LONG_VOWELS = {("و", DAMMA), ("ي", KASRA), ("ى", KASRA)}


def before_stops(tokens: Sequence[Token]) -> list[bool]:
    """For each token of a sentence, whether no word or number stands between it and a stop."""
    stopped, is_stopped = [], True
    for token in reversed(tokens):
        stopped.append(is_stopped)
        first = token.text[0]
        if first.isalnum():
            is_stopped = False
        elif first in _STOPS:
            is_stopped = True
        elif is_stopped:
            is_stopped = not any(map(str.isalnum, token.text))
    return stopped[::-1]


def pausal_form(token: Token) -> str:
    """The token's vowelled text as it is spoken before a stop."""
    vowelled = token.vowelled or token.text
    if vowelled == token.text:
        return vowelled
    if not any(map(str.isdecimal, token.text)):
        return relabelled(token.text, vowelled, _pause)
    # A number that was spelled out has several words, and none of its marks is the writer's.
    head, space, last = vowelled.rpartition(" ")
    return head + space + relabelled(without_marks(last), last, _pause)


def _pause(word: str, labels: bytearray) -> None:
    """Change the labels of a word's letters, in place, to those of its pausal form."""
    if len(word) < 2:
        return
    before, last = labels[-2] % SHADDA, labels[-1] % SHADDA
    if last == BARE and before > SUKUN:
        # The last letter is the alef of a fathatan, or the silent و of عمرو.
        labels[-2] = _with_vowel(labels[-2], FATHA if before == FATHATAN else SUKUN)
    elif last == FATHATAN and word[-1] != "ة":
        # مَاءً is spoken with a long vowel that has no letter. A fatha is the nearest mark.
        labels[-1] = _with_vowel(labels[-1], FATHA)
    elif (word[-1], before) in _LONG_VOWELS and labels[-1] < SHADDA:
        labels[-1] = BARE
    elif last != BARE or word[-1] not in "اآىوي":
        labels[-1] = _with_vowel(labels[-1], SUKUN)


def _with_vowel(label: int, vowel: int) -> int:
    """The label with another vowel. A doubled letter keeps its shadda, and takes no sukun."""
    return vowel if label < SHADDA else SHADDA + (BARE if vowel == SUKUN else vowel)

"""The features of Table 3 in AlGahtani and McNaught (2015), and that paper's one respelling."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeVar

SPACE_LABEL = "SPACE"
NO_WORD = "<edge>"

# The ل before the article swallows its alef. Only at a word's start: الله and اللغة have no clitic.
_LAM_LAM = re.compile("[وف]?ل(?=ل.)")
Tag = TypeVar("Tag", bound="str | None")


def restore_alef(word: str) -> tuple[str, int | None]:
    """Put back the article's alef after ل, so that للبيت becomes لالبيت.

    Returns the word, and the index of the added alef or None.
    """
    match = _LAM_LAM.match(word)
    return (f"{match[0]}ا{word[match.end() :]}", match.end()) if match else (word, None)


def resized(
    reading: Sequence[tuple[int, Tag]], index: int | None, change: int
) -> tuple[tuple[int, Tag], ...]:
    """A reading whose segment over the character `index` is longer by `change`."""
    segments = []
    start = 0
    for length, tag in reading:
        holds = index is not None and start <= index < start + length
        segments.append((length + change * holds, tag))
        start += length
    return tuple(segments)


def character_features(window: str) -> list[str]:
    """The features of the middle character of a window of five, which may include spaces."""
    return [
        f"c0={window[2]}",
        f"c-1={window[1]}",
        f"c-2={window[0]}",
        f"c-1c0={window[1:3]}",
        f"c-2c-1={window[:2]}",
        f"c-2c-1c0={window[:3]}",
        f"c-1c0c+1={window[1:4]}",
        f"c+1={window[3]}",
        f"c0c+1={window[2:4]}",
        f"c+1c+2={window[3:]}",
        f"c0c+1c+2={window[2:]}",
    ]


def windows(words: Sequence[str]) -> list[list[str]]:
    """The five characters around each character of each word."""
    text = f"  {' '.join(words)}  "
    word_windows = []
    start = 0
    for word in words:
        word_windows.append([text[at : at + 5] for at in range(start, start + len(word))])
        start += len(word) + 1
    return word_windows


def word_features(words: Sequence[str], index: int, *, lexical: bool) -> list[str]:
    """The features that all the characters of the word at `index` share."""
    word = words[index]
    features = ["bias"]
    features += [f"lead{size}={word[:size]}" for size in (1, 2, 3)]
    features += [f"trail{size}={word[-size:]}" for size in (1, 2, 3)]
    if lexical:
        before = words[index - 1] if index else NO_WORD
        after = words[index + 1] if index + 1 < len(words) else NO_WORD
        features += [f"w0={word}", f"w-1={before}", f"w+1={after}"]
    return features


def label_features(distance: int, label: str) -> list[str]:
    """The features of the label that is `distance` characters back: whole, and as its bare tag."""
    bare = label if label == SPACE_LABEL else label[2:]
    return [f"tc-{distance}={label}", f"tb-{distance}={bare}"]


def word_tag_features(previous: str, before_previous: str) -> list[str]:
    """The features of the two previous words' compound tags, such as `ADP+NOUN`."""
    return [f"tw-1={previous}", f"tw-2={before_previous}"]

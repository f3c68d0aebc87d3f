"""Segments to character labels and back, and which label may follow which."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal

Scheme = Literal["iobes", "iob"]

# A word's analysis as (length, tag) for each segment.
Reading = tuple[tuple[int, str], ...]
# A reading that a decoder must follow; None leaves a segment's tag open.
Pattern = tuple[tuple[int, str | None], ...]
# The same for training, where a segment may also have a set of tags.
LoosePattern = tuple[tuple[int, str | frozenset[str] | None], ...]

POSITIONS: dict[Scheme, str] = {"iobes": "BIES", "iob": "BI"}


def positions(length: int, scheme: Scheme = "iobes") -> str:
    """The position letter of each character in a segment."""
    if scheme == "iob":
        return "B" + "I" * (length - 1)
    return "S" if length == 1 else "B" + "I" * (length - 2) + "E"


def to_labels(reading: Reading, scheme: Scheme = "iobes") -> list[str]:
    """One label, such as `B-NOUN`, for each character."""
    return [f"{place}-{tag}" for length, tag in reading for place in positions(length, scheme)]


def from_labels(labels: Iterable[str]) -> Reading:
    """The reading that a valid sequence of IOBES or IOB labels stands for."""
    segments: list[tuple[int, str]] = []
    for label in labels:
        if label[0] in "BS":
            segments.append((1, label[2:]))
        else:
            segments[-1] = (segments[-1][0] + 1, segments[-1][1])
    return tuple(segments)


def label_set(tags: Sequence[str], scheme: Scheme = "iobes") -> list[str]:
    """Every label, ordered by position and then by tag: label `i` has `tags[i % len(tags)]`."""
    return [f"{place}-{tag}" for place in POSITIONS[scheme] for tag in tags]


def may_follow(previous: str | None, label: str | None, scheme: Scheme = "iobes") -> bool:
    """Whether `label` may come after `previous`. None stands for the edge of the token."""
    if label is None or label[0] in "BS":
        if previous is None:
            return label is not None
        return scheme == "iob" or previous[0] in "ES"
    return previous is not None and previous[0] in "BI" and previous[2:] == label[2:]


def follows(reading: Reading, pattern: Pattern) -> bool:
    """Whether a reading has the pattern's cuts, and its tags where it names them."""
    return len(reading) == len(pattern) and all(
        length == wanted_length and wanted_tag in (None, tag)
        for (length, tag), (wanted_length, wanted_tag) in zip(reading, pattern, strict=True)
    )


def pieces(word: str, reading: Pattern) -> list[str]:
    """The word cut as the reading says."""
    cut = []
    start = 0
    for length, _ in reading:
        cut.append(word[start : start + length])
        start += length
    return cut

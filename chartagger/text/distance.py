"""Edit distance."""

from __future__ import annotations


def prefix_distances(text: str, target: str) -> list[int]:
    """The edit distance from each prefix of `text`, shortest first, to all of `target`."""
    row = list(range(len(text) + 1))
    for done, wanted in enumerate(target, 1):
        diagonal, row[0] = row[0], done
        for index, char in enumerate(text, 1):
            cost = min(row[index] + 1, row[index - 1] + 1, diagonal + (char != wanted))
            diagonal, row[index] = row[index], cost
    return row


def edit_distance(first: str, second: str) -> int:
    return prefix_distances(first, second)[-1]

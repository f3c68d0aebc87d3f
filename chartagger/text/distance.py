"""Levenshtein distance, in which an insertion, a deletion and a substitution each cost one."""

from __future__ import annotations


def prefix_distances(text: str, target: str) -> list[int]:
    """The edit distance from each prefix of `text`, shortest first, to all of `target`."""
    row = list(range(len(text) + 1))
    for target_length, target_char in enumerate(target, 1):
        diagonal, row[0] = row[0], target_length
        for index, char in enumerate(text, 1):
            cost = min(row[index] + 1, row[index - 1] + 1, diagonal + (char != target_char))
            diagonal, row[index] = row[index], cost
    return row


def edit_distance(first: str, second: str) -> int:
    return prefix_distances(first, second)[-1]

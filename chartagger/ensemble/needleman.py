"""Needleman-Wunsch alignment, of two sequences and progressively of more."""

from __future__ import annotations

from collections.abc import Callable, Sequence

Matrix = Sequence[Sequence[float]]
# For each sequence, the index of its item in this row, or None for a gap.
Row = tuple[int | None, ...]


def align_pair(scores: Matrix, columns: int) -> list[tuple[int | None, int | None]]:
    """The alignment with the highest summed score of its pairs. A gap scores 0."""
    best = [[0.0] * (columns + 1) for _ in range(len(scores) + 1)]
    for i, row in enumerate(scores):
        for j, score in enumerate(row):
            best[i + 1][j + 1] = max(best[i][j] + score, best[i][j + 1], best[i + 1][j])
    pairs: list[tuple[int | None, int | None]] = []
    i, j = len(scores), columns
    while i or j:
        if j and best[i][j] == best[i][j - 1]:
            j -= 1
            pairs.append((None, j))
        elif best[i][j] == best[i - 1][j]:
            i -= 1
            pairs.append((i, None))
        else:
            i, j = i - 1, j - 1
            pairs.append((i, j))
    return pairs[::-1]


def align_all(sizes: Sequence[int], scores: Callable[[int, int], Matrix]) -> list[Row]:
    """Add each sequence in turn. A row speaks through the last-added sequence that is in it."""
    rows: list[Row] = [(index,) for index in range(sizes[0])]
    for new, size in enumerate(sizes[1:], 1):
        speakers = [max((old, at) for old, at in enumerate(row) if at is not None) for row in rows]
        matrices = {old: scores(old, new) for old in {old for old, _ in speakers}} if size else {}
        profile = [matrices[old][at] if size else [] for old, at in speakers]
        rows = [
            (*((None,) * new if i is None else rows[i]), j) for i, j in align_pair(profile, size)
        ]
    return rows

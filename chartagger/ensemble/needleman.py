"""Needleman-Wunsch alignment, of two sequences and progressively of more."""

from __future__ import annotations

from collections.abc import Callable, Sequence

Matrix = Sequence[Sequence[float]]
# For each sequence, the index of its item in this row, or None for a gap.
Row = tuple[int | None, ...]


def align_pair(scores: Matrix, columns: int) -> list[tuple[int | None, int | None]]:
    """The alignment with the highest summed score of its pairs. A gap scores 0.

    `scores`: [items of the first sequence, columns] has the score of each possible pair.
    """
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
    """Align sequences of these sizes, by adding each in turn to the rows so far.

    `scores(old, new)` gives the matrix for two sequences. A row is scored by its item from the
    latest sequence that has one there.
    """
    rows: list[Row] = [(index,) for index in range(sizes[0])]
    for new, size in enumerate(sizes[1:], 1):
        representatives = [
            max((old, place) for old, place in enumerate(row) if place is not None) for row in rows
        ]
        matrices = (
            {old: scores(old, new) for old in {old for old, _ in representatives}} if size else {}
        )
        profile = [matrices[old][place] if size else [] for old, place in representatives]
        rows = [
            (*((None,) * new if i is None else rows[i]), j) for i, j in align_pair(profile, size)
        ]
    return rows

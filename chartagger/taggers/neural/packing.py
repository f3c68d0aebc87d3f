"""Sequences of different lengths, laid out so that one step of all of them is one slice."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]


class Packing:
    """Step `t` holds item `t` of every sequence that has one, longest sequence first.

    The "flat" layout is the sequences end to end, in their own order.
    """

    def __init__(self, lengths: Indices) -> None:
        self.lengths = lengths
        self.order: Indices = np.argsort(-lengths, kind="stable")
        sorted_lengths = lengths[self.order]
        alive = len(lengths) - np.cumsum(np.bincount(lengths))[:-1]
        self.sizes: list[int] = alive.tolist()
        self.bounds: Indices = np.concatenate([[0], np.cumsum(alive)])
        self.steps = [slice(start, end) for start, end in pairwise(self.bounds.tolist())]
        # For each packed item: its place in its sequence, and that sequence's rank and index.
        self.position: Indices = np.repeat(np.arange(len(alive)), alive)
        rank = np.arange(len(self.position)) - self.bounds[self.position]
        self.sequence: Indices = self.order[rank]
        self.to_flat: Indices = (np.cumsum(lengths) - lengths)[self.sequence] + self.position
        # The packed index of the same place counted from the sequence's other end.
        self.mirror: Indices = self.bounds[sorted_lengths[rank] - 1 - self.position] + rank
        self.rank: Indices = np.empty_like(self.order)
        self.rank[self.order] = np.arange(len(lengths))

    @property
    def first(self) -> Indices:
        """The packed index of each sequence's first item."""
        return self.rank

    @property
    def last(self) -> Indices:
        return self.bounds[self.lengths - 1] + self.rank

    @property
    def from_flat(self) -> Indices:
        inverse = np.empty_like(self.to_flat)
        inverse[self.to_flat] = np.arange(len(inverse))
        return inverse


def ranges(starts: Indices, lengths: Indices) -> Indices:
    """`range(start, start + length)` for each pair, end to end."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())

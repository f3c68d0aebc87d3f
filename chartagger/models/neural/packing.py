"""Sequences of different lengths, laid out so that one step of all of them is one slice."""

from __future__ import annotations

from itertools import accumulate, pairwise

import numpy as np

from chartagger.arrays import Indices
from chartagger.caching import cached_property


class Packing:
    """Maps between two layouts of the items of some sequences, neither of which has padding.

    The flat layout has the sequences end to end, in their given order. The packed layout is that of
    PyTorch's `PackedSequence`: step `t` holds item `t` of every sequence that has one, with the
    longest sequence first. For the sequences "ab" and "cde", the flat layout is "abcde" and the
    packed one is "cadbe", whose steps are "ca", "db" and "e".

    Args:
        lengths: [sequences]: the number of items in each, which is at least 1.
    """

    def __init__(self, lengths: Indices) -> None:
        self.lengths = lengths
        # [sequences]: the indices of the sequences, from the longest to the shortest.
        self.order: Indices = (-lengths).argsort(kind="stable")
        step_sizes = len(lengths) - np.bincount(lengths).cumsum()[:-1]
        # For each step, the number of sequences that reach it.
        self.sizes: list[int] = step_sizes.tolist()
        bounds = list(accumulate(self.sizes, initial=0))
        # [steps + 1]: the packed index at which each step starts, and then the number of items.
        self.bounds: Indices = np.array(bounds)
        self.steps = [slice(start, end) for start, end in pairwise(bounds)]
        # These four are [packed items]: each item's position in its sequence, the rank and the
        # index of that sequence, and the item's flat index. So `flat[to_flat]` is packed.
        self.position: Indices = np.arange(len(step_sizes)).repeat(step_sizes)
        self._packed_rank = np.arange(bounds[-1]) - self.bounds[self.position]
        self.sequence: Indices = self.order[self._packed_rank]
        self.to_flat: Indices = (lengths.cumsum() - lengths)[self.sequence] + self.position
        # [sequences]: the place of each sequence in `order`.
        self.rank: Indices = np.empty_like(self.order)
        self.rank[self.order] = np.arange(len(lengths))

    @cached_property
    def mirror(self) -> Indices:
        """[packed items]: the packed index of the item as far from its sequence's other end."""
        places: Indices = self.lengths[self.sequence] - 1 - self.position
        return self.bounds[places] + self._packed_rank

    @cached_property
    def step_pairs(self) -> list[tuple[slice, slice]]:
        """For each step after the first, the packed rows of its predecessors and of itself."""
        rows = zip(self.steps, self.steps[1:], self.sizes[1:], strict=False)
        return [(slice(before.start, before.start + size), step) for before, step, size in rows]

    @property
    def last(self) -> Indices:
        """[sequences]: the packed index of each sequence's last item."""
        return self.bounds[self.lengths - 1] + self.rank

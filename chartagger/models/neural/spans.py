"""A CRF over a sentence's segments, whose IOBES labels mark spans of several types.

Label 0 is O, and the others are `1 + 4 × type + position`, with the positions B, I, E and S.
"Packed" in a shape is the layout of `packing.py`, and other arrays have the sentences end to end.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Indices, Mask
from chartagger.models.neural.packing import Packing

OUTSIDE = 0
BEGIN, INSIDE, END, SINGLE = range(4)

# Double precision is needed, since a path that must follow given labels may be very unlikely.
Doubles = NDArray[np.float64]


def label_count(types: int) -> int:
    return 1 + 4 * types


def span_labels(kind: int, length: int) -> list[int]:
    """The labels of a span of the type with the number `kind`."""
    positions = [SINGLE] if length == 1 else [BEGIN, *[INSIDE] * (length - 2), END]
    return [1 + 4 * kind + position for position in positions]


@functools.cache
def _grammar(num_labels: int) -> tuple[Mask, Mask, Mask]:
    """Which labels are admissible where.

    Returns:
        Whether each label may come first and whether it may come last, both as [labels], and
        whether one may follow another as [previous label, label].
    """
    kind, position = np.divmod(np.arange(num_labels) - 1, 4)
    opens, closes = np.isin(position, (BEGIN, SINGLE)), np.isin(position, (END, SINGLE))
    continues = ~closes[:, None] & ~opens & (kind[:, None] == kind)
    return opens, closes, (closes[:, None] & opens) | continues


class Marginals(NamedTuple):
    labels: Doubles  # [segments, labels]: the probability of each label
    moves: Doubles  # [previous label, label]: the expected count of each transition
    log_partition: float  # summed over the sentences


class SpanLattice:
    def __init__(
        self, emissions: NDArray[np.floating], transitions: NDArray[np.floating], lengths: Indices
    ) -> None:
        """The CRF over a batch of sentences that are laid end to end.

        Args:
            emissions: [segments, labels]: the score of each label at each segment.
            transitions: [previous label, label]: the score of each label after each label.
            lengths: [sentences]: the number of segments in each, which is at least 1.
        """
        opens, closes, follows = _grammar(len(transitions))
        self._packing = packing = Packing(lengths)
        self._emissions: Doubles = emissions[packing.to_flat].astype(np.float64)
        self._emissions[packing.steps[0], ~opens] = -np.inf
        self._emissions[packing.last[:, None], ~closes] = -np.inf
        self._transitions: Doubles = np.where(follows, transitions, -np.inf).astype(np.float64)

    def _flat(self, packed: NDArray[Any]) -> NDArray[Any]:
        """Reorder [packed segments, ...] as [segments, ...]."""
        flat = np.empty_like(packed)
        flat[self._packing.to_flat] = packed
        return flat

    def best_labels(self) -> Indices:
        """[segments]: the labels of each sentence's best path, by Viterbi's algorithm."""
        # With the segments last, each maximum is taken over whole rows.
        best, transitions = self._emissions.T.copy(), self._transitions[:, :, None]
        for before, step in reversed(self._packing.step_pairs):
            best[:, before] += (transitions + best[:, step]).max(axis=1)
        labels = np.empty(len(self._emissions), np.intp)
        labels[self._packing.steps[0]] = best[:, self._packing.steps[0]].argmax(axis=0)
        for before, step in self._packing.step_pairs:
            labels[step] = (self._transitions[labels[before]] + best[:, step].T).argmax(axis=1)
        return self._flat(labels)

    def _backward(self) -> tuple[Doubles, float]:
        """The backward pass.

        Returns:
            [packed segments, labels]: each label's share of the weight of all the paths from that
            segment to the sentence's end. Also the log partition, summed over the sentences.
        """
        peaks = self._emissions.max(axis=1, keepdims=True)
        backward, weights = np.exp(self._emissions - peaks), np.exp(self._transitions).T
        totals = np.empty_like(peaks)
        for before, step in [*reversed(self._packing.step_pairs), (None, self._packing.steps[0])]:
            totals[step] = backward[step].sum(axis=1, keepdims=True)
            backward[step] /= totals[step]
            if before:
                backward[before] *= backward[step] @ weights
        return backward, float(np.log(totals).sum() + peaks.sum())

    def _forward(self, backward: Doubles) -> tuple[Doubles, Doubles]:
        """Turn the backward shares into marginal probabilities, from left to right.

        Args:
            backward: [packed segments, labels], from `_backward`.

        Returns:
            Each label's probability as [packed segments, labels], and the weight of all that can
            follow each previous label as [packed segments, previous label].
        """
        weights = np.exp(self._transitions)
        following, marginals = np.maximum(backward @ weights.T, 1e-300), backward.copy()
        for before, step in self._packing.step_pairs:
            marginals[step] *= (marginals[before] / following[step]) @ weights
        return marginals, following

    def marginals(self) -> Marginals:
        backward, log_partition = self._backward()
        labels, following = self._forward(backward)
        expected = np.zeros_like(self._transitions)
        for before, step in self._packing.step_pairs:
            expected += (labels[before] / following[step]).T @ backward[step]
        return Marginals(self._flat(labels), expected * np.exp(self._transitions), log_partition)

    def best_spans(self) -> Iterator[tuple[int, int, int, float]]:
        """The first segment, last segment, type and probability of each span on the best paths."""
        best = self.best_labels()
        kinds, positions = np.divmod(best - 1, 4)
        firsts = np.flatnonzero((best != OUTSIDE) & np.isin(positions, (BEGIN, SINGLE)))
        lasts = np.flatnonzero((best != OUTSIDE) & np.isin(positions, (END, SINGLE)))
        if not len(firsts):
            return iter(())
        backward, _ = self._backward()
        marginals, following = self._forward(backward)
        rows, previous = self._flat(np.arange(len(best))), np.roll(best, 1)
        # The probability of each label, given the one before it.
        weights = np.exp(self._transitions[previous, best])
        conditional = weights * backward[rows, best] / following[rows, previous]
        conditional[firsts] = marginals[rows[firsts], best[firsts]]
        logs = np.concatenate([[0], np.log(conditional.clip(1e-300, 1)).cumsum()])
        probabilities = np.exp(logs[lasts + 1] - logs[firsts])
        columns = (firsts, lasts, kinds[firsts], probabilities)
        return zip(*(column.tolist() for column in columns), strict=True)

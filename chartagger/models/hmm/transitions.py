"""Tag n-gram probabilities.

A table of n-grams has n axes of size tags + 1, with the oldest tag first. The last index on each
axis stands for the sentence's edge.
"""

from __future__ import annotations

import numpy as np

from chartagger.models.hmm.trellis import Table


def estimate(counts: Table, *, smoothing: str, alpha: float, end_tag: bool) -> Table:
    """Smooth the counts of tag n-grams into transition probabilities.

    Args:
        counts: [tags + 1, ..., tags + 1]: the count of each n-gram.
        smoothing: "add-alpha", or else the orders are mixed by deleted interpolation.
        alpha: What add-alpha smoothing adds to each count.
        end_tag: Whether the sentence's end is an outcome, as a tag is.

    Returns:
        P(tag | the tags before it), in the shape of `counts`.
    """
    outcomes = np.ones(counts.shape[-1])
    outcomes[-1] = end_tag
    counts = counts * outcomes
    uniform = outcomes / outcomes.sum()
    if smoothing == "add-alpha":
        return _conditional(counts + alpha * outcomes, uniform)
    levels = [counts.sum(axis=tuple(range(dropped))) for dropped in reversed(range(counts.ndim))]
    estimates = [_conditional(levels[0] + outcomes, uniform)]
    for level in levels[1:]:
        estimates.append(_conditional(level, estimates[-1]))
    mixed = np.zeros(counts.shape)
    for weight, probabilities in zip(_deleted_interpolation(levels), estimates, strict=True):
        mixed += weight * probabilities
    return mixed


def _conditional(counts: Table, fallback: Table) -> Table:
    """Normalise [..., tags + 1] counts along the last axis.

    A history that was never seen gets the `fallback` probabilities, which broadcast to that shape.
    """
    totals = counts.sum(axis=-1, keepdims=True)
    return np.where(totals > 0, counts / np.where(totals > 0, totals, 1), fallback)


def _deleted_interpolation(levels: list[Table]) -> Table:
    """[orders]: the weight of each order, from the count tables of unigrams, bigrams and so on.

    Each n-gram votes for the order that would have predicted it best had it been left out.
    """
    held_out = [
        np.maximum(level - 1, 0) / np.maximum(level.sum(axis=-1, keepdims=True) - 1, 1)
        for level in levels
    ]
    winners = np.argmax(np.broadcast_arrays(*held_out), axis=0)
    votes = np.bincount(winners.ravel(), levels[-1].ravel(), len(levels)) + 1.0
    return np.asarray(votes / votes.sum())

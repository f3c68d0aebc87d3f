"""Scoring dependency parses."""

from __future__ import annotations

from collections.abc import Sequence

from chartagger.formats.trees import Tree, side_by_side


def attachment(gold: Sequence[Tree], system: Sequence[Tree]) -> tuple[float, float]:
    """The unlabelled and the labelled percentage. As in UD, subtypes of relations are ignored."""
    pairs = [
        pair
        for one, other in side_by_side([gold, system])
        for pair in zip(one.arcs, other.arcs, strict=True)
    ]
    attached = [(right[1], found[1]) for right, found in pairs if right[0] == found[0]]
    labelled = sum(right.split(":")[0] == found.split(":")[0] for right, found in attached)
    return 100 * len(attached) / len(pairs), 100 * labelled / len(pairs)

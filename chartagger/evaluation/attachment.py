"""Scoring dependency parses."""

from __future__ import annotations

from collections.abc import Sequence

from chartagger.formats.trees import Tree, side_by_side


def attachment(gold: Sequence[Tree], system: Sequence[Tree]) -> tuple[float, float]:
    """The unlabelled and labelled attachment scores, in percent. Relation subtypes are ignored."""
    pairs = [
        pair
        for gold_tree, system_tree in side_by_side([gold, system])
        for pair in zip(gold_tree.arcs, system_tree.arcs, strict=True)
    ]
    attached = [
        (gold_arc[1], system_arc[1])
        for gold_arc, system_arc in pairs
        if gold_arc[0] == system_arc[0]
    ]
    labelled = sum(
        gold_relation.split(":")[0] == system_relation.split(":")[0]
        for gold_relation, system_relation in attached
    )
    return 100 * len(attached) / len(pairs), 100 * labelled / len(pairs)

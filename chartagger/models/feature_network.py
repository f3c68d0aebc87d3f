"""The network that scores each segment's features in its sentence, in NumPy.

It gives a corpus's own features, in any language. It reads a few attributes of each tagged
segment, so it serves a tagger of any kind.
`training/neural/torch_feature_network.py` has the same network in PyTorch.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from chartagger.arrays import Arrays, Floats, Indices, unpack_words
from chartagger.models.neural.lstm import BiLSTM, side_by_side
from chartagger.models.neural.packing import Packing

# The name under which model files store the list of attributes.
ATTRIBUTES_KEY = "facts"
# For each feature, its values. The first is empty, for a segment that lacks the feature.
Inventory = dict[str, list[str]]

RULED_OUT = -1e4
# Joins the values of a feature that may have any of them.
EITHER = ","


def allowed_values(inventory: Inventory, features: str) -> NDArray[np.bool_]:
    """[values, features]: what `Case=Acc,Gen|...` allows. An omitted feature may be anything."""
    given = dict(it.split("=", 1) for it in features.split("|") if it)
    allowed = np.zeros((max(map(len, inventory.values())), len(inventory)), bool)
    for column, (name, values) in enumerate(inventory.items()):
        wanted = [given[name], *given[name].split(EITHER)] if name in given else values
        wanted = wanted[:1] if name in given and given[name] in values else wanted
        own = [value in wanted for value in values]
        allowed[: len(values), column] = own if any(own) else True
    return allowed


class FeatureNetwork:
    def __init__(self, inventory: Inventory, arrays: Arrays) -> None:
        self.inventory = inventory
        attributes = unpack_words(arrays[ATTRIBUTES_KEY])
        # Row 0 is for an attribute that training did not have.
        self._rows = dict(zip(attributes, range(1, len(attributes) + 1), strict=True))
        weights = {
            name: it.astype(np.float32) for name, it in arrays.items() if name != ATTRIBUTES_KEY
        }
        self._embeddings = weights["embeddings.weight"]
        layers = {name.split(".")[1] for name in weights if name.startswith("layers.")}
        self._layers = [BiLSTM(weights, f"layers.{layer}") for layer in range(len(layers))]
        self._from_state, self._from_segment = (
            weights["from_state.weight"],
            weights["from_segment.weight"],
        )
        self._bias = weights["from_state.bias"][:, None]
        self._padding = np.where(allowed_values(inventory, ""), 0, RULED_OUT).astype(np.float32)
        self._bias += self._padding.reshape(-1, 1)
        if len(self._embeddings) != len(attributes) + 1:
            raise ValueError("the embeddings do not match the attributes")

    def rows(self, attributes: Sequence[str]) -> list[int]:
        find = self._rows.get
        return [find(attribute, 0) for attribute in attributes]

    def scores(self, rows: Indices, segments: Indices, lengths: Indices) -> Floats:
        """[values, features, segments], for sentences of these lengths laid end to end.

        `rows` are the attributes of each distinct segment, and `segments` index them.
        """
        vectors = np.tanh(self._embeddings.take(rows.T, axis=0).sum(axis=0))
        packing = Packing(lengths)
        states, order = vectors, segments[packing.to_flat]
        for layer in self._layers:
            states = side_by_side(layer.run(layer.project(states), order, packing), packing)
            order = packing.to_flat
        scores: Floats = self._from_state @ states.T
        scores += (self._from_segment @ vectors.T + self._bias).take(segments, axis=1)
        return scores.reshape(*self._padding.shape, -1)

"""The network that scores each segment's morphological features in its sentence, in NumPy.

It predicts the features of the corpus that it was trained on, in any language. Its inputs are a few
attributes of each tagged segment, so it serves a tagger of any kind.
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

# The score of a value that is not allowed.
RULED_OUT = -1e4
# This joins the values of a feature that may have any of them, as in `Case=Acc,Gen`.
EITHER = ","


def allowed_values(inventory: Inventory, features: str) -> NDArray[np.bool_]:
    """[values, features]: which values a string such as `Case=Acc,Gen|Number=Sing` allows.

    A feature that the string omits may have any value. A feature's column is padded with False, up
    to the greatest number of values that any feature has.
    """
    given = dict(pair.split("=", 1) for pair in features.split("|") if pair)
    allowed = np.zeros((max(map(len, inventory.values())), len(inventory)), bool)
    for column, (name, values) in enumerate(inventory.items()):
        wanted = [given[name], *given[name].split(EITHER)] if name in given else values
        wanted = wanted[:1] if name in given and given[name] in values else wanted
        is_wanted = [value in wanted for value in values]
        allowed[: len(values), column] = is_wanted if any(is_wanted) else True
    return allowed


class FeatureNetwork:
    def __init__(self, inventory: Inventory, arrays: Arrays) -> None:
        self.inventory = inventory
        attributes = unpack_words(arrays[ATTRIBUTES_KEY])
        # Row 0 is for an attribute that training did not have.
        self._rows = dict(zip(attributes, range(1, len(attributes) + 1), strict=True))
        weights = {
            name: array.astype(np.float32)
            for name, array in arrays.items()
            if name != ATTRIBUTES_KEY
        }
        self._embeddings = weights["embeddings.weight"]
        layers = {name.split(".")[1] for name in weights if name.startswith("layers.")}
        self._layers = [BiLSTM(weights, f"layers.{layer}") for layer in range(len(layers))]
        self._from_state, self._from_segment = (
            weights["from_state.weight"],
            weights["from_segment.weight"],
        )
        self._bias = weights["from_state.bias"][:, None]
        # [values, features]: rules out the rows past the end of each feature's values.
        self._padding = np.where(allowed_values(inventory, ""), 0, RULED_OUT).astype(np.float32)
        self._bias += self._padding.reshape(-1, 1)
        if len(self._embeddings) != len(attributes) + 1:
            raise ValueError("the embeddings do not match the attributes")

    def rows(self, attributes: Sequence[str]) -> list[int]:
        """The embedding row of each attribute."""
        find = self._rows.get
        return [find(attribute, 0) for attribute in attributes]

    def scores(self, rows: Indices, segments: Indices, lengths: Indices) -> Floats:
        """Score each value of each feature, for sentences that are laid end to end.

        Args:
            rows: [distinct segments, attributes]: the embedding rows of each distinct segment.
            segments: [segments]: each segment's index in `rows`.
            lengths: [sentences]: the number of segments in each.

        Returns:
            [values, features, segments]: unnormalised log probabilities.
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

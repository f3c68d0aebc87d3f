"""Making a model's file smaller, by storing its large tables more coarsely."""

from __future__ import annotations

import dataclasses

import numpy as np

from chartagger.arrays import Arrays
from chartagger.models.bundle import Bundle
from scripts.recipes.networks import model_of, with_weights

# Each table is rounded to at least this many steps per standard deviation. With so few distinct
# values it compresses to a third of its size.
_STEPS = {
    **dict.fromkeys(("words.weight", "pieces.weight", "network/embeddings.weight"), 6),
    "chooser.embeddings.weight": 3,
}


def compact(bundle: Bundle) -> Bundle:
    stages = {
        name: stage._replace(arrays=_rounded(stage.arrays)) for name, stage in bundle.stages.items()
    }
    bundle = with_weights(bundle, _rounded(model_of(bundle).weights))
    return dataclasses.replace(bundle, stages=stages)


def _rounded(arrays: Arrays) -> Arrays:
    """Return the arrays with the embedding tables rounded. All keep their shapes and types."""
    rounded = dict(arrays)
    for name in arrays.keys() & _STEPS.keys():
        values = arrays[name].astype(np.float32)
        # A power of two leaves the low bits of each value zero.
        step = 2.0 ** np.floor(np.log2(values.std() / _STEPS[name]))
        rounded[name] = (np.round(values / step) * step + 0.0).astype(arrays[name].dtype)
    return rounded

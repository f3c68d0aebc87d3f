"""Scoring a network on dev sentences, and scaling its confidence to match that score."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartagger.annotators.convention_stage import Conventions
from chartagger.labels import follows
from chartagger.models.base import Batch, Search
from chartagger.models.neural.model import NeuralModel
from chartagger.training.examples import Example

_SENTENCES_AT_ONCE = 300


class DevSet(NamedTuple):
    examples: list[Example]
    conventions: Conventions | None = None

    def accuracy(self, model: NeuralModel) -> float:
        """The share of the labelled words that are cut and tagged right."""
        return float(self._outcomes(model)[0].mean())

    def calibrated(self, model: NeuralModel, factors: Iterable[float]) -> NeuralModel:
        """The model with its scores scaled by the factor that makes its confidence truest."""
        return min((_scaled(model, factor) for factor in factors), key=self._log_loss)

    def _log_loss(self, model: NeuralModel) -> float:
        """The log loss of the confidences, taken as forecasts that each word is right."""
        right, confidence = self._outcomes(model)
        return float(-np.log(np.where(right, confidence, 1 - confidence) + 1e-6).mean())

    def _outcomes(self, model: NeuralModel) -> NDArray[np.float64]:
        """[2, labelled words]: whether each is right, and the confidence in it."""
        outcomes = []
        for first in range(0, len(self.examples), _SENTENCES_AT_ONCE):
            examples = self.examples[first : first + _SENTENCES_AT_ONCE]
            batch = Batch.of(example.words for example in examples)
            if self.conventions:
                self.conventions.describe(batch)
            decoded = model.decode(batch, Search(morphology=False, entities=False))
            targets = (target for example in examples for target in example.targets)
            rows = zip(decoded.readings, targets, decoded.confidences or (), strict=True)
            outcomes += [
                (follows(reading, target), confidence)
                for reading, target, confidence in rows
                if target
            ]
        return np.array(outcomes).reshape(-1, 2).T


def _scaled(model: NeuralModel, factor: float) -> NeuralModel:
    """Scaling every score changes the probabilities and not the best path."""
    weights = {
        name: (array * factor).astype(array.dtype) if name.startswith(("labels", "crf")) else array
        for name, array in model.weights.items()
    }
    return NeuralModel(model.tags, model.inputs, weights, model.scheme)

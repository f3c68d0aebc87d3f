"""Taking the network out of a tagger, and putting another in its place."""

from __future__ import annotations

import dataclasses

from chartagger import Tagger
from chartagger.taggers.neural.model import NeuralModel
from chartagger.taggers.tagger import pipeline_of, tagger_of


def model_of(tagger: Tagger) -> NeuralModel:
    model = pipeline_of(tagger).bundle.model
    assert isinstance(model, NeuralModel)
    return model


def with_model(tagger: Tagger, model: NeuralModel) -> Tagger:
    """A new tagger with the same rules and forms."""
    return tagger_of(dataclasses.replace(pipeline_of(tagger).bundle, model=model))

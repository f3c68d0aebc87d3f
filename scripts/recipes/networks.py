"""Taking the network out of a bundle, and putting another in its place."""

from __future__ import annotations

import dataclasses

from chartagger.arrays import Arrays
from chartagger.models.bundle import Bundle, StageData
from chartagger.models.neural.evidence import DictionaryEvidence
from chartagger.models.neural.model import NeuralModel


def model_of(bundle: Bundle) -> NeuralModel:
    assert isinstance(bundle.model, NeuralModel)
    return bundle.model


def with_weights(bundle: Bundle, weights: Arrays) -> Bundle:
    """Return the bundle with other weights, which are named and shaped as in a model file."""
    old = model_of(bundle)
    return dataclasses.replace(bundle, model=NeuralModel(old.tags, old.inputs, weights, old.scheme))


def with_evidence(bundle: Bundle, evidence: DictionaryEvidence) -> Bundle:
    old = model_of(bundle)
    inputs = dataclasses.replace(old.inputs, evidence=evidence)
    return dataclasses.replace(bundle, model=NeuralModel(old.tags, inputs, old.weights, old.scheme))


def with_dictionary(bundle: Bundle, *, hosts: str, lender: str, vowels: bool = False) -> Bundle:
    """Return the bundle with the stage settings of a model that was trained with the dictionary.

    Args:
        bundle: The model.
        hosts: Whether the dictionary spells `all` doubtful hosts, or those `unseen` in training.
        lender: Whose chooser a model may borrow if it is trained on from this one.
        vowels: Whether the writer's diacritics guide the tags.
    """
    stages = {
        "words": StageData({"dictionary": True, "vowels": vowels}, {}),
        "forms": StageData({"dictionary": hosts}, {}),
        "analysis": StageData({"dictionary": True, "lender": lender}, {}),
    }
    return dataclasses.replace(bundle, stages=bundle.stages | stages)

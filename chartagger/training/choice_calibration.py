"""Calibrating `analysis_confidence`: of the dev tokens that get 0.9, nine in ten are right."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np

from chartagger.document import Sentence, Token, parse_features
from chartagger.models.base import Search
from chartagger.models.bundle import Bundle
from chartagger.models.neural.chooser import confidence_signals
from chartagger.models.neural.model import NeuralModel
from chartagger.morphology.index import letter_codes
from chartagger.morphology.vowelled_spelling import Spelled, conflicts
from chartagger.pipeline.runner import Pipeline
from chartagger.text.diacritics import written_labels
from chartagger.text.normalize import fold, normalize, normalize_with_origins
from chartagger.training.examples import Example, WordAnnotation
from chartagger.training.regression import logistic_regression

_CALIBRATION_KEY = "chooser.calibration"
_FEWEST_TOKENS = 200


def with_calibrated_choice(bundle: Bundle, dev: Sequence[Example]) -> Bundle:
    """The model with its confidence fitted to the dev words whose vowels are known.

    The fit is a logistic regression. With too few such words, the model is returned as it is.
    """
    model = bundle.model
    assert isinstance(model, NeuralModel)

    def with_weights(weights: dict[str, np.typing.NDArray[np.floating]]) -> Bundle:
        return dataclasses.replace(
            bundle, model=NeuralModel(model.tags, model.inputs, weights, model.scheme)
        )

    uncalibrated = {
        name: array for name, array in model.weights.items() if name != _CALIBRATION_KEY
    }
    tokens, right = outcomes(with_weights(uncalibrated), dev)
    if len(tokens) < _FEWEST_TOKENS:
        return bundle
    posteriors, tag_confidences = np.array(
        [(token.analysis_confidence, token.confidence) for token in tokens], np.float32
    ).T
    inputs = confidence_signals(
        posteriors, np.array([token.host.guessed for token in tokens]), tag_confidences
    )
    return with_weights(
        uncalibrated | {_CALIBRATION_KEY: logistic_regression(inputs, np.array(right))}
    )


def outcomes(bundle: Bundle, dev: Sequence[Example]) -> tuple[list[Token], list[bool]]:
    """The tagged dev tokens that have gold vowels, and whether each agrees with its annotation."""
    dev = [example for example in dev if example.word_annotations]
    sentences = [Sentence.from_parts((word, ()) for word in example.words) for example in dev]
    Pipeline(bundle, Search(vowels=True)).tag(sentences)
    tokens = (token for sentence in sentences for token in sentence.tokens)
    word_annotations = (annotation for example in dev for annotation in example.word_annotations)
    pairs = [
        (token, annotation)
        for token, annotation in zip(tokens, word_annotations, strict=True)
        if annotation.vowels
    ]
    return [token for token, _ in pairs], [_is_right(*pair) for pair in pairs]


def _is_right(token: Token, annotation: WordAnnotation) -> bool:
    vowelled, host = token.vowelled or token.text, token.host
    word, origins = normalize_with_origins(vowelled)
    labels = np.frombuffer(written_labels(vowelled, word, origins), np.uint8)
    if len(labels) != len(annotation.vowels):
        return False
    spelled = Spelled(np.array([len(word)]), letter_codes(word), labels)
    conflict = conflicts(spelled, [annotation.vowels], np.zeros(1, np.intp))
    headword = annotation.headword
    has_lemma = not headword or fold(normalize(headword)) == fold(host.lemma or "")
    gold_features = parse_features(annotation.features).items()
    has_features = all(host.features.get(name, value) == value for name, value in gold_features)
    return not conflict.cost[0] and has_lemma and has_features

"""Adapting a network to unlabelled text by training it on its own confident analyses."""

from __future__ import annotations

import dataclasses
from collections import Counter

import numpy as np

from chartagger.models.base import Batch, Search
from chartagger.models.neural.model import NeuralModel
from chartagger.models.windows import Windows
from chartagger.progress import notify
from chartagger.training.examples import Example
from chartagger.training.job import AdaptJob
from chartagger.training.neural import seeding
from chartagger.training.neural.batches import group
from chartagger.training.neural.loss import tagging_loss
from chartagger.training.neural.train_neural import as_in_tagging
from chartagger.training.neural.trainer import Trainer
from chartagger.training.options import NeuralOptions, SelfTrainingOptions

_LEARNING_RATE = 5e-4
# Training counts are not stored, so every known word is hidden as often as one seen this often.
_ASSUMED_COUNT = 5


def adapt(job: AdaptJob, options: SelfTrainingOptions) -> NeuralModel:
    assert isinstance(job.model, NeuralModel)
    model, rng, settings = job.model, np.random.default_rng(job.seed), NeuralOptions()
    # Its encoder changes, so the adapted model borrows a chooser.
    inputs = dataclasses.replace(model.inputs, choices=None)
    counts = Counter(dict.fromkeys(model.inputs.words, _ASSUMED_COUNT))
    added = as_in_tagging(job.conventions)
    with seeding.forked_random_state():
        for iteration in range(1, options.iterations + 1):
            trainer = Trainer(tagging_loss(inputs, model.tags, counts, settings, model, added))
            used = seen = 0
            for batch in job.raw():
                labelled = _self_labelled(model, batch, job, options.threshold)
                examples = [Example(*sentence) for sentence in labelled.sentences()]
                for examples_of_step in group(examples, settings.batch_tokens, rng):
                    trainer.step(examples_of_step, _LEARNING_RATE, rng)
                used, seen = used + len(labelled.patterns), seen + len(batch.words)
            model = NeuralModel(model.tags, inputs, trainer.weights(), model.scheme)
            notify(f"iteration {iteration}: learned from {used:,} of {seen:,} tokens")
    return model


def _self_labelled(model: NeuralModel, batch: Batch, job: AdaptJob, threshold: float) -> Batch:
    """The batch, with the model's reading as the pattern of each word that it is sure of."""
    windows = Windows(batch)
    if job.conventions:
        for part in windows.batches:
            job.conventions.describe(part)
    readings, confidences, *_ = windows.decode(model, Search(morphology=False, entities=False))
    pairs = enumerate(zip(readings, confidences or (), strict=True))
    return Batch(
        batch.words,
        batch.lengths,
        {index: reading for index, (reading, confidence) in pairs if confidence >= threshold},
    )

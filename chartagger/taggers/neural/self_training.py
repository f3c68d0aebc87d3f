"""Adapting a network to unlabelled text by training it on its own confident analyses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from chartagger.progress import notify
from chartagger.taggers.model import Batch, Example, Search
from chartagger.taggers.neural.batches import group
from chartagger.taggers.neural.learner import Learner
from chartagger.taggers.neural.options import NeuralOptions, SelfTrainingOptions
from chartagger.taggers.windows import decode_in_windows

if TYPE_CHECKING:
    from chartagger.taggers.neural.model import NeuralModel

_LEARNING_RATE = 5e-4
# Training counts are not stored, so every known word is hidden as often as one seen this often.
_ASSUMED_COUNT = 5


def self_train(
    model: NeuralModel, raw: Callable[[], Iterable[Batch]], options: SelfTrainingOptions, seed: int
) -> NeuralModel:
    rng = np.random.default_rng(seed)
    settings = NeuralOptions()
    counts = Counter(dict.fromkeys(model.inputs.words, _ASSUMED_COUNT))
    for iteration in range(1, options.iterations + 1):
        learner = Learner(model.inputs, model.tags, counts, settings, model)
        used = seen = 0
        for batch in raw():
            readings, confidences, _ = decode_in_windows(model, batch, Search())
            pairs = zip(readings, confidences or (), strict=True)
            sure = {i: it for i, (it, chance) in enumerate(pairs) if chance >= options.threshold}
            labelled = Batch(batch.words, batch.lengths, dict(sure))
            examples = [Example(*sentence) for sentence in labelled.sentences()]
            for examples_of_step in group(examples, settings.batch_tokens, rng):
                learner.step(examples_of_step, _LEARNING_RATE, rng)
            used, seen = used + len(sure), seen + len(readings)
        model = type(model)(model.tags, model.inputs, learner.weights(), model.scheme)
        notify(f"iteration {iteration}: learned from {used:,} of {seen:,} tokens")
    return model

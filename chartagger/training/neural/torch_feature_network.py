"""Training the feature network. `models/feature_network.py` computes the same in NumPy."""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from chartagger.annotators.disambiguation.corpus_morphology import SegmentInfo
from chartagger.arrays import Arrays, pack_words
from chartagger.models.feature_network import ATTRIBUTES_KEY, RULED_OUT, Inventory, allowed_values
from chartagger.training.neural import seeding
from chartagger.training.neural.batches import by_length
from chartagger.training.neural.torch_network import BiLSTM, drop
from chartagger.training.neural.trainer import Schedule, Trainer

_EMBEDDING_WIDTH = 40
_WIDTH = 48
_MOST_ATTRIBUTES = 7000
_LEAST_COUNT = 2
_DROPOUT = 0.2
_ATTRIBUTE_DROPOUT = 0.1
_BATCH_SEGMENTS = 600
_SENTENCE_SEGMENTS = 120
_SEGMENTS_TO_SEE = 3_000_000
_FEWEST_EPOCHS, _MOST_EPOCHS = 5, 20
_LEARNING_RATE = 8e-3


class FeatureExample(NamedTuple):
    """A sentence's segments, and each one's gold features, or "" if they are unknown."""

    segments: list[SegmentInfo]
    targets: list[str]


class Encoded(NamedTuple):
    rows: NDArray[np.intp]  # [segments, attributes]: embedding rows, with 0 for a rare attribute
    targets: NDArray[np.bool_]  # [segments, values, features]: which values are allowed


class TorchFeatureNetwork(nn.Module):
    def __init__(self, attributes: int, inventory: Inventory) -> None:
        super().__init__()
        self.padding = torch.as_tensor(~allowed_values(inventory, ""))
        self.embeddings = nn.EmbeddingBag(
            attributes + 1, _EMBEDDING_WIDTH, mode="sum", padding_idx=0
        )
        nn.init.normal_(self.embeddings.weight[1:], std=0.1)
        self.layers = nn.ModuleList([BiLSTM(_EMBEDDING_WIDTH, _WIDTH)])
        self.from_state = nn.Linear(2 * _WIDTH, self.padding.numel())
        self.from_segment = nn.Linear(_EMBEDDING_WIDTH, self.padding.numel(), bias=False)

    def scores(self, batch: Sequence[Encoded], rng: np.random.Generator | None) -> Tensor:
        """[segments, values, features]: the score of each value. `rng` hides some attributes."""
        rows = np.concatenate([sentence.rows for sentence in batch])
        if rng:
            rows[rng.random(rows.shape) < _ATTRIBUTE_DROPOUT] = 0
        lengths = np.array([len(sentence.rows) for sentence in batch])
        vectors = torch.tanh(self.embeddings(torch.as_tensor(rows)))
        rate = _DROPOUT * self.training
        vectors = drop(vectors, rate)
        states = drop(self.layers[0](vectors, lengths), rate)
        scores: Tensor = self.from_state(states) + self.from_segment(vectors)
        return scores.view(-1, *self.padding.shape).masked_fill(self.padding, RULED_OUT)

    def forward(self, batch: Sequence[Encoded], rng: np.random.Generator) -> Tensor:
        """A scalar: the negative log probability of the allowed values, for a mean segment."""
        log_probabilities = self.scores(batch, rng).log_softmax(dim=1)
        targets = torch.as_tensor(np.concatenate([sentence.targets for sentence in batch]))
        return -log_probabilities.masked_fill(~targets, RULED_OUT).logsumexp(dim=1).sum() / len(
            log_probabilities
        )


class Encoder:
    """The attributes that a corpus has often enough, and its sentences as arrays."""

    def __init__(self, examples: Sequence[FeatureExample], inventory: Inventory) -> None:
        segment_counts = Counter(info for example in examples for info in example.segments)
        counts: Counter[str] = Counter()
        for info, count in segment_counts.items():
            counts.update(dict.fromkeys(info.attributes, count))
        common = counts.most_common(_MOST_ATTRIBUTES)
        self.attributes = [
            attribute
            for attribute, count in common
            if count >= _LEAST_COUNT and "\n" not in attribute
        ]
        numbers = {attribute: row for row, attribute in enumerate(self.attributes, 1)}
        self._rows = functools.cache(
            lambda info: [numbers.get(attribute, 0) for attribute in info.attributes]
        )
        self._allowed = functools.cache(functools.partial(allowed_values, inventory))

    def __call__(self, example: FeatureExample) -> Encoded:
        rows = np.array(list(map(self._rows, example.segments)), np.intp)
        return Encoded(rows, np.array(list(map(self._allowed, example.targets))))


def in_batches(sentences: Sequence[Encoded], rng: np.random.Generator) -> list[list[Encoded]]:
    """Shuffled batches of sentences of about one length. A long sentence is divided first."""
    parts: list[Encoded] = []
    for rows, targets in sentences:
        count = math.ceil(len(rows) / _SENTENCE_SEGMENTS)
        parts += map(Encoded, np.array_split(rows, count), np.array_split(targets, count))
    lengths = [len(part.rows) for part in parts]
    # A small corpus gets smaller batches, or it would get too few steps.
    return by_length(parts, lengths, min(_BATCH_SEGMENTS, max(50, sum(lengths) // 80)), rng)


def fit(examples: Sequence[FeatureExample], inventory: Inventory, seed: int) -> Arrays:
    """Train a network, and return the arrays that `FeatureNetwork` loads."""
    encoder = Encoder(examples, inventory)
    sentences = list(map(encoder, examples))
    size = sum(len(example.segments) for example in examples)
    epochs = max(_FEWEST_EPOCHS, min(_MOST_EPOCHS, _SEGMENTS_TO_SEE // size))
    with seeding.forked_random_state():
        seeding.seed(seed)
        trainer = Trainer(TorchFeatureNetwork(len(encoder.attributes), inventory))
        schedule = Schedule(epochs, _LEARNING_RATE, seed)
        weights = trainer.fit(lambda _, rng: in_batches(sentences, rng), schedule)
    return weights | {ATTRIBUTES_KEY: pack_words(encoder.attributes)}

"""The head that finds named entities, in PyTorch, and fitting it on an encoder that stays as it is.

`models/neural/entity_head.py` computes the same in NumPy.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from chartagger.arrays import Arrays, owners_of
from chartagger.models.neural.entity_head import ROLES, Segments
from chartagger.models.neural.spans import SpanLattice, label_count
from chartagger.morphology.morphs import TAGS
from chartagger.training.entity_examples import EntityAnnotation, allowed_labels, segments_of
from chartagger.training.neural.batches import by_length
from chartagger.training.neural.checkpoints import Checkpoint
from chartagger.training.neural.torch_network import BiLSTM, drop, take, zero_with_gradients
from chartagger.training.neural.trainer import Schedule, Trainer

WIDTH = 64
# Finite, since a long sentence may be parted in the middle of an entity.
_RULED_OUT = -40.0


class Encoded(NamedTuple):
    """A sentence as an encoder has read it."""

    states: NDArray[np.float16]  # [tokens, width]
    entity_annotations: Sequence[EntityAnnotation]


class TorchEntityHead(nn.Module):
    def __init__(self, encoder_width: int, types: int, dropout: float, width: int = WIDTH) -> None:
        super().__init__()
        self.dropout, mixed = dropout, 3 * width // 2
        self.from_encoder = nn.Linear(encoder_width, mixed)
        self.hosts, self.roles = nn.Embedding(len(TAGS), mixed), nn.Embedding(ROLES, width)
        nn.init.normal_(self.hosts.weight, std=0.1)
        nn.init.normal_(self.roles.weight, std=0.3)
        self.sentence = BiLSTM(mixed, width)
        self.hidden = nn.Linear(2 * width + mixed, width)
        self.labels = nn.Linear(width, label_count(types))
        self.moves = nn.Parameter(torch.zeros(label_count(types), label_count(types)))

    def scores(self, states: Tensor, segments: Segments) -> Tensor:
        """[segments, labels], from the encoder's [tokens, width] states."""
        rate = self.dropout * self.training
        mixed = self.from_encoder(states) + take(self.hosts.weight, segments.hosts)
        mixed = drop(torch.tanh(mixed), rate)
        context = drop(self.sentence(mixed, segments.sentence_lengths), rate)
        hidden = take(self.hidden(torch.cat([context, mixed], dim=1)), owners_of(segments.counts))
        scores: Tensor = self.labels((hidden + take(self.roles.weight, segments.roles)).relu())
        return scores

    def loss(self, states: Tensor, sentences: Sequence[Sequence[EntityAnnotation]]) -> Tensor:
        """A scalar: the summed negative log probability of the labels that the annotations allow.

        `states`: [tokens, width] is from the encoder.
        """
        segments = segments_of(sentences)
        scores = self.scores(states, segments)
        unconstrained, moves = (tensor.detach().cpu().numpy() for tensor in (scores, self.moves))
        constrained = unconstrained + np.where(allowed_labels(sentences, len(moves)), 0, _RULED_OUT)
        everything, agreeing = (
            SpanLattice(values, moves, segments.per_sentence).marginals()
            for values in (unconstrained, constrained)
        )
        # The gradient of a log partition is the marginals, so this has its value and its gradient.
        gradients = everything.labels - agreeing.labels, everything.moves - agreeing.moves
        zero = zero_with_gradients((scores, self.moves), gradients)
        return zero + everything.log_partition - agreeing.log_partition

    def forward(self, batch: Sequence[Encoded], _: np.random.Generator) -> Tensor:
        """A scalar: the loss for a mean token."""
        joined = np.concatenate([sentence.states for sentence in batch])
        states = drop(torch.as_tensor(joined, device=self.moves.device).float(), self.dropout)
        return self.loss(states, [sentence.entity_annotations for sentence in batch]) / len(states)


def fit_head(
    head: TorchEntityHead,
    sentences: Callable[[int], Sequence[Encoded]],
    schedule: Schedule,
    *,
    batch_tokens: int,
    score: Callable[[Arrays], float] | None = None,
    device: str = "cpu",
    checkpoint: Checkpoint | None = None,
) -> Arrays:
    """The weights of the epoch with the best `score`. `sentences` gives those of each epoch."""

    def batches_of(epoch: int, rng: np.random.Generator) -> list[list[Encoded]]:
        drawn = sentences(epoch)
        return by_length(
            drawn, [len(sentence.entity_annotations) for sentence in drawn], batch_tokens, rng
        )

    trainer = Trainer(head, device)
    return trainer.fit(batches_of, schedule, score=score, measure="F1", checkpoint=checkpoint)

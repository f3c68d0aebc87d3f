"""Learning from the probability that a teacher gives every tag, and not from its best alone."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from chartagger import Document
from chartagger.annotators.convention_stage import conventions_of
from chartagger.arrays import Floats, Indices
from chartagger.labels import POSITIONS, positions
from chartagger.models.bundle import Bundle
from chartagger.training.examples import Example, to_examples
from chartagger.training.neural.calibration import DevSet
from chartagger.training.neural.loss import Objective
from chartagger.training.neural.torch_network import CRF, Features
from scripts.recipes.networks import model_of

# For a sentence's words, [segments, conventions, tags]. Half precision drops the hopeless tags.
TagProbabilities = dict[tuple[str, ...], NDArray[np.float16]]

# A teacher is nearly always sure, so its runners-up count only once its probabilities are
# flattened.
TEMPERATURE = 4.0


def _places(segments: Sequence[int]) -> Indices:
    """Return [characters]: the place in IOBES of each character of segments of these lengths."""
    return np.array(
        [
            POSITIONS["iobes"].index(position)
            for length in segments
            for position in positions(length)
        ]
    )


def tag_probabilities(crf: CRF, scores: Tensor, cuts: Sequence[Sequence[int]]) -> Tensor:
    """Return [segments, tags]: the probability of each tag, given the cuts.

    Args:
        crf: The transitions between tags.
        scores: [characters, 4, tags]: the score of each label, with the tokens end to end.
        cuts: For each token, the lengths of its segments.
    """
    segments = [length for token in cuts for length in token]
    barred = torch.as_tensor(_places(segments)[:, None] != np.arange(scores.shape[1]))
    bound = scores.detach().masked_fill(barred[:, :, None], -1e4).requires_grad_()
    total = crf.log_partition(bound, np.array([sum(token) for token in cuts])).sum()
    (probabilities,) = torch.autograd.grad(total, bound)
    return probabilities.sum(dim=1)[np.cumsum(segments) - 1]


def cross_entropy(
    crf: CRF, scores: Tensor, cuts: Sequence[Sequence[int]], probabilities: Tensor
) -> Tensor:
    """Return the expected summed loss, as a scalar, if each segment draws its tag at random.

    Args:
        crf: The transitions between tags.
        scores: [characters, 4, tags]: the score of each label, with the tokens end to end.
        cuts: For each token, the lengths of its segments.
        probabilities: [segments, tags]: the distribution that each segment draws from.
    """
    segments = [length for token in cuts for length in token]
    counts = np.array([len(token) for token in cuts])
    places, last = _places(segments), np.cumsum(counts) - 1
    inner = np.setdiff1d(np.arange(len(segments)), last)
    by_character = probabilities[np.arange(len(segments)).repeat(segments)]
    expected = (
        (scores[np.arange(len(places)), places] * by_character).sum()
        + (probabilities[last - counts + 1] @ crf.start).sum()
        + (probabilities[inner] @ crf.join * probabilities[inner + 1]).sum()
        + (probabilities[last] @ crf.end).sum()
    )
    return crf.log_partition(scores, np.array([sum(token) for token in cuts])).sum() - expected


class _Objective:
    def __init__(
        self, probabilities: TagProbabilities, teacher_tags: list[str], tags: list[str]
    ) -> None:
        self._probabilities = probabilities
        self._certain = dict(zip(tags, np.eye(len(tags), dtype=np.float32), strict=True))
        # [teacher's tags, student's tags], since the student's corpus may have more tags.
        self._to_student_tags = np.array([self._certain[tag] for tag in teacher_tags])

    def __call__(
        self, crf: CRF, scores: Tensor, batch: list[Example], features: Features
    ) -> Tensor:
        """Return the loss per token, as a scalar, from `scores`: [characters, 4, tags]."""
        assert features.sentence_features is not None
        cuts = [
            [length for length, _ in reading]
            for example in batch
            for _, reading in example.labelled()
        ]
        assert len(cuts) == len(features.word_of_token), "every token needs an analysis"
        rows = np.concatenate(list(map(self._rows, batch, features.sentence_features)))
        return cross_entropy(crf, scores, cuts, torch.from_numpy(rows).to(scores)) / len(cuts)

    def _rows(self, example: Example, conventions: Floats) -> Floats:
        """Return a sentence's targets, [segments, tags]: the teacher's flattened probabilities.

        They are mixed by `conventions`, [conventions], which is the student's input for the
        sentence. A sentence that the teacher has not labelled gets its gold tags.
        """
        tags = [tag for _, reading in example.labelled() for _, tag in reading]
        soft = self._probabilities.get(tuple(example.words))
        if soft is None or len(soft) != len(tags):
            return np.array([self._certain[tag] for tag in tags])
        flattened = soft.astype(np.float32) ** (1 / TEMPERATURE)
        mixed = conventions @ (flattened / flattened.sum(axis=2, keepdims=True))
        return np.asarray(mixed @ self._to_student_tags)


def objective(probabilities: TagProbabilities, tags: list[str]) -> Callable[[list[str]], Objective]:
    """Return the objective, for `Extensions`, that follows a teacher's `probabilities`.

    They are over the teacher's `tags`, each of which the corpus must have. Other sentences keep
    their labels.
    """
    return functools.partial(_Objective, probabilities, tags)


def recalibrated(student: Bundle, dev: Document) -> Bundle:
    """Calibrate a student again, over a wider range of factors than training tries.

    Flattened probabilities leave it too unsure for the usual range.
    """
    held_out = DevSet(to_examples(dev.sentences, student.shapes), conventions_of(student))
    model = held_out.calibrated(model_of(student), np.arange(1, TEMPERATURE, 0.1))
    return dataclasses.replace(student, model=model)

"""Learning from the odds that a teacher gives every tag, and not from its best tag alone."""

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

# A teacher is nearly always sure, so its second thoughts count only when they are flattened.
TEMPERATURE = 4.0


def _places(segments: Sequence[int]) -> Indices:
    """For segments of these lengths, the place in IOBES of each character."""
    return np.array([POSITIONS["iobes"].index(it) for n in segments for it in positions(n)])


def tag_probabilities(crf: CRF, scores: Tensor, cuts: Sequence[Sequence[int]]) -> Tensor:
    """[segments, tags], given that each token is cut into segments of these lengths."""
    segments = [length for token in cuts for length in token]
    barred = torch.as_tensor(_places(segments)[:, None] != np.arange(scores.shape[1]))
    bound = scores.detach().masked_fill(barred[:, :, None], -1e4).requires_grad_()
    total = crf.log_partition(bound, np.array([sum(token) for token in cuts])).sum()
    (probabilities,) = torch.autograd.grad(total, bound)
    return probabilities.sum(dim=1)[np.cumsum(segments) - 1]


def cross_entropy(
    crf: CRF, scores: Tensor, cuts: Sequence[Sequence[int]], probabilities: Tensor
) -> Tensor:
    """The expected summed loss, if each segment draws its tag from its row of `probabilities`."""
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
    def __init__(self, probabilities: TagProbabilities, taught: list[str], tags: list[str]) -> None:
        self._probabilities = probabilities
        self._certain = dict(zip(tags, np.eye(len(tags), dtype=np.float32), strict=True))
        # The student's corpus may have tags that the teacher's lacked.
        self._to_own_tags = np.array([self._certain[tag] for tag in taught])

    def __call__(
        self, crf: CRF, scores: Tensor, batch: list[Example], features: Features
    ) -> Tensor:
        assert features.sentence_features is not None
        cuts = [[n for n, _ in reading] for it in batch for _, reading in it.labelled()]
        assert len(cuts) == len(features.word_of_token), "every token needs an analysis"
        rows = np.concatenate(list(map(self._rows, batch, features.sentence_features)))
        return cross_entropy(crf, scores, cuts, torch.from_numpy(rows).to(scores)) / len(cuts)

    def _rows(self, example: Example, conventions: Floats) -> Floats:
        """The teacher's odds, mixed as the conventions are in the student's input."""
        tags = [tag for _, reading in example.labelled() for _, tag in reading]
        found = self._probabilities.get(tuple(example.words))
        if found is None or len(found) != len(tags):
            return np.array([self._certain[tag] for tag in tags])
        flattened = found.astype(np.float32) ** (1 / TEMPERATURE)
        mixed = conventions @ (flattened / flattened.sum(axis=2, keepdims=True))
        return np.asarray(mixed @ self._to_own_tags)


def objective(probabilities: TagProbabilities, tags: list[str]) -> Callable[[list[str]], Objective]:
    """For `Extensions`: follow `probabilities`, which are over the teacher's `tags`.

    The corpus must have each of those tags. Other sentences keep their own labels.
    """
    return functools.partial(_Objective, probabilities, tags)


def recalibrated(student: Bundle, dev: Document) -> Bundle:
    """Flattened odds leave a student less sure than training's own calibration can mend."""
    held_out = DevSet(to_examples(dev.sentences, student.shapes), conventions_of(student))
    model = held_out.calibrated(model_of(student), np.arange(1, TEMPERATURE, 0.1))
    return dataclasses.replace(student, model=model)

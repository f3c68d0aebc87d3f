"""Learning from the odds that a teacher gives every tag, and not from its best tag alone."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
import torch
from networks import model_of, with_model
from numpy.typing import NDArray
from torch import Tensor

from chartagger import Document, Tagger
from chartagger.labels import POSITIONS, positions
from chartagger.taggers.examples import to_examples
from chartagger.taggers.model import Example
from chartagger.taggers.neural.fitting import calibrated
from chartagger.taggers.neural.lstm import Floats
from chartagger.taggers.neural.packing import Indices
from chartagger.taggers.neural.torch_network import CRF, Features
from chartagger.taggers.tagger import pipeline_of

# For a sentence's words, [segments, conventions, tags]. Half precision drops the hopeless tags.
TagChances = dict[tuple[str, ...], NDArray[np.float16]]

# A teacher is nearly always sure, so its second thoughts count only when they are flattened.
TEMPERATURE = 4.0


def _places(segments: Sequence[int]) -> Indices:
    """For segments of these lengths, the place in IOBES of each character."""
    return np.array([POSITIONS["iobes"].index(it) for n in segments for it in positions(n)])


def tag_chances(crf: CRF, scores: Tensor, cuts: Sequence[Sequence[int]]) -> Tensor:
    """[segments, tags], given that each token is cut into segments of these lengths."""
    segments = [length for token in cuts for length in token]
    barred = torch.as_tensor(_places(segments)[:, None] != np.arange(scores.shape[1]))
    bound = scores.detach().masked_fill(barred[:, :, None], -1e4).requires_grad_()
    total = crf.log_partition(bound, np.array([sum(token) for token in cuts])).sum()
    (chances,) = torch.autograd.grad(total, bound)
    return chances.sum(dim=1)[np.cumsum(segments) - 1]


def cross_entropy(
    crf: CRF, scores: Tensor, cuts: Sequence[Sequence[int]], chances: Tensor
) -> Tensor:
    """The summed loss to be expected if each segment draws its tag from its row of `chances`."""
    segments = [length for token in cuts for length in token]
    counts = np.array([len(token) for token in cuts])
    places, last = _places(segments), np.cumsum(counts) - 1
    inner = np.setdiff1d(np.arange(len(segments)), last)
    by_character = chances[np.arange(len(segments)).repeat(segments)]
    expected = (
        (scores[np.arange(len(places)), places] * by_character).sum()
        + (chances[last - counts + 1] @ crf.start).sum()
        + (chances[inner] @ crf.join * chances[inner + 1]).sum()
        + (chances[last] @ crf.end).sum()
    )
    return crf.log_partition(scores, np.array([sum(token) for token in cuts])).sum() - expected


class _Objective:
    def __init__(self, chances: TagChances, taught: list[str], tags: list[str]) -> None:
        self._chances = chances
        self._certain = dict(zip(tags, np.eye(len(tags), dtype=np.float32), strict=True))
        # The student's corpus may have tags that the teacher's lacked.
        self._to_own_tags = np.array([self._certain[tag] for tag in taught])

    def __call__(
        self, crf: CRF, scores: Tensor, batch: list[Example], features: Features
    ) -> Tensor:
        assert features.conventions is not None
        cuts = [[n for n, _ in reading] for it in batch for _, reading in it.labelled()]
        assert len(cuts) == len(features.word_of_token), "every token needs an analysis"
        rows = np.concatenate(list(map(self._rows, batch, features.conventions)))
        return cross_entropy(crf, scores, cuts, torch.from_numpy(rows).to(scores)) / len(cuts)

    def _rows(self, example: Example, conventions: Floats) -> Floats:
        """The teacher's odds, mixed as the conventions are in the student's input."""
        tags = [tag for _, reading in example.labelled() for _, tag in reading]
        found = self._chances.get(tuple(example.words))
        if found is None or len(found) != len(tags):
            return np.array([self._certain[tag] for tag in tags])
        flattened = found.astype(np.float32) ** (1 / TEMPERATURE)
        mixed = conventions @ (flattened / flattened.sum(axis=2, keepdims=True))
        return np.asarray(mixed @ self._to_own_tags)


def use(tagger: Tagger, chances: TagChances) -> Tagger:
    """Make training on from this tagger follow `chances`, which are over its tags.

    The corpus must have each of those tags. Other sentences keep their own labels.
    """
    model = model_of(tagger)
    model.objective = functools.partial(_Objective, chances, model.tags)
    return tagger


def recalibrated(student: Tagger, dev: Document) -> Tagger:
    """Flattened odds leave a student less sure than training's own calibration can mend."""
    examples = to_examples(dev.sentences, pipeline_of(student).bundle.shapes)
    model = calibrated(model_of(student), examples, np.arange(1, TEMPERATURE, 0.1))
    return with_model(student, model)

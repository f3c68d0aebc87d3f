"""The neural kind: a network's weights behind the common interface."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from chartagger.labels import Reading, Scheme
from chartagger.taggers.model import (
    Arrays,
    Batch,
    Decoded,
    Job,
    Model,
    Ranked,
    Search,
    Settings,
    nest,
    unnest,
)
from chartagger.taggers.neural.inputs import Inputs
from chartagger.taggers.neural.lattice import Lattice
from chartagger.taggers.neural.network import Network
from chartagger.taggers.neural.options import NeuralOptions, SelfTrainingOptions

if TYPE_CHECKING:
    from torch import nn

    from chartagger.taggers.neural.batches import Disguise
    from chartagger.taggers.neural.learner import Objective


class NeuralModel(Model):
    Options = NeuralOptions
    AdaptOptions = SelfTrainingOptions
    needs = ("torch", "train")
    supports = frozenset(["dev", "init", "resume", "beam", "nbest", "confidence", "adapt"])
    # A recipe's further loss, from sentences and their token states, for training on from here.
    side_task: nn.Module | None = None
    # Given the tags to learn, a recipe's own loss, in place of the likelihood of the labels.
    objective: Callable[[list[str]], Objective] | None = None
    # A recipe's own noise in the words.
    disguise: Disguise | None = None

    def __init__(self, tags: list[str], inputs: Inputs, weights: Arrays, scheme: Scheme) -> None:
        self.tags = tags
        self.inputs = inputs
        self.weights = weights
        self.scheme = scheme
        self.network = Network(inputs, weights, tags, scheme)

    @classmethod
    def train(cls, job: Job, options: NeuralOptions) -> NeuralModel:
        import torch

        from chartagger.taggers.neural.fitting import fit

        with torch.random.fork_rng(devices=[]):  # the caller keeps its own random state
            return fit(job, options, cls)

    def adapt(
        self, raw: Callable[[], Iterable[Batch]], options: SelfTrainingOptions, seed: int
    ) -> NeuralModel:
        import torch

        from chartagger.taggers.neural.self_training import self_train

        with torch.random.fork_rng(devices=[]):
            return self_train(self, raw, options, seed)

    def decode(self, batch: Batch, search: Search) -> Decoded:
        return decode_lattices(self.network.lattices(batch, cached=not search.repeatable), search)

    def store(self) -> tuple[Settings, Arrays]:
        arrays = nest("inputs", self.inputs.store()) | nest("weights", self.weights)
        return {"scheme": self.scheme}, arrays

    @classmethod
    def restore(cls, tags: list[str], settings: Settings, arrays: Arrays) -> NeuralModel:
        inputs = Inputs.restore(unnest("inputs", arrays))
        return cls(tags, inputs, unnest("weights", arrays), settings["scheme"])


def decode_lattices(lattices: Iterable[Lattice], search: Search) -> Decoded:
    readings: list[Reading] = []
    confidences: list[float] = []
    ranked: list[Ranked] = []
    for lattice in lattices:
        if search.beam:
            paths, scores = lattice.beam(search.beam)
            labels, totals = paths[:, 0], scores[:, 0]
        else:
            labels, totals = lattice.viterbi()
        readings += lattice.readings(labels)
        if search.confidence:
            confidences += np.exp(np.minimum(totals - lattice.log_partition(), 0)).tolist()
        if search.nbest:
            ranked += lattice.ranked(search.nbest)
    return Decoded(readings, confidences or None, ranked or None)

"""A PyTorch network with its optimiser: one training step, and weights in and out."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import torch

from chartagger.errors import ChartaggerError
from chartagger.labels import POSITIONS
from chartagger.taggers.model import Arrays, Example
from chartagger.taggers.neural.batches import Featurizer
from chartagger.taggers.neural.inputs import Inputs
from chartagger.taggers.neural.options import NeuralOptions
from chartagger.taggers.neural.torch_network import CRF, Features, Shape, TorchNetwork

if TYPE_CHECKING:
    from chartagger.taggers.neural.model import NeuralModel

# The loss for each token, from a batch's label scores.
Objective = Callable[[CRF, torch.Tensor, list[Example], Features], torch.Tensor]

_WARM_UP = 0.1
_MAX_GRADIENT_NORM = 1.0
_WEIGHT_DECAY = 0.02
_AVERAGE_EVERY = 4
_AVERAGE_DECAY = 0.98


def one_cycle(progress: float) -> float:
    """The share of the peak learning rate to use, for progress from 0 to 1."""
    if progress < _WARM_UP:
        return 0.04 + 0.96 * progress / _WARM_UP
    return 0.02 + 0.49 * (1 + math.cos(math.pi * (progress - _WARM_UP) / (1 - _WARM_UP)))


class Learner:
    def __init__(
        self,
        inputs: Inputs,
        tags: list[str],
        counts: Counter[str],
        options: NeuralOptions,
        init: NeuralModel | None,
    ) -> None:
        shape = Shape.of(init.weights) if init else Shape.around(options.width, options.layers)
        scheme = init.scheme if init else options.scheme
        self.network = TorchNetwork(
            inputs, tags, scheme=scheme, shape=shape, dropout=options.dropout
        )
        self._objective = init.objective(tags) if init and init.objective else None
        self._side_task = init.side_task if init else None
        self.network.register_module("side_task", self._side_task)
        if init:
            self._inherit(init, tags)
        try:
            self.network.to(options.device)
        except (RuntimeError, AssertionError, ImportError) as error:
            cause = str(error).splitlines()[0]
            raise ChartaggerError(f"cannot use the device {options.device!r}: {cause}") from error
        self._device = options.device
        disguise = init.disguise if init else None
        self._featurizer = Featurizer(inputs, tags, counts, options.careless, disguise)
        self._parameters = list(self.network.parameters())
        self._optimizer = torch.optim.AdamW(
            self._parameters, betas=(0.9, 0.95), weight_decay=_WEIGHT_DECAY, fused=True
        )
        self._averages = [parameter.detach().clone() for parameter in self._parameters]
        self._steps = 0

    def _inherit(self, init: NeuralModel, tags: list[str]) -> None:
        """Copy another model's weights. New words, characters and tags keep their random ones."""
        new = np.array([index for index, tag in enumerate(tags) if tag in init.tags], np.intp)
        old = np.array([init.tags.index(tags[index]) for index in new], np.intp)
        places = len(POSITIONS[init.scheme])
        for name, parameter in self.network.named_parameters():
            target, source = parameter.detach().numpy(), init.weights[name]
            if name == "crf.join":
                target[np.ix_(new, new)] = source[np.ix_(old, old)]
            elif name.startswith("crf."):
                target[new] = source[old]
            elif name.startswith("labels."):
                by_tag = source.reshape(places, len(init.tags), -1)
                target.reshape(places, len(tags), -1)[:, new] = by_tag[:, old]
            else:
                target[: len(source)] = source

    def step(self, batch: list[Example], learning_rate: float, rng: np.random.Generator) -> float:
        """Learn from one batch, and return its loss for each token."""
        torch.manual_seed(rng.integers(1 << 62))
        sentences = [example.words for example in batch]
        features = self._featurizer.features(sentences, rng)
        scores, states = self.network.read(features)
        if self._objective:
            loss = self._objective(self.network.crf, scores, batch, features)
        else:
            allowed = torch.as_tensor(self._featurizer.allowed(batch), device=self._device)
            loss = -self.network.crf.log_likelihood(scores, features.token_lengths, allowed).mean()
        if self._side_task:
            loss = loss + self._side_task(sentences, states)
        self._optimizer.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        torch.nn.utils.clip_grad_norm_(self._parameters, _MAX_GRADIENT_NORM)
        self._optimizer.param_groups[0]["lr"] = learning_rate
        self._optimizer.step()
        self._steps += 1
        if self._steps % _AVERAGE_EVERY == 0 or self._steps < 10 * _AVERAGE_EVERY:
            # A short memory at first, or the random start would linger in the average.
            decay = min(_AVERAGE_DECAY, self._steps / (self._steps + 10 * _AVERAGE_EVERY))
            for average, parameter in zip(self._averages, self._parameters, strict=True):
                average.lerp_(parameter.detach(), 1 - decay)
        return loss.item()

    def weights(self) -> Arrays:
        """The running average of the weights, at the precision that models are stored in."""
        names = [name for name, _ in self.network.named_parameters()]
        return {n: a.cpu().half().numpy() for n, a in zip(names, self._averages, strict=True)}

    def state(self) -> dict[str, Any]:
        return {
            "network": self.network.state_dict(),
            "optimizer": self._optimizer.state_dict(),
            "averages": self._averages,
            "steps": self._steps,
        }

    def resume(self, state: dict[str, Any]) -> None:
        self.network.load_state_dict(state["network"])
        self._optimizer.load_state_dict(state["optimizer"])
        self._averages = [average.to(self._device) for average in state["averages"]]
        self._steps = state["steps"]

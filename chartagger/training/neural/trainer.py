"""The one training loop, which every network shares, from a teacher to a shipped student."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import nn

from chartagger.arrays import Arrays
from chartagger.errors import ChartaggerError
from chartagger.progress import notify, track
from chartagger.training.neural import seeding
from chartagger.training.neural.checkpoints import Checkpoint

_WARM_UP = 0.1
_MAX_GRADIENT_NORM = 1.0
_WEIGHT_DECAY = 0.02
_AVERAGE_EVERY = 4
_AVERAGE_DECAY = 0.98

# The batches of an epoch, which is counted from 1.
Batches = Callable[[int, np.random.Generator], Sequence[Any]]


@dataclass(frozen=True)
class Schedule:
    epochs: int
    learning_rate: float  # at its peak
    seed: int


def one_cycle(progress: float) -> float:
    """The share of the peak learning rate to use, for progress from 0 to 1."""
    if progress < _WARM_UP:
        return 0.04 + 0.96 * progress / _WARM_UP
    return 0.02 + 0.49 * (1 + math.cos(math.pi * (progress - _WARM_UP) / (1 - _WARM_UP)))


class Trainer:
    """AdamW and a running average of the weights, for a module from (batch, rng) to a loss."""

    def __init__(self, loss: nn.Module, device: str = "cpu") -> None:
        self._loss = loss.to(seeding.usable_device(device))
        self._device = device
        self._parameters = list(loss.parameters())
        self._optimizer = torch.optim.AdamW(
            self._parameters, betas=(0.9, 0.95), weight_decay=_WEIGHT_DECAY, fused=True
        )
        self._averages = [parameter.detach().clone() for parameter in self._parameters]
        self._steps = 0

    def fit(
        self,
        batches_of: Batches,
        schedule: Schedule,
        *,
        score: Callable[[Arrays], float] | None = None,
        measure: str = "tokens right",
        keeps_last: bool = False,
        checkpoint: Checkpoint | None = None,
    ) -> Arrays:
        """Run the epochs, and return the weights of the one with the best `score`, or the last.

        With `keeps_last` the score is only shown, for when it measures just one of the tasks.
        """
        done, best_score, best = 0, -1.0, self.weights()
        if checkpoint and checkpoint.resume:
            saved = checkpoint.read()
            self._restore(saved["trainer"])
            done, best_score = saved["epoch"], saved["score"]
            best = {name: tensor.numpy() for name, tensor in saved["best"].items()}
            notify(f"resuming after epoch {done}")
        for epoch in range(done + 1, schedule.epochs + 1):
            began = time.perf_counter()
            loss = self._epoch(epoch, batches_of, schedule)
            weights = self.weights()
            on_dev = score(weights) if score else 0.0
            if on_dev >= best_score or keeps_last:
                best_score, best = on_dev, weights
            shown = f", dev {measure} {100 * on_dev:.2f}" if score else ""
            seconds = time.perf_counter() - began
            notify(f"epoch {epoch}/{schedule.epochs}: loss {loss:.4f}{shown} ({seconds:.0f} s)")
            if checkpoint:
                kept = {name: torch.from_numpy(array) for name, array in best.items()}
                checkpoint.write(epoch=epoch, score=best_score, best=kept, trainer=self._state())
        return best

    def _epoch(
        self,
        epoch: int,
        batches_of: Batches,
        schedule: Schedule,
    ) -> float:
        rng = np.random.default_rng([schedule.seed, epoch])
        batches, title = batches_of(epoch, rng), f"epoch {epoch}/{schedule.epochs}"
        losses: list[float] = []
        for batch in track(batches, title, unit="batches", total=len(batches)):
            progress = (epoch - 1 + len(losses) / len(batches)) / schedule.epochs
            losses.append(self.step(batch, schedule.learning_rate * one_cycle(progress), rng))
        if not np.isfinite(losses).all():
            raise ChartaggerError("training diverged: give a lower --learning-rate")
        return float(np.mean(losses))

    def step(self, batch: Any, learning_rate: float, rng: np.random.Generator) -> float:
        """Learn from one batch, and return its loss."""
        seeding.seed(int(rng.integers(1 << 62)), self._device)
        loss = self._loss(batch, rng)
        self._optimizer.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(self._parameters, _MAX_GRADIENT_NORM)
        self._optimizer.param_groups[0]["lr"] = learning_rate
        self._optimizer.step()
        self._steps += 1
        if self._steps % _AVERAGE_EVERY == 0 or self._steps < 10 * _AVERAGE_EVERY:
            # A short memory at first, or the random start would linger in the average.
            decay = min(_AVERAGE_DECAY, self._steps / (self._steps + 10 * _AVERAGE_EVERY))
            for average, parameter in zip(self._averages, self._parameters, strict=True):
                average.lerp_(parameter.detach(), 1 - decay)
        return float(loss.item())

    def weights(self) -> Arrays:
        """The running average, at the precision that models are stored in.

        The weights of the loss module's `network` go by their names inside the network.
        """
        names = [name.removeprefix("network.") for name, _ in self._loss.named_parameters()]
        return {
            name: average.cpu().half().numpy()
            for name, average in zip(names, self._averages, strict=True)
        }

    def _state(self) -> dict[str, Any]:
        return {
            "loss": self._loss.state_dict(),
            "optimizer": self._optimizer.state_dict(),
            "averages": self._averages,
            "steps": self._steps,
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._loss.load_state_dict(state["loss"])
        self._optimizer.load_state_dict(state["optimizer"])
        self._averages = [average.to(self._device) for average in state["averages"]]
        self._steps = state["steps"]

"""A bidirectional LSTM in NumPy, over packed sequences."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from chartagger.taggers.model import Arrays
from chartagger.taggers.neural.packing import Indices, Packing

Floats = NDArray[np.float32]


class BiLSTM:
    """Takes PyTorch's weights, rearranged so that one exp serves all four gates.

    NumPy's exp is over twice as quick as its tanh. sigmoid(x) is 1 / (1 + exp(-x)) and tanh(x) is
    2 × sigmoid(2x) - 1, so the signs and the doubling go into the weights beforehand.
    """

    def __init__(self, weights: Arrays, name: str) -> None:
        def gates(array: str) -> Floats:
            """[gate, direction, inputs, width], with the gates as input, forget, output, cell."""
            both = np.stack(
                [weights[f"{name}.{side}.{array}"] for side in ("forwards", "backwards")]
            )
            split = both.reshape(2, 4, both.shape[1] // 4, -1)[:, [0, 1, 3, 2]]
            scaled = split * np.array([-1, -1, -1, -2], np.float32)[:, None, None]
            return np.ascontiguousarray(scaled.transpose(1, 0, 3, 2))

        self._from_input = gates("weight_ih_l0")
        self._from_state = gates("weight_hh_l0")
        self._bias = gates("bias_ih_l0") + gates("bias_hh_l0")
        self.width: int = self._bias.shape[3]

    def project(self, inputs: Floats) -> Floats:
        """The inputs' share of the gates: [gate, direction, inputs, width]."""
        projected = inputs @ self._from_input
        projected += self._bias
        return projected

    def run(self, projected: Floats, rows: Indices, packing: Packing) -> tuple[Floats, Floats]:
        """The packed forward and backward states, where packed item `i` is the input `rows[i]`."""
        size, width = projected.shape[2:]
        table = projected.reshape(-1, width)
        tables = size * np.arange(8).reshape(4, 2, 1)
        index = np.stack([rows, rows[packing.mirror]]) + tables
        states = np.empty((2, len(rows), width), np.float32)
        cells = np.zeros((2, packing.sizes[0], width), np.float32)
        before = 0
        with np.errstate(over="ignore"):  # an infinite denominator rightly gives 0
            for step, alive in zip(packing.steps, packing.sizes, strict=True):
                gates = table.take(index[:, :, step], axis=0, mode="clip")
                if step.start:
                    gates += states[None, :, before : before + alive] @ self._from_state
                np.exp(gates, out=gates)
                gates += 1
                opened, forgotten, shown, fresh = gates  # the sigmoids' denominators
                cell = cells[:, :alive]
                cell /= forgotten
                cell += _tanh_over(fresh, opened)
                np.exp(np.multiply(cell, -2, out=fresh), out=fresh)
                fresh += 1
                states[:, step] = _tanh_over(fresh, shown)
                before = step.start
        return states[0], states[1].take(packing.mirror, axis=0)


def _tanh_over(denominator: Floats, divisor: Floats) -> Floats:
    """tanh(x) / divisor, in place, from 1 + exp(-2x)."""
    np.divide(2, denominator, out=denominator)
    denominator -= 1
    denominator /= divisor
    return denominator

"""A bidirectional LSTM in NumPy, over packed sequences."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from chartagger.taggers.model import Arrays
from chartagger.taggers.packing import Indices, Packing

Floats = NDArray[np.float32]


class BiLSTM:
    """Takes PyTorch's weights, rearranged so that one tanh serves all four gates.

    sigmoid(x) is (1 + tanh(x / 2)) / 2, so the halving is done to the weights beforehand.
    """

    def __init__(self, weights: Arrays, name: str) -> None:
        def gates(array: str) -> Floats:
            """[direction, gate, inputs, width], with the gates as input, forget, output, cell."""
            both = np.stack(
                [weights[f"{name}.{side}.{array}"] for side in ("forwards", "backwards")]
            )
            split = both.reshape(2, 4, both.shape[1] // 4, -1)[:, [0, 1, 3, 2]]
            halved = split * np.array([0.5, 0.5, 0.5, 1], np.float32)[:, None, None]
            return np.ascontiguousarray(halved.transpose(0, 1, 3, 2))

        self._from_input = gates("weight_ih_l0")
        self._from_state = gates("weight_hh_l0")
        self._bias = gates("bias_ih_l0") + gates("bias_hh_l0")
        self.width: int = self._bias.shape[3]

    def project(self, inputs: Floats) -> Floats:
        """The inputs' share of the gates: [direction, gate, inputs, width]."""
        projected = inputs @ self._from_input
        projected += self._bias
        return projected

    def run(self, projected: Floats, rows: Indices, packing: Packing) -> tuple[Floats, Floats]:
        """The packed forward and backward states, where packed item `i` is the input `rows[i]`."""
        size, width = projected.shape[2:]
        table = projected.reshape(-1, width)
        index = np.stack([rows, rows[packing.mirror]])[:, None] + size * np.arange(8).reshape(
            2, 4, 1
        )
        states = np.empty((2, len(rows), width), np.float32)
        cells = np.zeros((2, packing.sizes[0], width), np.float32)
        before = 0
        for step, alive in zip(packing.steps, packing.sizes, strict=True):
            gates = table.take(index[:, :, step], axis=0)  # [direction, gate, alive, width]
            if step.start:
                gates += states[:, None, before : before + alive] @ self._from_state
            np.tanh(gates, out=gates)
            sigmoids = gates[:, :3]
            sigmoids *= 0.5
            sigmoids += 0.5
            cell, fresh = cells[:, :alive], gates[:, 3]
            cell *= gates[:, 1]
            fresh *= gates[:, 0]
            cell += fresh
            np.multiply(np.tanh(cell, out=fresh), gates[:, 2], out=states[:, step])
            before = step.start
        return states[0], states[1].take(packing.mirror, axis=0)

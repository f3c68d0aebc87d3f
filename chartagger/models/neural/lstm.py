"""A bidirectional LSTM in NumPy, over packed sequences.

In the shapes below, an axis of 4 is for the gates (input, forget, output, cell), one of 2 is for
the directions (forward, backward), and `width` is the hidden size of one direction.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from chartagger.arrays import Arrays, Floats, Indices
from chartagger.caching import cached_property
from chartagger.models.neural.packing import Packing

# These are arrays because, on a short sentence, NumPy takes as long to convert a Python number as
# to do the arithmetic with it.
_ONE, _TWO, _FOUR = (np.array(number, np.float32) for number in (1, 2, 4))
_HALVES = np.full(2, 0.5, np.float32)
# With fewer sequences than this, it is quicker to project all the inputs beforehand.
_MIN_SEQUENCES_TO_FUSE = 32
# [4, 2, 1]: the number of each gate's and direction's block of rows in the projected inputs.
_BLOCK_NUMBERS = np.arange(8).reshape(4, 2, 1)


class BiLSTM:
    """One layer, with PyTorch's weights rearranged so that one exp serves all four gates.

    NumPy's exp is over twice as quick as its tanh. sigmoid(x) is 1 / (1 + exp(-x)) and tanh(x) is 2
    × sigmoid(2x) - 1, so the signs and the doubling go into the weights beforehand.

    Args:
        weights: A network's arrays, under PyTorch's names. Each direction has `weight_ih_l0` of
            [4 × width, input size], `weight_hh_l0` of [4 × width, width] and two biases of
            [4 × width].
        name: The prefix of this layer's arrays.
    """

    def __init__(self, weights: Arrays, name: str) -> None:
        def gates(parameter: str) -> Floats:
            """[4, 2, input size or width or 1, width]: one parameter of both directions."""
            both = np.stack(
                [weights[f"{name}.{side}.{parameter}"] for side in ("forwards", "backwards")]
            )
            split = both.reshape(2, 4, both.shape[1] // 4, -1)[:, [0, 1, 3, 2]]
            scaled = split * np.array([-1, -1, -1, -2], np.float32)[:, None, None]
            return np.ascontiguousarray(scaled.transpose(1, 0, 3, 2))

        self._input_weights = gates("weight_ih_l0")
        self._recurrent_weights = gates("weight_hh_l0")
        self._bias = gates("bias_ih_l0") + gates("bias_hh_l0")
        self.width: int = self._bias.shape[3]

    def project(self, inputs: Floats) -> Floats:
        """Apply the input weights and the bias: [rows, input size] to [4, 2, rows, width]."""
        projected = inputs @ self._input_weights
        projected += self._bias
        return projected

    def run(self, projected: Floats, rows: Indices, packing: Packing) -> Floats:
        """Run both directions over projected inputs, so that a repeated input is projected once.

        Args:
            projected: [4, 2, rows, width], from `project`.
            rows: [packed items]: the row of `projected` that is each item's input.
            packing: The layout of the sequences.

        Returns:
            [2, packed items, width]: the hidden states. The backward ones are in the order that
            they were read in, from each sequence's end. `side_by_side` lines the two up.
        """
        size, width = projected.shape[2:]
        table = projected.reshape(-1, width)
        index = np.array([rows, rows[packing.mirror]]) + size * _BLOCK_NUMBERS
        if packing.sizes[0] == 1:
            return self._run_one_sequence(table.take(index.transpose(2, 0, 1)[..., None], axis=0))

        def fill_gates(gates: Floats, step: slice, hidden: Floats | None) -> None:
            table.take(index[:, :, step], 0, gates, "clip")
            if hidden is not None:
                gates += hidden @ self._recurrent_weights

        return self._run_steps(fill_gates, packing)

    def run_on(self, inputs: Floats, packing: Packing) -> Floats:
        """Run both directions over inputs that do not repeat.

        Projecting them first would save nothing, so each step puts its hidden state, its inputs and
        the bias through one matrix product.

        Args:
            inputs: [items, input size], in the flat layout.
            packing: The layout of the sequences.

        Returns:
            [2, packed items, width]: the hidden states, as from `run`.
        """
        if packing.sizes[0] < _MIN_SEQUENCES_TO_FUSE:
            return self.run(self.project(inputs), packing.to_flat, packing)
        by_direction = inputs.take([packing.to_flat, packing.to_flat[packing.mirror]], axis=0)
        buffer = np.zeros((2, packing.sizes[0], self._fused_weights.shape[2]), np.float32)
        buffer[:, :, -1] = 1

        def fill_gates(gates: Floats, step: slice, hidden: Floats | None) -> None:
            operands = buffer[:, : gates.shape[2]]
            operands[:, :, self.width : -1] = by_direction[:, step]
            if hidden is not None:
                operands[:, :, : self.width] = hidden
            np.matmul(operands, self._fused_weights, gates)

        return self._run_steps(fill_gates, packing)

    @cached_property
    def _fused_weights(self) -> Floats:
        """[4, 2, width + input size + 1, width]: the recurrent weights, input weights and bias."""
        return np.concatenate([self._recurrent_weights, self._input_weights, self._bias], axis=2)

    def _run_steps(
        self, fill_gates: Callable[[Floats, slice, Floats | None], None], packing: Packing
    ) -> Floats:
        """Run the recurrence over all the sequences at once.

        Args:
            fill_gates: Writes the gates' pre-activations into its [4, 2, sequences, width] first
                argument. It is also given the step's slice of the packed items, and the previous
                [2, sequences, width] hidden state, which is None at the first step.
            packing: The layout of the sequences.

        Returns:
            [2, packed items, width]: the hidden states.
        """
        width = self.width
        states = np.empty((2, len(packing.to_flat), width), np.float32)
        # The cells are kept times -2, ready for the exp of their tanh.
        cells = np.zeros((2, packing.sizes[0], width), np.float32)
        hidden, batch_size = None, 0
        with np.errstate(over="ignore"):  # an infinite denominator rightly gives 0
            for step, step_size in zip(packing.steps, packing.sizes, strict=True):
                if step_size != batch_size:
                    batch_size, cells = step_size, cells[:, :step_size].copy()
                    gates = np.empty((4, 2, batch_size, width), np.float32)
                    input_gate, forget_gate = gates[0], gates[1]
                    output_gate, update = gates[2], gates[3]
                fill_gates(gates, step, None if hidden is None else hidden[:, :batch_size])
                np.exp(gates, gates)
                # Each gate now holds its sigmoid's denominator, so dividing by it applies the gate.
                gates += _ONE
                cells /= forget_gate
                # The update is -2 × tanh of the cell gate.
                np.divide(_FOUR, update, update)
                np.subtract(_TWO, update, update)
                update /= input_gate
                cells += update
                # The same buffer then takes the tanh of the cells.
                np.exp(cells, update)
                update += _ONE
                np.divide(_TWO, update, update)
                update -= _ONE
                hidden = np.divide(update, output_gate, states[:, step])
        return states

    def _run_one_sequence(self, projected: Floats) -> Floats:
        """Run the recurrence over a single sequence, in as few NumPy calls as possible.

        Here the calls themselves take most of the time, so tanh is quicker than exp. With t =
        tanh(-x / 2), 2 × sigmoid(x) is 1 - t. Inside the loop the cells are therefore negated, and
        the hidden states are multiplied by -2.

        Args:
            projected: [steps, 4, 2, 1, width]: each step's projected input. It is overwritten.

        Returns:
            [2, steps, width]: the hidden states.
        """
        projected *= 0.5
        states = np.empty((len(projected), 2, 1, self.width), np.float32)
        buffer = np.zeros((5, *states.shape[1:]), np.float32)
        gates, sigmoids, output_gate, cell = buffer[:4], buffer[:3], buffer[2], buffer[4]
        input_and_forget, update_and_cell = buffer[:2], buffer[3:]
        products, flat_cell = input_and_forget.reshape(2, -1), cell.reshape(-1)
        hidden, weights = np.zeros_like(cell), self._scaled_recurrent_weights
        for inputs, state in zip(projected, states, strict=True):
            np.matmul(hidden, weights, gates)
            gates += inputs
            np.tanh(gates, gates)
            np.subtract(_ONE, sigmoids, sigmoids)
            input_and_forget *= update_and_cell
            _HALVES.dot(products, flat_cell)
            hidden = np.multiply(np.tanh(cell, state), output_gate, state)
        return np.multiply(states[:, :, 0].transpose(1, 0, 2), -0.5, order="C")

    @cached_property
    def _scaled_recurrent_weights(self) -> Floats:
        """[4, 2, width, width]: the recurrent weights, scaled for `_run_one_sequence`."""
        return self._recurrent_weights * np.float32(-0.25)


def linear(weights: Arrays, name: str, inputs: Floats) -> Floats:
    """PyTorch's `Linear` layer of that name: [items, inputs] to [items, outputs]."""
    outputs: Floats = inputs @ weights[f"{name}.weight"].T
    outputs += weights[f"{name}.bias"]
    return outputs


def side_by_side(states: Floats, packing: Packing) -> Floats:
    """Concatenate the forward and the backward hidden state of each item.

    Args:
        states: [2, packed items, width], from `BiLSTM.run` or `BiLSTM.run_on`.
        packing: The layout of the sequences.

    Returns:
        [items, 2 × width], in the flat layout.
    """
    places = np.empty((states.shape[1], 2), np.intp)
    places[packing.to_flat, 0] = np.arange(len(places))
    places[packing.to_flat, 1] = packing.mirror + len(places)
    return states.reshape(places.size, -1).take(places, axis=0).reshape(len(places), -1)

"""Runs the accent network: a dense layer, two LSTM layers and a read-out, in NumPy.

A call into NumPy costs more than the arithmetic of these small layers, so every array is
made once, every result is written in place, and each bias is a weight on a constant 1.
"""

from functools import cache
from importlib import resources

import numpy as np
from numpy.typing import NDArray

# The network marks a beat this long after it, having heard how the sound goes on.
# The lights lose nothing by it: they are drawn from the predicted phase.
DELAY_CHUNKS = 3
ACCENT, MUSIC, POSITIONS = 0, 1, slice(2, 6)
TEMPO_CLASSES_BPM = 55 * 2 ** (np.arange(25) / 12)
PHASE, TEMPI = slice(6, 8), slice(8, 33)
WEIGHTS_FILE = "accent.npz"

Floats = NDArray[np.float32]


@cache
def _weights(layer: str) -> Floats:
    """A row an input, the bias last. Stored as bytes, with a scale for each output."""
    with (resources.files(__package__) / WEIGHTS_FILE).open("rb") as file, np.load(file) as stored:
        scale, bias = stored[f"{layer}.scale"], stored[f"{layer}.bias"]
        return np.vstack([stored[layer] * scale, bias]).astype(np.float32)


def _with_constant(length: int) -> Floats:
    return np.append(np.zeros(length), 1).astype(np.float32)


class _Lstm:
    """Reads `inputs` and writes `outputs`. Gates are in the order input, forget, output, new."""

    def __init__(self, weights: Floats) -> None:
        units = weights.shape[1] // 4
        # sigmoid(x) = (1 + tanh(x / 2)) / 2, so one tanh serves all four gates.
        self._weights = weights * np.repeat(np.array([0.5, 0.5, 0.5, 1], np.float32), units)
        self._joined = _with_constant(len(weights) - 1)
        self.inputs, self.outputs = self._joined[: -units - 1], self._joined[-units - 1 : -1]
        self.outputs_and_constant = self._joined[-units - 1 :]
        state = np.zeros((5, units), np.float32)
        self._gates, self._sigmoids = state[:4].ravel(), state[:3].ravel()
        self._input_and_forget, self._new_and_cell = state[:2].ravel(), state[3:].ravel()
        self._let_in, self._kept, self._output_gate, self._scratch, self._cell = state
        self._halves = np.full_like(self._sigmoids, 0.5)

    def process(self) -> None:
        self._joined.dot(self._weights, self._gates)
        np.tanh(self._gates, self._gates)
        self._sigmoids *= self._halves
        self._sigmoids += self._halves
        self._input_and_forget *= self._new_and_cell
        np.add(self._let_in, self._kept, self._cell)
        np.tanh(self._cell, self._scratch)
        np.multiply(self._output_gate, self._scratch, self.outputs)


class Network:
    """Fill `inputs`, then call `process`, once a chunk."""

    def __init__(self) -> None:
        self._embedding, self._head = _weights("embedding"), _weights("head")
        self._first, self._second = _Lstm(_weights("lstm0")), _Lstm(_weights("lstm1"))
        self._inputs_and_constant = _with_constant(len(self._embedding) - 1)
        self.inputs = self._inputs_and_constant[:-1]
        self._zeros = np.zeros_like(self._first.inputs)

    def process(self) -> list[float]:
        first, second = self._first, self._second
        self._inputs_and_constant.dot(self._embedding, first.inputs)
        np.maximum(first.inputs, self._zeros, out=first.inputs)
        first.process()
        second.inputs[:] = first.outputs
        second.process()
        outputs: list[float] = second.outputs_and_constant.dot(self._head).tolist()
        return outputs

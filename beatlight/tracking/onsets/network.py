"""Runs the accent network in NumPy.

The same small filters look at each patch of neighbouring bands. Of each two patches the stronger
response is kept, a dense layer sums these up, and three LSTM layers follow them through time. The
second and third add to what came before.

A call into NumPy costs more than the arithmetic of these small layers, so every array is
made once, every result is written in place, and each bias is a weight on a constant 1.
"""

from functools import cache
from importlib import resources

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.onsets.features import FEATURE_COUNT

# The network marks a beat this long after it, having heard how the sound goes on.
# The lights lose nothing by it: they are drawn from the predicted phase.
DELAY_CHUNKS = 3
# It steps once in two chunks and gives an accent for each, which halves its cost.
STEP_CHUNKS = 2
ACCENTS, MUSIC, POSITIONS = slice(0, 2), 2, slice(3, 7)
TEMPO_CLASSES_BPM = 55 * 2 ** (np.arange(25) / 12)
PHASE, TEMPI = slice(7, 9), slice(9, 34)
OUTPUTS = 34
PATCH_BANDS, PATCH_HOP_BANDS = 6, 2
PATCH_COUNT = (BAND_COUNT - PATCH_BANDS) // PATCH_HOP_BANDS + 1
LAYERS = 3
WEIGHTS_FILE = "accent.npz"

Floats = NDArray[np.float32]


@cache
def _weights(layer: str) -> Floats:
    """Loads a layer's weights: a row an input, and the bias last.

    They are stored as bytes, with a scale for each output.
    """
    with (resources.files(__package__) / WEIGHTS_FILE).open("rb") as file, np.load(file) as stored:
        scale, bias = stored[f"{layer}.scale"], stored[f"{layer}.bias"]
        return np.vstack([stored[layer] * scale.astype(np.float32), bias]).astype(np.float32)


def _with_constant(length: int) -> Floats:
    return np.append(np.zeros(length), 1).astype(np.float32)


class _Lstm:
    """One LSTM layer, which reads `inputs` and writes `outputs`.

    Its gates are in the order input, forget, output, new.
    """

    def __init__(self, weights: Floats) -> None:
        units = weights.shape[1] // 4
        self._weights = weights
        self._joined = _with_constant(2 * units)
        self.inputs, self.outputs = self._joined[:-1].reshape(2, units)
        state = np.zeros((5, units), np.float32)
        self._gates, self._sigmoids = state[:4].ravel(), state[:3].ravel()
        self._input_and_forget, self._new_and_cell = state[:2].ravel(), state[3:].ravel()
        self._let_in, self._kept, self._output_gate, self._scratch, self._cell = state
        self._halves = np.full_like(self._sigmoids, 0.5)

    def process(self) -> None:
        self._joined.dot(self._weights, self._gates)
        # sigmoid(x) = (1 + tanh(x / 2)) / 2. The stored weights are halved, so one tanh serves all.
        np.tanh(self._gates, self._gates)
        self._sigmoids *= self._halves
        self._sigmoids += self._halves
        self._input_and_forget *= self._new_and_cell
        np.add(self._let_in, self._kept, self._cell)
        np.tanh(self._cell, self._scratch)
        np.multiply(self._output_gate, self._scratch, self.outputs)


def _patch_places() -> NDArray[np.intp]:
    """Returns a row for each patch: the indices of its inputs, and then that of the constant 1.

    The even patches come first, so that the two of each pair are in opposite halves.
    """
    places = np.arange(STEP_CHUNKS * FEATURE_COUNT).reshape(-1, BAND_COUNT).T
    starts = PATCH_HOP_BANDS * np.arange(PATCH_COUNT).reshape(-1, 2).T.ravel()
    return np.array([[*places[start : start + PATCH_BANDS].flat, -1] for start in starts])


class Network:
    """The accent network, with the memory of one stream of sound."""

    def __init__(self) -> None:
        self._filters, self._embedding, self._head = map(_weights, ("filters", "embedding", "head"))
        self._lstms = [_Lstm(_weights(f"lstm{layer}")) for layer in range(LAYERS)]
        self._inputs_and_constant = _with_constant(STEP_CHUNKS * FEATURE_COUNT)
        self._places = _patch_places()
        self._found_and_constant = _with_constant(len(self._embedding) - 1)
        self._found = self._found_and_constant[:-1]
        self._responses = np.zeros((PATCH_COUNT, self._filters.shape[1]), np.float32)
        self._even, self._odd = self._responses.reshape(2, -1)
        self._zeros = np.zeros_like(self._found)
        self._sum_and_constant = _with_constant(len(self._head) - 1)
        self._sum = self._sum_and_constant[:-1]

    def process(self, features: Floats) -> list[float]:
        """Takes one step's features, chunk after chunk, and returns the outputs."""
        self._inputs_and_constant[:-1] = features
        first, second, third = self._lstms
        self._inputs_and_constant[self._places].dot(self._filters, self._responses)
        np.maximum(self._even, self._odd, out=self._found)
        np.maximum(self._found, self._zeros, out=self._found)
        self._found_and_constant.dot(self._embedding, first.inputs)
        first.process()
        second.inputs[:] = first.outputs
        second.process()
        np.add(second.inputs, second.outputs, third.inputs)
        third.process()
        np.add(third.inputs, third.outputs, self._sum)
        outputs: list[float] = self._sum_and_constant.dot(self._head).tolist()
        return outputs

"""Cuts blocks of any length into 40 chunks a second, counted in samples."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

CHUNKS_PER_S = 40
CHUNK_S = 1 / CHUNKS_PER_S
# Two chunks: Hann windows that overlap by half weigh every sample equally.
WINDOW_S = 2 * CHUNK_S
# Float audio may overshoot full scale a little. A wild value would deafen the running levels.
LARGEST_SAMPLE = 4.0


def mend_samples(samples: NDArray[np.float64]) -> float:
    """Replaces NaN and wild values in place, and returns the sum of squares."""
    energy = float(np.vdot(samples, samples))  # vdot is quiet about overflow
    if energy <= samples.size:  # false for NaN too
        return energy
    np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
    np.clip(samples, -LARGEST_SAMPLE, LARGEST_SAMPLE, out=samples)
    return float(np.vdot(samples, samples))


def window_length(sample_rate: float) -> int:
    return round(WINDOW_S * sample_rate)


class Chunker:
    """Keeps `window` at the last two chunks with their mean, the DC offset, removed."""

    def __init__(self, sample_rate: int) -> None:
        length = window_length(sample_rate)
        self.window = np.zeros(length)
        self.power = 0.0  # the window's mean square
        self._sample_rate = sample_rate
        self._raw = np.zeros(length)
        self._averaging = np.full(length, 1 / length)
        self._offset = 0.0
        self._count = 0
        self._missing = self._next_chunk_length()

    def _next_chunk_length(self) -> int:
        """At 22,050 Hz it is 551 or 552, so that the count never drifts from the clock."""
        start = self._count * self._sample_rate
        return (start + self._sample_rate) // CHUNKS_PER_S - start // CHUNKS_PER_S

    def process(self, samples: NDArray[np.floating]) -> Iterator[NDArray[np.float64]]:
        """Yields `window` whenever a chunk is complete."""
        raw = self._raw
        while len(samples) >= self._missing:
            raw[-self._missing :] = samples[: self._missing]
            samples = samples[self._missing :]
            self._finish_window()
            self._count += 1
            self._missing = step = self._next_chunk_length()
            raw[:-step] = raw[step:]
            yield self.window
        if len(samples):
            raw[-self._missing :][: len(samples)] = samples
            self._missing -= len(samples)

    def _finish_window(self) -> None:
        raw = self._raw
        energy = mend_samples(raw)
        if self._count == 0:  # or a DC offset would begin with a thump
            first = self._next_chunk_length()
            raw[:-first] = raw[-first:].mean()
            energy = mend_samples(raw)
        self._offset = offset = float(raw.dot(self._averaging))
        self.power = max(energy / len(raw) - offset * offset, 0.0)
        np.subtract(raw, offset, self.window)

    @property
    def peak(self) -> float:
        """The window's largest sample as it came in."""
        highest, lowest = (
            self.window.item(self.window.argmax()),
            self.window.item(self.window.argmin()),
        )
        return max(highest + self._offset, -lowest - self._offset)

"""Turns blocks of samples into slower series. The result is the same at any block size."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from beatlight.analysis.estimate import Values
from beatlight.tracking.bands import TOP_HZ

# Long enough to tell a kick drum from the bass note above it.
SPECTRUM_S = 0.046


class Windows:
    """Cuts a series into windows, `hop` apart, along its first axis."""

    def __init__(self, length: int, hop: int) -> None:
        self.length, self.hop = length, min(hop, length)
        self.pending: Values = np.zeros(0)

    def process(self, values: Values) -> Values:
        """Takes more values, and returns the windows that are now whole. Time is the last axis."""
        joined = np.concatenate([self.pending, values]) if len(self.pending) else values
        count = max((len(joined) - self.length) // self.hop + 1, 0)
        self.pending = joined[count * self.hop :].copy()
        if not count:
            return np.zeros((0, *joined.shape[1:], self.length))
        return sliding_window_view(joined, self.length, axis=0)[:: self.hop]


class Decimator:
    """Averages neighbouring samples, down to a rate no lower than the one asked for."""

    def __init__(self, sample_rate: int, lowest_rate_hz: float) -> None:
        factor = max(int(sample_rate / lowest_rate_hz), 1)
        self.rate_hz = sample_rate / factor
        self._windows = Windows(factor, factor)
        self._averaging = np.full(factor, 1 / factor)

    def process(self, samples: Values) -> Values:
        return np.asarray(self._windows.process(samples) @ self._averaging)


class Spectrogram:
    """Turns samples into magnitude spectra, one row for each frame."""

    def __init__(self, sample_rate: int, frames_per_s: float) -> None:
        self._decimator = Decimator(sample_rate, 2 * TOP_HZ)
        sample_hz = self._decimator.rate_hz
        length = round(SPECTRUM_S * sample_hz)
        self._windows = Windows(length, round(sample_hz / frames_per_s))
        self._taper = np.hanning(length) * 4 / length
        self._fft_length = 1 << (length - 1).bit_length()
        self.rate_hz = sample_hz / self._windows.hop
        hz = np.fft.rfftfreq(self._fft_length, 1 / sample_hz)
        self.hz = hz[hz <= TOP_HZ]

    def process(self, samples: Values) -> Values:
        frames = self._windows.process(self._decimator.process(samples))
        tapered = (frames - frames.mean(axis=1, keepdims=True)) * self._taper
        return np.abs(np.fft.rfft(tapered, self._fft_length)[:, : len(self.hz)])

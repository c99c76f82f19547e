"""Splits windows of sound into 64 frequency bands, alike at every sample rate."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.chunks import WINDOW_S, window_length

# The most that a 16 kHz microphone delivers. Ignoring the rest makes all rates agree.
TOP_HZ = 7900.0


def _fast_fft_length(length: int) -> int:
    """Returns the next even length with no prime factor above five."""
    length += length % 2
    while 30**20 % length:
        length += 2
    return length


def _band_edges_hz() -> NDArray[np.float64]:
    """Returns edges an FFT bin apart in the bass, a semitone in the middle, and wider above."""
    bass = np.arange(20.0, 340.0, 20.0)
    semitones = 440 * 2 ** (np.arange(-4, 35) / 12)
    treble = np.geomspace(semitones[-1], TOP_HZ, 12)[1:]
    return np.concatenate([bass, semitones, treble])


BAND_EDGES_HZ = _band_edges_hz()
BAND_CENTRES_HZ = BAND_EDGES_HZ[1:-1]
BAND_COUNT = len(BAND_CENTRES_HZ)


def band_matrix(hz: NDArray[np.floating]) -> NDArray[np.float32]:
    """Returns overlapping triangles, such that `magnitudes @ band_matrix(hz)` gives the bands."""
    corners = np.lib.stride_tricks.sliding_window_view(BAND_EDGES_HZ, 3)
    triangles = np.array([np.interp(hz, corner, [0, 1, 0]) for corner in corners])
    bin_width = hz[1] * WINDOW_S  # zero padding packs the bins closer
    return np.ascontiguousarray(triangles.T * bin_width, np.float32)


class Block(NamedTuple):
    """The sound and the spectra of a few chunks. Each array has a row a chunk."""

    windows: NDArray[np.float64]
    magnitudes: NDArray[np.float32]  # a full-scale sine reads 1
    bands: NDArray[np.float32]


class BandSplitter:
    """Takes the FFT of windows at one sample rate, and sums it into bands."""

    def __init__(self, sample_rate: float) -> None:
        length = window_length(sample_rate)
        self.fft_length = _fast_fft_length(length)
        self.taper = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2 * 4 / length
        all_hz = np.fft.rfftfreq(self.fft_length, 1 / sample_rate)
        self.hz = all_hz[all_hz <= TOP_HZ]
        self.to_bands = band_matrix(self.hz)

    def process(self, windows: NDArray[np.float64]) -> Block:
        transforms = np.fft.rfft(windows * self.taper, self.fft_length)
        magnitudes = abs(transforms[:, : len(self.hz)]).astype(np.float32)
        return Block(windows, magnitudes, magnitudes.dot(self.to_bands))


band_splitter = lru_cache(maxsize=4)(BandSplitter)  # it keeps no state, so it can be shared


def bands_of(window: NDArray[np.float64], sample_rate: int) -> NDArray[np.float32]:
    """Returns the bands of a single window."""
    return np.asarray(band_splitter(sample_rate).process(window[None]).bands[0])

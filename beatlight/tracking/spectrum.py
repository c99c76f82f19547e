"""The magnitude spectrum of the latest two chunks, alike at every sample rate."""

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.chunks import WINDOW_S, window_length

# The most that a 16 kHz microphone delivers. Ignoring the rest makes all rates agree.
TOP_HZ = 7900.0


def _fast_fft_length(length: int) -> int:
    """The next even length with no prime factor above five."""
    length += length % 2
    while 30**20 % length:
        length += 2
    return length


def _band_edges_hz() -> NDArray[np.float64]:
    """One FFT bin a band in the bass, semitones where harmony lives, wider bands above."""
    bass = np.arange(20.0, 340.0, 20.0)
    semitones = 440 * 2 ** (np.arange(-4, 35) / 12)
    treble = np.geomspace(semitones[-1], TOP_HZ, 12)[1:]
    return np.concatenate([bass, semitones, treble])


BAND_EDGES_HZ = _band_edges_hz()
BAND_CENTRES_HZ = BAND_EDGES_HZ[1:-1]
BAND_COUNT = len(BAND_CENTRES_HZ)


def band_matrix(hz: NDArray[np.floating]) -> NDArray[np.float32]:
    """Overlapping triangles, so that `magnitudes @ band_matrix(hz)` gives the bands."""
    corners = np.lib.stride_tricks.sliding_window_view(BAND_EDGES_HZ, 3)
    triangles = np.array([np.interp(hz, corner, [0, 1, 0]) for corner in corners])
    bin_width = hz[1] * WINDOW_S  # zero padding packs the bins closer
    return np.ascontiguousarray(triangles.T * bin_width, np.float32)


class Spectrum:
    """The latest window as magnitudes (a full-scale sine reads 1) and as bands.

    The arrays are reused: at 40 chunks a second, allocation costs more than arithmetic.
    """

    def __init__(self, sample_rate: float) -> None:
        length = window_length(sample_rate)
        self.fft_length = _fast_fft_length(length)
        self.taper = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2 * 4 / length
        all_hz = np.fft.rfftfreq(self.fft_length, 1 / sample_rate)
        self.hz = all_hz[all_hz <= TOP_HZ]
        self.window: NDArray[np.float64] = np.zeros(length)
        self.magnitudes = np.zeros(len(self.hz), np.float32)
        self.mean_band = 0.0
        to_bands = band_matrix(self.hz)
        self._to_bands_and_mean = np.vstack([to_bands.T, to_bands.mean(axis=1)])
        self._bands_and_mean = np.zeros(BAND_COUNT + 1, np.float32)
        self.bands = self._bands_and_mean[:-1]
        self._padded = np.zeros(self.fft_length)
        self._tapered = self._padded[:length]
        self._transform = np.zeros(len(all_hz), complex)
        self._in_range = self._transform[: len(self.hz)]

    def process(self, window: NDArray[np.float64]) -> None:
        self.window = window
        np.multiply(window, self.taper, self._tapered)
        np.fft.rfft(self._padded, out=self._transform)
        np.absolute(self._in_range, self.magnitudes)
        self._to_bands_and_mean.dot(self.magnitudes, self._bands_and_mean)
        self.mean_band = self._bands_and_mean.item(-1)

"""What the accent network hears: band levels and their rises, whatever the gain."""

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.spectrum import BAND_COUNT

FEATURE_COUNT = 3 * BAND_COUNT
# The running level remembers 2.5 s: longer than a bar, so it does not pump with the beat.
LEVEL_STEP = 0.01
# A sound this many times above the running level lifts it at once, as when music starts.
LEVEL_HEADROOM = 3.0
# About -100 dBFS. Digital silence must not be scaled up.
LEVEL_FLOOR = 1e-6
# The logarithm turns linear 18 dB under the mean band, which hides the noise floor.
COMPRESSION = 8.0
# The background remembers about a beat, so a rise above it is a new note or chord.
BACKGROUND_STEP = 0.06


class Features:
    """Fills `out` with the compressed bands, their rise in one chunk, and their slow rise."""

    def __init__(self, out: NDArray[np.float32]) -> None:
        self.levels, self._fast_rise, self._slow_rise = np.split(out, 3)
        self._rises = out[BAND_COUNT:]
        self._level = LEVEL_FLOOR
        self._memory = np.zeros((3, BAND_COUNT), np.float32)  # now, a chunk ago, background
        self._now, self._past = self._memory[0], self._memory[1:]
        self._rows = out.reshape(3, BAND_COUNT)
        self._next_past = np.zeros_like(self._past)
        self._differences = np.array([[1, 0, 0], [1, -1, 0], [1, 0, -1]], np.float32)
        self._ageing = np.array([[1, 0, 0], [BACKGROUND_STEP, 0, 1 - BACKGROUND_STEP]], np.float32)
        self._zeros = np.zeros_like(self._rises)

    def process(self, bands: NDArray[np.float32], mean_band: float) -> None:
        level = self._level + LEVEL_STEP * (mean_band - self._level)
        self._level = level = max(level, mean_band / LEVEL_HEADROOM, LEVEL_FLOOR)
        np.multiply(bands, COMPRESSION / level, self._now)
        np.log1p(self._now, self._now)
        self._differences.dot(self._memory, self._rows)
        np.maximum(self._rises, self._zeros, out=self._rises)
        self._ageing.dot(self._memory, self._next_past)
        self._past[:] = self._next_past

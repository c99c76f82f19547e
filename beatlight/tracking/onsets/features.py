"""Prepares the accent network's input: band levels and their rises, whatever the gain."""

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.chunks import BLOCK_CHUNKS

FEATURE_COUNT = 3 * BAND_COUNT
# The running level remembers 1.25 s: it hardly pumps with the beat, yet soon follows the volume.
LEVEL_STEP = 0.02
# A sound this many times above the running level lifts it at once, as when music starts.
LEVEL_HEADROOM = 3.0
# About -100 dBFS. Digital silence must not be scaled up.
LEVEL_FLOOR = 1e-6
# The logarithm turns linear 28 dB under the mean band, so the treble of a dull sound is heard.
COMPRESSION = 24.0
# The background remembers about a beat, so a rise above it is a new note or chord.
BACKGROUND_STEP = 0.06
# These give the three features of a band a like spread.
FEATURE_GAINS = (0.3, 2.0, 1.5)

Floats = NDArray[np.float32]


def _block_matrix() -> Floats:
    """Returns a matrix that gives a whole block's features, which are sums and differences.

    Its columns stand for the chunk before the block, the background then, and the block's chunks.
    Its rows are three features for each chunk, and then the first two columns for the next block.
    """
    previous, background, *chunks = np.eye(2 + BLOCK_CHUNKS)
    level_gain, fast_gain, slow_gain = FEATURE_GAINS
    rows = []
    for now in chunks:
        rows += [level_gain * now, fast_gain * (now - previous), slow_gain * (now - background)]
        previous, background = now, background + BACKGROUND_STEP * (now - background)
    return np.array([*rows, previous, background], np.float32)


class Features:
    """Gives each chunk's compressed bands, their rise in one chunk, and their slow rise."""

    def __init__(self) -> None:
        self._level = LEVEL_FLOOR
        self._matrix = _block_matrix()
        self._columns = np.zeros((2 + BLOCK_CHUNKS, BAND_COUNT), np.float32)
        self._averaging = np.full(BAND_COUNT, 1 / BAND_COUNT, np.float32)

    def process(self, bands: Floats) -> Floats:
        """Takes a block's bands, and gives a row a chunk."""
        gains = [[self._gain(mean)] for mean in bands.dot(self._averaging).tolist()]
        np.log1p(bands * np.array(gains, np.float32), self._columns[2:])
        rows = self._matrix.dot(self._columns)
        self._columns[:2] = rows[-2:]
        fast_rises = rows[1:-2:3]
        np.maximum(fast_rises, 0, out=fast_rises)
        return np.asarray(rows[:-2].reshape(BLOCK_CHUNKS, FEATURE_COUNT))

    def _gain(self, mean_band: float) -> float:
        """Updates the running level with one chunk, and returns the gain for that chunk."""
        level = self._level + LEVEL_STEP * (mean_band - self._level)
        self._level = max(level, mean_band / LEVEL_HEADROOM, LEVEL_FLOOR)
        return COMPRESSION / self._level

"""Makes the network's inputs and targets, a batch at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.chunks import CHUNKS_PER_S
from beatlight.tracking.onsets import features
from training import colouring
from training.excerpts import Excerpts, Rows

LANES = 32
CROP_CHUNKS = 8 * CHUNKS_PER_S
# Otherwise a lane goes on where the last batch left it, and the network keeps its memory.
RESTART_SHARE = 0.12
# Most cuts keep the tone of the loudspeaker, so that the network cannot tell a cut by that.
NEW_TONE_SHARE = 0.3

Floats = NDArray[np.float32]


class Batch(NamedTuple):
    """The inputs and targets of one training step, as arrays of chunk by lane."""

    inputs: Floats
    targets: Rows
    continues: NDArray[np.bool_]  # for each lane


class LaneFeatures:
    """Computes what `features.Features` does, for all lanes at once."""

    def __init__(self) -> None:
        self._level = np.zeros(LANES, np.float32)
        self._previous, self._background = np.zeros((2, LANES, BAND_COUNT), np.float32)

    def restart(self, lanes: NDArray[np.bool_]) -> None:
        for memory in self._level, self._previous, self._background:
            memory[lanes] = 0

    def process(self, bands: Floats) -> Floats:
        """Takes chunk by lane by band, and adds an axis for the three features."""
        levels = bands.mean(axis=2)
        least = np.maximum(levels / features.LEVEL_HEADROOM, features.LEVEL_FLOOR)
        for now, floor in zip(levels, least, strict=True):
            smoothed = self._level + features.LEVEL_STEP * (now - self._level)
            self._level = np.maximum(smoothed, floor, out=now)
        compressed = np.log1p(bands * (features.COMPRESSION / levels[..., None]))
        fast_rise = np.diff(compressed, axis=0, prepend=self._previous[None]).clip(0)
        slow_rise = np.empty_like(compressed)
        for now, rise in zip(compressed, slow_rise, strict=True):
            self._background += features.BACKGROUND_STEP * np.subtract(now, self._background, rise)
        self._previous = compressed[-1].copy()
        rows = zip((compressed, fast_rise, slow_rise), features.FEATURE_GAINS, strict=True)
        return np.stack([row * gain for row, gain in rows], axis=2)


class Batches:
    """Draws batches, in which each lane plays one excerpt after another."""

    def __init__(self, excerpts: Excerpts, seed: int | list[int]) -> None:
        self._excerpts, self._rng = excerpts, np.random.default_rng(seed)
        self._features = LaneFeatures()
        self._equalisers = [colouring.equaliser(self._rng) for _ in range(LANES)]
        self._waiting = [self._excerpt(lane) for lane in range(LANES)]

    def _excerpt(self, lane: int) -> Rows:
        if self._rng.random() < NEW_TONE_SHARE:
            self._equalisers[lane] = colouring.equaliser(self._rng)
        rows = self._excerpts.draw(self._rng)
        rows[:, :BAND_COUNT] *= self._equalisers[lane]
        return rows

    def _crop(self, lane: int, continues: bool) -> Rows:
        """Returns a lane's next rows, joining on new excerpts as the old ones run out."""
        rows = self._waiting[lane] if continues else self._excerpt(lane)
        while len(rows) < CROP_CHUNKS:
            rows = np.concatenate([rows, self._excerpt(lane)])
        self._waiting[lane] = rows[CROP_CHUNKS:]
        return rows[:CROP_CHUNKS]

    def draw(self) -> Batch:
        continues = self._rng.random(LANES) >= RESTART_SHARE
        rows = np.stack([self._crop(*lane) for lane in enumerate(continues.tolist())], axis=1)
        self._features.restart(~continues)
        inputs = self._features.process(rows[..., :BAND_COUNT])
        return Batch(inputs, rows[..., BAND_COUNT:], continues)

"""Tells music that has no pulse from talk and noise: its notes are held, and then change."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import Block

NOTES_HZ = (280, 3240)
# A peak is measured against the bins this far to each side, which its window no longer reaches.
SHOULDER_BINS = 2
# Bins that are this far under the mean are taken as silent.
FLOOR = 0.01
# A voice's pitch has moved on after this many blocks, and a note has not.
HELD_BLOCKS = 3
# What has been there for ten seconds is hum, not a note.
HUM_STEP = 0.01
# The measure is averaged over five seconds, and capped so that one whistle counts for little.
STEP, MOST = 0.02, 0.08
# Of the recordings with no beat, only engines and a crying baby reach the first of these.
ENTERING, LEAVING = 0.018, 0.009


class Tonality:
    """Measures how much of the spectrum's peaks was there a moment ago, hum excepted."""

    def __init__(self, hz: NDArray[np.floating]) -> None:
        self._bins = slice(*np.searchsorted(hz, NOTES_HZ))
        self._earlier: deque[NDArray[np.float32]] = deque(maxlen=HELD_BLOCKS)
        self._hum = np.zeros(len(hz[self._bins]) - 2 * SHOULDER_BINS, np.float32)
        self.forget()

    def forget(self) -> None:
        self.is_music = False
        self._held, self._blocks = 0.0, 0
        self._earlier.clear()

    def hear(self, block: Block) -> None:
        magnitudes = block.magnitudes[:, self._bins].sum(axis=0)
        logs, side = np.log(magnitudes + (FLOOR * magnitudes.mean() + 1e-12)), SHOULDER_BINS
        peaks = logs[side:-side] - 0.5 * (logs[: -2 * side] + logs[2 * side :])
        self._blocks += 1
        self._hum += max(HUM_STEP, 1 / self._blocks) * (peaks - self._hum)
        peaks -= self._hum
        if len(self._earlier) == HELD_BLOCKS:
            held = float(peaks.dot(self._earlier[0])) / len(peaks)
            self._held += STEP * (min(max(held, -MOST), MOST) - self._held)
        self._earlier.append(peaks)
        self.is_music = self._held > (LEAVING if self.is_music else ENTERING)

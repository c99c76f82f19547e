"""Measures how loud each register has been over the last few beats, before any clipping."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BAND_CENTRES_HZ
from beatlight.tracking.chunks import BLOCK_CHUNKS, BLOCK_S

REGISTER_EDGES_HZ = (70, 150, 500, 2500)
# The columns of a reading. The bass includes the sub-bass, and the last is what clipping took.
SUB_BASS, BASS, LOW_MIDDLE, MIDDLE, TREBLE, CLIPPED = range(6)
COLUMNS = CLIPPED + 1
# Its rows: whole beats, latest first, and then the latest few blocks as they are now, as they
# were a beat ago, and a bar ago.
BEATS, LATEST_BLOCKS, BEATS_AGO = 12, 4, (0, 1, 4)
# Slower music is read in half beats, so that its drops are heard as soon.
SLOWEST_BPM = 88
HISTORY_BLOCKS = math.ceil(BEATS * 60 / SLOWEST_BPM / BLOCK_S) + 1
# Clipping passes a share of each sound equal to the share of samples that it leaves alone
# (Bussgang's theorem). For noise, that is this much of what its power lacks of a square wave's.
UNCLIPPED_PER_LACK, LEAST_UNCLIPPED = 1.5, 0.12
SILENT_POWER = 1e-14
# Rising bass is 1 dB above the middle one of the beats before, and 3 dB above nearly the lowest.
BEATS_BEFORE, LEAST_RISE, LEAST_CLIMB = 8, 1.26, 2.0
# Drops are listened for in every block, and all that is slower in one of this many.
UPDATE_BLOCKS = 5
UPDATE_S = UPDATE_BLOCKS * BLOCK_S

Decibels = NDArray[np.float32]


def _register_matrix() -> NDArray[np.float32]:
    registers = np.eye(COLUMNS, dtype=np.float32)[np.digitize(BAND_CENTRES_HZ, REGISTER_EDGES_HZ)]
    registers[:, BASS] += registers[:, SUB_BASS]
    return np.tile(registers, (BLOCK_CHUNKS, 1))


@cache
def _averaging(bpm: int) -> NDArray[np.float32]:
    """Returns a matrix that averages the latest blocks into the rows of a reading."""
    beat = 60 / bpm / BLOCK_S
    spans = [(number * beat, beat) for number in range(BEATS)]
    spans += [(ago * beat + block, 1) for ago in BEATS_AGO for block in range(LATEST_BLOCKS)]
    starts, lengths = np.array(spans).T[..., None]
    edges = np.clip(np.arange(HISTORY_BLOCKS + 1), starts, starts + lengths)
    return np.asarray(np.diff(edges) / lengths, np.float32)


def folded_bpm(bpm: float) -> int:
    """Doubles a slow tempo, and rounds it to an even number so that few matrices are needed."""
    while bpm < SLOWEST_BPM:
        bpm *= 2
    return 2 * round(bpm / 2)


class Registers:
    """Keeps each register's recent power, and averages it over spans of one beat.

    The spans end now, whatever the phase, so it works before a lock and through a wrong one.
    """

    def __init__(self) -> None:
        self._to_registers = _register_matrix()
        self._powers = np.zeros((HISTORY_BLOCKS, COLUMNS), np.float32)  # latest first
        self._bass = self._powers[:, BASS]
        self.blocks = 0

    def hear(self, bands: NDArray[np.float32], power: float, peak: float) -> None:
        """Takes a block's bands, its mean square, and half of its swing from peak to peak."""
        lack = 1 - power / (peak * peak + SILENT_POWER)
        unclipped = min(max(UNCLIPPED_PER_LACK * lack, LEAST_UNCLIPPED), 1)
        powers = np.square(bands).ravel().dot(self._to_registers)
        powers[CLIPPED] = 1
        self._powers[1:] = self._powers[:-1]
        np.multiply(powers, unclipped**-2, self._powers[0])
        self.blocks += 1

    def is_bass_rising(self, bpm: float) -> bool:
        """Tells whether the last beat has more bass than most before it. `read` is far dearer."""
        if self.blocks * BLOCK_S * folded_bpm(bpm) / 60 < BEATS:
            return False
        latest, *before = _averaging(folded_bpm(bpm))[: BEATS_BEFORE + 1].dot(self._bass).tolist()
        before.sort()
        return bool(latest > max(LEAST_RISE * before[BEATS_BEFORE // 2], LEAST_CLIMB * before[1]))

    def read(self, bpm: float) -> Decibels:
        """Returns a reading: the levels in decibels, with the rows and columns named above."""
        powers = _averaging(folded_bpm(bpm)).dot(self._powers)
        return np.asarray(10 * np.log10(powers + SILENT_POWER), np.float32)

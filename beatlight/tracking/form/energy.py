"""The energy: how much the sound is like a chorus, against the song so far.

It is a logistic regression on the levels of four registers. `python -m training.chorus` fits it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.form.registers import BASS, TREBLE, UPDATE_S, Decibels

# The levels are averaged over two beats or so, over two bars, and over the song.
QUICK_S, SLOW_S, SONG_S = 1.0, 4.0, 180.0
# A song that is more even than this has no louder parts worth showing.
LEAST_SPREAD_DB = 0.9
# A stop or a bang counts for no more than this.
LARGEST_STEP_DB = 15.0
# The loudest passage is forgotten within a few minutes, since a mix may go on all night.
PEAK_FALL_DB_PER_S = 0.01
# Few songs open with their chorus, and their first verse is often the loudest thing so far.
OPENING_S = 30.0

# A row for the quick level, the slow level and the distance from the peak. A column a register.
LEVEL_WEIGHTS = np.array(
    [[0.12, 0.17, 0.28, 0.48], [-0.51, -0.04, 0.39, 1.21], [0.47, -0.18, -0.15, -0.22]]
)
OPENING_WEIGHT, BIAS = -4.59, -0.15

Floats = NDArray[np.float64]


class SongLevels:
    """Compares each register's level with what it has been in this song."""

    def __init__(self) -> None:
        self._updates = 0
        self._averages = np.zeros((3, TREBLE + 1 - BASS))
        self._steps = UPDATE_S / np.array([[QUICK_S], [SLOW_S], [SONG_S]])
        self._variance = np.zeros(TREBLE + 1 - BASS)
        self._peak = np.full(TREBLE + 1 - BASS, -np.inf)

    @property
    def opening(self) -> float:
        """1 at the start of the song, falling towards 0."""
        return math.exp(-self._updates * UPDATE_S / OPENING_S)

    def compare(self, levels: Decibels) -> Floats:
        """Takes a reading, and returns the figures that `LEVEL_WEIGHTS` weighs, from -1 to 1."""
        quick, slow, usual = self._averages  # views, which the update below changes
        latest = levels[0, BASS : TREBLE + 1]
        if self._updates:
            latest = latest.clip(slow - LARGEST_STEP_DB, slow + LARGEST_STEP_DB)
        self._updates += 1
        steps = np.maximum(self._steps, 1 / self._updates)
        self._averages += steps * (latest - self._averages)
        self._variance += steps[-1] * (np.square(quick - usual) - self._variance)
        self._peak = np.maximum(self._peak - PEAK_FALL_DB_PER_S * UPDATE_S, slow)
        differences = np.array([quick - usual, slow - usual, quick - self._peak])
        return np.asarray(np.tanh(differences / np.sqrt(self._variance + LEAST_SPREAD_DB**2)))

    def energy(self, levels: Decibels) -> float:
        """Takes a reading, and returns the chance that it is of a chorus, given even odds."""
        log_odds = np.vdot(LEVEL_WEIGHTS, self.compare(levels)) + OPENING_WEIGHT * self.opening
        return 1 / (1 + math.exp(-log_odds - BIAS))

"""Says how likely each tempo is, which chooses between a tempo and its half or double."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.onsets.network import TEMPO_CLASSES_BPM

# With nothing else to go on, people tap the octave nearer to this.
USUAL_BPM = 120.0
SPREAD_OCTAVES = 0.78
# A tempo in the home range wins unless another rings this many times louder.
HOME_ADVANTAGE = 1.35
# Faster music is mostly danced to at half its tempo, and a song near 100 BPM must not be doubled.
DANCED_TO_BPM, FASTER_WEIGHT = 180, 0.5
# The onset stage's own guess counts as its odds to this power, averaged over a few updates.
GUESS_POWER = 0.45
GUESS_STEP = 0.57


class TempoPrior:
    """Keeps a weight for each resonator, from people's habits and the onset stage's guess."""

    def __init__(self, bpm: NDArray[np.float64], home: slice) -> None:
        self._fixed = np.exp(-0.5 * (np.log2(bpm / USUAL_BPM) / SPREAD_OCTAVES) ** 2)
        self._fixed[home] *= HOME_ADVANTAGE
        self._fixed[bpm > DANCED_TO_BPM] *= FASTER_WEIGHT
        self.weights = self._fixed
        classes = np.eye(len(TEMPO_CLASSES_BPM))
        shares = np.array([np.interp(bpm, TEMPO_CLASSES_BPM, each) for each in classes])
        self._from_guess = shares * self._fixed
        self._guess = np.zeros(len(classes))

    def process(self, log_odds: Sequence[float]) -> None:
        """Updates `weights` from the onset stage's log odds of each tempo class."""
        self._guess += GUESS_STEP * (np.array(log_odds) - self._guess)
        self.weights = np.exp(GUESS_POWER * (self._guess - self._guess.max())).dot(self._from_guess)

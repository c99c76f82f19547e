"""How likely a listener is to tap at each tempo. It decides where octaves ring alike."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.onsets.network import TEMPO_CLASSES_BPM

# With nothing else to go on, people tap the octave nearer to this.
FAVOURED_BPM = 108.0
FAVOUR_WIDTH_OCTAVES = 0.75
# The onset stage's own guess at the tempo counts as its odds to this power, over some 3 s.
GUESS_WEIGHT = 0.18
GUESS_STEP = 0.07


class Favour:
    def __init__(self, bpm: NDArray[np.float64]) -> None:
        self._log_prior = -0.5 * (np.log2(bpm / FAVOURED_BPM) / FAVOUR_WIDTH_OCTAVES) ** 2
        self._log_weights = self._log_prior.copy()
        self.weights = np.exp(self._log_weights)
        classes = np.eye(len(TEMPO_CLASSES_BPM))
        shares = np.array([np.interp(bpm, TEMPO_CLASSES_BPM, each) for each in classes])
        # Log odds are known only up to a constant, so the mean is taken out on the way.
        self._from_guess = GUESS_STEP * GUESS_WEIGHT * (shares - shares.mean(axis=1, keepdims=True))

    def process(self, log_odds: Sequence[float]) -> None:
        """Takes the onset stage's guess, once a block."""
        self._log_weights += GUESS_STEP * (self._log_prior - self._log_weights)
        self._log_weights += np.dot(log_odds, self._from_guess)
        np.exp(self._log_weights, self.weights)

"""`accent`: a small recurrent network that has learned which onsets are beats."""

import math

from beatlight.tracking.onsets.base import Cue, Traits
from beatlight.tracking.onsets.features import Features
from beatlight.tracking.onsets.network import ACCENT, DELAY_CHUNKS, MUSIC, POSITIONS, TEMPI, Network
from beatlight.tracking.spectrum import Spectrum


def _chance(log_odds: float) -> float:
    return 0.5 + 0.5 * math.tanh(0.5 * log_odds)


class Accent:
    traits = Traits(DELAY_CHUNKS, chance_strength=0)

    def __init__(self, spectrum: Spectrum) -> None:
        self._spectrum = spectrum
        self._network = Network()
        self._features = Features(out=self._network.inputs)

    def process(self) -> Cue:
        self._features.process(self._spectrum.bands, self._spectrum.mean_band)
        outputs = self._network.process()
        return Cue(
            _chance(outputs[ACCENT]), _chance(outputs[MUSIC]), outputs[POSITIONS], outputs[TEMPI]
        )

"""`spectral-flux`: how much the shape of the spectrum gains, whatever its level."""

import math

import numpy as np

from beatlight.tracking.onsets.base import PlainOnset, Traits
from beatlight.tracking.spectrum import Spectrum

SILENT_NORM = 1e-9


class SpectralFlux(PlainOnset):
    traits = Traits(delay_chunks=1.2)

    def __init__(self, spectrum: Spectrum) -> None:
        super().__init__(spectrum)
        self._previous = np.zeros_like(spectrum.magnitudes)

    def measure(self) -> float:
        magnitudes = self._spectrum.magnitudes
        shape = magnitudes / max(math.sqrt(magnitudes.dot(magnitudes)), SILENT_NORM)
        rises = np.maximum(shape - self._previous, 0)
        self._previous = shape
        return math.sqrt(rises.dot(rises))

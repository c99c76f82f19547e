"""`band-flux`: rises of energy in four bands, the bass counting most."""

from itertools import pairwise

import numpy as np

from beatlight.tracking.onsets.base import PlainOnset, Traits
from beatlight.tracking.spectrum import Spectrum

EDGES_HZ = (20, 60, 200, 800, 2000)
WEIGHTS = np.array([2, 1.5, 1, 1])


class BandFlux(PlainOnset):
    traits = Traits(delay_chunks=1.7)

    def __init__(self, spectrum: Spectrum) -> None:
        super().__init__(spectrum)
        hz = spectrum.hz.round(3)
        self._bands = np.array(
            [(hz >= low) & (hz < high) for low, high in pairwise(EDGES_HZ)], float
        )
        self._previous = np.zeros(len(WEIGHTS))

    def measure(self) -> float:
        energies = self._bands @ np.square(self._spectrum.magnitudes)
        rises = np.maximum(energies - self._previous, 0)
        self._previous = energies
        return float(rises @ WEIGHTS)

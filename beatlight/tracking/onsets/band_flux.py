"""`band-flux`: rises of energy in four bands, the bass counting most."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BandSplitter, Block
from beatlight.tracking.onsets.base import PlainOnset, Traits

EDGES_HZ = (20, 60, 200, 800, 2000)
WEIGHTS = np.array([2, 1.5, 1, 1])


class BandFlux(PlainOnset):
    """Takes rises of energy for beats."""

    traits = Traits(delay_chunks=1.7)

    def __init__(self, splitter: BandSplitter) -> None:
        super().__init__(splitter)
        hz = splitter.hz.round(3)
        self._bands = np.array(
            [(hz >= low) & (hz < high) for low, high in pairwise(EDGES_HZ)], float
        )
        self._previous = np.zeros((1, len(WEIGHTS)))

    def measure(self, block: Block) -> NDArray[np.floating]:
        energies = np.square(block.magnitudes) @ self._bands.T
        rises = np.diff(energies, axis=0, prepend=self._previous).clip(0)
        self._previous = energies[-1:]
        return np.asarray(rises @ WEIGHTS)

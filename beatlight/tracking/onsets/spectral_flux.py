"""`spectral-flux`: how much the shape of the spectrum gains, whatever its level."""

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BandSplitter, Block
from beatlight.tracking.onsets.base import PlainOnset, Traits

SILENT_NORM = 1e-9


class SpectralFlux(PlainOnset):
    """Takes changes of the spectrum for beats."""

    traits = Traits(delay_chunks=1.2)

    def __init__(self, splitter: BandSplitter) -> None:
        super().__init__(splitter)
        self._previous = np.zeros((1, len(splitter.hz)), np.float32)

    def measure(self, block: Block) -> NDArray[np.floating]:
        norms = np.linalg.norm(block.magnitudes, axis=1, keepdims=True)
        shapes = block.magnitudes / np.maximum(norms, SILENT_NORM)
        rises = np.diff(shapes, axis=0, prepend=self._previous).clip(0)
        self._previous = shapes[-1:]
        return np.asarray(np.linalg.norm(rises, axis=1))

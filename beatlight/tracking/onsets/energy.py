"""`energy`: the sum of squares of a chunk."""

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import Block
from beatlight.tracking.onsets.base import PlainOnset, Traits


class Energy(PlainOnset):
    """Takes loud chunks for beats."""

    traits = Traits(delay_chunks=1.7)  # a drum's energy peaks well after its attack

    def measure(self, block: Block) -> NDArray[np.floating]:
        chunks = block.windows[:, block.windows.shape[1] // 2 :]
        return np.asarray(np.vecdot(chunks, chunks))

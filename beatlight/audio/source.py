"""What a source of sound is."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray


class Block(NamedTuple):
    samples: NDArray[np.float32]  # a row a frame, a column a channel
    sample_rate: int
    end: int  # frames since its stream began, counting any that were dropped
    arrival: float  # `timebase.now()` when its last frame was in the air, or later
    stream: int = 0  # changes whenever the device has been opened anew


class Source(Protocol):
    name: str
    finished: bool  # a file has played to its end

    def read(self) -> list[Block]:
        """Whatever has arrived since the last call. Never waits."""

    def close(self) -> None:
        """Returns promptly, whatever state the device is in."""

"""What an onset stage is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from beatlight.tracking.spectrum import Spectrum

# Statistics of a plain stage remember 4 s, two bars or so.
STATISTICS_STEP = 0.006
# On dance music a beat stands about this many standard deviations above the mean.
BEAT_DEVIATIONS = 3.0


class Cue(NamedTuple):
    """What one chunk says about the beat."""

    accent: float  # near 1 on a clear beat, near 0 between beats
    music: float | None = None  # the chance that this is music, if the stage can tell
    positions: Sequence[float] | None = None  # log odds that the last beat was 1, 2, 3 or 4


class Onset(Protocol):
    delay_chunks: float  # from a beat to the end of the chunk whose accent peaks

    def process(self) -> Cue:
        """Reads the spectrum that the stage was made with."""


class PlainOnset(ABC):
    """A stage that measures one number, which is then scaled by its own recent spread."""

    delay_chunks: float

    def __init__(self, spectrum: Spectrum) -> None:
        self._spectrum = spectrum
        self._mean = self._variance = 0.0
        self._count = 0

    @abstractmethod
    def measure(self) -> float: ...

    def process(self) -> Cue:
        self._count += 1
        step = max(STATISTICS_STEP, 1 / self._count)
        deviation = self.measure() - self._mean
        self._mean += step * deviation
        self._variance += step * (deviation * deviation - self._variance)
        if deviation <= 0 or self._variance == 0:
            return Cue(0.0)
        return Cue(min(deviation / (BEAT_DEVIATIONS * math.sqrt(self._variance)), 1.5))

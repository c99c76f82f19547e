"""The interface of an onset stage, and the base of the three plain ones."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.bands import BandSplitter, Block
from beatlight.tracking.chunks import BLOCK_CHUNKS

# Statistics of a plain stage remember 4 s, two bars or so.
STATISTICS_STEP = 0.006
# After 2 s with no clear accent they are forgotten faster, so that a bang does not deafen it.
CLEAR_ACCENT = 0.7
DEAF_CHUNKS = 80
FORGETTING_STEP = 0.06
# On dance music a beat stands about this many standard deviations above the mean.
BEAT_DEVIATIONS = 3.0
# The level of hiss or hum moves by less than this share from block to block, on average. A block
# holds whole cycles of 50 and of 60 Hz, which a chunk does not.
STEADY_CHANGE = 0.06


class Cue(NamedTuple):
    """What one block says about the beat."""

    accents: list[float]  # for each chunk: near 1 on a clear beat, near 0 between beats
    music: float = 1.0  # the chance that this is music
    positions: Sequence[float] | None = None  # log odds that the last beat was 1, 2, 3 or 4
    tempi: Sequence[float] | None = None  # log odds of each of `TEMPO_CLASSES_BPM`


class Traits(NamedTuple):
    """What the later stages must know about an onset stage."""

    delay_chunks: float  # from a beat to the end of the chunk whose accent peaks
    # Plain stages cannot tell music from talk, in which pulses of this strength arise by chance.
    chance_strength: float = 0.3


class Onset(Protocol):
    """An onset stage turns each block of sound into a cue."""

    traits: Traits

    def process(self, block: Block) -> Cue: ...


class PlainOnset(ABC):
    """A stage that measures one number, which is then scaled by its own recent spread."""

    traits: Traits

    def __init__(self, splitter: BandSplitter) -> None:
        self._mean = self._variance = 0.0
        self._levels, self._level_change = [0.0] * BLOCK_CHUNKS, 0.0
        self._chunks = self._chunks_since_accent = 0

    @abstractmethod
    def measure(self, block: Block) -> NDArray[np.floating]:
        """Returns a number for each chunk, which is large where a sound begins."""

    def process(self, block: Block) -> Cue:
        accents = list(map(self._accent, self.measure(block).tolist()))
        levels = block.bands.mean(axis=1).tolist()
        for level, before in zip(levels, self._levels, strict=True):
            change = abs(level - before) / max(level, before) if level or before else 0.0
            self._level_change += (change - self._level_change) / DEAF_CHUNKS
        self._levels = levels
        return Cue(accents, music=float(self._level_change >= STEADY_CHANGE))

    def _accent(self, measured: float) -> float:
        """Scales one measurement by the recent mean and spread, so that a beat is near 1."""
        self._chunks += 1
        deaf = self._chunks_since_accent > DEAF_CHUNKS
        step = max(FORGETTING_STEP if deaf else STATISTICS_STEP, 1 / self._chunks)
        deviation = measured - self._mean
        self._mean += step * deviation
        self._variance += step * (deviation * deviation - self._variance)
        beat_height = BEAT_DEVIATIONS * math.sqrt(self._variance)
        accent = min(deviation / beat_height, 1.5) if deviation > 0 and beat_height else 0.0
        self._chunks_since_accent = 0 if accent > CLEAR_ACCENT else self._chunks_since_accent + 1
        return accent

"""What a source of sound is."""

from itertools import count
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.settings import AudioSettings

Frames = NDArray[np.float32]  # a row a frame, a column a channel
Kind = Literal["microphone", "system", "pipe", "file"]

# Gives a number to each unbroken run of audio, from whichever source.
new_stream = count(1).__next__


class Block(NamedTuple):
    samples: Frames
    sample_rate: int
    end: int  # frames since its stream began, counting any that were dropped
    arrival: float  # `timebase.now()` when its last frame was in the air, or later
    stream: int = 0  # changes whenever the device has been opened anew


class SourceStatus(NamedTuple):
    kind: Kind
    name: str
    problem: str = ""  # why nothing arrives, if that is known


class Source(Protocol):
    @property
    def finished(self) -> bool:
        """A file has played to its end."""

    def status(self) -> SourceStatus: ...

    def read(self) -> list[Block]:
        """Whatever has arrived since the last call. Never waits."""

    def switch(self, settings: AudioSettings) -> None:
        """Moves to another input if the settings name one. Never waits for it."""

    def close(self) -> None:
        """Returns promptly, whatever state the device is in."""

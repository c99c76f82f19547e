"""Defines what every source of sound offers to the show."""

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
    """A block is a short piece of sound, with its place in the stream and its time."""

    samples: Frames
    sample_rate: int
    end: int  # frames since its stream began, counting any that were dropped
    arrival: float  # `timebase.now()` when its last frame was in the air, or later
    stream: int = 0  # changes whenever the device has been opened anew


class SourceStatus(NamedTuple):
    """Says what the show is listening to, for the page and the terminal."""

    kind: Kind
    name: str
    problem: str = ""  # why nothing arrives, if that is known


class Source(Protocol):
    """A source delivers sound in real time, and never makes the frame loop wait."""

    @property
    def finished(self) -> bool:
        """Whether the sound has come to its end, as a file's does."""

    def status(self) -> SourceStatus: ...

    def read(self) -> list[Block]:
        """Returns the blocks that have arrived since the last call. It never waits."""

    def switch(self, settings: AudioSettings) -> None:
        """Moves to another input if the settings name one. It does not wait for that to open."""

    def close(self) -> None:
        """Lets go of the input. It returns promptly, whatever state the device is in."""

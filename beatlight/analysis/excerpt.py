"""Reads the chosen part of a file, once, in blocks."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from beatlight.audio.file import AudioFile
from beatlight.audio.source import Frames
from beatlight.errors import BeatlightError

# Of all channels together. Larger blocks are no quicker, and their spectra take memory.
BLOCK_SAMPLES = 1 << 16
STANDARD_ERROR = 2

Advance = Callable[[float], None]  # is told each further share of a file that is done


class Trim(NamedTuple):
    """Says which part of a file to hear, as the command line asks."""

    start_s: float = 0
    seconds: float = math.inf


@contextmanager
def decoders_silenced() -> Iterator[None]:
    """Hides standard error, where the MP3 decoder complains of every damaged frame."""
    kept = os.dup(STANDARD_ERROR)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), STANDARD_ERROR)
        yield
    finally:
        os.dup2(kept, STANDARD_ERROR)
        os.close(kept)


class Excerpt:
    """Reads the chosen part of a file, and reports its progress to `advance`."""

    def __init__(self, path: Path, trim: Trim, advance: Advance) -> None:
        with decoders_silenced():
            self._file = file = AudioFile(path)
        self.name, self.sample_rate, self.channels = file.name, file.sample_rate, file.channels
        self.block_frames = BLOCK_SAMPLES // file.channels
        self.frames = 0  # read so far
        self._trim, self._advance = trim, advance
        self._start = round(min(trim.start_s * file.sample_rate, 1e18))
        self._most = round(min(trim.seconds * file.sample_rate, 1e18))
        self._expected = min(self._most, (file.stated_frames or math.inf) - self._start)

    @property
    def fault(self) -> str | None:
        return self._file.fault

    def read(self, frames: int) -> Frames:
        with decoders_silenced():
            if not self.frames:
                self._file.skip(self._start)
            block = self._file.read(min(frames, self._most - self.frames))
        if self._start and self._most and not self.frames + len(block):
            raise BeatlightError(
                f"{self.name}: it ends before {self._trim.start_s:g} s; lower --start"
            )
        self.frames += len(block)
        if 0 < self.frames <= self._expected:
            self._advance(len(block) / self._expected)
        return block

    def close(self) -> None:
        self._file.close()

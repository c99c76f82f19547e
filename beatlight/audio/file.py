"""Reads an audio file in blocks."""

from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.channels import Downmix
from beatlight.errors import BeatlightError
from beatlight.tracking.tracker import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

AUDIO_SUFFIXES = {".wav", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".m4a"}

Frames = NDArray[np.float32]


class Recording(Protocol):
    """Sound that can be read as fast as wanted."""

    name: str
    sample_rate: int
    channels: int

    def read(self, frames: int) -> Frames:
        """A row a frame. Fewer than asked for means the end."""

    def close(self) -> None: ...


class AudioFile:
    def __init__(self, path: Path) -> None:
        import soundfile

        self.name = str(path)
        try:
            self._stream = path.open("rb")  # libsndfile's own open garbles some names
        except OSError as error:
            raise BeatlightError(f"{path}: {error.strerror}; check the path") from None
        try:
            self._file = soundfile.SoundFile(self._stream.fileno(), closefd=False)
        except soundfile.LibsndfileError:
            self._stream.close()
            raise BeatlightError(
                f"{path}: not audio that can be read; use WAV, FLAC, Ogg, MP3 or AIFF"
            ) from None
        self.sample_rate: int = self._file.samplerate
        self.channels: int = self._file.channels
        if not LOWEST_RATE_HZ <= self.sample_rate <= HIGHEST_RATE_HZ:
            self.close()
            raise BeatlightError(
                f"{path}: {self.sample_rate} Hz is no usable rate; resample to 44100 Hz"
            )

    def read(self, frames: int) -> Frames:
        try:
            return np.asarray(self._file.read(frames, "float32", always_2d=True))
        except RuntimeError as error:
            raise BeatlightError(f"{self.name}: damaged ({error}); encode it again") from None

    def close(self) -> None:
        self._file.close()
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()


def mono_blocks(recording: Recording, frames: int) -> Iterator[NDArray[np.floating]]:
    downmix = Downmix("auto", recording.channels, recording.sample_rate)
    while len(block := recording.read(frames)):
        yield downmix.process(block)

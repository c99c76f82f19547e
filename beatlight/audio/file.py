"""Reads an audio file in blocks."""

import os
import stat
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.channels import Downmix
from beatlight.audio.mp3 import pipe_frames
from beatlight.errors import BeatlightError
from beatlight.tracking.tracker import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

AAC_SUFFIXES = {".m4a", ".aac"}  # audio, but libsndfile has no decoder for it
AUDIO_SUFFIXES = AAC_SUFFIXES | {
    *(".wav", ".wave", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc")
}
# Headers and tags are smaller than this; more bytes that gave no sound are lost sound.
TAG_BYTES = 1 << 15
UNKNOWN_FRAMES = 1 << 62
SKIP_SAMPLES = 1 << 17

Frames = NDArray[np.float32]


class Readable(Protocol):
    """Sound that can be read as fast as wanted."""

    name: str
    sample_rate: int
    channels: int

    def read(self, frames: int) -> Frames:
        """A row a frame. Fewer than asked for means the end."""

    def close(self) -> None: ...


class Recording(Readable, Protocol):
    def skip(self, frames: int) -> None: ...


@cache
def _decoder() -> Any:
    import soundfile

    # soundfile seeks after every read, which fails in FLAC that has an ID3 tag or no length.
    return type("Decoder", (soundfile.SoundFile,), {"seekable": lambda _: False})


class AudioFile:
    def __init__(self, path: Path) -> None:
        self.name, self._path = str(path), path
        try:
            self._stream = path.open("rb", buffering=0)  # libsndfile's own open garbles some names
        except OSError as error:
            raise BeatlightError(f"{path}: {error.strerror}; check the path") from None
        try:
            self._file = self._open()
        except RuntimeError:
            with self._stream:
                raise BeatlightError(f"{path}: {self._why_unreadable()}") from None
        self.sample_rate: int = self._file.samplerate
        self.channels: int = self._file.channels
        self._position = 0
        if problem := self._why_unusable():
            self.close()
            raise BeatlightError(f"{path}: {problem}")

    @property
    def stated_frames(self) -> int | None:
        """The length according to the header, which may be wrong or missing."""
        return self._file.frames if self._file.frames < UNKNOWN_FRAMES else None

    def read(self, frames: int) -> Frames:
        try:
            block = np.asarray(self._file.read(frames, "float32", always_2d=True))
            self._position += len(block)
            if len(block) < frames and self._stopped_at_a_guess():
                self._reopen_without_length()
                return np.concatenate([block, self.read(frames - len(block))])
        except RuntimeError as error:
            cause = str(error).removeprefix("Error : ").rstrip(".")
            raise BeatlightError(
                f"{self.name}: damaged or cut short ({cause}); copy or encode it again"
            ) from None
        return block

    def skip(self, frames: int) -> None:
        """Decodes what it skips: seeking is inexact in some formats and fails in others."""
        while frames and len(block := self.read(min(frames, SKIP_SAMPLES // self.channels))):
            frames -= len(block)

    def close(self) -> None:
        self._file.close()
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def _open(self) -> Any:
        try:
            return _decoder()(self._stream.fileno(), closefd=False)
        except RuntimeError:
            if self._path.suffix.lower() != ".mp3" or not self._size():
                raise
        # Taggers leave padding before the first frame. Only a name makes libsndfile look past it.
        return _decoder()(str(self._path) if os.name == "nt" else os.fsencode(self._path))

    def _size(self) -> int | None:
        status = os.fstat(self._stream.fileno())
        return status.st_size if stat.S_ISREG(status.st_mode) else None

    def _why_unreadable(self) -> str:
        if self._size() == 0:
            return "the file is empty; copy it again"
        if self._size():
            with self._path.open("rb") as file:
                if file.read(8)[4:] == b"ftyp" or self._path.suffix.lower() in AAC_SUFFIXES:
                    return "M4A and AAC cannot be read; convert it with: ffmpeg -i IN.m4a OUT.flac"
        return "not audio that can be read; use WAV, FLAC, Ogg, MP3 or AIFF"

    def _why_unusable(self) -> str | None:
        if not LOWEST_RATE_HZ <= self.sample_rate <= HIGHEST_RATE_HZ:
            return f"{self.sample_rate} Hz is no usable rate; resample to 44100 Hz"
        if self.stated_frames == 0 and (self._size() or 0) > TAG_BYTES:
            return (
                "its header says that it has no sound, as when a recorder is cut off; "
                "mend it with: sox --ignore-length IN OUT.wav"
            )
        return None

    def _stopped_at_a_guess(self) -> bool:
        """Where an MP3 states no length, libsndfile guesses one from its first frame's size."""
        if self._file.format != "MP3" or self._position != self.stated_frames:
            return False
        size = 0 if self._stream.closed else self._size()
        return bool(size and size - self._stream.tell() > TAG_BYTES)

    def _reopen_without_length(self) -> None:
        self.close()
        self._file = _decoder()(pipe_frames(self._path))
        position, self._position = self._position, 0
        self.skip(position)


def mono_blocks(recording: Readable, frames: int) -> Iterator[NDArray[np.floating]]:
    downmix = Downmix("auto", recording.channels, recording.sample_rate)
    while len(block := recording.read(frames)):
        yield downmix.process(block)

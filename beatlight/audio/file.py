"""Reads an audio file in blocks, whatever its name."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Literal, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from beatlight.audio import decoders
from beatlight.audio.channels import Downmix
from beatlight.audio.decoders import Decoder, Ffmpeg, Libsndfile, UndecodableError
from beatlight.audio.source import Frames
from beatlight.errors import BeatlightError
from beatlight.installing import pip_command
from beatlight.tracking.tracker import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

AUDIO_SUFFIXES = {
    *(".wav", ".wave", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc"),
    *(".m4a", ".m4b", ".aac", ".wma", ".webm", ".mka", ".mp2", ".ape", ".wv", ".caf", ".ac3"),
}
SKIP_SAMPLES = 1 << 17
CHUNK_BYTE_ORDERS: dict[bytes, Literal["little", "big"]] = {b"RIFF": "little", b"FORM": "big"}


def ffmpeg_advice() -> str:
    """Returns advice on how to get ffmpeg."""
    return f"install ffmpeg, or run: {pip_command('imageio-ffmpeg')}"


class Readable(Protocol):
    """Sound that can be read as fast as wanted."""

    name: str
    sample_rate: int
    channels: int

    def read(self, frames: int) -> Frames:
        """Returns the next frames, one in each row. It returns fewer only at the end."""

    def close(self) -> None: ...


class Recording(Readable, Protocol):
    """A file or the demo, in which a reader can also skip ahead."""

    fault: str | None  # why it was not read whole

    def skip(self, frames: int) -> None: ...


class AudioFile:
    """Reads an audio file of any format, with whichever decoder suits it.

    `fault` is set if, at its end, the file turns out not to have been read whole.
    """

    def __init__(self, path: Path) -> None:
        self.name = str(path)
        self.fault: str | None = None
        try:
            self._file = path.open("rb", buffering=0)
        except OSError as error:
            raise BeatlightError(f"{path}: {error.strerror}; check the path") from None
        try:
            self._decoder = self._choose_decoder(path)
        except UndecodableError:
            with self._file:
                raise BeatlightError(f"{path}: {self._why_unreadable()}") from None
        self.sample_rate, self.channels = self._decoder.sample_rate, self._decoder.channels
        self.stated_frames = self._decoder.stated_frames
        self._has_sound = self._has_ended = False
        if not LOWEST_RATE_HZ <= self.sample_rate <= HIGHEST_RATE_HZ:
            self.close()
            raise BeatlightError(
                f"{path}: {self.sample_rate} Hz is no usable rate; resample to 44100 Hz"
            )

    def read(self, frames: int) -> Frames:
        block = self._decoder.read(frames)
        self._has_sound |= len(block) > 0
        if len(block) < frames and not self._has_ended:
            self._has_ended = True
            self._check_the_end()
        return block

    def skip(self, frames: int) -> None:
        """Skips frames by decoding them. Seeking is inexact in some formats and fails in others."""
        while frames:
            block = self.read(min(frames, SKIP_SAMPLES // self.channels))
            if not len(block):
                return
            frames -= len(block)

    def close(self) -> None:
        self._decoder.close()
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def _choose_decoder(self, path: Path) -> Decoder:
        """Chooses libsndfile for uncompressed files, and ffmpeg for others if it is installed.

        libsndfile starts at once, but stops early in some compressed files that ffmpeg plays.
        """
        ffmpeg, stated_frames = decoders.find_ffmpeg(), None
        if not self._file.seekable():  # a pipe can be read only once
            return Libsndfile(self._file)
        with suppress(UndecodableError):
            own = Libsndfile(self._file)
            if not ffmpeg or (own.is_plain and own.stated_frames):
                return own
            stated_frames = own.stated_frames or None
            own.close()
        if not ffmpeg:
            raise UndecodableError
        return Ffmpeg(ffmpeg, path, stated_frames)

    def _why_unreadable(self) -> str:
        if not os.fstat(self._file.fileno()).st_size:
            return "the file is empty; copy it again"
        if decoders.find_ffmpeg():
            return "not audio that can be read; copy or encode it again"
        return f"not audio that can be read without ffmpeg; {ffmpeg_advice()}"

    def _unread_second_part(self) -> str | None:
        """Reports a second file that is joined to a WAV or AIFF, where no decoder would read it."""
        if not self._file.seekable():
            return None
        self._file.seek(0)
        head = self._file.read(8)
        order = CHUNK_BYTE_ORDERS.get(head[:4])
        if order:
            self._file.seek(int.from_bytes(head[4:], order), os.SEEK_CUR)
            if head[:4] in self._file.read(5):  # after a byte of padding, if there is one
                return "a second file is joined on at its end"
        return None

    def _check_the_end(self) -> None:
        """Sets `fault` if sound may be missing, or raises if there was no sound at all."""
        cause = self._decoder.fault() or self._unread_second_part()
        if cause:
            advice = "copy or encode it again" if decoders.find_ffmpeg() else ffmpeg_advice()
            if not self._has_sound:
                raise BeatlightError(f"{self.name}: {cause}; {advice}")
            self.fault = f"{self.name}: {cause}, so some of its sound may be missing; {advice}"


def mono_blocks(recording: Readable, frames: int) -> Iterator[NDArray[np.floating]]:
    """Yields the rest of a recording in blocks, mixed down to one channel."""
    downmix = Downmix("auto", recording.channels, recording.sample_rate)
    while len(block := recording.read(frames)):
        yield downmix.process(block)

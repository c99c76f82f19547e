"""Decodes files with libsndfile, which is always there, or with ffmpeg, which reads more."""

import os
import shutil
import struct
import subprocess
import threading
from collections import deque
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, Protocol

import numpy as np

from beatlight.audio.source import Frames

# Headers and tags are smaller than this; more bytes that gave no sound may be lost sound.
TAG_BYTES = 1 << 15
UNKNOWN_FRAMES = 1 << 62
# Sun's AU has the simplest header: magic, its own length, size, encoding, rate and channels.
AU_HEADER = struct.Struct(">4sI8xII")


class UndecodableError(Exception):
    """The decoder does not recognise the data as sound."""


class Decoder(Protocol):
    """A decoder reads one file's sound from its start to its end."""

    sample_rate: int
    channels: int
    stated_frames: int | None  # according to the header, which may be wrong

    def read(self, frames: int) -> Frames: ...

    def fault(self) -> str | None:
        """Returns why some sound may be missing, or None. Call it once the end has been read."""

    def close(self) -> None: ...


@cache
def sound_file() -> Any:
    """Returns a kind of `soundfile.SoundFile` that never seeks."""
    import soundfile

    # soundfile seeks after every read, which fails in FLAC that has an ID3 tag or no length.
    return type("Unseeking", (soundfile.SoundFile,), {"seekable": lambda _: False})


class Libsndfile:
    """Decodes a file inside this process, with libsndfile."""

    def __init__(self, file: BinaryIO) -> None:
        """Takes an open file, because the library's own way of opening garbles some names."""
        try:
            self._sound = sound_file()(os.dup(file.fileno()))
        except RuntimeError:
            raise UndecodableError from None
        self._file, self._error = file, ""
        self.sample_rate, self.channels = self._sound.samplerate, self._sound.channels
        self.stated_frames = self._sound.frames if self._sound.frames < UNKNOWN_FRAMES else None
        self.is_plain = self._sound.format != "FLAC" and self._sound.subtype.startswith(
            ("PCM", "FLOAT", "DOUBLE")
        )

    def read(self, frames: int) -> Frames:
        try:
            if not self._error:
                return np.asarray(self._sound.read(frames, "float32", always_2d=True))
        except RuntimeError as error:
            self._error = str(error).removeprefix("Error : ").rstrip(".")
        return np.zeros((0, self.channels), np.float32)

    def fault(self) -> str | None:
        if self._error:
            return f"damaged or cut short ({self._error})"
        log = self._sound.extra_info.splitlines()
        if any(line.split()[:1] in (["data"], ["SSND"]) and "should be" in line for line in log):
            return "cut short, by its own header"
        rest = self._file.read(TAG_BYTES + 1)
        is_tag = rest.lstrip(b"\0")[:3].upper() in (b"ID3", b"LIS", b"APE")
        return (
            "it goes on past what could be read" if len(rest) > TAG_BYTES and not is_tag else None
        )

    def close(self) -> None:
        self._sound.close()


@cache
def find_ffmpeg() -> str | None:
    """Returns the path of the system's ffmpeg, or else of the `media` extra's, or else None."""
    path = shutil.which("ffmpeg")
    if path:
        return path
    with suppress(ImportError, RuntimeError):
        import imageio_ffmpeg

        return str(imageio_ffmpeg.get_ffmpeg_exe())
    return None


class Ffmpeg:
    """Decodes a file in an ffmpeg process, which sends the samples through a pipe."""

    def __init__(self, program: str, path: Path, stated_frames: int | None) -> None:
        # A playlist under a music file's name must not send it to the network.
        reading = ["-protocol_whitelist", "file", "-i", f"file:{os.path.abspath(path)}"]
        writing = ["-map", "0:a:0", "-c:a", "pcm_f32be", "-f", "au", "-"]
        command, pipe = [program, "-v", "error", *reading, *writing], subprocess.PIPE
        try:
            # In a session of its own, so that Ctrl-C reaches only us.
            self._process = process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError:
            raise UndecodableError from None
        assert process.stdout is not None
        assert process.stderr is not None
        self._sound, self._log, self.stated_frames = process.stdout, process.stderr, stated_frames
        self._complaints: deque[bytes] = deque(maxlen=1)
        self._log_reader = threading.Thread(
            target=self._complaints.extend, args=(self._log,), daemon=True
        )
        self._log_reader.start()
        header = self._sound.read(AU_HEADER.size)
        if len(header) < AU_HEADER.size:
            self.close()
            raise UndecodableError
        _, length, self.sample_rate, self.channels = AU_HEADER.unpack(header)
        self._sound.read(length - len(header))

    def read(self, frames: int) -> Frames:
        data = self._sound.read(4 * frames * self.channels)
        count = len(data) // (4 * self.channels) * self.channels
        return np.frombuffer(data, ">f4", count).astype(np.float32).reshape(-1, self.channels)

    def fault(self) -> str | None:
        status = self._process.wait()
        self._log_reader.join()
        return "damaged or cut short in places" if status or self._complaints else None

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._log_reader.join()
        self._sound.close()
        self._log.close()

"""Sound from a pipe, whose writer may start late, stall, close and come back."""

import logging
import os
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import closing, suppress

from beatlight import timebase
from beatlight.audio.decoders import sound_file
from beatlight.audio.pcm import parse_format, read_wav_header
from beatlight.audio.pipe_reader import PipeReader
from beatlight.audio.settings import STANDARD_INPUT
from beatlight.audio.source import Block, Frames, SourceStatus, new_stream
from beatlight.errors import BeatlightError

BLOCK_S = 0.05
QUEUE_BLOCKS = 80
RETRY_S = 0.2
CLOSING_S = 0.4
# After a longer stall the sound is taken to start afresh, and not to be catching up.
STALL_S = 1.0
# Some writers go as fast as they are read. The margin is for those whose clock runs a little fast.
FASTEST_PACE = 1.0005
ENCODED_STARTS = (b"OggS", b"ID3", b"FORM", b".snd", b"fLaC")

log = logging.getLogger(__name__)


def _decoded(reader: PipeReader) -> Iterator[tuple[int, Frames]]:
    """libsndfile wants a descriptor, so the bytes go round through a pipe of our own."""
    reading, writing = os.pipe()

    def copy() -> None:
        with suppress(OSError, EOFError), open(writing, "wb", buffering=0) as pipe:
            while True:
                pipe.write(reader.read_some(1 << 12))

    threading.Thread(target=copy, daemon=True).start()
    try:
        with sound_file()(reading) as sound:
            size = round(BLOCK_S * sound.samplerate)
            while len(frames := sound.read(size, "float32", always_2d=True)):
                yield sound.samplerate, frames
    except RuntimeError:
        raise BeatlightError("it cannot be decoded as a stream; write WAV or raw samples") from None


def _sound(reader: PipeReader, raw: str) -> Iterator[tuple[int, Frames]]:
    """Blocks with their sample rate. A header, if there is one, overrules `raw`."""
    head, pcm = reader.peek(12), parse_format(raw)
    if head.startswith(ENCODED_STARTS):
        yield from _decoded(reader)
        return
    if head[:4] in (b"RIFF", b"RF64") and head[8:] == b"WAVE":
        reader.read(len(head))
        pcm = read_wav_header(reader.read)
    size = round(BLOCK_S * pcm.sample_rate) * pcm.frame_bytes
    while True:
        yield pcm.sample_rate, pcm.decode(reader.read(size))


class Pipe:
    def __init__(self, path: str, raw: str) -> None:
        self.finished = False
        self._path, self._raw = path, raw
        self._name = "standard input" if path == STANDARD_INPUT else path
        self._blocks: deque[Block] = deque(maxlen=QUEUE_BLOCKS)
        self._problem = self._failure = ""
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._serve_writers, name="pipe", daemon=True)
        self._thread.start()

    def status(self) -> SourceStatus:
        return SourceStatus("pipe", self._name, self._problem)

    def read(self) -> list[Block]:
        if self._failure:
            raise BeatlightError(self._failure)
        self.finished = not self._thread.is_alive() and not self._blocks and not self._failure
        return [self._blocks.popleft() for _ in range(len(self._blocks))]

    def close(self) -> None:
        self._closed.set()
        self._thread.join(CLOSING_S)

    def _serve_writers(self) -> None:
        while self._serve_one() and not self._closed.wait(RETRY_S):
            pass

    def _serve_one(self) -> bool:
        """Tells whether another writer may come."""
        reader = None
        try:
            with closing(reader := PipeReader(self._path, self._closed)), suppress(EOFError):
                self._play(_sound(reader, self._raw))
        except (OSError, BeatlightError) as error:
            cause = f"{error.strerror}; check the path" if isinstance(error, OSError) else error
            problem = f"{self._name}: {cause}"
            if reader and not reader.is_named:
                self._failure = problem
            elif problem != self._problem:
                log.warning("%s (waiting for it)", problem)
            self._problem = problem
        return reader is None or reader.is_named

    def _play(self, sound: Iterator[tuple[int, Frames]]) -> None:
        stream = end = 0
        due = arrival = float("-inf")
        for sample_rate, frames in sound:
            if (now := timebase.now()) - arrival > STALL_S:
                stream, end, due = new_stream(), 0, now
            else:
                due = max(due, now - STALL_S) + len(frames) / sample_rate / FASTEST_PACE
            if due > now and self._closed.wait(due - now):
                return
            end, arrival, self._problem = end + len(frames), timebase.now(), ""
            self._blocks.append(Block(frames, sample_rate, end, arrival, stream))

"""Decodes a compressed stream from a pipe, such as Ogg radio, song after song."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import suppress

from beatlight.audio.decoders import TAG_BYTES, UndecodableError, sound_file
from beatlight.audio.pipe.reader import BLOCK_S, PipeReader, Sound
from beatlight.errors import BeatlightError
from beatlight.tracking.tracker import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

OGG = b"OggS"
STARTS = (OGG, b"ID3", b"FORM", b".snd", b"fLaC")
# An Ogg page has a header, a table of lengths, and a body of their sum [RFC 3533].
OGG_HEADER_BYTES = 27
OGG_FIRST_PAGE = OGG + b"\x00\x02"  # version 0, and the flag that begins a stream
ADVICE = "write raw samples or WAV, as `ffmpeg -i SOURCE -f wav -` does"

log = logging.getLogger(__name__)


def _ogg_link(reader: PipeReader) -> Iterator[bytes]:
    """Yields the pages of one song, up to the next one's start. A skipped song has no end mark."""
    has_sound = False
    while True:
        reader.skip_to(OGG)
        header = reader.peek(OGG_HEADER_BYTES)
        is_first_page = header.startswith(OGG_FIRST_PAGE)
        if is_first_page and has_sound:
            return
        has_sound = not is_first_page
        table_end = OGG_HEADER_BYTES + header[-1]
        page = reader.peek(table_end + sum(reader.peek(table_end)[OGG_HEADER_BYTES:]))
        cut = page.find(OGG_FIRST_PAGE, 1)  # where the writer broke off to begin another song
        yield reader.read(len(page) if cut < 0 else cut)


def _everything(reader: PipeReader) -> Iterator[bytes]:
    while True:
        yield reader.read_some()


class _Song:
    """Decodes one song. libsndfile wants a descriptor, so the bytes go through a pipe of ours."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._reading, writing = os.pipe()
        self._copier = threading.Thread(target=self._copy, args=(chunks, writing), daemon=True)
        self._copier.start()

    def sounds(self) -> Iterator[Sound]:
        """Decodes the song block by block, or raises `UndecodableError`."""
        try:
            with sound_file()(self._reading) as file:
                if not LOWEST_RATE_HZ <= file.samplerate <= HIGHEST_RATE_HZ:
                    raise UndecodableError
                size = round(BLOCK_S * file.samplerate)
                while len(frames := file.read(size, "float32", always_2d=True)):
                    yield Sound(frames, file.samplerate)
        except RuntimeError:
            raise UndecodableError from None

    def stop_reading(self) -> None:
        """Waits until the copier has let go of the reader, which it does at its next write."""
        self._copier.join()

    @staticmethod
    def _copy(chunks: Iterator[bytes], writing: int) -> None:
        with suppress(OSError, EOFError), open(writing, "wb") as pipe:
            for chunk in chunks:
                pipe.write(chunk)
                pipe.flush()


def _ogg_songs(reader: PipeReader) -> Iterator[Sound]:
    """Decodes a chain of songs. Each has its own headers, and libsndfile stops after one."""
    has_played = False
    while True:
        song = _Song(_ogg_link(reader))
        try:
            for sound in song.sounds():
                has_played = True
                yield sound
        except UndecodableError:
            if not has_played:
                raise
            log.warning("%s has a song that cannot be decoded; waiting for the next", reader.name)
        song.stop_reading()
        reader.skip_to(OGG_FIRST_PAGE)


def decode(reader: PipeReader) -> Iterator[Sound]:
    """Yields blocks of sound until the reader raises `EOFError`."""
    try:
        if reader.peek(len(OGG)) == OGG:
            yield from _ogg_songs(reader)
        song = _Song(_everything(reader))
        yield from song.sounds()
        song.stop_reading()
    except UndecodableError:
        raise BeatlightError(f"it cannot be decoded as a stream; {ADVICE}") from None
    reader.peek(TAG_BYTES)
    raise BeatlightError(f"only its first song can be decoded; {ADVICE}")

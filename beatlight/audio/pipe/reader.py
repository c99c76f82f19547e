"""Reads bytes from a named pipe or standard input, without ever being stuck on it."""

import os
import select
import stat
import sys
import threading
from typing import NamedTuple

from beatlight.audio.settings import STANDARD_INPUT
from beatlight.audio.source import Frames

POLL_S = 0.2
BLOCK_S = 0.05
CHUNK_BYTES = 1 << 12


class Sound(NamedTuple):
    """About `BLOCK_S` of decoded sound."""

    frames: Frames
    sample_rate: int


def is_pipe(path: str) -> bool:
    try:
        return stat.S_ISFIFO(os.stat(path).st_mode)
    except (OSError, ValueError):
        return False


class PipeReader:
    """Reads what one writer sends. It raises `EOFError` once that has gone, or `closed` is set."""

    def __init__(self, path: str, name: str, closed: threading.Event) -> None:
        self.name, self._path, self._closed = name, path, closed
        flags = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)
        self._descriptor = os.dup(0) if path == STANDARD_INPUT else os.open(path, flags)
        # Standard input and a shell's <(...) have no name by which another writer could come.
        self.is_named = path != STANDARD_INPUT and is_pipe(os.path.realpath(path))
        self._unread = bytearray()

    def peek(self, size: int) -> bytes:
        """Waits for the next bytes, and returns them without using them up."""
        while len(self._unread) < size:
            self._unread += self._next(size - len(self._unread))
        return bytes(self._unread[:size])

    def read(self, size: int) -> bytes:
        data = self.peek(size)
        del self._unread[:size]
        return data

    def put_back(self, data: bytes) -> None:
        """Makes these bytes the next to be read."""
        self._unread[:0] = data

    def read_some(self) -> bytes:
        """Returns whatever has arrived, and waits only if nothing has."""
        return self.read(len(self._unread)) or self._next(CHUNK_BYTES)

    def skip_to(self, marker: bytes) -> None:
        """Drops bytes until the next ones are `marker`."""
        while marker not in self._unread:
            del self._unread[: -len(marker)]
            self._unread += self._next(CHUNK_BYTES)
        del self._unread[: self._unread.index(marker)]

    def close(self) -> None:
        os.close(self._descriptor)

    def _next(self, most: int) -> bytes:
        """Waits for at least one more byte from the pipe, and returns up to `most`."""
        # Windows cannot wait on a pipe, so there the thread is left in `read` at the end.
        while sys.platform != "win32" and not select.select([self._descriptor], [], [], POLL_S)[0]:
            if self._closed.is_set() or self._was_replaced():
                raise EOFError
        data = b"" if self._closed.is_set() else os.read(self._descriptor, most)
        if not data:
            raise EOFError
        return data

    def _was_replaced(self) -> bool:
        """Tells whether the path now names another pipe. MPD removes its own as it stops."""
        try:
            here = os.fstat(self._descriptor)
            return self.is_named and not os.path.samestat(os.stat(self._path), here)
        except OSError:
            return True

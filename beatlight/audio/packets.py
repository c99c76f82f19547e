"""Carries sound through the pipe from the capture process: `HEADER`, then float32 frames.

Waking a thread for each packet, at each end, costs more than the tracker's network does. So where
the pipe can be made roomy, neither end waits on it, and the frame loop takes what has gathered.
"""

import io
import os
import queue
import struct
import sys
import threading
from contextlib import suppress
from typing import NamedTuple

from beatlight import timebase

HEADER = struct.Struct("<dqi")  # arrival time, frames so far, bytes to follow
SAMPLE_BYTES = 4
# The most that Linux allows by default. It is roomy if it holds a second of sound.
PIPE_BYTES = 1 << 20
QUEUE_PACKETS = 25


class Packet(NamedTuple):
    """An unbroken run of frames, and when the last of them arrived."""

    arrival: float
    end: int  # frames so far
    samples: bytes


def _make_roomy(descriptor: int) -> bool:
    """Enlarges the pipe to `PIPE_BYTES`, and tells whether the system allowed that."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            return fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, PIPE_BYTES) >= PIPE_BYTES
    return False


class PacketWriter:
    """Writes packets in the capture process, without ever holding up the audio callback."""

    def __init__(self, descriptor: int, bytes_per_s: float) -> None:
        self.is_roomy = bytes_per_s <= PIPE_BYTES and _make_roomy(descriptor)
        self._descriptor = descriptor
        self._queue: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._unwritten = b""

    def start(self) -> None:
        if self.is_roomy:
            os.set_blocking(self._descriptor, False)
        else:
            threading.Thread(target=self._write_queued, daemon=True).start()

    def put(self, end: int, samples: bytes | bytearray) -> None:
        """Sends samples without waiting. The reader can tell from `end` if any were dropped."""
        packet = HEADER.pack(timebase.now(), end, len(samples)) + samples
        if not self.is_roomy:
            if self._queue.qsize() < QUEUE_PACKETS:
                self._queue.put(packet)
            return
        with suppress(OSError):
            if self._unwritten:  # the rest of a packet that the pipe took only part of
                self._unwritten = self._write(self._unwritten)
            if not self._unwritten:
                self._unwritten = self._write(packet)

    def _write(self, data: bytes) -> bytes:
        return data[os.write(self._descriptor, data) :]

    def _write_queued(self) -> None:
        with suppress(OSError):
            while True:
                packet = self._queue.get()
                while packet:
                    packet = self._write(packet)


class PacketReader:
    """Reads the packets that a `PacketWriter` sends."""

    def __init__(self, descriptor: int, sample_rate: int, channels: int, is_roomy: bool) -> None:
        self.sample_rate, self.channels, self.has_ended = sample_rate, channels, False
        self._pipe = io.FileIO(descriptor, closefd=False)
        self._buffer, self._filled = memoryview(bytearray(PIPE_BYTES)), 0
        if is_roomy:
            os.set_blocking(descriptor, False)

    def read(self) -> list[Packet]:
        """Returns the packets that have arrived, joined wherever no frames are missing.

        It waits for data unless the pipe is roomy.
        """
        count = self._pipe.readinto(self._buffer[self._filled :])
        self.has_ended = count == 0
        self._filled += count or 0
        runs: list[list[tuple[float, int, memoryview]]] = []
        unread, last_end = self._buffer[: self._filled], None
        while len(unread) >= HEADER.size:
            arrival, end, size = HEADER.unpack_from(unread)
            samples = unread[HEADER.size : HEADER.size + size]
            if len(samples) < size:
                break
            if end - size // (self.channels * SAMPLE_BYTES) != last_end:
                runs.append([])
            runs[-1].append((arrival, end, samples))
            unread, last_end = unread[HEADER.size + size :], end
        packets = list(map(self._joined, runs))
        if len(unread) == len(self._buffer):  # one packet of very many channels
            self._buffer = memoryview(bytearray(2 * len(unread)))
        self._buffer[: len(unread)], self._filled = unread, len(unread)
        return packets

    def _joined(self, run: list[tuple[float, int, memoryview]]) -> Packet:
        """Joins packets into one, dated by the promptest, since that one shows the true time."""
        last = run[-1][1]
        arrival = min(time + (last - end) / self.sample_rate for time, end, _ in run)
        return Packet(arrival, last, b"".join(samples for *_, samples in run))

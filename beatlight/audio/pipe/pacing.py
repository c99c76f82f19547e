"""Decides when each block from a pipe is heard. Pure: the time is passed in.

Some writers keep time themselves. Whatever of theirs stays waiting is only delay, and is caught up
on. Others write as fast as they are read, and are held to real time. To tell the two apart the pipe
is read ahead: the first kind runs dry, and the second does not.
"""

import logging
import math
from collections import deque
from typing import NamedTuple

from beatlight.audio.pipe.reader import Sound
from beatlight.audio.source import Block, new_stream

# After a longer stall the sound is taken to start afresh, and not to be catching up.
STALL_S = 1.0
# A writer that gets this far ahead has no clock of its own. From then on it is read just in time.
READ_AHEAD_S = 8.0
# One that has been seen to keep time may have saved up more, while beatlight was stalled.
LONGEST_BACKLOG_S = 60.0
HELD_AHEAD_S = 0.5
# A writer at 192 kHz that is taken for 44.1 kHz also gets ahead, until its rate has been measured.
MEASURING_S = 7.0
FASTEST_GAIN = 4.0  # seconds a second
# The delay is judged this often. A writer keeps time if meanwhile it gained less than a block.
WINDOW_S = 0.5
STEADY_GAIN_S = 0.07
# Of a longer backlog, only this many of the newest blocks are heard.
QUEUE_BLOCKS = 80

log = logging.getLogger(__name__)


class _Waiting(NamedTuple):
    """A block that is not yet due."""

    end_s: float  # seconds of sound since the pacer was made
    block: Block  # dated by when it was read


class _Window:
    """Watches how early the blocks come, for `WINDOW_S`."""

    def __init__(self, now: float, lead_s: float) -> None:
        self.opened, self.first_lead_s, self.least_lead_s = now, lead_s, math.inf


class Pacer:
    """A queue that gives out sound no faster than it plays, and no later than it must."""

    def __init__(self) -> None:
        self._waiting: deque[_Waiting] = deque()
        self._due: deque[Block] = deque(maxlen=QUEUE_BLOCKS)
        self._origin = self._last_put = -math.inf  # a block is due at `_origin` plus its `end_s`
        self._end_s = 0.0
        self._stream = self._stream_frames = 0
        self.begin_writer()

    @property
    def is_empty(self) -> bool:
        return not self._waiting and not self._due

    def begin_writer(self) -> None:
        """Forgets what was learnt about the last writer. Its sound still plays to the end."""
        self._read_ahead_s = READ_AHEAD_S
        self._start_afresh()

    def put(self, sound: Sound, now: float) -> float:
        """Queues a block that has just been read, and returns how long to rest before the next."""
        self._release(now)
        if now - max(self._origin + self._end_s, self._last_put) > STALL_S:
            self._start_afresh()
        self._last_put = now
        self._end_s += len(sound.frames) / sound.sample_rate
        self._waiting.append(_Waiting(self._end_s, self._numbered(sound, now)))
        # A new writer's first block is due at once. One that is late may make up for a short stall.
        most_lag_s = STALL_S if self._window else 0.0
        self._origin = max(self._origin, now - self._end_s - most_lag_s)
        lead_s = self._origin + self._end_s - now
        self._catch_up(lead_s, now)
        return self._rest_s(lead_s, now)

    def take(self, now: float) -> list[Block]:
        """Returns the blocks that have become due, each dated by when it did."""
        self._release(now)
        return [self._due.popleft() for _ in range(len(self._due))]

    def _start_afresh(self) -> None:
        self._stream_format: tuple[int, int] | None = None
        self._window: _Window | None = None
        self._began = 0.0
        self._is_held = False

    def _numbered(self, sound: Sound, now: float) -> Block:
        """Makes a block with its place in the stream. A new format begins a new stream."""
        stream_format = sound.sample_rate, sound.frames.shape[1]
        if stream_format != self._stream_format:
            self._stream_format, self._stream, self._stream_frames = stream_format, new_stream(), 0
        self._stream_frames += len(sound.frames)
        return Block(sound.frames, sound.sample_rate, self._stream_frames, now, self._stream)

    def _release(self, now: float) -> None:
        """Moves the blocks whose time has come from the waiting queue to the due one."""
        while self._waiting and self._origin + self._waiting[0].end_s <= now:
            end_s, block = self._waiting.popleft()
            self._due.append(block._replace(arrival=max(block.arrival, self._origin + end_s)))

    def _catch_up(self, lead_s: float, now: float) -> None:
        """Removes the wait that all of a window's blocks had. Bursts are still smoothed."""
        window = self._window
        if window is None:
            self._window, self._began = _Window(now, lead_s), now
            return
        window.least_lead_s = min(window.least_lead_s, lead_s)
        if now - window.opened < WINDOW_S:
            return
        keeps_time = not self._is_held and lead_s - window.first_lead_s < STEADY_GAIN_S
        backlog_s = 0.0
        if keeps_time:
            backlog_s, self._read_ahead_s = max(window.least_lead_s, 0), LONGEST_BACKLOG_S
        if backlog_s > STEADY_GAIN_S:
            log.debug("catching up on %.2f s of sound that had piled up", backlog_s)
        self._origin -= backlog_s
        self._window = _Window(now, lead_s - backlog_s)

    def _rest_s(self, lead_s: float, now: float) -> float:
        """Returns how long to stop reading, to hold back a writer that has no clock of its own."""
        most_lead_s = self._read_ahead_s + FASTEST_GAIN * min(now - self._began, MEASURING_S)
        if lead_s > most_lead_s and not self._is_held:
            log.debug("the writer goes as fast as it is read, so its rate cannot be checked")
            self._is_held = True
        return max(lead_s - HELD_AHEAD_S, 0) if self._is_held else 0

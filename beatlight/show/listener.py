"""Feeds a source's blocks to the tracker, across gaps and changes of device."""

import logging
import math

import numpy as np
from msgspec.structs import replace

from beatlight.audio.channels import Downmix
from beatlight.audio.settings import Channel
from beatlight.audio.source import Block
from beatlight.errors import UsageError
from beatlight.show.sample_clock import SampleClock
from beatlight.tracking import Beat, BeatState, BeatTracker, TempoSettings

# A shorter gap is bridged with silence, and the beat coasts over it. After a longer one the
# tracker starts afresh.
LONGEST_GAP_S = 2.0
# Sound that the capture process had no room for was counted, so its gap is exact and may be longer.
# After a pause of the whole program, the sound server sends more at once than the pipe holds.
LONGEST_COUNTED_GAP_S = 10.0
# With no audio for this long, the lights go idle.
STALE_S = 1.5

log = logging.getLogger(__name__)


class _Stream:
    """One unbroken run of audio."""

    def __init__(self, first: Block, start_s: float, tempo: TempoSettings) -> None:
        self.number, self.rate, self.channels = (
            first.stream,
            first.sample_rate,
            first.samples.shape[1],
        )
        self.start_s = start_s
        self.tracker = BeatTracker(self.rate, tempo)
        self.clock = SampleClock()
        self.end = first.end - len(first.samples)  # in the source's count
        self.frames = 0  # given to the tracker
        self.arrival = first.arrival

    def dropped_before(self, block: Block) -> int:
        """Returns how many samples are missing between the last block and this one."""
        return block.end - len(block.samples) - self.end

    def goes_on_with(self, block: Block) -> bool:
        """Tells whether a block continues this stream, perhaps after a gap that can be filled."""
        gap_s = self.dropped_before(block) / self.rate
        return block.stream == self.number and 0 <= gap_s <= LONGEST_COUNTED_GAP_S


class Listener:
    """Feeds audio to the tracker, and relates seconds of audio to the wall clock.

    It reads no clock: every time is passed in. Seconds of audio run on from one stream to the next.
    """

    def __init__(self, tempo: TempoSettings, channel: Channel) -> None:
        self._tempo, self._channel = tempo, channel
        self._stream: _Stream | None = None
        self._downmix: Downmix | None = None
        self._interrupted = False
        self._idled_s = -math.inf  # the last second that was given up for want of audio

    def retune(self, tempo: TempoSettings, channel: Channel) -> None:
        """Takes new tempo and channel settings, without losing the beat."""
        if channel != self._channel:
            self._downmix = None
        self._tempo, self._channel = tempo, channel
        if self._stream:
            self._stream.tracker.retune(tempo)

    def hear(self, block: Block) -> list[Beat]:
        """Gives a block to the tracker, with silence for any gap, and returns the new beats."""
        stream = self._stream_for(block)
        dropped = stream.dropped_before(block)
        stream.end, stream.arrival = block.end, block.arrival
        beats = self._feed(stream, np.zeros(dropped)) if dropped else []
        beats += self._feed(stream, self._mono(stream, block))
        lost_s = stream.clock.observe(stream.frames / stream.rate, block.arrival)
        if lost_s > LONGEST_GAP_S:
            self._interrupted = True
        elif lost_s:
            beats += self._feed(stream, np.zeros(round(lost_s * stream.rate)))
        # A backlog may hold beats from before the lights went idle. Time does not run backwards.
        return [beat for beat in beats if beat.time > self._idled_s]

    def is_hearing(self, now: float) -> bool:
        """Tells whether audio has arrived lately, even if it was silent."""
        return self._stream is not None and now - self._stream.arrival <= STALE_S

    def audio_s(self, now: float) -> float:
        """Returns which second of audio is in the air at a moment of the wall clock."""
        return self._stream.start_s + self._stream.clock.audio_s(now) if self._stream else 0.0

    def state(self, now: float) -> BeatState:
        """Returns the tracker's latest state, or an idle one if no audio is arriving."""
        stream = self._stream
        if stream is None:
            return BeatState()
        state = stream.tracker.state
        if not self.is_hearing(now):
            self._idled_s = self.audio_s(now)
        if state.time + stream.start_s <= self._idled_s:
            return BeatState(time=self._idled_s, meter=state.meter)
        return replace(state, time=state.time + stream.start_s) if stream.start_s else state

    def _stream_for(self, block: Block) -> _Stream:
        """Returns the stream that a block belongs to. After a long gap that is a new one."""
        stream = self._stream
        if stream and not self._interrupted and stream.goes_on_with(block):
            return stream
        start_s = max(self.audio_s(block.arrival) - len(block.samples) / block.sample_rate, 0)
        self._stream = _Stream(block, start_s, self._tempo)
        self._downmix, self._interrupted = None, False
        return self._stream

    def _mono(self, stream: _Stream, block: Block) -> np.ndarray:
        """Mixes a block down to one channel."""
        if self._downmix is None:
            try:
                self._downmix = Downmix(self._channel, stream.channels, stream.rate)
            except UsageError as error:  # the wrong channel is no reason to go dark
                log.warning("%s (using auto for now)", error)
                self._downmix = Downmix("auto", stream.channels, stream.rate)
        return self._downmix.process(block.samples)

    def _feed(self, stream: _Stream, samples: np.ndarray) -> list[Beat]:
        """Runs samples through the tracker, and returns its beats in seconds of all the audio."""
        stream.frames += len(samples)
        beats = stream.tracker.process(samples)
        return [beat._replace(time=beat.time + stream.start_s) for beat in beats]

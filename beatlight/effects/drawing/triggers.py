"""The beats that trigger an effect: all of them, or every other one when that would flash."""

import math
from typing import NamedTuple

from beatlight.tracking import BeatState
from beatlight.tracking.half_rate import Half

# Three a second is 180 BPM. This leaves room for frames that fall early or late.
EVERY_BEAT_UP_TO_BPM = 176.5
# For effects that reach an LED at uneven intervals.
EVERY_UNEVEN_BEAT_UP_TO_BPM = 153
# So that a tempo on the line does not switch back and forth.
HYSTERESIS_BPM = 1.0


class Trigger(NamedTuple):
    beat: int  # where it falls in the running count of beats
    beats: int  # until the next
    number: int  # a running count of triggers
    bar: int  # a running count of downbeats
    is_downbeat: bool

    def age(self, beats: float) -> float:
        """From 0 as it falls to 1 at the next."""
        return (beats - self.beat) / self.beats


class Triggers:
    def __init__(self, every_beat_up_to_bpm: float = EVERY_BEAT_UP_TO_BPM) -> None:
        self._limit_bpm = every_beat_up_to_bpm
        self._beat: int | None = None
        self.latest = self.before = Trigger(0, 1, 0, 0, False)

    def advance(self, state: BeatState, lead_beats: float = 0) -> float:
        """Returns the latest trigger's age, at most 1, as it will be `lead_beats` from now."""
        beats = state.beats + lead_beats
        beat = math.floor(beats)
        if beat != self._beat:
            self._count(state, beat)
        return min(self.latest.age(beats), 1)

    def _count(self, state: BeatState, beat: int) -> None:
        position, half = state.counts[1 + beat - math.floor(state.beats)]
        latest, follows_on = self.latest, self._beat == beat - 1
        self._beat = beat
        limit_bpm = self._limit_bpm - HYSTERESIS_BPM * (latest.beats > 1)
        length = 2 if state.bpm > limit_bpm else 1
        if not follows_on:
            # Joining in mid-bar: number the triggers as if they had begun on its downbeat.
            since = int(half) if length > 1 else 0
            number = (position - 1) // length
            self.latest = Trigger(beat - since, length, number, latest.bar, position - since == 1)
            self.before = Trigger(beat - since - length, length, number - 1, latest.bar, False)
        elif half is Half.FIRST or latest.beats == 1:
            # The pace changes only where a pair of beats begins.
            length = length if half is Half.FIRST else 1
            bar = latest.bar + (position == 1)
            self.before = latest
            self.latest = Trigger(beat, length, latest.number + 1, bar, position == 1)

"""An even train of ticks that follows the beat. Pure.

Receivers count ticks to know where they are, and time them to know the tempo. So however the
beat jumps, no tick is added or left out: they are stretched or squeezed until they are in step.
"""

import math
from collections.abc import Iterator

from beatlight.clocks.base import DueTick
from beatlight.tracking import BeatState

TICKS_PER_BEAT = 24
# Each tick closes this share of the phase error, so the tracker's correction after one beat is
# spread over many ticks and is still made before the next.
CHASE_STEP = 0.2
# The most that a tick is stretched by. Half a beat, the worst error, is then closed in five beats.
CHASE_LIMIT = 0.1
# Further from the beat than this, a tick is not yet fit to start a sequencer on.
IN_STEP_TICKS = 2.0


class TickTrain:
    """Makes 24 ticks a beat, from the first lock on."""

    def __init__(self) -> None:
        self._due = math.inf  # the next tick's moment
        self._number = 0  # its place in the beat, from 0
        self._interval_s = 0.0  # at the last tempo, unstretched
        self._was_locked = False

    def process(
        self, state: BeatState, moment: float, span_s: float
    ) -> Iterator[tuple[float, DueTick]]:
        """Yields the ticks of the `span_s` seconds from `moment`, which `state` describes."""
        self._due = max(self._due, moment)  # skipped frames make one long tick, and no burst
        if state.locked:
            self._interval_s = 60 / state.bpm / TICKS_PER_BEAT
            if not self._was_locked:
                self._join(state, moment)
        self._was_locked = state.locked
        while self._due < moment + span_s:
            due = self._due
            ends_bar, stretch = False, 0.0
            if state.locked:
                beat, late_ticks = self._nearest_beat(state, moment)
                stretch = min(max(-CHASE_STEP * late_ticks, -CHASE_LIMIT), CHASE_LIMIT)
                if self._number == TICKS_PER_BEAT - 1 and abs(late_ticks) < IN_STEP_TICKS:
                    ends_bar = state.at(state.time + _until_s(state, beat + 1.5)).position == 1
            self._due += self._interval_s * (1 + stretch)
            self._number = (self._number + 1) % TICKS_PER_BEAT
            yield due, DueTick(ends_bar, state.meter)

    def _join(self, state: BeatState, moment: float) -> None:
        """Numbers the next tick by the new beat. Nothing is playing yet, so any number will do."""
        ticks = state.beats * TICKS_PER_BEAT
        if self._due == math.inf:
            self._due = moment + -ticks % 1 * self._interval_s
        self._number = round(ticks + (self._due - moment) / self._interval_s) % TICKS_PER_BEAT

    def _nearest_beat(self, state: BeatState, moment: float) -> tuple[int, float]:
        """Returns the beat that the next tick best belongs to, and how many ticks late it is."""
        ticks = state.beats * TICKS_PER_BEAT + (self._due - moment) / self._interval_s
        beat = round((ticks - self._number) / TICKS_PER_BEAT)
        return beat, ticks - self._number - beat * TICKS_PER_BEAT


def _until_s(state: BeatState, beats: float) -> float:
    return (beats - state.beats) * 60 / state.bpm

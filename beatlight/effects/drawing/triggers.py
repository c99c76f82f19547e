"""The beats that trigger an effect: all of them, or every other one when that would flash."""

import math
from collections.abc import Callable
from typing import NamedTuple

from beatlight.effects.drawing.colours import Colours
from beatlight.tracking import BeatState
from beatlight.tracking.half_rate import Half

# Three a second is 180 BPM. This leaves room for frames that fall early or late.
EVERY_BEAT_UP_TO_BPM = 176.5
# For effects that reach an LED at uneven intervals.
EVERY_UNEVEN_BEAT_UP_TO_BPM = 153
# So that a tempo on the line does not switch back and forth.
HYSTERESIS_BPM = 1.0
# Four rises of one LED must take longer than this: a second, and a frame that falls late.
FOUR_RISES_S, LEAST_SLACK = 1.02, 0.003
# A strike's rise is centred on the beat, so frames on either side are equally early and late.
RISE_S = 0.016
# It then stays at its peak for a whole frame, so that every beat is equally bright: one of 30 a
# second, or one of 60 where the tempo leaves no time for that.
PEAK_S, SHORTEST_PEAK_S = 1 / 30, 1 / 60


class Trigger(NamedTuple):
    """A beat on which an effect moves."""

    beat: int  # where it falls in the running count of beats
    beats: int  # until the next
    number: int  # a running count of triggers
    bar: int  # a running count of downbeats
    position: int  # in the bar, from 1; 0 if that is not known

    @property
    def is_downbeat(self) -> bool:
        return self.position == 1

    def age(self, beats: float) -> float:
        """Returns its age at this count of beats: 0 as it falls, and 1 at the next trigger."""
        return (beats - self.beat) / self.beats


def surged(age: float, surge: float) -> float:
    """Returns how much of a step is taken by this age, if the share `surge` of it is a dash."""
    return age + surge * (1 - (1 - age) ** 4 - age)


class Triggers:
    """Follows the beats, and takes only every other one when the tempo is above a limit."""

    def __init__(self, every_beat_up_to_bpm: float = EVERY_BEAT_UP_TO_BPM) -> None:
        self._limit_bpm = every_beat_up_to_bpm
        self._beat: int | None = None
        self.latest = self.before = Trigger(0, 1, 0, 0, 0)

    def advance(self, state: BeatState, lead_beats: float = 0) -> float:
        """Returns the latest trigger's age, at most 1, as it will be `lead_beats` from now."""
        beats = state.beats + lead_beats
        beat = math.floor(beats)
        if beat != self._beat:
            self._count(state, beat)
        return min(self.latest.age(beats), 1)

    def travelled(self, state: BeatState, surge: float = 0) -> float:
        """Returns a count of triggers that runs smoothly from each to the next. See `surged`."""
        age = self.advance(state)
        return self.latest.number + surged(age, surge)

    def struck(self, state: BeatState, draw: Callable[[Trigger, float], Colours]) -> Colours:
        """Jumps on each trigger to what `draw` makes of it and of its age, from 0 up to 1."""
        spare_s = self.slack(state) * self._period_s(state)
        rise_s = min(spare_s, RISE_S)
        peak_s = min(max(spare_s - RISE_S, SHORTEST_PEAK_S), PEAK_S)
        age = self.advance(state, lead_beats=rise_s / 2 * state.bpm / 60)
        period_s = self._period_s(state)
        peak_ends = (rise_s + peak_s) / period_s
        colours = draw(self.latest, max(age - peak_ends, 0) / (1 - peak_ends))
        risen = age * period_s / rise_s
        if risen >= 1:
            return colours
        return colours * risen + draw(self.before, 1) * (1 - risen)

    def slack(self, state: BeatState) -> float:
        """Returns how far an LED's rises may stray, in triggers, without four falling in a second.

        It is never quite 0, though the tempo may jump up before the pace can be halved.
        """
        return max(3 - FOUR_RISES_S / self._period_s(state), LEAST_SLACK)

    def _period_s(self, state: BeatState) -> float:
        return self.latest.beats * 60 / state.bpm

    def _count(self, state: BeatState, beat: int) -> None:
        """Takes a new beat, and makes it the latest trigger if it is one."""
        position, half = state.counts[1 + beat - math.floor(state.beats)]
        latest, follows_on = self.latest, self._beat == beat - 1
        self._beat = beat
        limit_bpm = self._limit_bpm - HYSTERESIS_BPM * (latest.beats > 1)
        length = 2 if state.bpm > limit_bpm else 1
        if not follows_on:
            # Joining in mid-bar: number the triggers as if they had begun on its downbeat.
            since = int(half) if length > 1 else 0
            number = (position - 1) // length
            self.latest = Trigger(beat - since, length, number, latest.bar, position - since)
            self.before = Trigger(beat - since - length, length, number - 1, latest.bar, 0)
        elif half is Half.FIRST or latest.beats == 1:
            # The pace changes only where a pair of beats begins.
            length = length if half is Half.FIRST else 1
            bar = latest.bar + (position == 1)
            self.before = latest
            self.latest = Trigger(beat, length, latest.number + 1, bar, position)

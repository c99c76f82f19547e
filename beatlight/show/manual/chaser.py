"""Takes the beat that is shown to where it should be, without ever jumping or running back."""

import math
from typing import NamedTuple

from beatlight.tracking.counter import CHASE_LIMIT
from beatlight.tracking.half_rate import Half
from beatlight.tracking.state import Count, Counts


class Target(NamedTuple):
    """Where the beat should be. Its count has a downbeat at 0, and may jump at any time."""

    beats: float
    bpm: float
    meter: int
    phrase_start: int


def _counted(before: Half, beat: int, meter: int) -> Count:
    """Returns a beat's place in the bar and in the two-beat cycle, given the beat before."""
    position = beat % meter + 1
    return Count(position, before.then(position, meter))


class Chaser:
    """Holds the beat that is shown, and speeds it up or slows it until it meets a target."""

    def __init__(self, beats: float, counts: Counts, phrase_start: int, time_s: float) -> None:
        self.beats, self.counts, self.phrase_start = beats, counts, phrase_start
        self.has_arrived = False
        self._time_s = time_s

    @classmethod
    def starting_at(cls, target: Target, time_s: float) -> "Chaser":
        """Returns a chaser that is on its target already, for when no beat was showing."""
        beat, counts = math.floor(target.beats), [Count(1, Half.REST)]
        for number in range(beat - 3, beat + 2):
            counts.append(_counted(counts[-1].half, number, target.meter))
        return cls(target.beats, (counts[-3], counts[-2], counts[-1]), target.phrase_start, time_s)

    def advance(self, target: Target, time_s: float) -> None:
        """Moves on to `time_s` at the target's tempo, and closes part of the gap to its phase."""
        pace = max(time_s - self._time_s, 0) * target.bpm / 60
        error = (target.beats - self.beats - pace + 0.5) % 1 - 0.5
        limit, left = CHASE_LIMIT * pace, math.floor(self.beats)
        self.beats += pace + min(max(error, -limit), limit)
        self.has_arrived, self._time_s = abs(error) <= limit, time_s
        downbeat = round(self.beats - target.beats)
        self._count(left, downbeat, target.meter)
        self._place_phrase(downbeat + target.phrase_start, target.meter)

    def _count(self, left: int, downbeat: int, meter: int) -> None:
        """Counts the beats afresh. A two-beat cycle that has begun still runs to its end."""
        beat, halves = math.floor(self.beats), [count.half for count in self.counts]
        for number in range(left + 2, beat + 2):
            halves = [*halves[1:], _counted(halves[-1], number - downbeat, meter).half]
        before, current, following = (
            Count((number - downbeat) % meter + 1, half)
            for number, half in enumerate(halves, beat - 1)
        )
        self.counts = before, current, following

    def _place_phrase(self, start: int, meter: int) -> None:
        """Sets the start of the phrase, which is always a downbeat that has already fallen."""
        if start <= self.beats:
            self.phrase_start = start
        elif (start - self.phrase_start) % meter:
            self.phrase_start = start - meter * math.ceil((start - self.beats) / meter)

"""Aims a moving head: in figures that follow the bar, within its limits and its speed."""

import math
from typing import NamedTuple

from beatlight.effects.arranging.auto.operator import bar_of_phrase
from beatlight.effects.arranging.auto.parts import Part, part_of
from beatlight.outputs.dmx.profiles.figures import FIGURES, MANNERS, Aim
from beatlight.tracking import BeatState
from beatlight.tracking.state import PHRASE_BARS

# A head smooths what it is sent, and so trails it by about this much. Nobody has measured it.
LEAD_S = 0.25
# A chorus's figure takes the fewest bars that last this long: two, at the usual dance tempi.
SHORTEST_REPEAT_S = 3.0
# A figure uses this share of the head's speed. The rest is for catching up with a new figure.
FIGURE_SPEED = 0.85
# Without music a head goes to the middle of its limits, at this share of its speed.
PARKING_SPEED = 0.1
# After this long without a frame, another desk may have turned the head anywhere.
FORGOTTEN_AFTER_S = 2.0
# Frames that were lost do not add up to a leap.
LONGEST_STEP_S = 0.1


class Limits(NamedTuple):
    """Where one axis may point, in degrees from its channel's zero."""

    least: float
    most: float
    whole: float  # how far the axis can turn

    @property
    def middle(self) -> float:
        return (self.least + self.most) / 2

    @property
    def reach(self) -> float:
        """How many degrees it may turn from its middle."""
        return (self.most - self.least) / 2


class Head:
    """Works out where one head points, frame by frame.

    Heads agree on their figure without knowing of each other, since the music chooses it.
    """

    def __init__(self, pan: Limits | None, tilt: Limits | None, speed: float) -> None:
        """Takes `speed` in degrees a second. An axis with no limits stays still."""
        self.limits, self._speed = (pan, tilt), speed
        self.degrees = [it.middle if it else 0.0 for it in self.limits]  # as last sent
        # How long it may take to reach the middle of its limits, from anywhere.
        furthest = max(max(it.middle, it.whole - it.middle) for it in self.limits if it)
        self.travel_s = furthest / speed + LEAD_S
        self._time_s = self._arrives_s = -math.inf
        self._part: Part | None = None
        self._downbeat: int | None = None
        self._figure, self._chorus_bars = FIGURES[0], 2

    @property
    def is_inside(self) -> bool:
        """Whether it must by now be within its limits, wherever it began."""
        return self._time_s >= self._arrives_s

    @property
    def aim(self) -> Aim:
        """Its pan and its tilt, from -1 at one limit to 1 at the other."""
        pan, tilt = (
            (degrees - limits.middle) / limits.reach if limits and limits.reach else 0.0
            for degrees, limits in zip(self.degrees, self.limits, strict=True)
        )
        return pan, tilt

    def follow(self, state: BeatState, time_s: float, is_mirrored: bool) -> None:
        """Moves `degrees` on, to what the head is to be sent in the frame for `time_s`."""
        elapsed_s, self._time_s = time_s - self._time_s, time_s
        if elapsed_s > FORGOTTEN_AFTER_S:
            self.degrees = [it.middle if it else 0.0 for it in self.limits]
            self._arrives_s = time_s + self.travel_s
        if not self.is_inside:
            return
        offsets, speed = self._target(state)
        step = speed * min(max(elapsed_s, 0), LONGEST_STEP_S)
        sides = (-1 if is_mirrored else 1, 1)
        for axis, limits in enumerate(self.limits):
            if limits:
                wanted, now = limits.middle + sides[axis] * offsets[axis], self.degrees[axis]
                moved = min(max(wanted, now - step), now + step)
                self.degrees[axis] = min(max(moved, limits.least), limits.most)

    def _target(self, state: BeatState) -> tuple[list[float], float]:
        """Returns the degrees from the middle for each axis, and how fast to go there."""
        if not state.locked:
            self._part = self._downbeat = None
            return [0.0, 0.0], PARKING_SPEED * self._speed
        state = state.at(state.time + LEAD_S)
        # A drop is heard only after its downbeat, and cannot wait for the next one.
        is_a_new_drop = state.section == "drop" and self._part != "chorus"
        if state.downbeat != self._downbeat or is_a_new_drop:
            self._choose(state)
        manner = MANNERS[self._part or "verse"]
        bars = bar_of_phrase(state) + (state.beats - state.downbeat) / state.meter
        repeat_bars = min(self._chorus_bars * manner.slowness, PHRASE_BARS)
        aim = self._figure.aim(math.tau * bars / repeat_bars)
        chorus_s = self._chorus_bars * state.meter * 60 / state.bpm
        widest = FIGURE_SPEED * self._speed * chorus_s / math.tau
        offsets = [
            share * manner.width * min(limits.reach, widest / swings) if limits else 0.0
            for share, limits, swings in zip(aim, self.limits, self._figure.swings, strict=True)
        ]
        return offsets, self._speed * self._chorus_bars / repeat_bars

    def _choose(self, state: BeatState) -> None:
        """Chooses the manner for the bar that begins, and the figure if a phrase does."""
        if self._downbeat is None or bar_of_phrase(state) == 0:
            phrase = state.downbeat // state.meter // PHRASE_BARS
            self._figure = FIGURES[(state.song + phrase) % len(FIGURES)]
            bar_s = state.meter * 60 / state.bpm
            self._chorus_bars = next((n for n in (1, 2) if n * bar_s >= SHORTEST_REPEAT_S), 4)
        self._downbeat, self._part = state.downbeat, part_of(state, self._part)

"""What is played over a look: the riser of a build, and the burst of a drop."""

import math

import numpy as np

from beatlight.effects.drawing.colours import Colours
from beatlight.effects.drawing.levels import bell, lit, visible_width
from beatlight.lights.shapes import Lamps, Shape
from beatlight.tracking import BeatState

# A build has gone two thirds of its way after this many beats. Nobody knows how long it will be.
BUILD_BEATS = 12
RELEASE_BEATS = 2
# Sweeps come every four beats, then every two, then on each.
SWEEP_BEATS = (4, 2, 1)
# A sweep narrows from the first to the second, as a share of the height.
SWEEP_WIDTHS = (0.14, 0.035)
# The light that gathers at the foot, and how high it gets.
POOL_LEVEL, POOL_HEIGHT, POOL_EDGE = 0.36, 0.85, 0.15
FASTEST_SWEEP_BPM = 170
LAMPS_FALL = 0.8  # the higher, the sooner a lamp sinks after a build's strike

# A burst holds for a moment and then falls away, the white in it first.
BURST_HOLD_BEATS, BURST_FALL_BEATS, WHITE_FALL_BEATS = 0.5, 1.3, 0.7
BURST_BEATS = 4


class Riser:
    """Gathers light at the foot through a build, and sends up ever faster sweeps."""

    def __init__(self, shape: Shape) -> None:
        self.tension = 0.0  # 0 to 1
        self._shape = shape
        self._sweep_beats = SWEEP_BEATS[0]
        self._beat = 0

    def advance(self, state: BeatState, beats: float) -> None:
        """Raises the tension in a build, or else releases it, over this many beats."""
        if state.section == "build":
            self.tension -= (1 - self.tension) * math.expm1(-beats / BUILD_BEATS)
        else:
            self.tension = max(self.tension - beats / RELEASE_BEATS, 0) * (state.section != "drop")
        beat = math.floor(state.beats)
        if (beat != self._beat and state.position == 1) or not self.tension:
            paces = SWEEP_BEATS[: 2 if state.bpm > FASTEST_SWEEP_BPM else 3]
            self._sweep_beats = paces[min(int(4 * self.tension), len(paces) - 1)]
        self._beat = beat

    def render(self, state: BeatState, wash: Colours) -> Colours:
        tension, heights, (widest, narrowest) = self.tension, self._shape.heights, SWEEP_WIDTHS
        beats = self._sweep_beats if state.meter % self._sweep_beats == 0 else state.meter
        climbed = ((state.position - 1) % beats + state.phase) / beats
        if isinstance(self._shape, Lamps):  # they cannot sweep, so all strike as one would begin
            struck = math.sqrt(tension) * (1 - climbed) ** LAMPS_FALL
            return np.asarray((wash + (1 - wash) * (tension / 2)) * struck)
        width = visible_width(widest + (narrowest - widest) * tension, self._shape)
        sweep = bell(heights - climbed, width) * math.sqrt(tension)
        pool = np.clip((POOL_HEIGHT * tension - heights) / POOL_EDGE, 0, 1) * POOL_LEVEL
        return np.maximum(lit(wash + (1 - wash) * (tension / 2), sweep), lit(wash, pool))


class Burst:
    """Lights the whole shape at a drop, and fades."""

    def __init__(self, shape: Shape) -> None:
        self._core = bell(shape.radii, 0.3)[:, None]
        self._age_beats, self._level = math.inf, 0.0

    @property
    def is_lit(self) -> bool:
        return self._age_beats < BURST_BEATS and self._level > 0

    def fire(self, level: float) -> None:
        self._age_beats, self._level = 0.0, level

    def advance(self, beats: float) -> None:
        self._age_beats += beats

    def render(self, wash: Colours) -> Colours:
        age = self._age_beats
        fallen = max(age - BURST_HOLD_BEATS, 0) / BURST_FALL_BEATS
        level = self._level * math.exp(-fallen) * (1 - (age / BURST_BEATS) ** 4)
        white = self._core * (self._level**2 * math.exp(-age / WHITE_FALL_BEATS))
        return np.asarray((wash + (1 - wash) * white) * level)

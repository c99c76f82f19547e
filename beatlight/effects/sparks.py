"""`sparks`: a ball of light on beats 1 and 3 bursts into sparks on the backbeat."""

import math
from typing import Annotated

import numpy as np
from msgspec import Meta

from beatlight.effects.base import Effect, EffectSettings
from beatlight.effects.drawing.colours import Colours, whitened
from beatlight.effects.drawing.levels import Levels, bell, eased, lit
from beatlight.effects.drawing.specks import Specks, chances
from beatlight.effects.drawing.triggers import EVERY_UNEVEN_BEAT_UP_TO_BPM, RISE_S, Triggers
from beatlight.tracking import BeatState

BURSTS = 13  # before the same one comes again
STRIDE = 7  # each reads the table of chances from this much further on, for another pattern
# A burst crosses the whole shape in this many beats, and its sparks live for these.
SPREAD_BEATS, SHORTEST_BEATS, LONGEST_BEATS = 0.22, 0.5, 1.7
BALL_WIDTH, BALL_SHRINKS_TO = 0.3, 0.25
BALL_BEATS = 1.25  # it is gone just after it has burst
# This share of the sparks, the longest lived, are this white.
HOT_SHARE, HOT_WHITE = 0.3, 0.6
DENSITY_ALONE = 1.6  # makes up for the ball, at a tempo too fast for it
AREA_DENSITY = 0.7  # sparks have more neighbours there, and would run together


class SparksSettings(EffectSettings, frozen=True, kw_only=True, tag="sparks"):
    """A ball of light on beats 1 and 3 bursts into sparks on 2 and 4."""

    density: Annotated[
        float, Meta(ge=0.1, le=0.8, description="What share of the LEDs a burst lights")
    ] = 0.45


class Sparks(Effect[SparksSettings]):
    """Draws a ball or a burst for the latest beat and the one before, with fixed chances."""

    usual_palette = "fire"
    energies = (0.6, 1.0)

    def start(self) -> None:
        self._beats = Triggers(every_beat_up_to_bpm=math.inf)
        self._pace = Triggers(EVERY_UNEVEN_BEAT_UP_TO_BPM)
        self._specks = Specks(self.shape)
        self._chances, self._lives, self._hues = chances(1, 3, self._specks.count + STRIDE * BURSTS)
        near_the_middle = np.flatnonzero(self.shape.radii <= np.median(self.shape.radii))
        self._centres = near_the_middle[(chances(2, BURSTS) * len(near_the_middle)).astype(int)]

    def prepare(self) -> None:
        heat = np.where(self._lives > 1 - HOT_SHARE, np.float32(HOT_WHITE), np.float32(0))
        self._colours = whitened(self.palette.vivid(self._hues), heat)
        lives = SHORTEST_BEATS + (LONGEST_BEATS - SHORTEST_BEATS) * self._lives
        self._fading = 1 / lives
        self._density = self.settings.density * (AREA_DENSITY if self.shape.is_area else 1)

    def render(self, state: BeatState) -> Colours:
        rise = RISE_S * state.bpm / 60
        self._beats.advance(state, lead_beats=rise / 2)
        self._pace.advance(state, lead_beats=rise / 2)
        colours = np.zeros((self.leds, 3), np.float32)
        for beat in self._beats.before, self._beats.latest:
            age = beat.age(state.beats + rise / 2)
            if beat.position and beat.position % 2 == 0:
                drawn = self._sparks(beat.beat - 1, age, rise)
            elif beat.position and self._pace.latest.beats == 1:  # else both would be too many
                drawn = self._ball(beat.beat, age, rise)
            else:
                continue
            np.maximum(colours, drawn, out=colours)
        return colours

    def _distances(self, burst: int) -> Levels:
        x, y, centre = self.shape.x, self.shape.y, self._centres[burst % BURSTS]
        x, y = x - x[centre], y - y[centre]
        return np.asarray(np.sqrt(x * x + y * y))

    def _ball(self, burst: int, age: float, rise: float) -> Colours:
        distances = self._distances(burst)
        width = BALL_WIDTH * (1 - (1 - BALL_SHRINKS_TO) * eased(age))
        level = min(age / rise, 1) * eased((BALL_BEATS - age) / (BALL_BEATS - 1))
        return lit(self.palette.at(1 - 2 * distances), bell(distances, width) * level)

    def _sparks(self, burst: int, age: float, rise: float) -> Colours:
        specks = self._specks.of_leds + STRIDE * (burst % BURSTS)
        since = np.maximum(age - SPREAD_BEATS * self._distances(burst), 0)
        dying = np.maximum(1 - (since * self._fading.take(specks)) ** 2, 0)
        density = self._density * (DENSITY_ALONE if self._pace.latest.beats > 1 else 1)
        levels = np.minimum(since / rise, 1) * dying * (self._chances.take(specks) < density)
        return lit(self._colours.take(specks, axis=0), levels * self._specks.levels)
